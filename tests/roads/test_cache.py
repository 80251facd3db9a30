import os
import random
import stat
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import geodata
from geodata import _routing
from jobs.travel import load_travel
from tests.roads.towns import block, lonlat, place, project


def homes(count, seed=0):
    chance = random.Random(seed)
    return lonlat(*((chance.uniform(0, 1000), chance.choice([0, 1000])) for _ in range(count)))


def test_a_new_or_moved_home_costs_its_row_and_column(tmp_path, monkeypatch):
    town, before = block(oneway="yes"), homes(50)
    town.roads(tmp_path).matrix(before)
    after = np.vstack([homes(2, seed=1), before[:0:-1]])
    (elsewhere := tmp_path / "elsewhere").mkdir()
    expected = town.roads(elsewhere).matrix(after)

    searched, search = [], _routing.shortest_weights

    def counting(edges, sources, targets, progress):
        searched.append((len(sources), len(targets)))
        return search(edges, sources, targets, progress)

    monkeypatch.setattr(_routing, "shortest_weights", counting)
    matrix = town.roads(tmp_path).matrix(after)
    assert searched == [(2, 51), (49, 2)]
    assert matrix.is_reused.tolist() == [False] * 2 + [True] * 49
    assert matrix.seconds().tolist() == expected.seconds().tolist()
    assert matrix.metres().tolist() == expected.metres().tolist()


def test_days_with_other_patients_do_not_evict_each_other(tmp_path):
    roads, days = block().roads(tmp_path), [homes(5, seed) for seed in range(3)]
    assert not any(roads.matrix(day).is_reused.any() for day in days)
    assert all(roads.matrix(day[1:]).is_reused.all() for day in days)
    roads.matrix(np.vstack(days))
    assert len(list((tmp_path / "cache").glob("matrix-*"))) == 1


def test_matrices_of_long_ago_are_dropped(tmp_path):
    roads = block().roads(tmp_path)
    for day in range(40):
        roads.matrix(homes(2, day))
    assert len(list((tmp_path / "cache").glob("matrix-*"))) == 32


@pytest.mark.parametrize(
    ("tags", "profile"),
    [
        ({"maxspeed": "10"}, {}),
        ({}, {"vehicle": "motorcycle"}),
        ({}, {"speed_kmh": {"residential": 30}}),
        ({}, {"junction_delays": False}),
    ],
)
def test_another_map_or_profile_is_not_answered_from_the_cache(tmp_path, tags, profile):
    spots = (0, 500), (600, 0)
    before = block().matrix(tmp_path, *spots)
    after = block(**tags).matrix(tmp_path, *spots, **profile)
    assert after.seconds()[0, 1] != before.seconds()[0, 1]


def flip_a_byte_in_each_array(data):
    data = bytearray(data)
    for start in range(len(data)):
        if data.startswith(b"\x93NUMPY", start):
            data[start + 130] ^= 1
    return data


@pytest.mark.parametrize("kind", ["map", "network", "matrix"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda d: d[:-99], flip_a_byte_in_each_array])
def test_a_damaged_entry_is_rebuilt(tmp_path, kind, damage):
    expected = block().roads(tmp_path).matrix(homes(9)).seconds()
    [file] = (tmp_path / "cache").glob(f"{kind}-*")
    file.write_bytes(damaged := damage(file.read_bytes()))
    assert block().roads(tmp_path).matrix(homes(9)).seconds().tolist() == expected.tolist()
    assert file.read_bytes() != damaged


def test_the_cache_is_bounded_and_prunes_only_its_own_files(tmp_path):
    (folder := tmp_path / "cache").mkdir()
    foreign = [folder / name for name in ("notes.txt", "matrix-2026.npz", "x.tmp")]
    abandoned = folder / f"matrix-{'0' * 24}.npz.k3j2.tmp"
    for file in (*foreign, abandoned):
        file.write_bytes(bytes(100_000))
        os.utime(file, (0, 0))
    source = geodata.MapSource(file=block().write(tmp_path / "town.osm"))
    roads = geodata.Roads(source, geodata.Profile(), homes(1), geodata.Cache(folder, 50_000))
    for seed in range(10):
        roads.matrix(homes(40, seed))
    assert sum(f.stat().st_size for f in folder.iterdir() if f not in foreign) <= 50_000
    assert all(file.exists() for file in foreign)
    assert roads.matrix(homes(40, seed=9)).is_reused.all()


def test_runs_can_share_a_cache_that_is_too_small_for_them(tmp_path):
    source = geodata.MapSource(file=block().write(tmp_path / "town.osm"))

    def seconds(seed, folder="shared"):
        cache = geodata.Cache(tmp_path / folder, 12_000)
        roads = geodata.Roads(source, geodata.Profile(), homes(1), cache)
        return roads.matrix(homes(10 + seed, seed % 2)).seconds().tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(seconds, range(12))) == [seconds(n, f"own{n}") for n in range(12)]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")
def test_the_cache_is_private(tmp_path):
    block().matrix(tmp_path, (0, 0), (500, 0))
    paths = [tmp_path / "cache", *(tmp_path / "cache").iterdir()]
    assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o700, 0o600, 0o600, 0o600]


def test_an_unwritable_cache_costs_only_a_notice(tmp_path):
    block().write(tmp_path / "town.osm")
    (tmp_path / "cache").write_text("a file in the way")
    places = [place("centre", 0, 0), place("P1", 500, 0)]
    travel = load_travel(project(tmp_path, 'roads.file = "town.osm"'), places)
    assert travel.seconds[0, 1] == 72
    assert [notice.code for notice in travel.warnings] == ["cache_unwritable"]
