import datetime as dt

import pytest

from hhc_planner import InputError
from jobs.nightly.schedule import due_days, next_run_time
from tests.nightly.clinic import FRI, MON, SAT, SUN, TUE, WEEKDAYS_ONLY


@pytest.mark.parametrize(
    ("rules", "day", "clock", "due"),
    [
        ("", MON, "06:30", [MON]),
        ("", MON, "21:59:59", [MON]),
        ("", MON, "22:00", [MON, TUE]),
        ("", TUE, "00:00", [TUE]),
        (WEEKDAYS_ONLY, FRI, "21:00", [FRI]),
        (WEEKDAYS_ONLY, FRI, "22:00", [FRI, SAT, SUN, MON]),
        (WEEKDAYS_ONLY, SUN, "09:00", [SUN, MON]),
        (f"closed_dates = [{MON}]", SUN, "22:00", [SUN, MON, TUE]),
    ],
)
def test_due_days(clinic, rules, day, clock, due):
    clinic.configure(rules=rules)
    assert due_days(clinic.config, clinic.moment(day, clock).astimezone(dt.UTC)) == due


@pytest.mark.parametrize("change", [dt.date(2027, 3, 28), dt.date(2027, 10, 31)])
@pytest.mark.parametrize("at", ["02:30", "22:00"])
def test_each_day_falls_due_once_across_a_clock_change(clinic, change, at):
    clinic.configure(zone="Europe/Berlin", nightly=f'at = "{at}"')
    config = clinic.config
    start = clinic.moment(change - dt.timedelta(1), "00:00").astimezone(dt.UTC)
    step = dt.timedelta(minutes=30)
    fell_due = []
    for now in (start + count * step for count in range(3 * 48 - 2)):
        before, after = due_days(config, now), due_days(config, now + step)
        assert after[-1] >= before[-1]
        assert (after[-1] > before[-1]) == (next_run_time(config, now) == now + step)
        fell_due += [day for day in after if day not in before]
    assert fell_due == [change + dt.timedelta(days) for days in range(3)]


@pytest.mark.parametrize(
    ("written", "meant"),
    [('"21:30"', (21, 30)), ('"7.05"', (7, 5)), ("21:30:00", (21, 30)), ('"00:00:09"', (0, 0, 9))],
)
def test_spellings_of_the_time(clinic, written, meant):
    clinic.configure(nightly=f"at = {written}")
    assert clinic.config.nightly.at == dt.time(*meant)


@pytest.mark.parametrize("written", ["22", "22.3", '"24:00"', '"22:00+07:00"', '"10 pm"'])
def test_what_is_not_a_time_is_refused(clinic, written):
    clinic.configure(nightly=f"at = {written}")
    with pytest.raises(InputError, match="22:00"):
        _ = clinic.config
