"""Zipped files: workbooks, KMZ and shapefiles."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..._errors import InputError
from ..._messages import Message
from ..limits import MAX_UNPACKED_BYTES, MB, too_large


def open_archive(data: bytes, path: Path) -> zipfile.ZipFile:
    """Open a zip, after checking that it is sound and within the limit when unpacked."""
    with damage_reported(path):
        archive = zipfile.ZipFile(io.BytesIO(data))
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            excess = Message("table_file.unpacked", mb=size // MB, limit=MAX_UNPACKED_BYTES // MB)
            raise too_large(path, excess)
        if archive.testzip() is not None:  # which also shows that the sizes were true
            raise zipfile.BadZipFile
    return archive


def members(archive: zipfile.ZipFile, suffix: str) -> list[str]:
    """Find members by the end of their names, without the copies that macOS adds."""
    names = archive.namelist()
    return [name for name in names if name.lower().endswith(suffix) and "__MACOSX/" not in name]


def zipped(contents: Iterable[tuple[str, bytes]]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in contents:
            archive.writestr(name, content)
    return packed.getvalue()


@contextmanager
def damage_reported(path: Path) -> Iterator[None]:
    """Turn whatever a library raises for a damaged file into an `InputError`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        if path.suffix.lower() in (".zip", ".kmz"):
            raise InputError(Message("table_file.damaged_archive", path=str(path))) from error
        raise InputError(Message("table_file.damaged_workbook", path=str(path))) from error
