"""Laying out the folder that will be installed, and packing it into the installer."""

import io
import os
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.resources import files
from pathlib import Path

from PIL import Image, ImageDraw

from .build import ROOT
from .dll_check import missing_imports
from .licences import collect_licences

FILE_LIST = "installed-files.txt"

_MAX_PATH = 259
_COMMAND = 'from jobs.cli import main\n\nif __name__ == "__main__":\n    main()\n'


def build(python_zip: Path, out: Path, scratch: Path, version: str) -> None:
    """Write the installer to `out`, working in the folder `scratch`."""
    folder = scratch / "installed"
    python, packages = folder / "python", folder / "python" / "Lib" / "site-packages"
    print("Installing the wheels...", flush=True)
    _install_wheels(packages, _unpack_python(python_zip, python))
    _put_msvc_runtime_beside_python(packages, python)
    _remove_unused(packages)
    _write_command(folder / "hhc-planner.exe")
    _draw_icon(folder / "hhc-planner.ico")
    collect_licences(python, packages, folder / "licences")
    if missing := missing_imports(python):
        sys.exit("A bare Windows 10 lacks these:\n" + "\n".join(missing))
    print("Compiling the bytecode...", flush=True)
    _compile_bytecode(python, wine_prefix=scratch / "wine")
    print("Compressing...", flush=True)
    _pack(folder, out, version)
    print(f"Wrote {out}, {out.stat().st_size / 1e6:.0f} MB.")


def _unpack_python(python_zip: Path, python: Path) -> str:
    """Unpack the embeddable Python, let it find our packages, and return its version, as "3.13"."""
    if zipfile.is_zipfile(python_zip):
        shutil.unpack_archive(python_zip, python, "zip")
    for path_file in python.glob("python3*._pth"):
        # While this file is there, Python ignores the PYTHONPATH of others, such as QGIS.
        lines = [f"{path_file.stem}.zip", ".", r"Lib\site-packages", "import site", ""]
        path_file.write_text("\n".join(lines), "ascii", newline="\r\n")
        return re.sub(r"python3(\d+)", r"3.\1", path_file.stem)
    sys.exit(f'{python_zip} is not a "Windows embeddable package (64-bit)" from python.org.')


def _install_wheels(packages: Path, python_version: str) -> None:
    """Install our wheels for Windows. It takes uv, since pip would resolve them as if for Linux."""
    command = [sys.executable, "-m", "uv", "pip", "install", "-q", "--link-mode=copy"]
    command += ["--python-platform=x86_64-pc-windows-msvc", f"--python-version={python_version}"]
    command += [f"--target={packages}", "--constraint=constraints.txt"]
    subprocess.run([*command, "--refresh-package=hhc-planner", "."], cwd=ROOT, check=True)


def _put_msvc_runtime_beside_python(packages: Path, python: Path) -> None:
    """Move Microsoft's C++ runtime out of its wheel, to where Windows looks for it.

    It replaces Python's own VCRUNTIME140, which must be no older than MSVCP140.
    """
    for path in (packages / "Scripts").glob("*.dll"):
        if path.name.startswith(("concrt", "msvcp", "vcomp", "vcruntime")):
            path.replace(python / path.name)
        (packages / path.name).unlink(missing_ok=True)


def _remove_unused(packages: Path) -> None:
    for folder in (packages / "bin", packages / "Scripts", *packages.glob("*/**/tests")):
        shutil.rmtree(folder, ignore_errors=True)
    # Numba's pool for Intel's TBB needs a DLL that nobody ships, and we run no parallel loops.
    for pattern in (".lock", "*.dist-info/direct_url.json", "numba/np/ufunc/tbbpool.*.pyd"):
        for path in packages.glob(pattern):
            path.unlink()


def _write_command(path: Path) -> None:
    """Write hhc-planner.exe as pip would: distlib's stub, Python's path and a zipped script."""
    with zipfile.ZipFile(script := io.BytesIO(), "w") as archive:
        archive.writestr("__main__.py", _COMMAND)
    stub = (files("distlib") / "t64.exe").read_bytes()
    path.write_bytes(stub + b"#!<launcher_dir>\\python\\python.exe\n" + script.getvalue())


def _draw_icon(path: Path) -> None:
    """Draw the shortcut's icon, a house with a cross on it."""
    image = Image.new("RGBA", (256, 256))
    pen, blue = ImageDraw.Draw(image), "#14569e"
    pen.rounded_rectangle((0, 0, 255, 255), 48, blue)
    house = [(128, 30), (232, 128), (200, 128), (200, 220), (56, 220), (56, 128), (24, 128)]
    pen.polygon(house, "white")
    pen.rectangle((114, 108, 142, 196), blue)
    pen.rectangle((84, 138, 172, 166), blue)
    image.save(path)


def _compile_bytecode(python: Path, wine_prefix: Path) -> None:
    """Compile every module with the bundled Python under Wine, since no other writes its bytecode.

    The bytecode is not checked against the sources, so it stays valid whatever their dates become.
    """
    environment = os.environ | {
        "WINEPREFIX": str(wine_prefix),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=d",
    }
    command = ["python.exe", "-B", "-m", "compileall", "-q", "--invalidation-mode=unchecked-hash"]
    # Python under Wine needs pipes for all of its standard streams.
    result = subprocess.run(
        ["wine", *command, "Lib"], cwd=python, env=environment, input=b"", capture_output=True
    )
    if result.returncode:
        sys.exit((result.stdout + result.stderr).decode(errors="replace"))


def _pack(folder: Path, out: Path, version: str) -> None:
    """Run NSIS, with the list of the files that it installs."""
    # An upgrade or an uninstall removes what this lists and nothing else. Folders come after
    # their contents, and end in a backslash.
    paths = sorted(folder.rglob("*"), reverse=True)
    names = ["\\".join(path.relative_to(folder).parts) + "\\" * path.is_dir() for path in paths]
    file_list = folder.with_name(FILE_LIST)
    file_list.write_text("".join(f"{name}\n" for name in names), "ascii", newline="\r\n")
    definitions = {
        "FOLDER": folder,
        "FILE_LIST": file_list,
        "OUT": out,
        "VERSION": version,
        "SIZE_KB": sum(path.stat().st_size for path in paths) // 1024,
        "LONGEST_FOLDER": _MAX_PATH - 1 - max(map(len, names)),
    }
    out.parent.mkdir(parents=True, exist_ok=True)
    flags = ["-V2", "-INPUTCHARSET", "UTF8"]
    flags += [f"-D{name}={value}" for name, value in definitions.items()]
    subprocess.run(
        ["makensis", *flags, ROOT / "installer" / "installer.nsi"],
        env=os.environ | {"LC_ALL": "C.UTF-8"},  # It reads file names by the locale.
        check=True,
    )


if __name__ == "__main__":
    build(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]), sys.argv[4])
