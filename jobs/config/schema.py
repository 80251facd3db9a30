"""The whole config, and the section [centre]."""

import datetime as dt
import difflib
from pathlib import Path
from typing import Annotated, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator, Field, field_validator, model_validator

from .base import Section
from .inputs import InputsSection
from .phones import PhonesSection
from .planning import RulesSection, SolverSection
from .running import BackupSection, NightlySection, OutputSection
from .travel import CacheSection, RoadsSection, TravelSection


def _time_zone(name: object) -> ZoneInfo:
    try:
        return ZoneInfo(str(name))
    except (KeyError, OSError, ValueError):
        if same := [zone for zone in available_timezones() if zone.lower() == str(name).lower()]:
            return ZoneInfo(same[0])
        near = difflib.get_close_matches(str(name).title(), available_timezones(), 1)
        example = near[0] if near else "Asia/Bangkok"
        raise ValueError(f'write the name of a time zone, such as "{example}"') from None


class CentreSection(Section):
    name: str = "Centre"
    lat: float
    lon: float = Field(ge=-180, le=180)

    @field_validator("lat")
    @classmethod
    def _is_a_latitude(cls, lat: float) -> float:
        if abs(lat) > 90:
            raise ValueError("a latitude lies between -90 and 90; check that it is not the lon")
        return lat

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        if self.lat == self.lon == 0:
            raise ValueError("0, 0 is no position; give the centre's lat and lon")
        return self


class Config(Section):
    timezone: Annotated[ZoneInfo, BeforeValidator(_time_zone)] = ZoneInfo("Asia/Bangkok")
    centre: CentreSection
    inputs: InputsSection
    roads: RoadsSection
    travel: TravelSection
    solver: SolverSection
    rules: RulesSection
    output: OutputSection
    cache: CacheSection
    nightly: NightlySection
    backup: BackupSection
    phones: PhonesSection

    def today(self) -> dt.date:
        """Today's date at the centre, whatever this computer's time zone is."""
        return dt.datetime.now(self.timezone).date()

    def paths(self) -> dict[tuple[str, ...], Path]:
        """Every file and folder that the config names, by its section and key."""
        sections = ((name, value) for name, value in self if isinstance(value, Section))
        settings = {(name, key): value for name, section in sections for key, value in section}
        return {key: value for key, value in settings.items() if isinstance(value, Path)}

    def changed(self, section: str, **settings: object) -> Self:
        """A copy with other settings in one section. They are not validated."""
        return self.model_copy(update={section: getattr(self, section).model_copy(update=settings)})
