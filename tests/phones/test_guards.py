"""Each guard, tried on an app of the test's own."""

import json
import re
import socket
import time
from http.client import HTTPConnection

import pytest

from jobs.config import load_config
from jobs.desk.app import create_app as create_desk_app
from jobs.desk.guards import Guards
from jobs.phones import server
from jobs.phones.guards import MAX_BODY_BYTES
from jobs.phones.page import page
from jobs.storage.care_log import read_log
from tests.desk.client import desk_for
from tests.exports.plans import MARKUP
from tests.phones.conftest import SOLVER
from tests.phones.phone import SETTINGS, URL, Phone
from tests.phones.proxy import free_port

pytestmark = pytest.mark.usefixtures("without_exports")


def entries(centre):
    return read_log(centre.folder / "plans").last_entry


@pytest.mark.long
def test_a_phone_gets_its_own_visits_for_two_days_and_nobody_elses(phone_of, centre, set_clock):
    phone = phone_of("C2")
    assert [day["date"] for day in phone.days] == ["2031-03-03", "2031-03-04"]
    assert [visit["visit_id"] for visit in phone.days[0]["visits"]] == ["B1", "B2", "T"]
    sent = json.dumps(phone.days, ensure_ascii=False)
    for row in centre.patients:
        is_own = row["patient_id"] in ("B1", "B2", "T")
        assert (f"{row['lat']:.5f}" in sent) == is_own
        assert (row["name"] in sent) == is_own
    set_clock("00:01", days=1)
    phone.refresh()
    assert [day["date"] for day in phone.days] == ["2031-03-04"]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    "fields",
    [
        {"visit_id": "B1", "patient_id": "B1"},
        {"visit_id": "B1", "patient_id": "B1", "caregiver_id": "C2"},
        {"visit_id": "B1"},
        {"patient_id": "B1"},
        {"visit_id": "' OR 1=1 --"},
        {"caregiver_id": "C2"},
        {"day": "2031-03-05"},
        {"day": "0001-01-01"},
    ],
)
def test_a_tap_on_a_visit_that_the_phone_was_never_sent_is_refused(phone_of, centre, fields):
    phone, _ = phone_of("C1"), phone_of("C2")
    details = {"reason": "other", "minutes": 10, "position": {"lat": 1, "lon": 1, "accuracy_m": 1}}
    kinds = ("started", "done", "missed", "late", "home")
    assert phone.send(*(phone.make(kind, "A1") | details | fields for kind in kinds)) == []
    assert entries(centre) == 0


def test_a_phone_cannot_take_back_anothers_tap(phone_of):
    one, other = phone_of("C1"), phone_of("C2")
    tap = one.tap("done", "T")
    other.send(tap | {"caregiver_id": "C2", "is_taken_back": True})
    assert [report["kind"] for report in one.refresh()["visits"][-1]["reports"]] == ["done"]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    "fields",
    [
        {"id": "../x"},
        {"kind": "cancelled"},
        {"kind": "missed"},
        {"kind": "missed", "reason": "other", "note": "ก" * 301},
        {"kind": "late", "minutes": 10**9},
        {"kind": "home", "position": {"lat": 91, "lon": 0, "accuracy_m": 1}},
        {"start": "09:00", "end": "08:00"},
        {"start": "07:00+01:00"},
        {"stamp": None},
    ],
)
def test_a_bad_tap_does_not_hold_up_the_next(phone_of, centre, fields):
    phone = phone_of("C1")
    good = phone.make("started", "A1")
    assert phone.send(phone.make("done", "A2") | fields, good) == [good["id"]]
    assert entries(centre) == 1


@pytest.mark.parametrize("clock_s", [0, -1e300, 1e300])
def test_no_clock_is_too_wrong_for_a_tap_to_count(phone_of, clock_s):
    phone = phone_of("C1")
    phone.tap("done", "A1", stamp={"clock_s": clock_s, "contact_s": -1e300, "ahead_s": 0})
    assert phone.refresh()["visits"][0]["reports"][0]["kind"] == "done"


@pytest.mark.parametrize("origin", [None, "null", "https://other.example", f"{URL}.other.example"])
def test_another_sites_page_is_refused(phone_of, centre, origin):
    phone = phone_of("C1")
    body = {"clock_s": time.time(), "taps": [phone.make("done", "A1")], "code": "x"}
    for path in ("/pair", "/taps", "/days"):
        headers = {"Origin": origin} if origin else {}
        response = phone.client.post(path, base_url=URL, json=body, headers=headers)
        assert (response.status_code, response.json) == (403, {})
        assert "Access-Control-Allow-Origin" not in response.headers
    assert entries(centre) == 0


