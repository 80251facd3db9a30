"""HiGHS runs in a process of its own.

Through SciPy it cannot be interrupted, may overrun its time limit, and prints to the C standard
output. A child can be killed, and its output thrown away.
"""

import json
import os
import pickle
import subprocess
import sys
import time

from .crews import Crew
from .incumbent import Incumbent

_GRACE_S = 0.2


def improve_in_child(crews: list[Crew], first: Incumbent, deadline: float) -> Incumbent:
    """The last plan that the child reports by `deadline`, a `time.time()`."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", f"from {__name__} import main; main()"],
            input=pickle.dumps((crews, first, deadline)),
            capture_output=True,
            timeout=max(0, deadline - time.time()) + _GRACE_S,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            check=True,
        )
        output = child.stdout
    except subprocess.TimeoutExpired as overrun:
        output = overrun.stdout or b""
    except subprocess.CalledProcessError as crash:
        last_words = crash.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ChildProcessError(
            f"HiGHS stopped with code {crash.returncode} ({last_words}). Use --algorithm tabu."
        ) from crash
    whole_lines = output.split(b"\n")[:-1]
    return Incumbent(*json.loads(whole_lines[-1])) if whole_lines else first


def main() -> None:
    """Run in the child: read the task from stdin, and print each better plan as a JSON line."""
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as reports:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        task = pickle.load(sys.stdin.buffer)
        from .stages import improve

        for plan in improve(*task):
            print(json.dumps(plan), file=reports, flush=True)
