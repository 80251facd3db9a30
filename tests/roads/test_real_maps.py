import numpy as np
import pytest
import vrplib

from jobs.commands import matrix


def exported(day, file, metres=False):
    matrix.run(day / "config.toml", False, file, metres)
    return read(file)


def read(file):
    return np.genfromtxt(file, delimiter=",", skip_header=1)[:, 1:]


@pytest.mark.long
def test_day_400_matches_its_vrplib_file(shared_data, tmp_path):
    day = shared_data / "days" / "day-400"
    ours, theirs = exported(day, tmp_path / "m.csv"), vrplib.read_instance(day / "day.vrp")
    pairs = theirs["edge_weight"] > 0
    assert np.median(np.abs(ours[pairs] / theirs["edge_weight"][pairs] - 1)) <= 0.05


def test_monaco_matches_osrm(shared_data, tmp_path):
    day = shared_data / "days" / "monaco"
    pairs = read(day / "osrm-metres.csv") > 200
    seconds, metres = (exported(day, tmp_path / "m.csv", unit)[pairs] for unit in (False, True))
    osrm_s, osrm_m = (read(day / f"osrm-{unit}.csv")[pairs] for unit in ("seconds", "metres"))
    assert np.corrcoef(seconds, osrm_s)[0, 1] >= 0.96
    assert 0.85 <= np.median(seconds / osrm_s) <= 1.2
    assert np.mean(np.abs(metres / osrm_m - 1) <= 0.1) >= 0.85
