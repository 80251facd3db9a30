"""A caregiver's day, or only its changes, as text to paste into LINE."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from jobs.storage.plan_file import ChangeRecord, RouteRecord, StopRecord

from .changes import RouteChanges, team
from .itinerary import itinerary
from .links import navigation_url
from .tables import printable
from .view import PlanView
from .wording import PlanWording, joined

LINE_LIMIT = 10_000
_NUMBER_LENGTH = len("(100/100)\n\n")

Paragraph = Sequence[str]
News = Mapping[str, str]  # what has changed, by visit id
Body = Callable[[RouteRecord, News, PlanWording], Iterable[Paragraph]]


def day_text(view: PlanView, caregiver_id: str, changes: RouteChanges, say: PlanWording) -> str:
    """Return the caregiver's whole day, with their own `changes` marked."""
    return _message(view, caregiver_id, changes, say, _whole_day)


def changes_text(view: PlanView, caregiver_id: str, changes: RouteChanges, say: PlanWording) -> str:
    """Return only what has changed in the caregiver's day."""
    return _message(view, caregiver_id, changes, say, _changed_visits)


def split_for_line(text: str) -> list[str]:
    """Split the text, between visits, into numbered messages that LINE takes whole."""
    if _length(text) <= LINE_LIMIT:
        return [text]
    room, parts = LINE_LIMIT - _NUMBER_LENGTH, [""]
    for paragraph in text.rstrip("\n").split("\n\n"):
        # A character may count as two, so a paragraph that is too long by itself is cut at half.
        size = len(paragraph) if _length(paragraph) <= room else room // 2
        for piece in (paragraph[at : at + size] for at in range(0, len(paragraph), size or 1)):
            if parts[-1] and _length(f"{parts[-1]}\n\n{piece}") > room:
                parts.append("")
            parts[-1] += f"\n\n{piece}" if parts[-1] else piece
    return [f"({number}/{len(parts)})\n{part}\n" for number, part in enumerate(parts, 1)]


def _length(text: str) -> int:
    """Measure a text as LINE does, in UTF-16 code units."""
    return len(text.encode("utf-16-le", "replace")) // 2


def _message(
    view: PlanView, caregiver_id: str, changes: RouteChanges, say: PlanWording, body: Body
) -> str:
    paragraphs = [
        _heading(view, caregiver_id, say),
        *_taken_away(caregiver_id, changes.visits, say),
    ]
    if changes.has_other_breaks:
        paragraphs.append(["★ " + say("sheet.other_breaks")])
    if route := view.route_of(caregiver_id):
        news = {change.visit_id: say.change_for(change, caregiver_id) for change in changes.visits}
        paragraphs += body(route, news, say)
    return _text(paragraphs)


def _whole_day(route: RouteRecord, news: News, say: PlanWording) -> Iterator[Paragraph]:
    for entry in itinerary(route):
        if entry.kind == "visit" and entry.stop:
            yield _visit(entry.stop, entry.order, route, news.get(entry.stop.visit_id, ""), say)
        elif entry.kind != "drive":
            yield [f"{say.entry_time(entry)} {say.entry(entry)}"]


def _changed_visits(route: RouteRecord, news: News, say: PlanWording) -> Iterator[Paragraph]:
    for order, stop in enumerate(route.stops, 1):
        if stop.visit_id in news:
            yield _visit(stop, order, route, news[stop.visit_id], say)
    out_and_back = say("sheet.out_and_back", period=say.period(route.depart, route.return_))
    pauses = (entry for entry in itinerary(route) if entry.kind in ("break", "busy", "off_duty"))
    breaks = [f"{say.entry(entry)} {say.entry_time(entry)}" for entry in pauses]
    yield [say("sheet.others_stay"), joined(out_and_back, *breaks)]


def _heading(view: PlanView, caregiver_id: str, say: PlanWording) -> Paragraph:
    route, plan = view.route_of(caregiver_id), view.plan
    return [
        joined(view.label(caregiver_id), say.date(plan.date)),
        say.revision(),
        say("sheet.visits", count=len(route.stops)) if route else say("sheet.no_visits"),
        say("sheet.absent") if route and caregiver_id in plan.absent else "",
        say("visit.schematic_warning") if plan.roads == "schematic" else "",
    ]


def _taken_away(
    caregiver_id: str, changes: Iterable[ChangeRecord], say: PlanWording
) -> Iterator[Paragraph]:
    """Yield a paragraph for each visit that the caregiver no longer makes."""
    for change in changes:
        if caregiver_id not in team(change.after):
            patient = _patient(change.name, change.patient_id)
            yield [
                f"✖ {say.start(change.before)} {patient}",
                say.change_for(change, caregiver_id),
                change.care and say("sheet.care", care=change.care),
            ]


def _visit(
    stop: StopRecord, order: int, route: RouteRecord, news: str, say: PlanWording
) -> Paragraph:
    patient = _patient(stop.name, stop.patient_id)
    opening = [f"{order}. {say.period(stop.start, stop.end)} {patient}", news and f"★ {news}"]
    notes = stop.notes and say("sheet.notes", notes=stop.notes)
    if stop.outcome == "done":
        return [*opening, say.outcome(stop), *([stop.care, notes] if news else [])]
    return [
        *opening,
        say.outcome(stop),
        stop.care and say("sheet.care", care=stop.care),
        joined(say.window(stop), say.lateness(stop)),
        say.ordered(stop),
        say.expected(stop),
        say.partner(stop),
        say.link(stop),
        *say.followers(stop),
        say.skills(stop),
        notes,
        stop.address,
        stop.phone and say("sheet.phone", phone=stop.phone),
        navigation_url(stop, route.vehicle),
    ]


def _patient(name: str, patient_id: str) -> str:
    return f"{name} ({patient_id})" if name else patient_id


def _text(paragraphs: Iterable[Paragraph]) -> str:
    """Join the paragraphs. A cell's line ends become spaces, so a note cannot pass for a visit."""
    lines = ([" ".join(printable(line).split()) for line in p if line] for p in paragraphs)
    return "\n\n".join(map("\n".join, lines)) + "\n"
