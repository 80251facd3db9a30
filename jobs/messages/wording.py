"""Phrases, dates and amounts in one reader's language, for any page."""

import datetime as dt
from collections.abc import Callable, Mapping
from typing import Any

from hhc_planner import _messages

from .catalogue import Message, in_language

# The values by which messages name a patient or a visit.
_IDS = {"patient", "patients", "visit", "visits", "visit_id", "visit_ids", "other"}
_PLACES = {"id", "neighbour", "places"}


class Wording:
    """The words of one language. Templates call it `say`, as in `say("topic.name", count=3)`.

    `names` gives the patients' names by their own and their visits' ids, for `text` to add.
    """

    def __init__(self, language: str, names: Callable[[], Mapping[str, str]] = dict) -> None:
        self.language, self.names = language, names

    def __call__(self, code: str, /, **values: Any) -> str:
        return Message(code, **values).in_language(self.language)

    def text(self, sentence: str) -> str:
        """Translate a `Message` that was made elsewhere, and add patients' names to its ids."""
        return in_language(self._named(sentence), self.language)

    def reason(self, reason: str) -> str:
        """A few words for why a visit is unassigned."""
        try:
            return self(f"reason_title.{reason}")
        except LookupError:  # a later release wrote it
            return reason

    def date(self, date: dt.date) -> str:
        return self(
            "page.date",
            weekday=self(f"page.weekday_{date.weekday()}"),
            day=date.day,
            month=self(f"page.month_{date.month}"),
            year=self._year(date),
        )

    def short_date(self, date: dt.date) -> str:
        return self(
            "page.short_date",
            weekday=self(f"page.short_weekday_{date.weekday()}"),
            day=date.day,
            month=self(f"page.short_month_{date.month}"),
        )

    def month(self, date: dt.date) -> str:
        return self("page.month", month=self(f"page.month_{date.month}"), year=self._year(date))

    def duration(self, total_min: float) -> str:
        hours, minutes = divmod(round(total_min), 60)
        unit = "hours_minutes" if hours and minutes else "hours" if hours else "minutes"
        return self(f"page.{unit}", hours=f"{hours:,}", minutes=minutes)

    def distance(self, km: float | None) -> str:
        return "" if km is None else self("page.km", km=f"{km:,.{0 if km >= 100 else 1}f}")

    def _named(self, value: Any, is_id: bool = False) -> Any:
        """The value with each patient's name beside their id, at any depth of a message.

        A message is stored with ids alone, since logs and alerts may hold no names.
        """
        if isinstance(value, _messages.Message):
            ids = _IDS | _PLACES if value.code.startswith("travel.") else _IDS
            is_list = is_id and value.code == "common.and_more"
            values = {k: self._named(v, is_list or k in ids) for k, v in value.values.items()}
            return type(value)(value.code, **values)
        if isinstance(value, list | tuple):
            return [self._named(item, is_id) for item in value]
        name = self.names().get(value) if is_id and isinstance(value, str) else None
        return f"{name} ({value})" if name else value

    def _year(self, date: dt.date) -> int:
        """The year as the language counts it, which in Thai is by the Buddhist era."""
        return date.year + int(self("page.era_offset"))
