"""Eight weeks of a small centre. Each event changes the truth, and is then told to the planner."""

import datetime as dt
import json
from collections import Counter
from itertools import pairwise

import pytest

from hhc_planner import InputError
from hhc_planner._ledger.events import CorrectedHome, Leave
from jobs.config import load_config
from jobs.delivered import delivered_care
from jobs.desk.phones.reports import reports_to_answer
from jobs.desk.shown_day import read_day
from jobs.planning.inputs import read_inputs
from jobs.planning.orders.owed import overdue_now
from jobs.planning.pipeline import plan_day, replan_day
from jobs.planning.recording import DatedRequest, record, undo_last_entry
from jobs.planning.requests import (
    CareEnds,
    ComesHome,
    ExtraVisit,
    GoesAway,
    MoveVisit,
    Report,
    Requests,
)
from jobs.storage.stored_days import stored_days
from tests.days.centre import MONDAY, Centre, at, at_s
from tests.days.centre import stops as stops_of
from tests.ledger.phones import Phones
from tests.ledger.truth import DAY, WEEKDAYS, Asked, Made, Truth
from tests.phones.phone import SETTINGS as WITH_PHONES

WEEKS = 8
APRIL = dt.date(2031, 4, 1)
IN_THE_SUM = ("done", "assumed", "cancelled", "planned", "not_made", "owed")


def hhmm(time_s):
    return f"{int(time_s) // 3600:02}:{int(time_s) // 60 % 60:02}"


def small_centre(folder, seed):
    centre = Centre(folder, caregivers=3, seed=seed)
    centre.keeps_to_the_plan, dice = False, centre.dice
    for person in centre.caregivers:
        person |= {"shift": "08:00-17:00", "skills": "wound catheter", "on_closed_days": "yes"}
    insulin = {"duration_min": 10, "on_closed_days": "yes"}
    rows = {
        "morning": centre.add("P1", window="08:00-10:00", notes="12 units", **insulin),
        "evening": centre.add("P1", window="15:00-16:30", notes="6 units", **insulin),
        "wound": centre.add("P2", days="Mon Wed Fri", skills="wound", excluded_caregivers="C1"),
        "twice": centre.add("P3", frequency="2/week", window="09:00-15:00"),
        "catheter": centre.add("P4", frequency="every 14 days", last_visit=MONDAY - 11 * DAY),
        "physio": centre.add("P4", days="Tue", duration_min=45, staff=2),
        "monthly": centre.add("P5", frequency="1/month", last_visit=MONDAY - 20 * DAY),
        "weekly": centre.add("P6", frequency="1/week", days="Mon", window="10:00-14:00"),
        "first": centre.add("P7", visit_id="a", days="Thu", duration_min=10),
        "second": centre.add("P7", visit_id="b", days="Thu", after="a", gap_min=120),
        "third": centre.add("P7", visit_id="c", days="Thu", after="b", gap_min=120),
    }
    for tag, row in rows.items():
        row["phone"] = tag
    holidays = {MONDAY + (7 * week + dice.randrange(5)) * DAY for week in (dice.randint(1, 3), 6)}
    truth = Truth(rows, holidays, moves_from_holidays=dice.random() < 0.6)
    centre.settings = (
        f'[rules]\nworking_days = "Mon-Fri"\ncarry_over = true\n'
        f"closed_dates = [{', '.join(map(str, sorted(holidays)))}]\n"
        f"move_from_closed_days = {str(truth.moves_from_holidays).lower()}\n"
        f"[solver]\niterations = 60\nworkers = 1\n{WITH_PHONES}"
    )
    return centre, truth


