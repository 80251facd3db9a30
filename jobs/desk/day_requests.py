"""The forms of a day's page, as the requests that the commands also make."""

from collections.abc import Callable
from dataclasses import replace

from flask import abort
from werkzeug.datastructures import MultiDict

from hhc_planner import InputError
from hhc_planner._care import Result
from hhc_planner._ledger import DESK, CorrectedHome
from hhc_planner._tables import parse_clock, parse_duration, parse_end
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.planning.requests import DatedRequest, MoveVisit, Report, Request, Requests

from .form_reader import FormReader, parse_day
from .patients import corrected_home, known_patients, the_patient
from .shown_day import ShownDay


class DayFormReader(FormReader):
    """Reads the forms of a day's page."""

    def __init__(self, form: MultiDict[str, str], config: Config, day: ShownDay) -> None:
        super().__init__(form, config)
        self._day = day

    def requests(self, action: str) -> Requests:
        """The replan's requests for the button named `action`."""
        who, visit = self.text("caregiver"), self.text("visit")
        makers: dict[str, Callable[[], Requests]] = {
            "started": lambda: Requests(reports=self._reports("started")),
            "done": lambda: Requests(reports=self._reports("done")),
            "missed": lambda: Requests(reports=self._reports("missed")),
            "cancelled": lambda: Requests(reports=self._reports("cancelled")),
            "absent": lambda: Requests(absent=[who], since_s=self._absent_since_s()),
            "late": lambda: self._late(who),
            "back": lambda: Requests(back=[who]),
            "move": self._move,
            "release": lambda: Requests(release=[visit]),
            "position": lambda: Requests(reports=[self._corrected_home()]),
            "undo": lambda: Requests(undo=True),
            "update": Requests,
        }
        return replace(makers[action](), author=DESK) if action in makers else abort(404)

    def across_days(self, action: str) -> list[DatedRequest]:
        """The form's requests if they bear on another day as well, and otherwise none."""
        asked: list[Request] = []
        if action == "done" and (on := self.parsed("on", parse_day)):
            asked = [replace(report, on=on) for report in self._reports("done")]
        elif action == "missed":
            asked = [each for miss in self._reports("missed") for each in self._after_miss(miss)]
        return [DatedRequest(self._day.published.date, request) for request in asked]

    def _after_miss(self, miss: Report) -> list[Request]:
        """A miss and what she chose to follow it. The miss is always logged, for the history."""
        then, to = self.text("then"), self.picked_day()
        if then == "cancel":
            return [miss, replace(miss, outcome="cancelled")]
        if then == "later":
            moves = [MoveVisit(visit=miss.visit, to=to)] if to else []
            return [replace(miss, retry="later"), *moves]
        return []

    def _reports(self, outcome: Result) -> list[Report]:
        if not (visits := self.form.getlist("visit")):
            raise InputError(Message("desk.no_visit_chosen"))
        return [
            Report(
                visit=visit,
                outcome=outcome,
                start_s=self.parsed("start", parse_clock),
                end_s=self.parsed("end", parse_end),
                caregiver_id=self.text("by") or None,
                reason=self.text("reason"),
            )
            for visit in visits
        ]

    def _absent_since_s(self) -> float | None:
        """When the absence began, or None for now.

        There is no default: one wrong guess repeats a dose, and the other leaves one out.
        """
        if self.text("time"):
            return self.required("time", parse_clock)
        if (since := self.text("since")) not in ("start", "now"):
            raise InputError(Message("desk.choose_since"))
        return 0 if since == "start" else None

    def _late(self, who: str) -> Requests:
        """Read a delay. She must say whether the visits whose time has come were reached."""
        late = Requests(late_s={who: self.required("minutes", parse_duration)})
        answer = self.text("reached")
        if answer == "all" or not self._day.unconfirmed(who):
            return late
        steps = self._day.state.steps.get(who, ())
        at = next((n for n, step in enumerate(steps) if answer == f"not {step.visit_id}"), None)
        if at is None:
            raise InputError(Message("desk.choose_reached"))
        held_up = steps[at - 1] if at and steps[at - 1].kind == "drive" else steps[at]
        return replace(late, since_s=held_up.start_s)

    def _move(self) -> Requests:
        """Read a move to another caregiver, another time or both."""
        visit, leaving, to = self.text("visit"), self.text("caregiver"), self.text("to")
        start_s = self.parsed("time", parse_clock)
        if not to and start_s is None:
            raise InputError(Message("desk.choose_move"))
        known = self._day.visits.get(visit)
        partners = [who for who in known.team if who != leaving] if known else []
        # A two-person visit keeps its other caregiver.
        team = [to, *partners] if leaving and to != leaving else [to]
        return Requests(
            assign={visit: team} if to else {}, at_s={} if start_s is None else {visit: start_s}
        )

    def _corrected_home(self) -> CorrectedHome:
        shown = self._day.visits.get(self.text("visit")) or abort(404)
        rows = the_patient(known_patients(self._day.days), shown.patient_id).rows or abort(404)
        row = next((each for each in rows if each.visit_id == shown.visit_id), rows[0])
        return corrected_home(self._day.days, row, self.position())
