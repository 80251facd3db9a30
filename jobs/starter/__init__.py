"""The files with which a centre begins, for `init`, `demo` and the set-up in the browser.

Templates lie beside this module, and `template` reads them. `demo` writes a whole centre with the
people from `invented`, `workbook` makes the Excel template, and `launcher` the file to
double-click. Begin with `demo`.
"""

from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from .launcher import launcher


def template(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def encoded(name: str, text: str) -> bytes:
    # Without a byte-order mark, Excel garbles the Thai in a CSV file.
    return text.encode("utf-8-sig" if name.endswith(".csv") else "utf-8")


def write_launcher(folder: Path) -> Path:
    """Write the desk's launcher into the folder, unless one is there, and return its path."""
    name, script = launcher()
    with suppress(FileExistsError), (folder / name).open("xb") as file:
        file.write(script.encode())
        (folder / name).chmod(0o755)
    return folder / name
