"""The architecture page names real functions, and its example goes as it says."""

import json
import re
import shutil
import sys
from pathlib import Path

from tests.docs.pages import ROOT, markdown_tables, text_of
from tests.released.store_centre import CONFIG, TOWN, at, run

PAGE = text_of("architecture.md")
EXAMPLE = PAGE.partition("## One visit")[2].partition("\n## ")[0]


def names_with_files(text):
    """Each name that is a link to the source file in which it stands."""
    return {
        (name, ROOT / path) for name, path in re.findall(r"\[`(\w+)`\]\(\.\./(\S+\.py)\)", text)
    }


def table_headed(first_header):
    return next(rows for rows in markdown_tables("architecture.md") if rows[0][0] == first_header)


def test_each_name_is_defined_in_the_file_that_it_links_to():
    def is_defined(name, path):
        return re.search(rf"^(def |class )?{name}\b", path.read_text("utf-8"), re.MULTILINE)

    named = names_with_files(PAGE)
    assert len(named) > 20
    assert [(name, path) for name, path in named if not is_defined(name, path)] == []


def test_the_examples_classes_exist():
    paths = (path for package in ("hhc_planner", "jobs") for path in (ROOT / package).rglob("*.py"))
    source = "\n".join(path.read_text("utf-8") for path in paths)
    classes = set(re.findall(r"^class (\w+)", source, re.MULTILINE))
    assert set(re.findall(r"`([A-Z]\w+)`", EXAMPLE)) - classes == set()


def test_the_example_calls_each_function_and_ends_in_its_figures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TOWN, tmp_path)
    Path("config.toml").write_text(CONFIG, "utf-8")
    Path("caregivers.csv").write_text("caregiver_id\nN1\n")
    Path("patients.csv").write_text("\n".join(map(",".join, table_headed("patient_id"))))

    called = set()
    sys.setprofile(lambda frame, _event, _argument: called.add(frame.f_code))
    try:
        for time, command in table_headed("When")[1:]:
            with at(time):
                printed = run(command.strip("`"))
    finally:
        sys.setprofile(None)

    seen = {(code.co_qualname.partition(".")[0], Path(code.co_filename)) for code in called}
    assert names_with_files(EXAMPLE) - seen == set()
    (patient,) = json.loads(printed)["patients"]
    names, figures = table_headed("ordered")
    assert [str(patient[name]) for name in names] == figures
    tuesday = json.loads(Path("plans/2027-02-02/plan.json").read_bytes())
    (stop,) = tuesday["routes"][0]["stops"]
    assert [stop["due"], *(visit["due"] for visit in tuesday["overdue"])] == ["2027-02-01"] * 2
