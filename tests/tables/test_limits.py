"""Past a limit, a file is refused by name, in a process that may take only 1 GB."""

import subprocess
import sys
import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely

from tests.tables.files import HEADER, ROWS, ods_cell, write_ods, write_xlsx

pytest.importorskip("resource", reason="a memory cap needs POSIX")

CAPPED_READ = """
import resource, sys
from hhc_planner import InputError, read_patients
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
try:
    print(len(read_patients(sys.argv[1]).records), "visits")
except InputError as error:
    print(error)
"""
FIRST_LINE = "id,lat,lon,duration\n"


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(3 * 10**9)


def many_rows(path):
    path.write_text(FIRST_LINE + "1,18,98,30\n" * 200_001)


def many_empty_lines(path):
    path.write_text(FIRST_LINE + "\n" * 20_000_000)


def one_long_line(path):
    path.write_text(FIRST_LINE + "," * 20_000_000)


def many_cells(path):
    path.write_text(FIRST_LINE + ("1" + "," * 100_000 + "\n") * 60)


def many_features(path):
    path.write_text('{"type": "FeatureCollection", "features": [' + "{}," * 15_000_000 + "{}]}")


def unpacks_hugely(path):
    write_xlsx(path, [HEADER, *ROWS])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(201):
            member.write(bytes(10**6))


def stray_cell(path):
    write_xlsx(path, [HEADER, *ROWS], lambda sheet: sheet.cell(1_048_576, 16_384, "x"))


def repeated_cells(path):
    cell = ods_cell("x").replace(" office:", ' table:number-columns-repeated="9000" office:', 1)
    row = f'<table:table-row table:number-rows-repeated="9000">{cell}</table:table-row>'
    write_ods(path, [HEADER, *ROWS], row)


def formatted_to_the_last_row(path):
    write_xlsx(path, [HEADER, *ROWS], lambda s: setattr(s["XFD1048576"], "number_format", "0.0"))


def kml(placemarks):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{placemarks}</Document></kml>'


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def many_placemarks(path):
    zipped(path, {"doc.kml": kml("<Placemark/>" * 1_000_001)})


def kmz_unpacks_hugely(path):
    zipped(path, {"doc.kml": kml(" " * 51_000_000)})


def many_folders(path):
    path.write_text(kml("".join(f"<Folder><name>{n}</name></Folder>" for n in range(201))))


def shapefile_unpacks_hugely(path):
    zipped(path, {"homes.shp": b"", "homes.dbf": bytes(201_000_000)})


def many_shapes(path):
    points = shapely.to_wkb(shapely.points(np.zeros((200_001, 2))))
    shapes = path.with_suffix(".shp")
    pyogrio.raw.write(shapes, points, [], [], geometry_type="Point", crs="EPSG:4326")
    zipped(path, {part.name: part.read_bytes() for part in path.parent.glob("table.*")})


def many_ticks(path):
    dates = ",".join(f"2026-{month:02}-{day:02}" for month in range(1, 13) for day in range(1, 26))
    path.write_text(f"id,lat,lon,duration,{dates}\n" + ("1,18,98,30" + ",x" * 300 + "\n") * 70)


def stray_space(path):
    write_xlsx(path, [HEADER, *ROWS], lambda sheet: sheet.cell(1_048_576, 200, " "))


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("write", "outcome"),
    [
        (huge_file, "the limit is 50 MB"),
        (many_rows, "the limit is 200,000 rows"),
        (many_empty_lines, "the limit is 1,100,000 lines"),
        (one_long_line, "the limit is 1,000,000 characters"),
        (many_cells, "the limit is 5,000,000 cells"),
        (many_features, "the limit is 200,000 points"),
        (unpacks_hugely, "unpacks to 201 MB; the limit is 200 MB"),
        (stray_cell, "1,048,576 rows and 16,384 columns, to XFD1048576"),
        (repeated_cells, "the limit is 5,000,000 cells"),
        (formatted_to_the_last_row, "2 visits"),
        (stray_space, "2 visits"),
        (many_placemarks, "the limit is 1,000,000 KML elements"),
        (kmz_unpacks_hugely, "unpacks to 51 MB; the limit is 50 MB"),
        (many_folders, "the limit is 200 sheets"),
        (shapefile_unpacks_hugely, "unpacks to 201 MB; the limit is 200 MB"),
        (many_shapes, "the limit is 200,000 rows"),
        (many_ticks, "the limit is 5,000,000 cells"),
    ],
)
def test_limits(tmp_path, write, outcome):
    path = tmp_path / "table"
    write(path)
    result = subprocess.run(
        [sys.executable, "-c", CAPPED_READ, path], capture_output=True, text=True, check=False
    )
    path.unlink()
    assert outcome in result.stdout, result.stderr
