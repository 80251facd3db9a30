"""How a download treats a server that is busy, broken or slow."""

import datetime as dt
import re
import socket
from importlib import metadata

import numpy as np
import pytest
import time_machine

from geodata._sources import download
from jobs.messages.catalogue import in_language, message_of
from jobs.messages.errors import JobError
from jobs.travel import backing_off, load_travel
from tests.roads import overpass
from tests.roads.towns import block, place, project

PLACES = [place("centre", 0, 0), place("P1", 1200, 0), place("P2", -200, 0)]


def codes(travel):
    return [notice.code for notice in travel.warnings]


def test_we_say_who_we_are(server, configure):
    load_travel(configure(), PLACES)
    agents = {(headers["User-Agent"], headers["Referer"]) for headers in server.headers}
    assert agents == {(f"hhc-planner/{metadata.version('hhc-planner')}", None)}


def test_after_a_429_we_wait_30_s_until_a_slot_is_free(server, configure):
    server.slot_free_at, server.cool_down_s = server.clock.monotonic() + 130, 70
    assert codes(load_travel(configure(), PLACES)) == []
    assert ["relation" in query for query in server.queries] == [False] * 4 + [True] * 3
    # Each refusal comes after 15 s in the server's queue.
    assert np.diff(server.asked_at).round().tolist() == [45, 45, 45, 0, 45, 45]


@pytest.mark.parametrize("fault", [overpass.status(429), overpass.status(504), overpass.overloaded])
def test_a_busy_server_gets_all_of_the_time_and_no_more(server, configure, fault):
    server.faults = [fault] * 99
    with pytest.raises(JobError, match="busy"):
        load_travel(configure(), PLACES)
    assert min(np.diff(server.asked_at)) >= 30
    assert 270 <= server.clock.slept_s <= 300


def test_a_server_that_names_its_pause_is_obeyed(server, configure):
    server.faults = [overpass.status(503, Retry_After=100)]
    load_travel(configure(), PLACES)
    assert server.clock.slept_s == 100


def test_a_lost_connection_is_made_again(server, configure):
    server.faults = [overpass.hang_up, overpass.cut_short, None, overpass.hang_up]
    assert codes(load_travel(configure(), PLACES)) == []
    assert len(server.queries) == 5


def test_each_address_of_a_server_is_tried(tmp_path, server, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        addresses = [
            (socket.AF_INET, socket.SOCK_STREAM, 6, "", own.getsockname())
            for own in (deaf, server.socket)
        ]
        monkeypatch.setattr(socket, "getaddrinfo", lambda *_: addresses)
        config = project(tmp_path, f'roads.overpass_url = "{server.url}/api"')
        assert load_travel(config, PLACES).seconds[0, 2] == 29
    assert server.clock.slept_s == 0


@pytest.mark.parametrize(
    ("faults", "requests", "message"),
    [
        ([overpass.status(429, Retry_After=3600)], 1, "busy"),
        ([overpass.status(400)], 1, "HTTP 400"),
        ([overpass.remark], 1, "only a part"),
        ([overpass.hang_up] * 9, 4, "cannot be reached"),
        ([overpass.cut_short] * 9, 4, "cut short"),
        ([overpass.missing_node], 1, "cut short"),
        ([overpass.no_nodes], 1, "cut short"),
        ([overpass.login_page], 1, "not a map"),
        ([overpass.empty], 1, "no roads"),
    ],
)
def test_a_bad_answer_is_refused_and_not_kept(server, configure, faults, requests, message):
    server.faults = list(faults)
    with pytest.raises(JobError, match=message):
        load_travel(configure(), PLACES)
    assert len(server.queries) == requests
    assert not list(configure().cache.dir.glob("*"))


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("fault", [overpass.silence, overpass.trickle])
def test_a_slow_server_is_given_up(server, configure, fault):
    server.faults = [fault]
    with pytest.raises(JobError, match=r"within 0\.4 s"):
        load_travel(configure("roads.download_timeout_s = 0.4"), PLACES)


def test_our_own_work_does_not_count_against_the_time(server, configure, monkeypatch):
    read = download._street_map

    def slowly(*arguments):
        server.clock.sleep(1000)
        return read(*arguments)

    monkeypatch.setattr(download, "_street_map", slowly)
    assert codes(load_travel(configure(), PLACES)) == []


@pytest.mark.parametrize("language", ["en", "th"])
def test_the_advice_after_a_failure_works(tmp_path, server, configure, language):
    server.faults = [overpass.status(403)]
    with pytest.raises(JobError) as failure:
        load_travel(configure(), PLACES)
    advice = in_language(message_of(failure.value), language)
    line, name = re.search(r'(file = "(.*?)")', advice).groups()
    assert f"https://download.geofabrik.de/asia/{name}" in advice
    block().write_pbf(tmp_path / name)
    assert load_travel(configure(f"roads.{line}"), PLACES).seconds[0, 2] == 29


def test_roads_are_kept_when_their_restrictions_fail(server, configure):
    def metres(travel):
        return round(travel.legs([(2, 1)])[0].length_m)

    server.town.restriction(1, (0, 0), 2, {"restriction": "no_straight_on"})
    server.faults = [None, overpass.remark, overpass.status(500)]
    for _ in range(2):
        travel = load_travel(configure(), PLACES)
        assert (codes(travel), metres(travel)) == (["turn_restrictions_missing"], 1400)
    for _ in range(2):
        travel = load_travel(configure(), PLACES)
        assert (codes(travel), metres(travel)) == ([], 3400)
    assert ["relation" in query for query in server.queries] == [False, True, True, True]

    server.faults = [None, overpass.remark]
    travel = load_travel(configure(), PLACES, refresh_roads=True)
    assert (codes(travel), metres(travel)) == (["turn_restrictions_missing"], 3400)


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("start", ["no map", "an old map", "no restrictions"])
def test_unattended_runs_back_off(server, configure, start):
    config = configure("roads.max_age_days = 1")
    with time_machine.travel(dt.datetime(2027, 1, 1, tzinfo=dt.UTC), tick=False) as clock:
        if start != "no map":
            server.faults = [None, overpass.remark] if start == "no restrictions" else []
            load_travel(config, PLACES)
            clock.shift(dt.timedelta(days=2 if start == "an old map" else 0))
        server.faults, asked_at_min = [overpass.status(500)] * 99, []
        for minute in range(0, 400, 10):
            server.queries.clear()
            with backing_off():
                try:
                    said = load_travel(config, PLACES).warnings[0].message
                except JobError as error:
                    said = str(error)
            assert "HTTP 500" in said
            asked_at_min += [minute] * len(server.queries)
            clock.shift(dt.timedelta(minutes=10))
        assert asked_at_min == [0, 20, 50, 110, 230, 350]

        server.faults = []
        assert codes(load_travel(config, PLACES)) == []  # someone who asks is not made to wait
        assert not list(config.cache.dir.glob("failure-*"))
