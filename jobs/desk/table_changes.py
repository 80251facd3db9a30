"""What the coordinator has changed in her tables since a plan was made, in her own terms."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from hhc_planner import Visit
from hhc_planner._care import clock
from hhc_planner._ledger import Extra, Ledger, Order, OrderRow, extra_visit
from jobs.messages.wording import Wording
from jobs.planning.inputs import read_inputs
from jobs.read_back import days_of

from .shown_day import ShownDay
from .wording import windows_in_words


class TableChange(NamedTuple):
    who: str  # a patient's or a caregiver's name
    its_id: str
    text: str


def edits_between(was: Visit, now: Visit, say: Wording) -> Iterator[str]:
    """Say each edit that a caregiver would read, such as "notes: Mixtard 6 → Mixtard 2"."""
    readers: dict[str, Callable[[Visit], str]] = {
        "care": lambda visit: visit.care,
        "notes": lambda visit: visit.notes,
        "window": lambda visit: windows_in_words(visit) or say("desk.any_time"),
        "duration": lambda visit: say.duration(visit.duration_s / 60),
        "skills": lambda visit: ", ".join(sorted(visit.skills)),
        "staff": lambda visit: str(visit.staff),
        "name": lambda visit: visit.name,
        "address": lambda visit: visit.address,
        "phone": lambda visit: visit.phone,
        "position": lambda visit: f"{visit.lat:.5f}, {visit.lon:.5f}",
    }
    for field, read in readers.items() if _gist(was) != _gist(now) else ():
        if read(was) != read(now):
            yield _edit(say(f"visit.field_{field}"), read(was), read(now))


def table_changes(day: ShownDay, say: Wording) -> list[TableChange]:
    """List what she has edited since the plan, beginning with the day's own visits."""
    ledger, plan = day.ledger, day.state.day.plan
    if ledger is None or plan is None:
        return []
    old_rows = {(row.patient_id, row.key): row for row in plan.rows or () if row.key is not None}
    of_orders = [*_of_visits(day, ledger, old_rows, say), *_of_rows(ledger, old_rows, say)]
    names = {b.patient_id: b.visit.name for b in day.visits.values() if b.visit}
    changes = [
        TableChange(order.name or names.get(order.patient_id, ""), order.patient_id, text)
        for order, text in of_orders
    ]
    return list(dict.fromkeys([*changes, *_of_caregivers(day, say)]))


def _of_visits(
    day: ShownDay, ledger: Ledger, old_rows: dict[tuple[str, str], OrderRow], say: Wording
) -> Iterator[tuple[Order, str]]:
    """The edits to the instructions of the day's visits."""
    events = (logged.event for logged in day.state.day.events)
    replacing = {e.visit_id: e for e in events if isinstance(e, Extra) and e.instead}
    for visit_id, booking in day.visits.items():
        order = ledger.order_of(booking)
        if not (booking.visit and booking.visit.duration_s and (row := order.visit)):
            continue
        row = extra_visit(row, replacing[visit_id]) if visit_id in replacing else row
        edits = edits_between(booking.visit, row, say)
        if booking.state in ("planned", "owed"):
            yield from ((order, edit) for edit in edits)
        elif (then := old_rows.get((order.patient_id, order.key))) and then.care != order.care:
            yield from ((order, say("telling.from_next_visit", edit=edit)) for edit in edits)


def _of_rows(
    ledger: Ledger, old_rows: dict[tuple[str, str], OrderRow], say: Wording
) -> Iterator[tuple[Order, str]]:
    """The rows that are new, gone or due on other days than when the plan was made."""
    for order in ledger.all_orders() if old_rows else ():
        then, now = old_rows.get((order.patient_id, order.key)), order.row
        if then and not order.is_listed:
            yield order, say("telling.row_gone")
        elif now and now.when and not then:
            yield order, say("telling.row_new", days=say.text(days_of(now.when, ledger.today)))
        elif now and now.when and then and then.when and then.when != now.when:
            was, new = (say.text(days_of(when, ledger.today)) for when in (then.when, now.when))
            if (died := now.when.death_date) and died != then.when.death_date:
                yield order, say("telling.row_died", date=say.short_date(died))
            elif was != new:
                yield order, _edit(say("desk.days"), was, new)


def _of_caregivers(day: ShownDay, say: Wording) -> Iterator[TableChange]:
    """The caregivers whose hours on the day are no longer the plan's."""
    config, plan = day.days.config, day.published
    on_duty = config.rules.calendar().on_duty(read_inputs(config).caregivers, plan.date)
    hours = {p.caregiver_id: f"{clock(p.shift_start_s)}–{clock(p.shift_end_s)}" for p in on_duty}
    with_route = {route.caregiver_id for route in plan.routes}
    for person in plan.roster:
        who, was = person.caregiver_id, f"{person.shift_start:%H:%M}–{person.shift_end:%H:%M}"
        if who in with_route and who not in day.decisions.leave and hours.get(who) != was:
            now = hours.get(who) or say("visit.off_duty")
            yield TableChange(person.name, who, _edit(say("desk.hours"), was, now))
    known = {person.caregiver_id for person in plan.roster} | day.decisions.leave.keys()
    for new in (each for each in on_duty if each.caregiver_id not in known):
        text = _edit(say("desk.hours"), say("visit.off_duty"), hours[new.caregiver_id])
        yield TableChange(new.name, new.caregiver_id, text)


def _gist(visit: Visit) -> tuple[object, ...]:
    """What `edits_between` looks at, in a form that is quick to compare."""
    texts = visit.care, visit.notes, visit.name, visit.address, visit.phone
    times = visit.earliest_s, visit.latest_s, visit.windows, visit.duration_s
    return texts, times, visit.skills, visit.staff, visit.lat, visit.lon


def _edit(field: str, was: str, now: str) -> str:
    return f"{field}: {was or '–'} → {now or '–'}"
