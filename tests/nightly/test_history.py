import json
import random
import shutil
from importlib.metadata import version

import pytest

from jobs.commands import status
from jobs.config import load_config
from jobs.storage.history import Run, RunHistory, fingerprints, recording
from jobs.storage.layout import history_file
from tests.nightly.clinic import MON, SAT, TUE, WEEKDAYS_ONLY


def test_a_run_is_recorded_in_full(clinic):
    clinic.add_patient(skills="injection")
    with clinic.at(MON, "15:00"):
        clinic.plan_by_hand(TUE)
    [run] = clinic.runs
    assert (run.command, run.day, run.outcome) == ("plan", TUE, "published")
    assert run.started == run.finished == clinic.moment(MON, "15:00")
    assert (run.visits, run.unassigned, run.reasons) == (2, 1, {"no_skill": 1})
    assert (run.seed, run.version) == (0, version("hhc-planner"))
    assert run.fingerprints.keys() == {"patients", "caregivers", "matrix_file", "config"}


def test_fingerprints_follow_what_is_planned_not_where_or_when(clinic, tmp_path):
    before = fingerprints(clinic.config)
    clinic.configure(nightly='at = "21:00"', output="keep_days = 90")
    moved = shutil.copytree(clinic.folder, tmp_path / "moved")
    assert fingerprints(load_config(moved / "config.toml")) == before
    clinic.configure(rules="buffer_min = 5")
    clinic.add_patient()
    changed = fingerprints(clinic.config).items() - before.items()
    assert {name for name, _ in changed} == {"config", "patients"}


def test_a_run_that_never_ended_is_closed_by_the_next(clinic):
    RunHistory(clinic.out).save(Run.begin("plan", MON, {}))
    with pytest.raises(ZeroDivisionError), recording(clinic.config, MON, "replan"):
        raise ZeroDivisionError
    assert [run.cause for run in clinic.runs] == ["interrupted", "crashed"]


def test_an_unwritable_history_fails_no_plan(clinic, capsys):
    history_file(clinic.out).mkdir(parents=True)
    assert clinic.plan_by_hand(MON).totals.visits == 2
    assert capsys.readouterr().err.count("cannot be written") == 1


def test_a_history_damaged_anywhere_takes_the_next_run(tmp_path):
    history, path = RunHistory(tmp_path, report=lambda message: None), history_file(tmp_path)
    for _ in range(20):
        history.save(Run.begin("plan", MON, {"patients": "0" * 16}))
    sound, dice = path.read_bytes(), random.Random(0)
    places = [0, 16, 60, *range(100, len(sound), 1999)]
    damages = [sound.replace(b"outcome TEXT", b"outcomf TEXT")]
    damages += [sound[:place] for place in places]
    damages += [sound[:place] + dice.randbytes(8) + sound[place + 8 :] for place in places]
    for damaged in damages:
        path.write_bytes(damaged)
        assert {run.command for run in history.recent(50)} <= {"plan"}
        run = Run.begin("plan", TUE, {})
        history.save(run)
        assert history.latest(TUE, run.outcome) == run
    assert any(path.parent.glob("history-damaged-*.sqlite"))


def status_at(clinic, capsys, day, clock):
    capsys.readouterr()
    with clinic.at(day, clock):
        code = status.run(clinic.config_path, as_json=True)
    report = json.loads(capsys.readouterr().out)
    assert report["healthy"] == (code == 0)
    return code, [day["state"] for day in report["due"]], report


def test_status_fails_exactly_while_a_due_plan_is_missing(clinic, capsys):
    assert status_at(clinic, capsys, MON, "06:30")[:2] == (1, ["missing"])
    assert not clinic.out.exists()
    clinic.round(MON, "06:30")
    code, states, report = status_at(clinic, capsys, MON, "21:59")
    assert (code, states, report["next_run"]) == (0, ["ready"], "2027-01-11T22:00:00+07:00")
    assert [run["outcome"] for run in report["runs"]] == ["published"]
    assert status_at(clinic, capsys, MON, "22:00")[:2] == (1, ["ready", "missing"])


def test_status_believes_the_plans_not_the_history(clinic, capsys):
    clinic.round(MON, "06:30")
    history_file(clinic.out).write_bytes(b"not a database" * 100)
    assert status_at(clinic, capsys, MON, "09:00")[:2] == (0, ["ready"])
    clinic.plan_file(MON).write_text("{")
    assert status_at(clinic, capsys, MON, "09:00")[:2] == (1, ["damaged"])


def test_a_closed_day_needs_no_plan(clinic, capsys):
    clinic.configure(rules=WEEKDAYS_ONLY)
    clinic.round(SAT, "09:00")
    assert status_at(clinic, capsys, SAT, "10:00")[:2] == (0, ["closed", "closed", "ready"])
