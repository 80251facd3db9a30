"""Each public name has a docstring, and a section or row of docs/python.md that names its parts."""

import dataclasses
import inspect
import re

import pytest

import geodata
import hhc_planner
from tests.docs.pages import prose_of, words_in_code

PUBLIC = [(package, name) for package in (hhc_planner, geodata) for name in package.__all__]
each_public_name = pytest.mark.parametrize(
    ("package", "name"), PUBLIC, ids=[f"{package.__name__}.{name}" for package, name in PUBLIC]
)


def sections(package):
    """What is said of each name, under its own heading or in its row of a table of names."""
    chapters = re.split(r"^## ", prose_of("python.md"), flags=re.MULTILINE)
    own = "".join(chapter for chapter in chapters if chapter.startswith(package.__name__))
    headed = re.findall(r"^### `(\w+)`\n(.*?)(?=^### |\Z)", own, re.MULTILINE | re.DOTALL)
    tables = "".join(re.findall(r"^\| Name \|.*\n((?:\|.*\n)+)", own, re.MULTILINE))
    rows = re.findall(r"^(\| `(\w+).*)", tables, re.MULTILINE)
    return dict(headed) | {name: row for row, name in rows}


def methods(thing):
    members = vars(thing).items() if inspect.isclass(thing) else ()
    return {
        name: getattr(thing, name)
        for name, member in members
        if not name.startswith("_")
        and (inspect.isfunction(member) or isinstance(member, property | classmethod))
    }


def fields_or_parameters(thing):
    if dataclasses.is_dataclass(thing):
        return [field.name for field in dataclasses.fields(thing) if not field.name.startswith("_")]
    is_made_by_us = thing in (geodata.Matrix, geodata.Fault)
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    if is_made_by_us or is_error or not callable(thing):
        return []
    return list(inspect.signature(thing).parameters)


@each_public_name
def test_it_has_a_docstring(package, name):
    thing = getattr(package, name)
    for own_name, each in ({name: thing} | methods(thing)).items():
        # Dataclasses and named tuples make one up from their signature.
        assert not (each.__doc__ or f"{own_name}(").startswith(f"{own_name}("), own_name


@each_public_name
def test_the_manual_names_its_fields_parameters_and_methods(package, name):
    thing = getattr(package, name)
    described = words_in_code(sections(package)[name])
    assert {*fields_or_parameters(thing), *methods(thing)} - described == set()


@each_public_name
def test_its_table_lists_nothing_that_it_lacks(package, name):
    thing = getattr(package, name)
    first_cells = re.findall(r"(?<=\n)\| ([^|]*)", sections(package)[name])
    listed = set(re.findall(r"`(\w+)", " ".join(first_cells)))
    assert listed - {*fields_or_parameters(thing), *methods(thing)} == set()


@pytest.mark.parametrize("package", [hhc_planner, geodata])
def test_the_manual_describes_no_other_name(package):
    assert sorted(sections(package)) == sorted(package.__all__)
