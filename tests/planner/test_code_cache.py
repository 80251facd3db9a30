"""Compiled code on the disk. Each new entry point knows no more than a new process would."""

import os
import sys
import time

import numba
import pytest
import time_machine

from hhc_planner._solvers import code_cache
from hhc_planner._solvers.jit import entry_point
from tests.support import run_python


def double(number):
    return 2 * number


def is_compiled_for(number):
    function = entry_point(double)
    assert function(number) == 2 * number
    return bool(function.stats.cache_misses)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "แคช"))
    numba.core.config.reload_config()
    yield tmp_path / "แคช" / "compiled"
    monkeypatch.undo()
    numba.core.config.reload_config()


def test_code_is_compiled_once_for_each_type(folder):
    assert [is_compiled_for(number) for number in (1, 2, 0.25, 0.75)] == [True, False, True, False]
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: bytes(len(content)),
        lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    ],
    ids=["empty", "cut short", "zeros", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_mended(folder, damage):
    is_compiled_for(1)
    [path] = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [is_compiled_for(1), is_compiled_for(1)] == [True, False]


def test_a_folder_that_cannot_be_written_costs_only_time(folder):
    folder.parent.write_text("a file is in the way")
    assert [is_compiled_for(1), is_compiled_for(1)] == [True, True]


def test_a_changed_kernel_is_compiled_again_and_long_unused_code_is_removed(folder, monkeypatch):
    is_compiled_for(1)
    is_compiled_for(0.5)
    (folder / "not ours.txt").touch()
    for path in folder.iterdir():
        os.utime(path, (time.time() - 1e7,) * 2)
    assert not is_compiled_for(1)
    monkeypatch.setattr(code_cache, "_source_digest", lambda _: "edited")
    assert is_compiled_for(1)
    assert sorted(path.suffix for path in folder.iterdir()) == [".hhc-code", ".hhc-code", ".txt"]


def test_fresh_code_is_kept_whatever_year_the_program_takes_it_to_be(folder):
    is_compiled_for(1)
    with time_machine.travel(time.time() + 1e8):
        is_compiled_for(0.5)
    assert [is_compiled_for(1), is_compiled_for(0.5)] == [False, False]


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "darwin", reason="no variable moves the user's cache")
def test_code_is_kept_in_the_users_cache_and_not_beside_the_source(tmp_path):
    source = tmp_path / "program" / "doubling.py"
    source.parent.mkdir()
    source.write_text(
        "from hhc_planner._solvers.jit import entry_point\n"
        "entry_point(lambda number: 2 * number)(1)\n"
    )
    homes = dict.fromkeys(("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"), str(tmp_path))
    result = run_python(source, env=homes | {"NUMBA_CACHE_DIR": ""})
    assert result.returncode == 0, result.stderr
    assert list(source.parent.iterdir()) == [source]
    assert len(list((tmp_path / "hhc-planner").rglob("*.hhc-code"))) == 1
