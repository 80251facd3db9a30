import datetime as dt
import json
import zipfile

import numpy as np
import pytest
import xlwt

from hhc_planner import InputError, read_caregivers, read_grid, read_patients
from tests.tables.files import (
    CENTRE,
    HEADER,
    ROWS,
    ods_cell,
    places,
    write_html,
    write_ods,
    write_text,
    write_xls,
    write_xlsx,
)

TYPED = [
    ["00017", "มาลี ใจมา", 18.791, 98.981, dt.time(8, 30), 10, 30],
    ["00204", "อินสม คำมูล", 18.802, 98.972, 13.05, dt.time(15), dt.time(0, 45)],
]


@pytest.fixture
def clean(tmp_path):
    return read_patients(write_text(tmp_path / "clean.csv", [HEADER, *ROWS])).records


def read_text(tmp_path, text):
    path = tmp_path / "patients.csv"
    path.write_text(text, encoding="utf-8")
    return read_patients(path)


def test_every_shared_table_reads_as_the_clean_one(shared_data):
    expected = read_patients(shared_data / "tables" / "clean.csv").records
    assert [visit.patient_id for visit in expected] == ["00123", "00456", "07890"]
    for path in (shared_data / "tables").iterdir():
        for centre in (None, CENTRE):
            table = read_patients(path, centre=centre)
            assert table.records == expected, path.name
            assert {finding.severity for finding in table.findings} <= {"note"}


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp874", "tis-620"]
)
def test_text_files(tmp_path, clean, delimiter, encoding):
    path = write_text(tmp_path / "export.xls", [HEADER, *ROWS], delimiter, encoding, "\r\n")
    assert read_patients(path).records == clean


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("José Müller", "cp1252"), ("Zoë", "cp1252"), ("O’Neill", "cp1252"), ("ดี", "cp874")],
)
def test_code_pages_are_told_apart_and_named(tmp_path, name, encoding):
    rows = [["caregiver_id", "name"], ["C1", name]]
    table = read_caregivers(write_text(tmp_path / "c.csv", rows, encoding=encoding))
    assert table.records[0].name == name
    assert encoding in table.findings[0].message


def test_a_degree_sign_in_cp1252_is_no_thai_letter(tmp_path):
    rows = [["id", "lat", "lon", "duration"], ["1", "18°47'24\"N", "98°59'06\"E", "30"]]
    (visit,) = read_patients(write_text(tmp_path / "p.csv", rows, encoding="cp1252")).records
    assert visit.lat == pytest.approx(18.79)


@pytest.mark.parametrize("name", ["มาลี ใจมา", "Gôgé Naçdâsé"])
def test_damaged_utf8_is_not_read_as_a_code_page(tmp_path, name):
    path = tmp_path / "c.csv"
    path.write_bytes(f"caregiver_id,name\nC1,{name}\nC2,".encode() + b"\xeb\n")
    with pytest.raises(InputError, match="line 3: the text is damaged"):
        read_caregivers(path)


@pytest.mark.parametrize(
    ("name", "write"), [("p.xlsx", write_xlsx), ("p.xls", write_xls), ("p.ods", write_ods)]
)
def test_workbooks_with_typed_cells_a_title_and_a_margin(tmp_path, clean, name, write):
    rows = [[""], ["", "รายชื่อ"], [""], *(["", *row] for row in [HEADER, *TYPED]), [""], ["", "X"]]
    table = read_patients(write(tmp_path / name, rows))
    assert table.records == clean
    assert {row for row, _ in places(table, "error")} == {8}


def test_html_saved_as_xls(tmp_path, clean):
    assert read_patients(write_html(tmp_path / "p.xls", [HEADER, *ROWS])).records == clean


def test_the_paragraphs_of_an_html_cell_do_not_run_together(tmp_path):
    (tmp_path / "p.xls").write_text("<table><tr><td><p>9</p><p>10</p><td><div>1<div>2<li>3</table>")
    assert [row.cells for row in read_grid(tmp_path / "p.xls")] == [["9\n10", "1\n2\n3"]]


