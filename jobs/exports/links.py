"""The links on a caregiver's sheet: numbers to call, and directions to a door."""

import re
import unicodedata

from jobs.storage.plan_file import StepRecord, StopRecord

# A Thai number has nine or ten digits and ends there, so two may stand with only a space between.
_GAP = r"[ .()\-–]{0,2}"
_THAI_NUMBER = rf"(?:0|\+66{_GAP}0?){_GAP}(?:[689](?:{_GAP}\d){{8}}|[2-7](?:{_GAP}\d){{7}})"
_ANY_NUMBER = rf"\+?\d(?:{_GAP}\d){{7,14}}"
_PHONE_NUMBER = re.compile(rf"(?<!\d)(?:{_THAI_NUMBER}|{_ANY_NUMBER})(?!\d)", re.ASCII)
_TRAVEL_MODES = {"car": "driving", "motorcycle": "two-wheeler"}


def phone_numbers(text: str) -> list[str]:
    """Find the numbers to dial in a cell such as "081-234-5678 (daughter), 053 123 456"."""
    in_ascii = re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), text)
    numbers = (re.sub(r"[^+\d]", "", number) for number in _PHONE_NUMBER.findall(in_ascii))
    return [re.sub(r"^\+660", "+66", number) for number in numbers]


def navigation_url(place: StepRecord | StopRecord, vehicle: str | None) -> str:
    url = f"https://www.google.com/maps/dir/?api=1&destination={place.lat:.6f},{place.lon:.6f}"
    return f"{url}&travelmode={_TRAVEL_MODES[vehicle]}" if vehicle in _TRAVEL_MODES else url
