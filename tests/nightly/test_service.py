"""The real command, in real processes."""

import datetime as dt
import sys
from contextlib import contextmanager

import pytest

from jobs.storage.layout import log_file
from jobs.storage.publishing import output_lock
from tests.nightly.clinic import MON, PRIVATE, SUN, TUE, Clinic, wait_until

needs_sigterm = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")


@contextmanager
def running(process):
    with process:
        try:
            yield process
        finally:
            process.kill()


def stop(service):
    service.terminate()
    _, errors = service.communicate(timeout=60)
    assert (service.returncode, "Traceback" in errors) == (0, False)


@pytest.mark.long
@needs_sigterm
def test_the_scheduler_fires_by_the_configs_zone_and_publishes_the_next_day(clinic):
    """On the eve of summer time in Berlin, with a host that is already in the next day."""
    eve, day = dt.date(2027, 3, 27), dt.date(2027, 3, 28)
    clinic.configure(zone="Europe/Berlin")
    with clinic.at(eve, "06:00"):
        clinic.plan_by_hand(eve)
    for lead_s in (3, 30):  # a busy machine may need longer to start the service
        clock = f"21:59:{60 - lead_s}"
        with running(
            clinic.start(eve, clock, "nightly", env={"TZ": "Pacific/Auckland"})
        ) as service:
            wait_until(lambda: "Next run" in clinic.log)
            if f"Next run: {eve}T22:00:00+01:00" in clinic.log:
                wait_until(lambda: f"{day}: published" in clinic.log)
                stop(service)
                break
        log_file(clinic.out).unlink()
    fired, begun = clinic.log.splitlines()[1:3]
    assert fired.startswith(f"{eve}T22:00:0")
    assert "trigger fired" in fired
    assert f"{day} is missing" in begun
    [route] = clinic.plan(day).routes
    assert route.depart.isoformat() == f"{day}T08:00:00+02:00"
    names = ["summary.csv", "unassigned.csv", f"caregivers/{route.caregiver_id}.route.geojson"]
    assert all((clinic.out / str(day) / name).is_file() for name in names)


@pytest.mark.long
def test_two_runs_at_once_after_a_missed_night_plan_today_once(clinic):
    clinic.add_patient(duration="Kanya")
    west = {"TZ": "America/Los_Angeles"}  # where it is still Sunday afternoon
    with output_lock(clinic.out):
        rivals = [clinic.start(MON, "06:30", "nightly", "--once", env=west) for _ in range(2)]
        wait_until(lambda: clinic.log.count("A run begins") == 2)
    said = "".join(text for rival in rivals for text in rival.communicate(timeout=240))
    assert sorted(rival.returncode for rival in rivals) == [0, 3]
    assert clinic.days == [MON]
    assert [run.outcome for run in clinic.runs] == ["published"]
    assert "unassigned 1 (bad_row 1)" in said
    assert not any(secret in said for secret in PRIVATE)


@pytest.mark.long
def test_plan_waits_for_the_lock(clinic):
    with output_lock(clinic.out):
        by_hand = clinic.start(MON, "15:00", "plan")
        assert any("Another run is using" in line for line in by_hand.stderr)
        assert clinic.days == []
    by_hand.communicate(timeout=240)
    assert (by_hand.returncode, clinic.days) == (0, [TUE])


@pytest.mark.long
@needs_sigterm
def test_sigterm_stops_a_run_cleanly(clinic, inbox):
    clinic.configure(nightly=inbox.setting)
    with output_lock(clinic.out), running(clinic.start(MON, "06:30", "nightly")) as service:
        wait_until(lambda: "A run begins" in clinic.log)
        stop(service)
    assert [run.cause for run in clinic.runs] == ["interrupted"]
    assert (clinic.days, inbox.requests) == ([], 0)


@pytest.mark.long
def test_one_centres_failure_does_not_stop_the_others(clinic, tmp_path):
    broken = Clinic(tmp_path / "broken", rules="colour = 1")
    slow = Clinic(tmp_path / "slow", nightly="deadline_min = 0.001")
    sound = Clinic(tmp_path / "sound")
    clinic.configure(output='dir = "../sound/plans"')
    paths = [tmp_path / "absent.toml", broken.config_path, slow.config_path, sound.config_path]
    options = [word for path in paths for word in ("--config", path)]
    result = clinic.run(SUN, "06:30", "nightly", "--once", *options)
    assert (result.returncode, "Traceback" in result.stderr) == (1, False)
    assert "colour" in result.stderr
    assert [run.cause for run in broken.runs + slow.runs] == ["bad_config", "deadline"]
    assert {run.cause or run.outcome for run in sound.runs} == {"published", "shared_folder"}
    assert sound.days == [SUN]


@pytest.mark.long
def test_a_service_with_no_usable_config_exits_2(clinic):
    clinic.configure(rules="colour = 1")
    result = clinic.run(MON, "06:30", "nightly")
    assert (result.returncode, clinic.days) == (2, [])
