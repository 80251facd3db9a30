"""The whole config."""

from pathlib import Path
from zoneinfo import ZoneInfo

from pydantic import Field

from .base import ConfigPath, Section
from .planning import RulesSection, SolverSection
from .running import NightlySection, OutputSection
from .travel import CacheSection, RoadsSection, TravelSection


class CentreSection(Section):
    name: str = "Centre"
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)


class InputsSection(Section):
    patients: ConfigPath = Path("patients.csv")
    caregivers: ConfigPath = Path("caregivers.csv")
    patients_sheet: str | None = None
    caregivers_sheet: str | None = None
    patient_columns: dict[str, str] = Field({})  # a column's name, to its header in the file
    caregiver_columns: dict[str, str] = Field({})


class Config(Section):
    timezone: ZoneInfo = ZoneInfo("Asia/Bangkok")
    centre: CentreSection
    inputs: InputsSection
    roads: RoadsSection
    travel: TravelSection
    solver: SolverSection
    rules: RulesSection
    output: OutputSection
    cache: CacheSection
    nightly: NightlySection
