"""Kinds of setting: how each shows the config's value, and reads what the coordinator types.

She may write numbers, dates, times and positions in any way that her tables allow.
"""

import datetime as dt
import re
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from hhc_planner._care import DAY_S, clock
from hhc_planner._tables import (
    CellError,
    WhenReader,
    is_on_earth,
    parse_clock,
    parse_number,
    parse_position,
    parse_span,
    weekdays_text,
)
from jobs.config import Config
from jobs.config.editing import Changes, path_in_config
from jobs.config.travel import TRAFFIC_PRESETS
from jobs.desk.file_browser import typed_path
from jobs.messages.catalogue import Message
from jobs.messages.wording import Wording
from jobs.storage.layout import care_log_file
from jobs.storage.publishing import published_days


class Setting:
    """One field of the form. `control` names its macro in `settings/fields.html`."""

    control = "text"

    def __init__(self, name: str, *choices: str, is_required: bool = False) -> None:
        self.name, self.key = name, tuple(name.split("."))
        self.choices, self.is_required = choices, is_required
        self.code = f"settings.{'_'.join(self.key)}"

    def shown(self, config: Config, say: Wording) -> str:
        value = self.value_in(config)
        return "" if value is None else self.text_of(value)

    def changes(self, text: str, config: Config, config_path: Path) -> Changes:
        """The config's changes for what she typed. A blank brings back the default.

        Raises CellError, whose message ends a sentence about `text`.
        """
        return {self.key: self.value_of(text) if text else None}

    def value_in(self, config: Config) -> Any:
        return reduce(getattr, self.key, config)

    def text_of(self, value: Any) -> str:
        return str(value)

    def value_of(self, text: str) -> object:
        return text


class Text(Setting):
    pass


class OneOf(Setting):
    control = "choice"


class Switch(Setting):
    control = "switch"

    def text_of(self, value: bool) -> str:
        return "yes" if value else ""

    def changes(self, text: str, config: Config, config_path: Path) -> Changes:
        return {self.key: bool(text)}


class Number(Setting):
    control = "short"
    scale = 1  # what she reads for each unit of the config's value

    def text_of(self, value: float) -> str:
        return f"{value * self.scale:.12g}"

    def value_of(self, text: str) -> object:
        number = parse_number(text.removesuffix("%")) / self.scale
        value = int(number) if number.is_integer() else number
        section: Any = Config.model_fields[self.key[0]].annotation
        field = section.model_fields[self.key[1]]
        limited: Any = Annotated[field.annotation, field]
        try:
            TypeAdapter(limited).validate_python(value)
        except ValidationError as error:
            # The limits are the config's own, and only their wording is ours.
            for bound, limit in error.errors()[0].get("ctx", {}).items():
                why = Message(f"settings.must_be_{bound}", limit=self.text_of(limit))
                raise CellError(why) from None
            raise CellError(Message("settings.must_be_whole")) from None
        return value


class Percent(Number):
    scale = 100


class TimeOfDay(Setting):
    control = "short"

    def text_of(self, value: dt.time) -> str:
        return f"{value:%H:%M}"

    def value_of(self, text: str) -> object:
        return clock(parse_clock(text) % DAY_S)


class Hours(Setting):
    control = "short"

    def value_of(self, text: str) -> object:
        start_s, end_s = parse_span(text)
        if start_s is None or end_s is None or end_s <= start_s:
            raise CellError(Message("settings.not_hours"))
        return f"{clock(start_s)}-{clock(end_s)}"


class Weekdays(Setting):
    control = "weekdays"

    def __init__(self, name: str, *, is_required: bool) -> None:
        super().__init__(name, *weekdays_text(range(7)).split(), is_required=is_required)

    def text_of(self, value: frozenset[int]) -> str:
        return weekdays_text(value)


