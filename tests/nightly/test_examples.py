import shutil
import subprocess
from pathlib import Path

from tests.support import require

UNIT = Path(__file__).parents[2] / "examples" / "service" / "hhc-planner.service"


def test_systemd_accepts_the_unit():
    require(shutil.which("systemd-analyze"), "systemd is not installed")
    result = subprocess.run(
        ["systemd-analyze", "verify", UNIT], capture_output=True, text=True, check=False
    )
    # An unknown key or value is only a warning, which names the unit.
    assert (result.returncode, UNIT.name in result.stderr) == (0, False), result.stderr
