"""The section [inputs]: where the tables are, and how to read them."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from hhc_planner._tables import USUAL_PARTS_OF_DAY, parse_span

from .base import ConfigPath, Section


def _hours(text: str) -> str:
    start_s, end_s = parse_span(text)
    if start_s is None or end_s is None or end_s <= start_s:
        raise ValueError('write a range of times on the 24-hour clock, such as "13:00-16:00"')
    return text


def _crs(value: object) -> str:
    import pyproj

    try:
        return pyproj.CRS(str(value).strip()).to_string()
    except pyproj.exceptions.CRSError:
        raise ValueError('write the code of a coordinate system, such as "EPSG:32647"') from None


def _in_lower_case(mapping: dict[str, str]) -> dict[str, str]:
    return {column.lower(): title for column, title in mapping.items()}


Hours = Annotated[str, AfterValidator(_hours)]
Sheets = str | Annotated[tuple[str, ...], Field(min_length=1)]
# A column's name to its header in the file. A name or a header that is mapped to "" is not read.
Columns = Annotated[dict[str, str], AfterValidator(_in_lower_case)]


class InputsSection(Section):
    patients: ConfigPath = Path("patients.csv")
    caregivers: ConfigPath = Path("caregivers.csv")
    homes: ConfigPath | None = None
    patients_sheet: Sheets | None = None
    caregivers_sheet: Sheets | None = None
    patient_columns: Columns = Field({})
    caregiver_columns: Columns = Field({})
    default_duration_min: float | None = Field(None, gt=0, le=1440)
    morning: Hours = USUAL_PARTS_OF_DAY["morning"]
    afternoon: Hours = USUAL_PARTS_OF_DAY["afternoon"]
    evening: Hours = USUAL_PARTS_OF_DAY["evening"]
    crs: Annotated[str, BeforeValidator(_crs)] | None = None

    def parts_of_day(self) -> dict[str, str]:
        return {part: getattr(self, part) for part in USUAL_PARTS_OF_DAY}