def test_it_has_none_of_the_desks_routes(phone_of, centre):
    phone, desk = phone_of("C1"), create_desk_app(desk_for(centre.write()), Guards(1))
    paths = {re.sub("<.*?>", "2031-03-03", rule.rule) for rule in desk.url_map.iter_rules()} - {"/"}
    assert len(paths) > 20
    for path in paths:
        assert phone.client.get(path, base_url=URL).status_code == 404, path
        assert phone.post(path).status_code == 404, path
    assert phone.client.get("/days", base_url=URL).status_code == 405


@pytest.mark.parametrize("language", ["en", "th"])
def test_the_page_is_small_and_may_run_only_its_own_code(language):
    html, policy, _ = page(language)
    assert len(html.encode()) < 50_000
    assert re.search(
        r"default-src 'none'; script-src 'sha256-\S+'; style-src 'sha256-\S+';", policy
    )
    assert not re.search(r"unsafe|\*|https?:", policy)
    assert not re.search(r"https?://|watchPosition", html)


def test_no_answer_may_be_cached_or_framed(phone_of):
    phone = phone_of("C1")
    for response in (phone.client.get("/"), phone.post("/days"), phone.post("/nowhere")):
        assert response.headers["Cache-Control"] == "no-store"
        assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]


def test_what_users_wrote_stays_text(phone_of, desk):
    phone = phone_of("C1")
    phone.tap("missed", "A1", reason="other", note=MARKUP)
    for html in (phone.refresh()["html"], desk.page()):
        assert MARKUP not in html
        assert "&lt;" in html


def test_sizes_are_limited(phone_of):
    phone = phone_of("C1")
    assert phone.post("/days", has=["x" * MAX_BODY_BYTES]).status_code == 413
    assert phone.post("/taps", clock_s=0, taps=[{}] * 201).status_code == 400
    for body in (b"", b"[" * 5000, b"\xff", b'{"clock_s": NaN, "taps": []}'):
        response = phone.client.post("/taps", base_url=URL, data=body, headers={"Origin": URL})
        assert response.status_code == 400


@pytest.mark.long
def test_rates_are_limited_for_each_phone_and_for_strangers(phone_of, app, set_clock):
    busy, quiet, stranger = phone_of("C1"), phone_of("C2"), Phone(app)
    assert {busy.post("/taps").status_code for _ in range(121)} == {400, 429}
    assert {stranger.post("/days").status_code for _ in range(61)} == {401, 429}
    assert {stranger.post("/pair", code="x").status_code for _ in range(61)} == {410, 429}
    assert quiet.refresh()
    assert phone_of("C3").days
    set_clock("08:01")
    statuses = [busy.post("/taps", clock_s=0, taps=[{}] * 200).status_code for _ in range(6)]
    assert statuses == [200] * 5 + [429]
    assert busy.refresh()


def status_at(port):
    connection = HTTPConnection("127.0.0.1", port, timeout=20)
    try:
        connection.request("GET", "/")
        return connection.getresponse().status
    except ConnectionError:
        return None
    finally:
        connection.close()


def eventually(condition):
    return any(condition() or time.sleep(0.02) for _ in range(1000))


def test_the_port_is_open_only_while_the_config_asks_for_it(centre, monkeypatch, capsys):
    monkeypatch.setattr(server, "_LOOK_EVERY_S", 0.02)
    port, config = free_port(), centre.folder / "config.toml"

    def configure(settings):
        """In one step, as an editor saves."""
        (centre.folder / "new.toml").write_text(f"[centre]\nlat = 18.79\nlon = 98.98\n{settings}")
        (centre.folder / "new.toml").replace(config)

    configure(f"{SOLVER}[phones]\nport = {port}\n")
    with server.PhoneServer(lambda: load_config(config)) as phones:
        assert status_at(port) is None
        with socket.create_server(("127.0.0.1", port)):
            configure(f"{SETTINGS}port = {port}\n")
            assert eventually(lambda: str(port) in phones.trouble)
        assert eventually(lambda: status_at(port) == 200 and not phones.trouble)
        configure("half saved")
        assert status_at(port) == 200
        configure(SOLVER)
        assert eventually(lambda: status_at(port) is None)
    assert capsys.readouterr().err.count(str(port)) == 1