def test_html_cells_that_span(tmp_path):
    path = tmp_path / "p.xls"
    path.write_text(
        "<table><tr><td colspan=2>a<td>b</tr><tr><td rowspan=2>c<td>d<td rowspan=2>e</tr>"
        "<tr><td>f</tr><tr><td>g</tr></table>"
    )
    assert ["".join(c or "_" for c in row.cells) for row in read_grid(path)] == [
        *("a_b", "cde", "cfe", "g")
    ]


@pytest.mark.parametrize("cell", ["#N/A", "=VLOOKUP(A2,X:Y,2)"])
def test_a_failed_formula_is_not_a_blank(tmp_path, cell):
    path = write_xlsx(tmp_path / "p.xlsx", [HEADER, [*ROWS[0][:5], cell, 30], ROWS[1]])
    assert places(read_patients(path), "error") == [(2, "latest")]


def test_xls_shows_its_errors_zeros_and_merged_cells(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for column, cell in enumerate(["id", "lat", "days"]):
        sheet.write(0, column, cell)
    sheet.write_merge(1, 2, 0, 0, 17, xlwt.easyxf(num_format_str="00000"))
    sheet.write(1, 1, 18.5)
    sheet.row(2).set_cell_error(2, "#N/A!")
    book.save(tmp_path / "p.xls")
    rows = [row.cells for row in read_grid(tmp_path / "p.xls")]
    assert rows[1:] == [["00017", "18.5", ""], ["00017", "", "#N/A"]]


def test_an_id_keeps_the_zeros_that_its_format_shows(tmp_path, clean):
    def pad(sheet):
        sheet["A2"] = 17
        sheet["A2"].number_format = "00000"

    assert read_patients(write_xlsx(tmp_path / "p.xlsx", [HEADER, *ROWS], pad)).records == clean
    padded = ods_cell(17).replace("<text:p>17", "<text:p>00017")
    row = f"<table:table-row>{padded}{''.join(map(ods_cell, ROWS[0][1:]))}</table:table-row>"
    assert read_patients(write_ods(tmp_path / "p.ods", [HEADER], row)).records == clean[:1]


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    rows = [HEADER, ROWS[0], [*ROWS[1][:4], "09:00", "", "45"]]
    path = write_xlsx(tmp_path / "p.xlsx", rows, lambda sheet: sheet.merge_cells("F2:F3"))
    assert [visit.latest_s for visit in read_patients(path).records] == [36_000, 36_000]
    tall = ods_cell("x").replace(" office:", ' table:number-rows-spanned="2" office:', 1)
    lower = "<table:covered-table-cell/>" + ods_cell("y")
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in (tall, lower))
    assert list(read_grid(write_ods(tmp_path / "p.ods", [], body)))[1].cells == ["x", "y"]


def test_one_workbook_may_hold_both_tables(tmp_path, clean):
    def add_sheets(sheet):
        for title, rows in {"Staff": [["id", "name"], ["C1", "Dao"]], "May": [HEADER]}.items():
            other = sheet.parent.create_sheet(title)
            for row in rows:
                other.append(row)

    path = write_xlsx(tmp_path / "all.xlsx", [[*HEADER, "caregiver"], *ROWS], add_sheets)
    patients = read_patients(path)
    assert patients.records == clean
    assert "'May' could be read too" in patients.findings[0].message
    assert read_patients(path, sheet="may").records == ()
    assert [each.name for each in read_caregivers(path).records] == ["Dao"]
    with pytest.raises(InputError, match="no sheet 'June'; it has 'Sheet', 'Staff', 'May'"):
        read_patients(path, sheet="June")


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32647", "EPSG:24047", "EPSG:3857"])
@pytest.mark.parametrize("name", ["p.gpkg", "p.geojson"])
def test_point_layers_in_any_crs(tmp_path, clean, name, crs):
    import pyogrio.raw
    import pyproj
    import shapely

    columns = dict(zip(HEADER, np.array(ROWS, dtype=object).T, strict=True))
    lat, lon = (columns.pop(key).astype(float) for key in ("lat", "lon"))
    points = shapely.points(
        *pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    )
    path = tmp_path / name
    pyogrio.raw.write(
        path,
        shapely.to_wkb(points),
        [*columns.values()],
        [*columns],
        geometry_type="Point",
        crs=crs,
    )
    visits = read_patients(path).records
    assert [(v.visit_id, v.name, v.earliest_s) for v in visits] == [
        (v.visit_id, v.name, v.earliest_s) for v in clean
    ]
    assert [v.lat for v in visits] == pytest.approx(lat, abs=1e-6)
    assert [v.lon for v in visits] == pytest.approx(lon, abs=1e-6)


