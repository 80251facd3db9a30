"""What a small centre asked for and what really happened, kept as a nurse would keep it on paper.

It knows nothing of ids, keys or accounts. A row is known by its tag, which stands in its phone
column and so comes back on every sheet.
"""

import datetime as dt
from dataclasses import dataclass, field

DAY = dt.timedelta(days=1)
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


@dataclass(eq=False)
class Asked:
    """A visit on a fixed day, or an extra one."""

    tag: str
    due: dt.date
    day: dt.date
    status: str = "open"  # or "made", "cancelled", "off" or "lost"
    is_extra: bool = False
    may_not_count: bool = False  # it was called off by a stay after someone had tried it
    is_for_later: bool = False
    left_on: dt.date | None = None  # the day on which it was left for another
    was_listed: bool = False

    def call_off_from(self, first):
        """The patient is away from the day `first`, so nobody need be reminded of this visit."""
        self.may_not_count = self.was_listed = True
        if self.day >= first:
            self.status = "off"


@dataclass(eq=False)
class Made:
    tag: str
    day: dt.date
    start: str
    notes: str
    visit_id: str
    asked: Asked | None = None
    is_confirmed: bool = False


@dataclass
class Truth:
    rows: dict  # by tag; the very rows of the table
    holidays: set
    moves_from_holidays: bool
    asked: list = field(default_factory=list)
    made: list = field(default_factory=list)  # as far as the coordinator has been told
    cancelled: list = field(default_factory=list)  # the tag of each cancelled flexible visit
    misses: list = field(default_factory=list)  # tag, day and reason
    away: dict = field(default_factory=dict)  # by patient, the first day without visits
    typed_as_away: set = field(default_factory=set)  # patient and first day, of the table's stays
    disturbed: set = field(default_factory=set)  # the flexible rows whose rhythm was broken

    def patient(self, tag):
        return self.rows[tag]["patient_id"]

    def is_flexible(self, tag):
        return "frequency" in self.rows[tag] and "days" not in self.rows[tag]

    def is_open(self, day):
        return day.weekday() < 5 and day not in self.holidays

    def names_day(self, tag, day):
        row = self.rows[tag]
        if self.is_flexible(tag) or self.away.get(row["patient_id"], dt.date.max) <= day:
            return False
        if "days" in row:
            return WEEKDAYS[day.weekday()] in row["days"]
        return self.is_open(day) or "on_closed_days" in row

    def asked_on(self, tag, due):
        """The visit that the row asks for on that day, which is written down when first needed."""
        for each in self.asked:
            if (each.tag, each.due, each.is_extra) == (tag, due, False):
                return each if each.status != "off" else None
        if not self.names_day(tag, due) or self._has_had_its_week(tag, due):
            return None
        self.asked.append(Asked(tag, due, due))
        return self.asked[-1]

    def begin(self, day, is_planned=True):
        """Write down the day's visits, and move those of a holiday to the nearest free day.

        On a day that nobody planned, nobody has brought a visit forward either.
        """
        soon = [h for h in sorted(self.holidays) if is_planned and day < h <= day + 7 * DAY]
        for tag, row in self.rows.items():
            for due in (day, *soon):
                is_moved = self.moves_from_holidays and due in self.holidays and "days" in row
                is_new = not any((a.tag, a.due) == (tag, due) for a in self.asked)
                to = self._free_day_near(tag, due, day) if is_moved and is_new else due
                if day in (due, to) and (asked := self.asked_on(tag, due)) and is_new:
                    asked.day = to

    def _free_day_near(self, tag, holiday, soonest):
        taken = {each.day for each in self.asked if each.tag == tag and not each.is_extra}
        near = (holiday + sign * n * DAY for n in range(1, 8) for sign in (1, -1))
        free = (d for d in near if d >= soonest and self.is_open(d) and d not in taken)
        return next((day for day in free if not self.names_day(tag, day)), holiday)

    def _has_had_its_week(self, tag, day):
        week = [day - n * DAY for n in range(1, day.weekday() + 1)]
        own = (a for a in self.asked if a.tag == tag and a.due in week and not a.is_extra)
        return "frequency" in self.rows[tag] and any(a.status in ("made", "cancelled") for a in own)

    def open_on(self, day):
        return [each for each in self.asked if each.day == day and each.status == "open"]

    def make(self, tag, day, start, notes, visit_id, due):
        """A visit is made. Unless the planner chooses its day, it must have been asked for.

        Where two were moved to one day, only the `due` on the sheet tells them apart.
        """
        assert self.away.get(self.patient(tag), dt.date.max) > day, f"{tag} is away on {day}"
        is_extra, asked = "-extra" in visit_id, None
        if is_extra or not self.is_flexible(tag):
            own = [
                a for a in self.asked if (a.tag, a.is_extra, a.status) == (tag, is_extra, "open")
            ]
            wanted = [
                a for a in own if a.day == day or (a.day < day and (is_extra or a.is_for_later))
            ]
            assert wanted, f"nobody asked for {visit_id} on {day}"
            asked = max(
                wanted,
                key=lambda a: (a.day == day, (a.due == day) != ("+" in visit_id), a.due == due),
            )
            asked.status = "made"
        self.made.append(Made(tag, day, start, notes, visit_id, asked))
        return self.made[-1]

    def unmake(self, made):
        self.made.remove(made)
        self.disturbed.add(made.tag)
        if not made.asked:
            return
        made.asked.status = "open"
        # A day that the table has in a stay never comes back as overdue, whenever it is told of.
        made.asked.was_listed |= (self.patient(made.tag), made.day) in self.typed_as_away
        if (first := self.away.get(self.patient(made.tag))) is not None:
            made.asked.call_off_from(first)

    def send_away(self, patient, today, first):
        """The patient gets no visits from the day `first`, nor the rest of today if that is it."""
        self.away[patient] = first
        self.disturbed.update(tag for tag in self.rows if self.patient(tag) == patient)
        for each in self.asked:
            if self.patient(each.tag) == patient and each.status == "open":
                each.call_off_from(first)
