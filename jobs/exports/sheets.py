"""Each caregiver's page, for a phone or for paper. It holds their own patients only."""

import re
import unicodedata
from pathlib import Path

from .agenda import agenda
from .day import CAREGIVERS_FOLDER, Day
from .rendering import render
from .wording import Wording

# A Thai number has nine or ten digits and ends there, so two may stand with only a space between.
_GAP = r"[ .()\-–]{0,2}"
_THAI_NUMBER = rf"(?:0|\+66{_GAP}0?){_GAP}(?:[689](?:{_GAP}\d){{8}}|[2-7](?:{_GAP}\d){{7}})"
_ANY_NUMBER = rf"\+?\d(?:{_GAP}\d){{7,14}}"
_PHONE_NUMBER = re.compile(rf"(?<!\d)(?:{_THAI_NUMBER}|{_ANY_NUMBER})(?!\d)", re.ASCII)


def write_sheets(folder: Path, day: Day, say: Wording) -> None:
    for round_ in day.rounds:
        page = render(
            "sheet/page.html",
            day=day,
            round=round_,
            steps=agenda(round_.route),
            say=say,
            phone_numbers=phone_numbers,
        )
        (folder / CAREGIVERS_FOLDER / f"{round_.file_stem}.html").write_text(page, encoding="utf-8")


def phone_numbers(text: str) -> list[str]:
    """What can be dialled in a cell such as "081-234-5678 (daughter), 053 123 456"."""
    in_ascii = re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), text)
    numbers = (re.sub(r"[^+\d]", "", number) for number in _PHONE_NUMBER.findall(in_ascii))
    return [re.sub(r"^\+660", "+66", number) for number in numbers]