def test_a_feature_that_is_no_point_costs_only_its_row(tmp_path):
    shapes = [
        {"type": "MultiPoint", "coordinates": [[98.98, 18.79, 310]]},
        None,
        {"type": "LineString", "coordinates": [[98, 18], [99, 19]]},
    ]
    features = [
        {"type": "Feature", "geometry": shape, "properties": {"hn": n, "duration": 30}}
        for n, shape in enumerate(shapes)
    ]
    table = read_text(tmp_path, json.dumps({"type": "FeatureCollection", "features": features}))
    assert [(visit.lat, visit.lon) for visit in table.records] == [(18.79, 98.98)]
    assert places(table, "error") == [(2, "geometry"), (3, "geometry")]


@pytest.mark.parametrize("notes", [['"open', "b", "c"], ['"', '"', "c"], ['"a', "b", 'c"']])
def test_a_stray_quotation_mark_swallows_no_row(tmp_path, notes):
    lines = [f"P{n},18.79,98.98,30,{note}" for n, note in enumerate(notes)]
    table = read_text(tmp_path, "\n".join(["id,lat,lon,duration,notes", *lines]))
    assert [visit.notes for visit in table.records] == notes


def test_rows_are_numbered_as_the_spreadsheet_does(tmp_path):
    text = 'sep=;\nList\n\nid;lat;lon;duration;notes\n1;18;98;30;"two\nlines"\n\n2;18;98;x;\n'
    table = read_text(tmp_path, text)
    assert table.records[0].notes == "two\nlines"
    assert places(table, "error") == [(6, "duration")]


def test_an_unquoted_separator_is_caught(tmp_path):
    table = read_text(
        tmp_path, "id,lat,lon,duration,address,notes\n1,18,98,30,12 Soi 3, Suthep,x\n"
    )
    assert "more cells than the header" in table.rejected[0].detail


def test_commas_in_cells_do_not_hide_the_separator(tmp_path):
    path = tmp_path / "c.csv"
    path.write_text("caregiver_id;days\nC1;Mon,Tue,Wed,Thu\nC2;Mon,Tue,Wed,Fri\n")
    assert read_caregivers(path).records[1].weekdays == {0, 1, 2, 4}


def test_stray_characters_and_text_guards_are_removed(tmp_path, clean):
    rows = [
        [f" {title}\u200b" for title in HEADER],
        ['="00017"', " มาลี\u00a0 ใจ\u200bมา ", *ROWS[0][2:]],
        ["'00204", *(f"\ufeff{cell}\t" for cell in ROWS[1][1:])],
    ]
    assert read_patients(write_text(tmp_path / "p.csv", rows)).records == clean


def test_totals_and_footers_are_skipped_but_a_person_never(tmp_path):
    table = read_text(
        tmp_path,
        "no,name,hn,lat,lon,duration\n,,,deg,deg,min\n1,A,7,18,98,30\nno,name,hn,lat,lon,duration\n"
        ",รวม ใจดี,8,18,98,30\n3,Malee\n4\nรวม,,,36,196,60\n",
    )
    assert [visit.patient_id for visit in table.records] == ["7", "8"]
    assert [row.name for row in table.rejected] == ["Malee"]


