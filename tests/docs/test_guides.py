"""The coordinator's guides use the desk's own words, and their tables can be read."""

import csv
import re
import tomllib

import pytest

from hhc_planner import read_caregivers, read_patients
from tests.docs.pages import ROOT, markdown_tables, prose_of

GUIDES = {"guide.md": "en", "guide-th.md": "th"}


def labels(language):
    paths = (ROOT / "jobs" / "messages" / language).glob("*.toml")
    texts = (text for path in paths for text in tomllib.loads(path.read_text("utf-8")).values())
    return {re.split(r":? \{", text)[0] for text in texts}


@pytest.mark.parametrize(("page", "language"), GUIDES.items())
def test_words_in_italics_are_on_the_desk(page, language):
    found = re.findall(r"(?<!\*)\*([^*\s][^*]*)\*(?!\*)", re.sub(r"\*\*", "", prose_of(page)))
    quoted = {" ".join(words.split()) for words in found}
    assert len(quoted) > 20
    assert quoted - labels(language) == set()


@pytest.mark.parametrize("page", GUIDES)
def test_the_example_tables_are_read_without_a_complaint(page, tmp_path):
    readers = (read_patients, read_caregivers)
    for read, rows in zip(readers, markdown_tables(page)[:2], strict=True):
        with (tmp_path / "table.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        table = read(tmp_path / "table.csv")
        assert (len(table.records), table.findings) == (len(rows) - 1, ())