class Coordinator:
    def __init__(self, folder, seed):
        self.centre, self.truth = small_centre(folder, seed)
        self.dice, self.config = self.centre.dice, load_config(self.centre.write())
        self.today, self.now_s, self.plan = MONDAY, 0, None
        self.ids = {}  # by tag, as the last sheet had it
        self.late_reports = []  # each with the day on which it comes
        self.coming_home = {}  # by patient, the day and how to say it
        self.ended, self.absent, self.events = set(), set(), Counter()
        with at("21:00", MONDAY - DAY):
            self.phones = Phones(self.centre.write(), self.config, seed)

    def live(self):
        with at("22:00", MONDAY - DAY):
            self.night(MONDAY)
        is_off = False
        for self.today in (MONDAY + number * DAY for number in range(7 * WEEKS)):
            self.now_s, self.absent = 0, set()
            was_off, is_off = is_off, self.dice.random() < 0.08 and self.today > MONDAY
            if was_off and is_off:
                self.day_with_the_computer_off()
                continue
            self.morning(was_off)
            for now_s in sorted(
                self.dice.sample(range(8 * 60, 16 * 60), self.dice.choice([0, 1, 2]))
            ):
                since_s = self.now_s
                self.follow_the_sheets(now_s * 60 + 30)
                with self.clock():
                    self.take_taps(since_s)
                    self.happen(self.dice.choice(self.BY_DAY))
            self.follow_the_sheets(at_s("22:00"))
            with self.clock():
                if not is_off:
                    if self.dice.random() < 0.3:
                        self.happen(self.dice.choice(self.IN_THE_EVENING))
                    self.night(self.today + DAY)
        return self.events

    def clock(self):
        return at(str(dt.timedelta(seconds=self.now_s)).zfill(8), self.today)

    def happen(self, event):
        if event(self) is not False:
            self.events[event.__name__] += 1
            self.check()

    # Time passes

    def night(self, day):
        self.truth.begin(day)
        plan_day(self.config, day, keeps_decisions=True)
        self.check_plan(self.published(day), day)

    def morning(self, was_off):
        self.now_s = at_s("07:00")
        with self.clock():
            if was_off:
                self.events["computer_off"] += 1
                self.night(self.today)
            self.plan = self.published(self.today)
            self.check_what_is_overdue()
            due = [each for each in self.late_reports if each[0] <= self.today]
            self.late_reports = [each for each in self.late_reports if each not in due]
            due += [each for each in self.coming_home.values() if each[0] <= self.today]
            for _, tell in due:
                tell()
            if due:
                self.replan()
                self.check()
            self.take_taps(0)

    def take_taps(self, since_s):
        """Only a visit that was not made calls for a repair."""
        arrived = len(self.phones.arrived)
        missed = self.phones.deliver(self.today, since_s, self.now_s)
        for made in missed:
            self.truth.unmake(made)
            self.truth.misses.append((made.tag, made.day, f"The patient refused · {made.day}"))
            if made.asked:
                made.asked.is_for_later, made.asked.left_on = True, made.day
                made.asked.was_listed |= self.truth.patient(made.tag) in self.truth.away
        if missed:
            self.replan()
        if len(self.phones.arrived) > arrived:
            self.check()

    def day_with_the_computer_off(self):
        """The insulin is given from memory, and the coordinator hears of it days later."""
        truth, day = self.truth, self.today
        truth.begin(day, is_planned=False)
        truth.disturbed.update(truth.rows)
        for asked in truth.open_on(day):
            if asked.tag in ("morning", "evening") and asked.due == day and not asked.is_extra:

                def tell(asked=asked):
                    if asked.status == "open" and asked.day == day:
                        self.record(Report(visit=self.ids[asked.tag], outcome="done"), day)
                        asked.status = "made"
                        truth.made.append(Made(asked.tag, day, None, None, "", asked, True))

                self.late_reports.append((day + self.dice.randint(1, 4) * DAY, tell))

    def follow_the_sheets(self, until_s):
        stops = {s["visit_id"]: s for route in self.plan["routes"] for s in route["stops"]}
        with self.clock():
            self.phones.refresh()
        for stop in sorted(stops.values(), key=lambda stop: stop["start"]):
            start = stop["start"][11:19]
            if stop["outcome"] == "planned" and self.now_s <= at_s(start) < until_s:
                visit_id, due = stop["visit_id"], dt.date.fromisoformat(stop["due"])
                tag, notes = stop["phone"], stop["notes"]
                made = self.truth.make(tag, self.today, start, notes, visit_id, due)
                team = [who for (each, who) in stops_of(self.plan) if each == visit_id]
                self.phones.at_the_door(made, team)
        self.now_s = until_s

    # Telling the planner

    def published(self, day):
        return json.loads((self.config.output.dir / f"{day}/plan.json").read_bytes())

    def record(self, request, day=None):
        record(self.config, [DatedRequest(day or self.today, request)])

    def edit(self):
        self.centre.write()

    def replan(self, **asked):
        replan_day(self.config, self.today, None, Requests(**asked))
        self.plan = self.published(self.today)
        self.check_plan(self.plan, self.today)

    def record_and_replan(self, request, day=None):
        """Before the routes are repaired, the desk must already show what the repair will keep."""
        self.record(request, day)
        shown = {v: each.state for v, each in read_day(self.config, self.today).visits.items()}
        self.replan()
        kept = {s["visit_id"]: s["outcome"] for r in self.plan["routes"] for s in r["stops"]}
        begun = {visit: state for visit, state in kept.items() if state != "planned"}
        assert begun == {
            v: s for v, s in shown.items() if s in ("assumed", "started", "done") and v in kept
        }
        assert {v for v, state in shown.items() if state == "assumed"} <= begun.keys()

    def one_of(self, things):
        things = list(things)
        return self.dice.choice(things) if things else None

    def unconfirmed(self):
        return self.one_of(
            m for m in self.truth.made if m.day == self.today and m.is_confirmed is False
        )

    def to_come(self):
        stops = {s["visit_id"]: s for route in self.plan["routes"] for s in route["stops"]}
        return self.one_of(
            stop
            for stop in stops.values()
            if stop["outcome"] == "planned" and at_s(stop["start"][11:19]) >= self.now_s
        )

    def asked_of(self, stop):
        """What was asked for that a stop of today serves. None if it is flexible."""
        due, is_extra = dt.date.fromisoformat(stop["due"]), "-extra" in stop["visit_id"]
        own = (
            a
            for a in self.truth.asked
            if (a.tag, a.due, a.is_extra) == (stop["phone"], due, is_extra)
        )
        return next((each for each in own if each.status == "open"), None)

    def at_home(self, *tags):
        return self.one_of(
            tag
            for tag in tags
            if self.truth.patient(tag) not in self.truth.away and tag in self.ids
        )

    # What happens by day

    def dose_is_changed(self):
        self.truth.rows[self.dice.choice(["morning", "evening"])]["notes"] = f"{self.now_s} units"
        if any(
            m.day == self.today and at_s(m.start) + 600 > self.now_s
            for m in self.truth.made
            if m.start
        ):
            self.follow_the_sheets(self.now_s + 0)
            for made in self.truth.made:
                if (
                    made.day == self.today
                    and made.start
                    and at_s(made.start) + 600 > self.now_s
                    and not made.is_confirmed
                ):
                    made.notes = self.truth.rows[made.tag].get(
                        "notes", ""
                    )  # she is told at the door
        self.edit()
        self.replan()

    def nobody_is_home(self):
        if not (made := self.unconfirmed()):
            return False
        retry, reason = self.dice.choice(["today", "later"]), f"out at {self.now_s}"
        self.truth.unmake(made)
        self.truth.misses.append((made.tag, self.today, reason))
        if made.asked and retry == "later":
            made.asked.is_for_later, made.asked.left_on = True, self.today
        self.record_and_replan(
            Report(visit=made.visit_id, outcome="missed", reason=reason, retry=retry)
        )
        return None

    def a_miss_is_reported_days_late(self):
        if not (made := self.unconfirmed()):
            return False
        made.is_confirmed = None  # nobody will say anything else of it

        def tell():
            self.truth.unmake(made)
            self.truth.misses.append((made.tag, made.day, "late"))
            if made.asked and self.truth.patient(made.tag) in self.truth.away:
                made.asked.was_listed = True
            self.record(Report(visit=made.visit_id, outcome="missed", reason="late"), made.day)

        self.late_reports.append((self.today + self.dice.randint(1, 5) * DAY, tell))
        return None

    def a_visit_is_started_and_finished(self):
        if not (made := self.unconfirmed()):
            return False
        start_s, made.is_confirmed = at_s(made.start), True
        self.record(Report(visit=made.visit_id, outcome="started", start_s=start_s))
        self.record_and_replan(
            Report(visit=made.visit_id, outcome="done", end_s=min(start_s + 300, self.now_s))
        )
        booking = stored_days(self.config).state(self.today).bookings[made.visit_id]
        assert booking.report.start_s == start_s
        return None

    def a_caregiver_has_seen_nobody(self):
        """She had a flat tyre or never came, and the coordinator follows the warning's advice."""
        route = self.one_of(r for r in self.plan["routes"] if r["caregiver_id"] not in self.absent)
        ids = {stop["visit_id"] for stop in route["stops"]} if route else set()
        own = [m for m in self.truth.made if m.day == self.today and m.visit_id in ids]
        if not own or any(made.is_confirmed is not False for made in own) or self.absent:
            return False
        who = route["caregiver_id"]
        self.absent.add(who)
        for made in own:
            self.truth.unmake(made)
        if self.dice.random() < 0.5:
            self.replan(absent=[who], since_s=0)
        else:
            self.replan(
                late_s={who: self.now_s}, since_s=at_s("08:00") * (self.now_s < at_s("09:00"))
            )
        return None

    def a_visit_is_cancelled(self):
        if not (stop := self.to_come()):
            return False
        if asked := self.asked_of(stop):
            asked.status = "cancelled"
        else:
            self.truth.cancelled.append(stop["phone"])
            self.truth.disturbed.add(stop["phone"])
        self.record_and_replan(Report(visit=stop["visit_id"], outcome="cancelled"))
        return None

    def a_visit_is_put_off(self):
        if not (stop := self.to_come()):
            return False
        to = self.today + self.dice.randint(1, 4) * DAY
        if asked := self.asked_of(stop):
            asked.day = to
        self.truth.disturbed.add(stop["phone"])
        self.record_and_replan(MoveVisit(visit=stop["visit_id"], to=to))
        return None

    def a_visit_is_brought_forward(self):
        due = self.today + self.dice.randint(1, 3) * DAY
        tag = self.at_home("wound", "physio")
        asked = tag and due not in self.truth.holidays and self.truth.asked_on(tag, due)
        if not asked or (asked.status, asked.day) != ("open", due):
            return False
        asked.day = self.today
        self.record_and_replan(MoveVisit(visit=self.ids[tag], to=self.today), due)
        return None

    def an_extra_visit_is_needed(self):
        if not (tag := self.at_home("wound", "physio", "twice")):
            return False
        self.truth.asked.append(Asked(tag, self.today, self.today, is_extra=True))
        self.record_and_replan(ExtraVisit(visit=self.ids[tag]))
        return None

    def the_catheter_is_changed_early(self):
        if not (tag := self.at_home("catheter", "monthly")):
            return False
        self.truth.disturbed.add(tag)
        self.record_and_replan(ExtraVisit(visit=self.ids[tag], instead=True))
        return None

    def a_patient_goes_to_hospital(self):
        if not (tag := self.at_home("evening", "wound", "twice", "physio")):
            return False
        who, row, truth = self.truth.patient(tag), self.truth.rows[tag], self.truth
        truth.send_away(who, self.today, self.today)
        is_typed = self.dice.random() < 0.4

        def back():
            del self.coming_home[who], truth.away[who]
            truth.asked[:] = [
                a
                for a in truth.asked
                if truth.patient(a.tag) != who
                or a.status != "off"
                or a.day < self.today
                or a.day != a.due
                or a.is_extra
            ]
            for each in truth.asked:
                if (
                    truth.patient(each.tag) == who
                    and each.status == "off"
                    and each.day >= self.today
                ):
                    each.status = "open"
            truth.begin(self.today)
            if is_typed:
                row["away"] = f"{row['away'][5:]}..{self.today - DAY}"
                self.edit()
            else:
                self.record(ComesHome(patient_id=who))

        self.coming_home[who] = self.today + self.dice.randint(2, 9) * DAY, back
        if is_typed:
            row["away"] = f"from {self.today}"
            truth.typed_as_away.add((who, self.today))
            self.edit()
            self.replan()
        else:
            self.record_and_replan(GoesAway(patient_id=who))
        return None

    def a_patient_dies(self):
        if (
            self.ended
            or self.today < APRIL
            or not (tag := self.at_home("morning", "wound", "twice"))
        ):
            return False
        who = self.truth.patient(tag)
        self.ended.add(who)
        self.truth.send_away(who, self.today, self.today)
        if self.dice.random() < 0.5:
            self.truth.rows[tag]["death_date"] = self.today
            self.edit()
            self.replan()
        else:
            self.record_and_replan(CareEnds(patient_id=who, reason="died"))
        return None

    def a_slip_is_undone(self):
        if not (stop := self.to_come()):
            return False
        slips = (
            MoveVisit(visit=stop["visit_id"], to=self.today + 2 * DAY),
            Report(visit=stop["visit_id"], outcome="cancelled"),
            CareEnds(patient_id=stop["patient_id"]),
        )
        self.record(self.dice.choice(slips))
        undo_last_entry(self.config, self.today)
        with pytest.raises(InputError, match="has not come yet"):
            self.record(
                Report(visit=stop["visit_id"].split("+")[0], outcome="done"), self.today + 365 * DAY
            )
        self.replan()
        return None

    def a_home_is_corrected(self):
        row = self.truth.rows["wound"]
        lat, lon = row["lat"] + self.dice.random() / 1000, row["lon"]
        home = CorrectedHome(patient_id="P2", lat=lat, lon=lon, table_lat=row["lat"], table_lon=lon)
        self.record_and_replan(home)

    BY_DAY = (
        dose_is_changed, nobody_is_home, nobody_is_home, a_miss_is_reported_days_late,
        a_visit_is_started_and_finished, a_caregiver_has_seen_nobody, a_visit_is_cancelled,
        a_visit_is_put_off, a_visit_is_brought_forward, an_extra_visit_is_needed,
        the_catheter_is_changed_early, a_patient_goes_to_hospital, a_patient_dies, a_slip_is_undone,
        a_home_is_corrected,
    )  # fmt: skip

    # What happens in the evening

    def a_row_is_rewritten(self):
        row = self.truth.rows["catheter"]
        row |= {
            "duration_min": self.dice.randint(15, 50),
            "skills": "" if row.get("skills") else "catheter",
        }
        self.dice.shuffle(self.centre.patients)
        self.edit()

    def the_weekday_is_changed(self):
        soon = [self.today + n * DAY for n in range(-7, 9)]
        if self.truth.holidays.intersection(soon) or any(
            a.tag == "weekly" and a.status == "open" and a.due > self.today - 7 * DAY
            for a in self.truth.asked
        ):
            return False
        self.truth.rows["weekly"]["days"] = self.dice.choice(WEEKDAYS[:5])
        self.edit()
        return None

    def a_caregiver_takes_leave(self):
        first, hours = self.today + DAY, self.dice.choice([{}, {"start_s": at_s("12:00")}])
        self.record(
            Leave(caregiver_id=self.dice.choice(["C1", "C3"]), last=first + DAY, **hours), first
        )

    def a_short_order_begins(self):
        tag, first = f"short{len(self.truth.rows)}", self.today + self.dice.randint(1, 6) * DAY
        days = {"start_date": first, "end_date": first + 5 * DAY}
        self.truth.rows[tag] = self.centre.add(tag, frequency="1/week", phone=tag, **days)
        self.edit()

    def a_visit_was_made_a_day_earlier(self):
        """Today's dressing was really done yesterday, when nobody was planned to."""
        made, yesterday = self.unconfirmed(), self.today - DAY
        if not (
            made and made.tag == "wound" and made.asked.due == made.asked.day == self.today > MONDAY
        ):
            return False
        self.record(Report(visit=made.visit_id, outcome="done", on=yesterday))
        made.day, made.start, made.notes, made.is_confirmed = yesterday, None, None, True
        made.asked.day = yesterday
        return None

    IN_THE_EVENING = (
        a_row_is_rewritten, the_weekday_is_changed, a_caregiver_takes_leave, a_short_order_begins,
        a_visit_was_made_a_day_earlier, a_visit_was_made_a_day_earlier,
    )  # fmt: skip

    # What must hold

    def check_plan(self, plan, day):
        """A plan has each visit that is asked for on its day, and keeps the rules of its row."""
        truth, stops = self.truth, {}
        for route in plan["routes"]:
            for stop in route["stops"]:
                stops[stop["visit_id"]] = stop
                assert (stop["phone"], route["caregiver_id"]) != ("wound", "C1")
        listed = [*(s for s in stops.values() if s["outcome"] == "planned"), *plan["unassigned"]]
        for visit in (*stops.values(), *plan["unassigned"]):
            assert visit.get("reason") != "off_map"
            assert visit["staff"] == truth.rows[visit["phone"]].get("staff", 1)
            if "+" not in visit["visit_id"] and "-extra" not in visit["visit_id"]:
                self.ids[visit["phone"]] = visit["visit_id"]
        for visit in listed:
            assert visit["notes"] == truth.rows[visit["phone"]].get("notes", "")
            assert truth.away.get(visit["patient_id"], dt.date.max) > day
        asked = [a for a in truth.open_on(day) if a.left_on != day]
        assert not Counter(a.tag for a in asked) - Counter(visit["phone"] for visit in listed)
        doses = [
            at_s(stops[v]["start"][11:19])
            for v in "ac"
            if v in stops and stops[v]["due"] == str(day)
        ]
        if len(doses) == 2 and not truth.disturbed & {"first", "third"}:
            assert doses[1] - doses[0] >= 7200
        for each in plan["overdue"] if truth.is_open(day) else ():
            for asked in truth.asked:
                asked.was_listed |= (truth.patient(asked.tag), str(asked.due)) == (
                    each["patient_id"],
                    each["due"],
                )

    def check(self):
        """The desk, the plan and the figures agree with each other and with the truth."""
        truth, shown = self.truth, read_day(self.config, self.today)
        made_today = Counter(made.tag for made in truth.made if made.day == self.today)
        assert Counter(b.visit.phone for b in shown.visits.values() if b.is_made) == made_today
        patients = {
            p.patient_id: p for p in delivered_care(self.config, MONDAY, self.today).patients
        }
        for who in {truth.patient(tag) for tag in truth.rows}:
            tags = [tag for tag in truth.rows if truth.patient(tag) == who]
            self.check_figures(patients.get(who), tags)
        days = stored_days(self.config)
        self.phones.check(days)
        # No tap here contradicts anyone, so she is asked only what to do after a miss.
        assert {each.report.why for each in reports_to_answer(days)} <= {"retry"}
        for made in truth.made[-12:]:
            if made.notes is not None:
                assert days.state(made.day).bookings[made.visit_id].visit.notes == made.notes
        for _, day, reason in truth.misses[-4:]:
            attempts = (a for b in days.state(day).bookings.values() for a in b.attempts)
            assert ("missed", reason) in {(each.result, each.reason) for each in attempts}

    def check_figures(self, figures, tags):
        truth = self.truth
        made = [each for each in truth.made if each.tag in tags]
        asked = [a for a in truth.asked if a.tag in tags and min(a.due, a.day) <= self.today]
        if figures is None:
            assert not made
            assert all(each.may_not_count for each in asked)
            return
        assert figures.owed_before + figures.ordered == sum(getattr(figures, n) for n in IN_THE_SUM)
        confirmed = sum(each.is_confirmed is True for each in made)
        assert (figures.done, figures.assumed) == (confirmed, len(made) - confirmed), tags
        cancelled = sum(a.status == "cancelled" for a in asked) + sum(
            map(truth.cancelled.count, tags)
        )
        assert figures.cancelled == cancelled, tags
        if not any(map(truth.is_flexible, tags)):
            certain = sum(a.status in ("made", "cancelled") or not a.may_not_count for a in asked)
            assert certain <= figures.ordered <= len(asked), tags
        elif tags == ["twice"] and "twice" not in truth.disturbed:
            weeks, extra = (self.today - MONDAY).days // 7, len(asked)
            assert 2 * weeks <= figures.ordered - extra <= 2 * weeks + 2
        elif "catheter" in tags and "catheter" not in truth.disturbed:
            days = [each.day for each in made if each.tag == "catheter"]
            assert all(12 <= (b - a).days <= 17 for a, b in pairwise(days))
        elif tags[0].startswith("short") and truth.rows[tags[0]]["end_date"] < self.today:
            assert figures.ordered >= 1

    def check_what_is_overdue(self):
        """Each morning, the plan, the desk and `status` list the same visits, and lose none."""
        truth, today = self.truth, self.today

        def listed(overdue):
            return sorted((each.patient_id, str(each.due)) for each in overdue)

        at_the_desk = listed(read_day(self.config, today).plan.overdue)
        assert at_the_desk == sorted((e["patient_id"], e["due"]) for e in self.plan["overdue"])
        by_status = listed(overdue_now(stored_days(self.config), read_inputs(self.config)))
        assert set(at_the_desk) <= set(by_status)
        for each in truth.asked if truth.is_open(today) else ():
            is_lost = each.status == "open" and each.day < today and each.tag != "weekly"
            assert each.was_listed or not is_lost, f"{each} was never listed as overdue"
        if today.weekday() == 0 and today > APRIL:
            march = delivered_care(self.config, MONDAY, APRIL - DAY).patients
            april = delivered_care(self.config, APRIL, today - DAY).patients
            owed = {each.patient_id: each.owed for each in march if each.owed}
            assert owed == {p.patient_id: p.owed_before for p in april if p.owed_before}
            for each in april:
                is_put_off = truth.disturbed & {
                    t for t in truth.rows if truth.patient(t) == each.patient_id
                }
                overdue = sum(who == each.patient_id for who, _ in at_the_desk)
                assert (
                    each.patient_id not in ("P3", "P5")
                    or overdue == each.owed
                    or (is_put_off and overdue <= each.owed)
                )
