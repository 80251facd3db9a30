"""Rounds of the nightly job, with the real planner, at chosen times."""

import datetime as dt
import shutil

import pytest

from jobs.commands import replan
from jobs.planning.requests import Requests
from jobs.planning.solving import SolverFlags
from jobs.storage.history import Cause, Failure
from jobs.storage.layout import history_file, revisions_folder, staging_folder
from tests.nightly.clinic import FRI, MON, SAT, SUN, TUE, WEEKDAYS_ONLY, contents


def test_a_missed_night_is_made_up_once(clinic):
    assert clinic.round(MON, "06:30") == [(MON, "published")]
    assert clinic.round(MON, "21:59") == []
    assert clinic.round(MON, "23:47") == [(TUE, "published")]
    clinic.restart()
    assert clinic.round(TUE, "06:30") == []
    assert [(run.command, run.day, run.visits) for run in clinic.runs] == [
        ("nightly", MON, 2),
        ("nightly", TUE, 2),
    ]


def test_tables_and_config_are_read_afresh_but_today_is_left_alone(clinic):
    clinic.round(MON, "06:30")
    monday = contents(clinic.out / str(MON))
    clinic.add_patient()
    clinic.configure(nightly='at = "09:00"')
    assert clinic.round(MON, "09:00") == [(TUE, "published")]
    assert clinic.plan(TUE).totals.visits == 3
    assert contents(clinic.out / str(MON)) == monday


def test_friday_night_plans_monday_and_sunday_night_updates_it(clinic):
    clinic.configure(rules=WEEKDAYS_ONLY)
    assert clinic.round(FRI, "22:00")[1:] == [(SAT, "closed"), (SUN, "closed"), (MON, "published")]
    assert clinic.round(SAT, "22:00") == []
    assert clinic.days == [FRI, MON]
    clinic.add_patient()
    assert clinic.round(SUN, "22:00") == [(SUN, "closed"), (MON, "published")]
    assert clinic.plan(MON).totals.visits == 3


def test_a_visit_named_for_a_closed_day_is_reported(clinic, inbox):
    clinic.configure(rules=WEEKDAYS_ONLY, nightly=inbox.setting)
    clinic.round(SAT, "09:00")
    clinic.add_patient(date=SUN)
    clinic.round(SAT, "10:00")
    assert [(v.patient_id, v.reason) for v in clinic.plan(SUN).unassigned] == [("P3", "closed_day")]
    assert f"{SUN}: Visits unassigned: 1 (closed_day 1)" in inbox.bodies[0]


@pytest.mark.long
def test_a_plan_made_by_hand_stays_unless_its_inputs_changed(clinic):
    with clinic.at(SUN, "15:00"):
        for day in (SUN, MON, TUE):
            clinic.plan_by_hand(day)
    assert clinic.round(SUN, "22:00") == []
    clinic.add_patient()
    assert clinic.round(MON, "22:00") == [(TUE, "published")]
    assert [clinic.plan(day).totals.visits for day in (MON, TUE)] == [2, 3]


@pytest.mark.long
def test_an_absence_survives_the_update(clinic):
    clinic.round(SUN, "06:00")
    with clinic.at(SUN, "15:00"):
        absent = clinic.plan_by_hand(MON).routes[0].caregiver_id
        replan.run(clinic.config_path, MON, None, None, Requests(absent=[absent]), SolverFlags())
    clinic.add_patient()
    assert clinic.round(SUN, "22:00") == [(MON, "published")]
    plan = clinic.plan(MON)
    assert (plan.totals.visits, plan.absent) == (3, [absent])
    assert absent not in [route.caregiver_id for route in plan.routes]


def test_going_back_to_an_earlier_revision_is_not_undone(clinic):
    with clinic.at(SUN, "15:00"):
        clinic.plan_by_hand(MON)
    clinic.add_patient()
    clinic.round(SUN, "22:00")
    shutil.rmtree(clinic.out / str(MON))
    shutil.copytree(revisions_folder(clinic.out) / str(MON) / "1", clinic.out / str(MON))
    assert clinic.round(SUN, "22:30") == []
    assert clinic.plan(MON).totals.visits == 2


def edited_after_an_early_plan(clinic):
    with clinic.at(SAT, "15:00"):
        clinic.plan_by_hand(MON)
    with clinic.at(SUN, "15:00"):
        clinic.add_patient()


def test_a_missed_update_is_made_up_before_the_day_begins(clinic):
    edited_after_an_early_plan(clinic)
    assert clinic.round(MON, "06:30") == [(MON, "published")]


def test_close_to_the_first_departure_it_is_repaired_and_told(clinic, inbox):
    clinic.configure(nightly=inbox.setting)
    edited_after_an_early_plan(clinic)
    assert clinic.round(MON, "07:30") == [(MON, "published")]
    assert clinic.plan(MON).totals.visits == 3
    [alert] = inbox.bodies
    assert "Revision 2 changes the routes of C1" in alert


def test_once_the_day_has_begun_it_is_reported_instead(clinic, inbox):
    clinic.configure(nightly=inbox.setting)
    edited_after_an_early_plan(clinic)
    assert clinic.round(MON, "08:01") == clinic.round(MON, "09:00") == []
    [alert] = inbox.bodies
    assert "changed since the plan" in alert