def test_a_matrix_comes_as_numbered_rows_of_text(tmp_path):
    rows = [[""], ["id", "centre", 17], ["centre", 0, 61.5], [17, 60, 0]]
    expected = [(2, ["id", "centre", "17"]), (3, ["centre", "0", "61.5"]), (4, ["17", "60", "0"])]
    assert list(read_grid(write_xlsx(tmp_path / "m.xlsx", rows))) == expected
    assert list(read_grid(write_text(tmp_path / "m.csv", rows, "\t", "utf-16"))) == expected
    commas = [["id", "a", "b"], ["a", "0,0", "61,5"], ["b", "60,0", "0,0"]]
    assert [row.cells for row in read_grid(write_text(tmp_path / "m.csv", commas, ";"))] == commas


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "is empty"),
        (b"\n,,\n", "is empty|no header"),
        (b"%PDF-1.7", "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged, has a password"),
        (b"SQLite format 3\0" + bytes(200), "cannot be read"),
        (b'{"type": "FeatureCollection", "features": [', "not valid JSON"),
        (b'{"patients": []}', "not a GeoJSON"),
        (b"<kml><Placemark>", "layer cannot be read"),
        (b"1,18.79,98.98,30\n", "no header row"),
    ],
)
def test_an_unreadable_file_is_named(tmp_path, content, complaint):
    path = tmp_path / "patients.dat"
    path.write_bytes(content)
    with pytest.raises(InputError, match=rf"patients\.dat.*({complaint})"):
        read_patients(path)


def test_a_zip_that_is_no_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "p.xlsx", "w") as archive:
        archive.writestr("letter.txt", "hello")
    with pytest.raises(InputError, match="not xlsx, xls or ods"):
        read_patients(tmp_path / "p.xlsx")


def placemark(name, point, **fields):
    data = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in fields.items())
    point = f"<Point><coordinates>{point}</coordinates></Point>" if point else ""
    return f"<Placemark><name>{name}</name><ExtendedData>{data}</ExtendedData>{point}</Placemark>"


def test_a_maps_folders_are_one_table_under_their_own_headers(tmp_path):
    fields = {"ระยะเวลา": 30, "วันเยี่ยม": "จ", "end": "10:00"}
    folders = {
        "North": placemark("มาลี", "98.98,18.79,0", id="017", **fields),
        "South": placemark("Pin", "98.9,18.7", id="018", ชื่อ="คำ", **fields)
        + placemark("Noi", "", id="019", **fields),
    }
    body = "".join(f"<Folder><name>{k}</name>{v}</Folder>" for k, v in folders.items())
    table = read_text(
        tmp_path, f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'
    )
    assert [
        (v.visit_id, v.name, v.lat, v.latest_s, v.recurrence.weekdays) for v in table.records
    ] == [
        ("017", "มาลี", 18.79, 36_000, {0}),
        ("018", "คำ", 18.7, 36_000, {0}),
    ]
    assert table.rejected[0].detail.startswith("patients.csv, sheet South, row 2, column geometry")


@pytest.mark.parametrize("encoding", ["utf-8", "cp874"])
@pytest.mark.filterwarnings("ignore:Normalized/laundered")
def test_a_zipped_shapefile_in_a_folder_with_no_cpg(tmp_path, encoding):
    import pyogrio.raw
    import shapely

    fields = {"patient_id": "017", "ชื่อ": "มาลี ใจมา", "duration_m": "30"}
    cells = [np.array([cell], dtype=object) for cell in fields.values()]
    point = shapely.to_wkb(shapely.points([[98.98, 18.79]]))
    options = {"geometry_type": "Point", "crs": "EPSG:4326", "encoding": encoding}
    pyogrio.raw.write(tmp_path / "h.shp", point, cells, [*fields], **options)

    def zipped(*suffixes):
        with zipfile.ZipFile(tmp_path / "h.zip", "w") as archive:
            archive.writestr("__MACOSX/gis/._h.shp", "")
            for suffix in suffixes:
                archive.write(tmp_path / f"h.{suffix}", f"gis/บ้าน.{suffix.upper()}")
        return tmp_path / "h.zip"

    (visit,) = read_patients(zipped("shp", "shx", "dbf", "prj")).records
    assert (visit.patient_id, visit.name, visit.duration_s) == ("017", "มาลี ใจมา", 1800)
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        read_patients(zipped("shp", "shx"))
    with pytest.raises(InputError, match="one part of a shapefile"):
        read_patients(tmp_path / "h.shp")
