"""Writing a table in each format, as the programs that users have would."""

import csv
import datetime as dt
import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from hhc_planner import Calendar, Visit

CENTRE = (18.7883, 98.9853)
HEADER = ["patient_id", "name", "lat", "lon", "earliest", "latest", "duration_min"]
ROWS = [
    ["00017", "มาลี ใจมา", "18.791", "98.981", "08:30", "10:00", "30"],
    ["00204", "อินสม คำมูล", "18.802", "98.972", "13:05", "15:00", "45"],
]


def write_text(path, rows, delimiter=",", encoding="utf-8", newline="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def write_xlsx(path, rows, adjust=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    if adjust:
        adjust(book.active)
    book.save(path)
    return path


def write_sheets(path, sheets, hidden=()):
    """A workbook from the `grid` text of each sheet, by name."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in grid(text):
            sheet.append(row)
    book.save(path)
    return path


def write_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    styles = {dt.time: "hh:mm", dt.date: "dd/mm/yyyy"}
    styles = {kind: xlwt.easyxf(num_format_str=code) for kind, code in styles.items()}
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, styles.get(type(cell), xlwt.Style.default_style))
    book.save(path)
    return path


def ods_cell(cell):
    match cell:
        case "":
            return "<table:table-cell/>"
        case str():
            value = '"string"'
        case dt.time():
            value = f'"time" office:time-value="PT{cell:%HH%MM%SS}"'
        case dt.date():
            value = f'"date" office:date-value="{cell}"'
        case _:
            value = f'"float" office:value="{cell}"'
    text = f"<text:p>{escape(str(cell))}</text:p>"
    return f"<table:table-cell office:value-type={value}>{text}</table:table-cell>"


def write_ods(path, rows, more_xml=""):
    body = "".join(f"<table:table-row>{''.join(map(ods_cell, r))}</table:table-row>" for r in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sheet1">{body}{more_xml}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def write_html(path, rows):
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>\n" for row in rows
    )
    path.write_text(f"<html><body><table>{body}</table></body></html>", encoding="utf-8")
    return path


def write_records(path, defaults, *records):
    """One row for each record: the defaults, with what the record changes."""
    rows = [defaults | record for record in records]
    header = list(dict.fromkeys(column for row in rows for column in row))
    return write_text(path, [header, *([row.get(c, "") for c in header] for row in rows)])


def write_patients(folder, *records):
    defaults = {"patient_id": "", "lat": "18.79", "lon": "98.98", "duration_min": "30"}
    numbered = ({"patient_id": f"P{n}"} | each for n, each in enumerate(records, start=1))
    return write_records(folder / "patients.csv", defaults, *numbered)


def write_caregivers(folder, *records):
    numbered = ({"caregiver_id": f"C{n}"} | each for n, each in enumerate(records, start=1))
    return write_records(folder / "caregivers.csv", {}, *numbered)


def cases(table):
    """Each spelling, between bars, with what it means."""
    return [(text, meaning) for meaning, texts in table.items() for text in texts.split("|")]


def places(table, severity):
    return [(each.row, each.column) for each in table.findings if each.severity == severity]


def grid(text):
    """Rows from lines of cells between bars. `@` stands for a home and a duration."""
    lines = [line.strip() for line in text.strip().split("\n")]
    return [
        line.replace("@@", "lat|lon|duration").replace("@", "18.79|98.98|30").split("|")
        for line in lines
    ]


def week_of(table):
    """For each id, the days from Monday 21 December 2026 on which it is due or on duty."""
    days = {}
    for number in range(21, 28):
        date = dt.date(2026, 12, number)
        for record in table.records:
            if isinstance(record, Visit):
                its_id, is_on = record.patient_id, Calendar().is_due(record.recurrence, date)
            else:
                its_id, is_on = record.caregiver_id, Calendar().on_duty([record], date)
            days[its_id] = days.get(its_id, "") + (f" {date:%a}"[:3] if is_on else "")
    every_day = " Mo Tu We Th Fr Sa Su"
    return "; ".join(its_id + (" daily" if on == every_day else on) for its_id, on in days.items())
