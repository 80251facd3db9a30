import unicodedata
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jobs.exports.safe_names import safe_names


@pytest.mark.parametrize("id_", ["C001", "00123", "พี่น้ำ", "Nurse A", "1.2", "console", "-1"])
def test_an_ordinary_id_is_its_own_name(id_):
    assert safe_names([id_]) == {id_: id_}


@pytest.mark.parametrize(
    "id_",
    ["../x", "a\\b", "C:", "..", ".a", "a.", "a ", "nul", "Com1", "LPT¹", "aux .txt", "ก" * 200],
)
def test_an_unsafe_id_gets_a_plain_name(id_):
    name = safe_names([id_])[id_]
    assert name != id_
    assert PureWindowsPath(name).name == name
    assert not PureWindowsPath(f"{name}.csv").is_reserved()
    assert len(f"{name}.stops.geojson".encode()) <= 255


def test_a_name_does_not_depend_on_the_order_of_ids():
    assert safe_names(["a", "A", "b"]) == safe_names(["b", "A", "a"])


def test_an_id_cannot_take_the_changed_name_of_another():
    changed = safe_names(["a/b"])["a/b"]
    assert len(set(safe_names(["a/b", changed]).values())) == 2


@given(
    st.sets(
        st.text("aAiIıßSséé/_.~ ", max_size=3) | st.text("aก่😀\0:[*'<\\", max_size=40), max_size=12
    )
)
def test_names_differ_on_any_file_system_and_suit_excel(ids):
    names = safe_names(ids, max_length=31).values()
    for fold in (str.upper, str.casefold):
        assert len({unicodedata.normalize("NFD", fold(name)) for name in names}) == len(ids)
    for name in names:
        assert 0 < len(name.encode("utf-16-le")) <= 2 * 31
        assert not set(name) & set("<>:\"/\\|?*[]'\0")
