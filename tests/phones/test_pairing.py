"""Links, secrets and the roster, through the command and the app."""

import json
import re
from contextlib import closing
from http.client import HTTPConnection
from zipfile import ZipFile

import pytest
from typer.testing import CliRunner

from hhc_planner import InputError
from jobs.cli import app as cli
from jobs.config import load_config
from jobs.desk.server import serving
from jobs.starter.demo import write_demo
from jobs.storage.backup import back_up
from tests.desk.client import Client, desk_for, words
from tests.docs.pages import prose_of
from tests.docs.test_guides import labels
from tests.phones.conftest import SOLVER
from tests.phones.phone import URL, Phone
from tests.phones.proxy import free_port

pytestmark = pytest.mark.usefixtures("without_exports")


@pytest.fixture
def pair(centre, app):
    def run(*args):
        config = str(centre.folder / "config.toml")
        return CliRunner().invoke(cli, ["pair", "--config", config, *args], catch_exceptions=False)

    return run


def code_of(result):
    return result.stdout.strip().partition("#")[2]


def test_a_link_is_printed_alone_and_is_spent_only_by_the_button(pair, app):
    result = pair("C1")
    assert re.fullmatch(rf"{URL}/pair\?openExternalBrowser=1#[\w-]{{24}}\n", result.stdout)
    phone, second = Phone(app), Phone(app)
    for preview in (second.client.get, second.client.head):
        assert preview(result.stdout.strip()).status_code == 200
    assert phone.post("/pair", code=code_of(result)).status_code == 200
    assert "นางบัวคำ" in phone.refresh()["html"]
    assert second.post("/pair", code=code_of(result)).status_code == 410
    assert second.post("/days").status_code == 401


def test_a_link_expires_and_a_newer_one_voids_it(pair, app, set_clock):
    voided, kept, late = (code_of(pair(who)) for who in ("C1", "C1", "C2"))
    set_clock("07:59", days=1)
    assert Phone(app).post("/pair", code=voided).status_code == 410
    assert Phone(app).post("/pair", code=kept).status_code == 200
    set_clock("08:01", days=1)
    assert Phone(app).post("/pair", code=late).status_code == 410


def test_the_secret_is_in_a_cookie_and_nowhere_on_the_disk(pair, app, centre):
    code = code_of(pair("C1"))
    response = Phone(app).post("/pair", code=code)
    name, secret = re.match(r"(.*?)=(.*?);", response.headers["Set-Cookie"]).groups()
    assert name.startswith("__Host-")
    assert len(secret) > 40
    assert {"Secure", "HttpOnly", "SameSite=Strict"} < set(
        response.headers["Set-Cookie"].split("; ")
    )
    assert secret not in response.text
    stored = b"".join(centre.files().values())
    assert secret.encode() not in stored
    assert code.encode() not in stored


def test_revoking_ends_a_phone_and_a_link_at_once(pair, phone_of, app):
    phone, other, code = phone_of("C1"), phone_of("C2"), code_of(pair("C1"))
    assert pair("--list").stdout.splitlines() == [
        "C1: paired 2031-03-03 08:00; last contact 2031-03-03 08:00; "
        "link unused, expires 2031-03-04 08:00",
        "C2: paired 2031-03-03 08:00; last contact 2031-03-03 08:00",
    ]
    assert pair("--revoke", "C1").exit_code == 0
    response = phone.post("/days")
    assert (response.status_code, response.json) == (401, {})
    assert Phone(app).post("/pair", code=code).status_code == 410
    assert other.refresh()
    assert "C1" not in pair("--list").stdout


def test_a_new_phone_shuts_the_lost_one_out(phone_of):
    lost, new = phone_of("C1"), phone_of("C1")
    assert lost.post("/days").status_code == 401
    assert new.refresh()["unseen"]


@pytest.mark.parametrize("leave", [dict.clear, lambda row: row.update(end_date="2031-03-02")])
def test_leaving_the_roster_ends_a_phone_for_good(phone_of, centre, leave):
    phone, before = phone_of("C2"), dict(centre.row("C2"))
    cookie = phone.client.get_cookie("__Host-phone-8766", "visits.example.org")
    leave(centre.caregivers[1])
    centre.write()
    assert phone.post("/days").status_code == 401
    centre.caregivers[1] = before | {"name": "a newcomer"}
    centre.write()
    phone.client.set_cookie(cookie.key, cookie.value, domain=cookie.domain)
    assert phone.post("/days").status_code == 401


