"""Shortest paths agree with NetworkX, and lines agree with the matrix."""

import math
import random
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

import geodata
from geodata._network import Edges
from geodata._shortest_paths import shortest_weights
from tests.roads.towns import Town, block, length_m, lonlat

SPEEDS = {"residential": 20, "tertiary": 35, "primary": 60}


@pytest.mark.parametrize("seed", range(40))
def test_random_multigraphs_agree_with_networkx(seed):
    """With loops, parallel edges, zero weights and unreachable parts; shrunk and not."""
    chance = np.random.default_rng(seed)
    size = chance.integers(2, 200)
    count = chance.integers(1, 4 * size)
    tails, heads = chance.integers(size, size=(2, count))
    edges = Edges(np.tile(tails, 2), np.tile(heads, 2), chance.integers(20, size=2 * count) * 1.0)
    sources, targets = (chance.integers(size, size=chance.choice([3, 45, 60])) for _ in range(2))
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(size))
    graph.add_weighted_edges_from(zip(*edges, strict=True))
    searches = (nx.single_source_dijkstra_path_length(graph, source) for source in sources)
    expected = [[found.get(target, math.inf) for target in targets] for found in searches]
    assert shortest_weights(edges, sources, targets).tolist() == expected


def random_town(chance):
    """Bent streets between random junctions, and the same as a NetworkX graph."""

    def spot():
        return chance.uniform(0, 3000), chance.uniform(0, 3000)

    junctions = [spot() for _ in range(chance.randint(2, 25))]
    ring = list(pairwise([*junctions, junctions[0]]))
    town, graph = Town(), nx.MultiDiGraph()
    for start, end in ring + [chance.choices(junctions, k=2) for _ in range(30)]:
        spots = [start, spot(), spot(), end]
        highway, oneway = chance.choice(list(SPEEDS)), chance.choice(["yes", "no"])
        town.way(*spots, highway=highway, oneway=oneway)
        for a, b in pairwise(spots):
            seconds = length_m(lonlat(a, b)) / SPEEDS[highway] * 3.6
            graph.add_edges_from([(a, b)] if oneway == "yes" else [(a, b), (b, a)], weight=seconds)
    return town, graph


@pytest.mark.parametrize("seed", range(12))
def test_random_towns_agree_with_networkx(tmp_path, seed):
    chance = random.Random(seed)
    town, graph = random_town(chance)
    homes = chance.sample(list(graph), 45)
    matrix = town.matrix(tmp_path, *homes, speed_kmh=SPEEDS, junction_delays=False)
    searches = (nx.single_source_dijkstra_path_length(graph, home) for home in homes)
    expected = np.array([[found[home] for home in homes] for found in searches])
    np.testing.assert_allclose(matrix.seconds(), expected, atol=0.5)

    pairs, metres = list(product(range(5), repeat=2)), matrix.metres()
    for (a, b), route in zip(pairs, matrix.routes(pairs), strict=True):
        np.testing.assert_allclose(route.points[[0, -1]], lonlat(homes[a], homes[b]), atol=1e-5)
        assert route.length_m == metres[a, b] == pytest.approx(length_m(route.points), abs=1)


def test_metres_are_those_of_the_quickest_route(tmp_path):
    town = block(highway="living_street")
    matrix = town.matrix(tmp_path, (0, 0), (1000, 0), speed_kmh={"residential": 60})
    assert matrix.seconds()[0, 1] == pytest.approx(180, abs=0.1)
    assert matrix.metres()[0, 1] == pytest.approx(3000, abs=1)


def test_homes_snap_to_the_road_and_not_to_its_nodes(tmp_path):
    roads = block(oneway="yes").roads(tmp_path)
    homes = lonlat((200, 30), (320, -10), (200, -30))
    matrix = roads.matrix(homes)
    assert roads.distance_to_road_m(homes) == pytest.approx([30, 10, 30], abs=0.1)
    assert matrix.metres()[0] == pytest.approx([0, 120, 0], abs=0.5)
    assert matrix.metres()[1, 0] == pytest.approx(4000 - 120, abs=1)
    np.testing.assert_allclose(
        matrix.routes([(0, 1)])[0].points, lonlat((200, 0), (320, 0)), atol=1e-6
    )


def test_homes_do_not_snap_to_roads_that_cannot_be_entered_and_left(tmp_path):
    town = block()
    town.way((300, -100), (400, -100))
    town.way((500, 0), (500, -200), oneway="yes")
    town.way((1000, 0), (1000, -300), highway="footway")
    homes = lonlat((350, -100), (500, -200), (1000, -300))
    assert town.roads(tmp_path).distance_to_road_m(homes) == pytest.approx([100, 200, 300], abs=0.5)


def test_a_two_way_street_that_goes_on_one_way_off_the_map_is_still_a_street(tmp_path):
    town = block()
    town.way((500, 0), (500, -200))
    town.way((500, -200), (500, -900), oneway="yes")
    assert town.matrix(tmp_path, (0, 0), (500, -150)).metres()[0, 1] == pytest.approx(650, abs=1)


def test_a_ring_without_junctions_is_driven_both_ways(tmp_path):
    town = Town()
    town.way((0, 0), (500, 0), (500, 500), (0, 500), (0, 0))
    metres = town.matrix(tmp_path, (100, 0), (0, 100)).metres()
    assert [metres[0, 1], metres[1, 0]] == pytest.approx([200, 200], abs=1)


@pytest.mark.parametrize("tags", [{"oneway": "yes"}, {"access": "no"}])
def test_a_map_with_no_way_back_is_refused(tmp_path, tags):
    town = Town()
    town.way((0, 0), (500, 0), **tags)
    with pytest.raises(geodata.MapError, match="enter and leave"):
        town.roads(tmp_path)
