"""The desk as a process of its own."""

import re
import sys
from http.client import HTTPException
from types import SimpleNamespace

import pytest

from jobs.commands import desk as desk_command
from tests.days.centre import carers
from tests.desk.client import desk_for, started, tokens, words

# The process ends at once, with nothing cleaned up, when the new day's files are half written.
KILLED_WHILE_WRITING = """
import os, jobs.cli, jobs.exports.sheets
jobs.exports.sheets.write_sheets = lambda *_: os._exit(9)
jobs.cli.main()
"""


@pytest.mark.long
def test_a_desk_that_is_killed_during_a_change_loses_neither_the_day_nor_the_change(
    centre, open_desk
):
    centre.patients[0]["เขต"] = "นางเช้า"  # a column that the terminal is told of
    before = centre.plan()
    absent = carers(before)["F"]
    flags = ("desk", "--no-browser", "--port", "0", "--config", centre.write())
    with started(sys.executable, "-c", KILLED_WHILE_WRITING, *flags) as (process, desk):
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?key=[\w-]{40,}", desk.address)
        desk.page()
        (token,) = tokens(desk.post("preview/absent", caregiver=absent, since="start"))
        with pytest.raises((ConnectionError, HTTPException)):
            desk.post("confirm", preview=token)
        log = "".join(process.communicate())
    assert process.returncode == 9
    assert not re.search("[ก-๛]|key=", log)
    assert centre.published() == before

    desk = open_desk()
    assert "Update the routes" in words(desk.page())
    desk.change("preview/update")
    after = centre.published()
    assert after["absent"] == [absent]
    assert absent not in carers(after).values()
    assert len(carers(after)) + len(after["unassigned"]) == 6


def test_the_launcher_plans_nothing_before_the_day_that_she_plans_first(
    centre, set_clock, monkeypatch, capsys
):
    meanwhile = [
        lambda: (centre.folder / "config.toml").write_text("half saved"),
        centre.plan,  # Monday, on Sunday night
        lambda: set_clock("23:59", days=-1),
        lambda: set_clock("00:01"),
    ]
    monkeypatch.setattr(desk_command, "time", SimpleNamespace(sleep=lambda _: meanwhile.pop(0)()))
    desk_command.wait_for_first_planned_day(desk_for(centre.write()))
    assert meanwhile == []
    assert "Plan the first day yourself" in capsys.readouterr().err
