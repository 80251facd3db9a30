"""What a release has offered, every later one offers too. Never take a line out of a list."""

from pathlib import Path

from tests.released.surface import surface


def test_no_released_name_parameter_flag_key_or_column_is_gone(tmp_path):
    lists = sorted(Path(__file__).parent.glob("*.txt"))
    released = {line for path in lists for line in path.read_text(encoding="utf-8").splitlines()}
    kinds = {"name", "parameter", "flag", "key", "column", "file", "field"}
    assert {line.split()[0] for line in released} >= kinds
    assert sorted(released - set(surface(tmp_path))) == []
