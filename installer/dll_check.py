"""Finding what the bundled programs import and a bare Windows 10 lacks.

Running them under Wine would not show that, since Wine has stand-ins for Microsoft's
redistributables.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import pefile

# Add a name only if Microsoft's documentation says that it is part of Windows 10 itself.
_WINDOWS = {
    "advapi32", "api-ms-win-core-path-l1-1-0", "api-ms-win-core-synch-l1-2-0", "bcrypt",
    "bcryptprimitives", "crypt32", "gdi32", "iphlpapi", "kernel32", "ntdll", "ole32", "oleaut32",
    "propsys", "psapi", "rpcrt4", "secur32", "shell32", "shlwapi", "user32", "userenv", "version",
    "winmm", "ws2_32",
}  # fmt: skip
_UNIVERSAL_C_RUNTIME = "api-ms-win-crt-"
_IMPORT_TABLES = ("IMPORT", "DELAY_IMPORT")


def missing_imports(python: Path) -> list[str]:
    """A line for each DLL or function that would not be found. `python` holds python.exe."""
    kinds = (".dll", ".exe", ".pyd")
    programs = sorted(path for path in python.rglob("*") if path.suffix.lower() in kinds)
    return [
        f"{program.relative_to(python)} {fault}"
        for program in programs
        for fault in _faults(program, python)
    ]


def _faults(program: Path, python: Path) -> Iterator[str]:
    """What would keep one program or library from loading, each as the end of a sentence."""
    image = _read(program, *_IMPORT_TABLES)
    if image.FILE_HEADER.Machine != pefile.MACHINE_TYPE["IMAGE_FILE_MACHINE_AMD64"]:
        yield "is not for 64-bit Intel and AMD processors"
    tables = (getattr(image, f"DIRECTORY_ENTRY_{table}", ()) for table in _IMPORT_TABLES)
    for entry in (entry for table in tables for entry in table):
        name = entry.dll.decode().lower()
        if name.removesuffix(".dll") in _WINDOWS or name.startswith(_UNIVERSAL_C_RUNTIME):
            continue
        library = _find(name, program, python)
        if library is None:
            yield f"imports {name}"
        elif library.parent == python:  # These come from elsewhere, so they may be too old.
            for function in entry.imports:
                if function.name and function.name not in _exports(library):
                    yield f"imports {function.name.decode()}, which our {name} does not have"


def _find(name: str, program: Path, python: Path) -> Path | None:
    """The DLL that Windows would load for `program`, or None.

    Windows looks beside the importer and beside python.exe, and a wheel adds its `.libs` folder.
    """
    folders = [program.parent, python]
    packages = python / "Lib" / "site-packages"
    if program.is_relative_to(packages):
        folders.append(packages / f"{program.relative_to(packages).parts[0]}.libs")
    paths = (path for folder in folders for path in folder.glob("*"))
    return next((path for path in paths if path.name.lower() == name), None)


@cache
def _exports(library: Path) -> set[bytes]:
    return {symbol.name for symbol in _read(library, "EXPORT").DIRECTORY_ENTRY_EXPORT.symbols}


def _read(path: Path, *tables: str) -> pefile.PE:
    """Open a Windows executable, and parse only the named tables of it."""
    image = pefile.PE(data=path.read_bytes(), fast_load=True)
    image.parse_data_directories(
        [pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{table}"] for table in tables]
    )
    return image