class Dates(Setting):
    def shown(self, config: Config, say: Wording) -> str:
        days = sorted(self.value_in(config))
        return ", ".join(say("settings.date", date=day) for day in days)

    def value_of(self, text: str) -> object:
        found = WhenReader().days_off(text).value
        if found.weekdays or found.hours or found.open_ended:
            raise CellError(Message("settings.not_dates"))
        return sorted(found.dates)


class Holidays(Setting):
    """One choice for two keys, of which a centre wants at most one."""

    control = "select"

    def __init__(self, name: str) -> None:
        super().__init__(name, "government", "public", "none")

    def shown(self, config: Config, say: Wording) -> str:
        rules = config.rules
        return "government" if rules.government_holidays else "public" if rules.holidays else "none"

    def changes(self, text: str, config: Config, config_path: Path) -> Changes:
        country = config.rules.government_holidays or config.rules.holidays or "TH"
        return {
            ("rules", "government_holidays"): country if text == "government" else None,
            ("rules", "holidays"): country if text == "public" else None,
        }


class CentrePosition(Setting):
    def shown(self, config: Config, say: Wording) -> str:
        return f"{config.centre.lat}, {config.centre.lon}"

    def changes(self, text: str, config: Config, config_path: Path) -> Changes:
        lat, lon = position = parse_position(text)
        if not is_on_earth(position) or not any(position):
            raise CellError(Message("settings.not_on_earth"))
        return {("centre", "lat"): round(lat, 6), ("centre", "lon"): round(lon, 6)}


class TrafficFactors(Setting):
    """A preset's name, or factors as *The month* suggests them."""

    def text_of(self, value: dict[str, float]) -> str:
        presets = (name for name, factors in TRAFFIC_PRESETS.items() if factors == value)
        return next(presets, ", ".join(f"{time} = {factor:g}" for time, factor in value.items()))

    def value_of(self, text: str) -> object:
        if text.lower() in TRAFFIC_PRESETS:
            return text.lower()
        listed = re.sub(r'^traffic\s*=|[{}"\s]', "", text).split(",")
        pairs = [re.fullmatch(r"(\d+[:.]\d\d)=([\d.]+)", each) for each in listed]
        if not all(pairs):
            raise CellError(Message("settings.not_traffic"))
        return {pair[1]: parse_number(pair[2]) for pair in pairs if pair}


class File(Setting):
    control = "path"
    browses = "table"

    def changes(self, text: str, config: Config, config_path: Path) -> Changes:
        if not text:
            return {self.key: None}
        path = typed_path(text, config_path.absolute().parent)
        if not str(path).isprintable():  # Thai that is pasted into a name brings such marks
            raise CellError(Message("settings.invisible_in_name"))
        self.check(path, config)
        return {self.key: path_in_config(path, config_path)}

    def check(self, path: Path, config: Config) -> None:
        if not path.is_file():
            raise CellError(Message("settings.no_such_file"))


class FileOrFolder(File):
    def check(self, path: Path, config: Config) -> None:
        if not path.is_dir():
            super().check(path, config)


class MapFile(File):
    browses = "map"

    def changes(self, text: str, config: Config, config_path: Path) -> Changes:
        no_place: Changes = {("roads", "place"): None} if text else {}
        return {**super().changes(text, config, config_path), **no_place}


class Folder(File):
    browses = "folder"

    def check(self, path: Path, config: Config) -> None:
        if not next((each for each in (path, *path.parents) if each.exists()), path).is_dir():
            raise CellError(Message("settings.no_such_folder"))


class OutputFolder(Folder):
    def __init__(self, name: str) -> None:
        super().__init__(name, is_required=True)

    def check(self, path: Path, config: Config) -> None:
        """Refuse a folder that lacks the plans or the log, which hold all that is owed."""
        super().check(path, config)
        old = config.output.dir
        lacks_log = care_log_file(old).exists() and not care_log_file(path).exists()
        if lacks_log or set(published_days(old)) - set(published_days(path)):
            raise CellError(Message("settings.plans_left_behind", folder=str(old)))