def test_a_mistake_in_the_table_revokes_nobody(phone_of, centre, pair):
    phone, lost = phone_of("C2"), phone_of("C1")
    centre.row("C2")["shift_end"] = "teatime"
    centre.write()
    assert phone.refresh()
    (centre.folder / "caregivers.csv").unlink()
    assert phone.post("/days").status_code == 503
    assert pair("--revoke", "C1").exit_code == 0
    assert lost.post("/days").status_code == 401
    centre.write()
    assert phone.refresh()


def test_what_the_command_refuses(pair, centre):
    for args, advice in [
        (["c1"], "Did you mean"),
        (["--revoke", "C9"], "C9"),
        ([], "Give one of these"),
        (["C1", "--list"], "Give one of these"),
    ]:
        with pytest.raises(InputError, match=advice):
            pair(*args)
    centre.settings = SOLVER
    centre.write()
    with pytest.raises(InputError, match=r"\[phones\]"):
        pair("C1")


def test_a_damaged_file_is_mended_as_the_desk_advises(phone_of, centre, desk):
    phone = phone_of("C1")
    tap, file = phone.make("done", "A1"), centre.folder / "plans/.hhc-planner/phones.sqlite"
    file.write_bytes(b"not a database" * 100)
    assert phone.post("/taps", clock_s=0, taps=[tap]).status_code == 503
    assert "Delete it" in words(desk.page("/phones"))
    assert "Delete it" in words(desk.page())
    file.unlink()
    assert phone_of("C1").send(tap) == [tap["id"]]


@pytest.mark.parametrize(
    ("settings", "url", "port"),
    [
        ('url = " HTTPS://Visits.Example.org:443/ "', URL, 8766),
        ('url = "https://visits.example.org:8443"\nport = 9000', f"{URL}:8443", 9000),
        ('url = "https://ศูนย์.example"', f"https://{'ศูนย์.example'.encode('idna').decode()}", 8766),
        ('url = "http://localhost:9000"', "http://localhost:9000", 9000),
        ('url = "http://localhost:9000"\nport = 8766', "http://localhost:9000", 8766),
    ],
)
def test_an_address_is_read_as_a_browser_will_give_it(centre, settings, url, port):
    centre.settings = f"[phones]\n{settings}"
    phones = load_config(centre.write()).phones
    assert (phones.url, phones.listening_port) == (url, port)


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("http://visits.example.org", "begin it with https://"),
        ("http://localhost.example.org", "begin it with https://"),
        ("visits.example.org", "write an address such as"),
        ("", "or remove this line"),
        ("https://example.org/visits", "no path"),
        ("https://me:word@example.org", "password"),
    ],
)
def test_an_address_that_would_not_do_is_refused(centre, url, advice):
    centre.settings = f'[phones]\nurl = "{url}"'
    with pytest.raises(InputError, match=rf"line 7: \[phones\] url.*{advice}"):
        load_config(centre.write())


def test_a_backup_cannot_let_a_revoked_phone_back_in(phone_of, centre, tmp_path_factory):
    phone_of("C1").tap("done", "A1")
    with ZipFile(back_up(centre.write(), tmp_path_factory.mktemp("backups"))) as backup:
        databases = {name.rpartition("/")[2] for name in backup.namelist()}
    assert databases & {"care-log.sqlite", "phones.sqlite"} == {"care-log.sqlite"}


@pytest.mark.parametrize(
    ("page", "language"), [("caregivers.md", "en"), ("caregivers-th.md", "th")]
)
def test_the_caregivers_page_names_the_phones_own_buttons(page, language):
    quoted = set(re.findall(r"\*([^*]+)\*", prose_of(page)))
    assert len(quoted) > 8
    assert quoted - labels(language) == set()


@pytest.mark.long
def test_the_demo_offers_a_phones_page_on_this_computer(tmp_path):
    write_demo(tmp_path)
    config, port = tmp_path / "config.toml", free_port()
    text = config.read_text(encoding="utf-8")
    config.write_text(text.replace("localhost:8766", f"localhost:{port}"), encoding="utf-8")
    with serving(desk_for(config), 0) as address:
        html = Client(address).post("/phones/link", caregiver="C001")["html"]
        link = re.search(r'href="(.*?)".*>Open on this computer', html)[1]
        with closing(HTTPConnection("127.0.0.1", port)) as phone:
            body = json.dumps({"code": link.partition("#")[2]})
            phone.request("POST", "/pair", body, {"Origin": link.partition("/pair")[0]})
            assert "Secure" not in phone.getresponse().headers["Set-Cookie"]
