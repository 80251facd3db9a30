"""Reading a form's fields. Times and positions may be written as in the tables."""

import datetime as dt
from collections.abc import Callable
from typing import TypeVar

from flask import abort
from werkzeug.datastructures import MultiDict

from hhc_planner import InputError
from hhc_planner._tables import CellError, Position, distance_km, is_on_earth, parse_position
from jobs.config import Config
from jobs.messages.catalogue import Message, message_of

Value = TypeVar("Value")

_FARTHEST_HOME_KM = 200
_BUDDHIST_ERA = 543
_YEARS = range(2000, 2400)  # those that have a page


class FormReader:
    """Reads what the coordinator typed or chose. A complaint names the field by its label."""

    def __init__(self, form: MultiDict[str, str], config: Config) -> None:
        self.form, self.config = form, config

    def text(self, name: str) -> str:
        return self.form.get(name, "").strip()

    def parsed(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        """A field's value, or None if it is empty. Raises InputError if it cannot be read."""
        try:
            return parse(self.text(name)) if self.text(name) else None
        except CellError as error:
            values = {"text": self.text(name), "why": message_of(error)}
            raise InputError(Message("desk.bad_field", field=_label(name), **values)) from error

    def required(self, name: str, parse: Callable[[str], Value]) -> Value:
        if (value := self.parsed(name, parse)) is None:
            raise InputError(Message("desk.empty_field", field=_label(name)))
        return value

    def picked_day(self) -> dt.date | None:
        """The day that she picked from the form's weeks, or typed beside them."""
        return self.parsed("other_day", parse_day) or self.parsed("day", parse_day)

    def chosen_visits(self) -> list[tuple[dt.date, str]]:
        """The visits that she chose, each as its id and a day on which it is booked or due.

        A row's own button sends `only`, which goes before the boxes that are ticked.
        """
        if not (values := self.form.getlist("only") or self.form.getlist("chosen")):
            raise InputError(Message("desk.no_visit_chosen"))
        try:
            return [(parse_day(value[:10]), value[11:]) for value in dict.fromkeys(values)]
        except CellError:
            abort(400)

    def position(self) -> Position:
        """The position that she typed or picked, which must be within reach of the centre."""
        position, centre = self.required("position", parse_position), self.config.centre
        is_near = distance_km(position, (centre.lat, centre.lon)) <= _FARTHEST_HOME_KM
        if not (is_on_earth(position) and is_near):
            raise InputError(Message("desk.position_too_far", km=_FARTHEST_HOME_KM))
        return position


def parse_day(text: str) -> dt.date:
    """Read a date as a browser sends it, in which she may have typed the Buddhist year."""
    try:
        year, month, day = map(int, text.split("-"))
        year = year if year in _YEARS else year - _BUDDHIST_ERA
        if year in _YEARS:
            return dt.date(year, month, day)
    except (ValueError, OverflowError):
        pass
    raise CellError(Message("desk.not_a_date"))


def _label(name: str) -> Message:
    return Message(f"desk.field_{name}")
