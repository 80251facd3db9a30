"""OSRM as a peer.

`osrm-bindings` needs Python 3.12 or later.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import osrm

from .travel_runs import Floats


class Osrm:
    """Prepares a map with OSRM's car profile, on one thread."""

    def __init__(self, map_file: Path, folder: Path) -> None:
        copy = shutil.copyfile(map_file, folder / "osrm-map.osm.pbf")
        base = folder / "osrm-map.osrm"
        profile = Path(osrm.__file__).parent / "share" / "profiles" / "car.lua"
        for step in (["extract", "--profile", profile, copy], ["contract", base]):
            command = [sys.executable, "-m", "osrm", *step, "--threads", "1"]
            subprocess.run(command, check=True, capture_output=True)
        self._engine = osrm.OSRM(storage_config=str(base), algorithm="CH", use_shared_memory=False)

    def ask_table(self, points: Floats, *annotations: str) -> osrm.Object:
        request = osrm.TableParameters(
            coordinates=list(map(tuple, points.tolist())), annotations=list(annotations)
        )
        return self._engine.Table(request)

    def snapped(self, points: Floats) -> tuple[Floats, Floats]:
        """Where OSRM puts each point, and how many metres away that is."""
        found = list(self.ask_table(points, "duration")["sources"])
        on_road = np.array([list(each["location"]) for each in found])
        return on_road, np.array([each["distance"] for each in found])

    def seconds_and_metres(self, points: Floats) -> tuple[Floats, Floats]:
        answer = self.ask_table(points, "duration", "distance")
        seconds, metres = (
            np.array([list(row) for row in answer[name]], dtype=float)
            for name in ("durations", "distances")
        )
        return seconds, metres
