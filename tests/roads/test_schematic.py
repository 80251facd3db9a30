import numpy as np
import pytest
import shapely

import geodata
from geodata._schematic import _RIVER, _curve
from tests.roads.towns import METRES_PER_DEGREE

MIDDLE = np.array([[98.9853, 18.7883]])


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    folder = tmp_path_factory.mktemp("city")
    geodata.write_schematic_city(folder / "city.osm")
    source = geodata.MapSource(file=folder / "city.osm")
    return geodata.Roads(source, geodata.Profile(), MIDDLE, geodata.Cache(folder))


def test_it_says_that_it_is_schematic(city):
    assert city.map.schematic


def test_every_point_within_5_km_is_near_a_street(city):
    grid = np.mgrid[-5000:5001:100, -5000:5001:100].reshape(2, -1).T
    disc = grid[np.hypot(*grid.T) <= 5000]
    assert city.distance_to_road_m(MIDDLE + disc / METRES_PER_DEGREE).max() < 200


def test_the_outer_moat_road_runs_clockwise(city):
    along_the_north_side = MIDDLE + np.array([[-400, 825], [-300, 825]]) / METRES_PER_DEGREE
    metres = city.matrix(along_the_north_side).metres()
    assert metres[0, 1] == pytest.approx(100, abs=2)
    assert metres[1, 0] > 300


def test_the_river_has_few_bridges(city):
    river = shapely.transform(_curve(_RIVER), lambda metres: MIDDLE + metres / METRES_PER_DEGREE)
    streets = city.streets(MIDDLE, margin_m=9000)
    bridges = [s.road_class for s in streets if river.intersects(shapely.LineString(s.points))]
    assert sorted(bridges) == ["primary"] * 2 + ["trunk"] * 4