def test_a_day_that_is_over_is_not_reported(clinic, inbox):
    clinic.configure(nightly=inbox.setting)
    edited_after_an_early_plan(clinic)
    assert (clinic.round(MON, "18:00"), inbox.bodies) == ([], [])


def test_a_late_edit_is_repaired_but_not_one_during_the_day(clinic, inbox):
    clinic.configure(nightly=inbox.setting)
    clinic.round(SUN, "06:00")
    with clinic.at(SUN, "14:00"):
        clinic.add_patient()
    assert clinic.round(SUN, "22:00") == [(MON, "published")]
    assert inbox.bodies == []
    with clinic.at(SUN, "23:00"):
        clinic.add_patient(duration=45)
    assert clinic.round(SUN, "23:01") == [(MON, "published")]
    assert clinic.plan(MON).stops()["P3"].duration_min == 45
    [alert] = inbox.bodies
    assert f"{MON}: Revision 2" in alert


def test_failures_are_retried_with_bounded_back_off(clinic):
    clinic.restart(runner=lambda task, stop: Failure(Cause.CRASHED))
    tried = [m for m in range(125) if clinic.round(MON, f"{m // 60:02}:{m % 60:02}")]
    assert tried == [0, 1, 3, 7, 15, 31, 61, 91, 121]


def test_a_mended_table_ends_the_wait(clinic):
    clinic.spoil_table()
    assert clinic.round(MON, "06:00") == [(MON, "bad_input")]
    assert clinic.round(MON, "06:00:10") == []
    clinic.add_patient()
    assert clinic.round(MON, "06:00:20") == [(MON, "published")]


def test_a_clock_set_back_does_not_stall_retries(clinic):
    clinic.spoil_table()
    assert clinic.round(MON, "09:00") == clinic.round(MON, "06:00") == [(MON, "bad_input")]


def test_a_damaged_plan_file_is_restored_exactly(clinic):
    clinic.round(MON, "06:30")
    monday = contents(clinic.out / str(MON))
    clinic.plan_file(MON).write_bytes(b"\0" * 100)
    assert clinic.round(MON, "10:00") == [(MON, "restored")]
    assert contents(clinic.out / str(MON)) == monday


def test_without_a_spare_only_a_day_to_come_is_planned_again(clinic):
    clinic.round(MON, "06:00")
    clinic.round(MON, "22:00")
    for day in (MON, TUE):
        clinic.plan_file(day).write_text("{")
        clinic.plan_file(day).with_name(".plan.json.gz").write_text("?")
    monday = contents(clinic.out / str(MON))
    assert clinic.round(MON, "22:05") == [(MON, "damaged_plan"), (TUE, "published")]
    assert contents(clinic.out / str(MON)) == monday


def test_a_copy_of_another_day_is_not_taken_for_the_plan(clinic):
    clinic.round(MON, "06:30")
    shutil.copytree(clinic.out / str(MON), clinic.out / str(TUE))
    assert clinic.round(MON, "22:00") == [(TUE, "published")]
    assert clinic.plan(TUE).date == TUE


def test_a_damaged_earlier_plan_and_history_do_not_stop_the_night(clinic):
    clinic.round(SUN, "06:30")
    clinic.plan_file(SUN).write_text("{")
    history_file(clinic.out).write_bytes(b"not a database" * 100)
    assert clinic.round(MON, "06:30") == [(MON, "published")]
    [run] = clinic.runs
    assert "earlier_plan_unreadable" in run.warnings


def test_leftovers_are_cleared_even_when_nothing_is_due(clinic):
    clinic.round(MON, "06:30")
    draft = staging_folder(clinic.out) / f"{TUE + dt.timedelta(1)}.0a1b2c3d.draft"
    draft.mkdir()
    assert clinic.round(MON, "06:31") == []
    assert not draft.exists()


def test_an_output_folder_that_cannot_be_made_is_alerted(clinic, inbox):
    clinic.configure(output='dir = "patients.csv/plans"', nightly=inbox.setting)
    assert clinic.round(MON, "06:30") == clinic.round(MON, "06:35") == [(MON, "file_error")]
    [alert] = inbox.bodies
    assert "permissions" in alert


def test_a_read_only_and_then_a_full_disk(clinic, inbox, small_disk):
    clinic.configure(nightly=inbox.setting)
    clinic.round(MON, "06:30")
    monday = contents(clinic.out / str(MON))
    small_disk("ro")
    assert clinic.round(MON, "22:00") == [(TUE, "file_error")]
    small_disk("rw")
    filler = clinic.out / "filler"
    filler.write_bytes(bytes(shutil.disk_usage(clinic.out).free))
    assert clinic.round(MON, "22:10") == [(TUE, "disk_full")]
    assert (clinic.days, contents(clinic.out / str(MON))) == ([MON], monday)
    filler.unlink()
    assert clinic.round(MON, "22:20") == [(TUE, "published")]
    assert "The disk is full" in inbox.bodies[1]
