"""The licence of everything that the installer carries, in one folder."""

import re
import shutil
import sys
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# These name a standard licence and leave out its text, which the other package has.
_SAME_TEXT_AS = {"openlocationcode": "requests"}
_INTRODUCTION = """\
hhc-planner is installed with the software below. Each one's licence is in its folder here.
The installer was made with NSIS (https://nsis.sourceforge.io), under the zlib/libpng licence.
Road data is from OpenStreetMap's contributors, under the ODbL.

"""


def collect_licences(python: Path, packages: Path, folder: Path) -> None:
    """Copy every package's licence into `folder`. The build ends if a package has none."""
    found = {package.name: package for package in distributions(path=[str(packages)])}
    found.pop("hhc-planner", None)
    found["distlib"] = distribution("distlib")  # hhc-planner.exe is its stub.
    (folder / "Python").mkdir(parents=True)
    shutil.copyfile(python / "LICENSE.txt", folder / "Python" / "LICENSE.txt")
    lines = ["Python: Python Software Foundation License"]
    for name, package in sorted(found.items(), key=lambda item: item[0].lower()):
        texts = _licence_files(found[_SAME_TEXT_AS.get(name, name)])
        if name in _SAME_TEXT_AS:
            texts = {"LICENSE": texts["LICENSE"]}
        if not texts:
            sys.exit(f"{name} carries no licence. Find its terms, and see {__file__}.")
        (folder / name).mkdir()
        for target, source in texts.items():
            shutil.copyfile(source, folder / name / f"{target.removesuffix('.txt')}.txt")
        lines.append(f"{name} {package.version}: {_licence_name(package)}")
    text = _INTRODUCTION + "\n".join(lines) + "\n"
    (folder / "README.txt").write_text(text, "utf-8", newline="\r\n")


def _licence_files(package: Distribution) -> dict[str, Path]:
    """A package's licence files, and those of the code that it bundles, each by a unique name."""
    found = {}
    for file in package.files or ():
        path, (top, *rest) = Path(str(file.locate())), file.parts
        is_licence = _LICENCE_FILE.search("/".join(rest) if ".dist-info" in top else file.name)
        if is_licence and file.suffix not in (".py", ".pyc") and path.is_file():
            found["-".join(part for part in rest if part != "licenses")] = path
    return found


def _licence_name(package: Distribution) -> str:
    metadata = package.metadata
    classifiers = [c for c in metadata.get_all("Classifier", []) if c.startswith("License ::")]
    names = (
        *metadata.get_all("License-Expression", []),
        *(classifier.rpartition(" :: ")[2] for classifier in classifiers),
        *(text for text in metadata.get_all("License", []) if "\n" not in text),
    )
    return str(next(iter(names), "see its folder"))
