"""The columns of both tables, and the headers under which they come.

Where a file has two headers for one column, the one listed first here is read.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Schema:
    """The columns that one kind of table can have, and those that it must have."""

    kind: str  # whom a row is about
    id_column: str  # every row that is about somebody has it
    aliases: dict[str, str]  # by column: its other headers, with commas between
    required: tuple[tuple[str, ...], ...]  # one column of each group

    def headers(self, column: str) -> list[str]:
        return [column, *filter(None, map(str.strip, self.aliases[column].split(",")))]


CITIZEN_ID = (
    "citizen id, national id, id card, cid, เลขบัตรประชาชน, เลขประจำตัวประชาชน, "
    "เลขบัตรประจำตัวประชาชน, เลขที่บัตรประชาชน, หมายเลขบัตรประชาชน, รหัสบัตรประชาชน, บัตรประชาชน, "
    "เลขประชาชน, เลขบัตร, เลข 13 หลัก"
)
# In the order in which an address is written, each with the word that leads it.
ADDRESS_PARTS = {
    "house_no": ("", "house number, hno, บ้านเลขที่, เลขที่บ้าน"),
    "moo": ("หมู่ ", "village no, หมู่, หมู่ที่, ม."),
    "village": ("", "หมู่บ้าน, ชื่อหมู่บ้าน, บ้าน, ชุมชน"),
    "soi": ("ซ.", "lane, ซอย"),
    "road": ("ถ.", "street, ถนน"),
    "subdistrict": ("ต.", "tambon, ตำบล, ต."),
    "district": ("อ.", "amphoe, อำเภอ"),
    "province": ("จ.", "changwat, จังหวัด"),
    "postcode": ("", "postal code, zip, รหัสไปรษณีย์"),
}

POSITION_COLUMNS = ("lat", "lon", "x", "y", "location", "geometry")
MINUTE_COLUMNS = ("duration_min", "break_min", "gap_min", "gap_max_min", "late_min")
# By kind of table: the column of absences, and those of one absence's first and last day.
ABSENCE_COLUMNS = {
    "patient": ("away", "away_from", "away_to"),
    "caregiver": ("days_off", "leave_from", "leave_to"),
}

_PERSON = {
    "name": "full name, ชื่อ-สกุล, ชื่อ-นามสกุล, ชื่อและนามสกุล, ชื่อ, first name, fname, placemark",
    "title": "prefix, prename, pname, คำนำหน้า, คำนำหน้าชื่อ, คำนำหน้านาม",
    "surname": "last name, lname, นามสกุล, สกุล",
    "lat": "latitude, ละติจูด, ละติจุด, ลัตติจูด, เส้นรุ้ง, home lat, gps lat",
    "lon": "longitude, lng, long, ลองจิจูด, ลองติจูด, ลองจิจุด, เส้นแวง, home lon, gps lon",
    "x": "xgis, gis x, coord x, พิกัด x, easting, utm x, utm e",
    "y": "ygis, gis y, coord y, พิกัด y, northing, utm y, utm n",
    "location": (
        "lat lon, lat lng, lat long, latitude longitude, coordinates, coordinate, coords, gps, "
        "pin, google maps, google map, map link, map, maps, plus code, พิกัด, พิกัดบ้าน, พิกัด gps, "
        "แผนที่, ที่ตั้ง"
    ),
    "geometry": "wkt, geom",
    "skills": "skill, required skills, qualifications, ทักษะ, ความสามารถ",
    "active": "is active, ใช้งาน, ยังอยู่",
}

PATIENTS = Schema(
    kind="patient",
    id_column="patient_id",
    aliases={
        "patient_id": (
            "hn, pid, patient no, patient code, mrn, รหัสผู้ป่วย, เลขที่ผู้ป่วย, เลขประจำตัวผู้ป่วย, "
            "เลข hn, รหัสคนไข้, id, รหัส, " + CITIZEN_ID
        ),
        "visit_id": "vn, visit no, รหัสการเยี่ยม, รหัสเยี่ยม",
        **_PERSON,
        "name": f"patient name, ชื่อผู้ป่วย, ชื่อคนไข้, {_PERSON['name']}, ชื่อผู้รับบริการ",
        "duration_min": (
            "duration, duration mins, duration minutes, minutes, service min, service time, "
            "visit duration, ระยะเวลา, ระยะเวลา นาที, ระยะเวลาเยี่ยม, เวลาที่ใช้, นาที"
        ),
        "earliest": (
            "earliest start, earliest time, window start, start time, time from, from, start, "
            "เวลาเริ่ม, เวลาเริ่มต้น, ตั้งแต่เวลา, เร็วที่สุด, ตั้งแต่, เริ่ม, time window start"
        ),
        "latest": (
            "latest start, latest time, window end, end time, time to, to, end, "
            "เวลาสิ้นสุด, ถึงเวลา, ช้าที่สุด, ไม่เกิน, ถึง, สิ้นสุด, time window end"
        ),
        "window": "time window, visit time, time, ช่วงเวลา, เวลาเยี่ยม, เวลานัด, เวลา",
        "days": "weekdays, weekday, visit days, day, วันเยี่ยม, วันในสัปดาห์, วัน",
        "date": "visit date, appointment date, วันที่เยี่ยม, วันที่นัด, วันนัด, วันที่",
        "start_date": "date start, date from, from date, วันที่เริ่ม, วันที่เริ่มต้น, วันเริ่ม, วันเริ่มต้น",
        "end_date": "date end, date to, to date, วันที่สิ้นสุด, วันสิ้นสุด",
        "frequency": (
            "visit frequency, freq, how often, ความถี่, ความถี่ในการเยี่ยม, ความถี่การเยี่ยม, "
            "ความถี่ในการเยี่ยมบ้าน, ความถี่เยี่ยม, รอบการเยี่ยม, รอบเยี่ยม"
        ),
        "last_visit": (
            "last visit date, last visited, last seen, previous visit, เยี่ยมล่าสุด, วันที่เยี่ยมล่าสุด, "
            "วันเยี่ยมล่าสุด, เยี่ยมครั้งล่าสุด, วันที่เยี่ยมครั้งล่าสุด, เยี่ยมครั้งก่อน, วันที่เยี่ยมครั้งก่อน, "
            "เยี่ยมครั้งสุดท้าย, วันที่เยี่ยมครั้งสุดท้าย"
        ),
        "next_visit": (
            "next visit date, next appointment, next appointment date, next due, นัดครั้งต่อไป, "
            "วันนัดครั้งต่อไป, วันที่นัดครั้งต่อไป, นัดครั้งถัดไป, วันนัดครั้งถัดไป, วันนัดถัดไป, นัดครั้งหน้า, "
            "เยี่ยมครั้งต่อไป, วันเยี่ยมครั้งต่อไป, วันที่เยี่ยมครั้งต่อไป, นัดเยี่ยมครั้งต่อไป, วันนัดเยี่ยมครั้งต่อไป, "
            "เยี่ยมครั้งถัดไป, วันนัดเยี่ยม"
        ),
        "flex_days": "flex, flexible days, วันยืดหยุ่น, ยืดหยุ่น, เลื่อนได้, จำนวนวันที่เลื่อนได้",
        "away": (
            "away dates, dates away, ไม่อยู่, ไม่อยู่บ้าน, วันที่ไม่อยู่, ช่วงที่ไม่อยู่, งดเยี่ยม, วันงดเยี่ยม, วันที่งดเยี่ยม"
        ),
        "away_from": "ไม่อยู่ตั้งแต่, งดเยี่ยมตั้งแต่",
        "away_to": "away until, ไม่อยู่ถึง, งดเยี่ยมถึง",
        "status": (
            "patient status, visit status, case status, discharge status, สถานะ, สถานะผู้ป่วย, "
            "สถานะนัด, สถานะการนัด, สถานะการเยี่ยม, สถานะการดูแล, สถานะปัจจุบัน, สถานะการจำหน่าย"
        ),
        "discharge_date": (
            "date of discharge, date discharged, discharged, discharged on, ddischarge, "
            "วันที่จำหน่าย, วันจำหน่าย, จำหน่าย, วันที่ปิดเคส, วันที่ยุติการดูแล"
        ),
        "death_date": (
            "date of death, died, died on, dead, deceased, ddeath, วันที่เสียชีวิต, วันเสียชีวิต, "
            "เสียชีวิต, วันที่ตาย"
        ),
        "on_closed_days": "on holidays, เยี่ยมวันหยุด, เยี่ยมในวันหยุด, รวมวันหยุด, ไม่เว้นวันหยุด",
        "after": "after visit, after visit id, หลังการเยี่ยม, หลังรหัสเยี่ยม, ต่อจาก, หลังจาก",
        "gap_min": "gap, min gap, least gap, ห่างอย่างน้อย, เว้นอย่างน้อย, ระยะห่างต่ำสุด",
        "gap_max_min": "gap max, max gap, ห่างไม่เกิน, เว้นไม่เกิน, ระยะห่างสูงสุด",
        "same_caregiver": "ผู้ดูแลคนเดียวกัน, ผู้ดูแลคนเดิม, คนเดียวกัน",
        "needs_after": "only if after, ต้องทำต่อจากกัน, ต้องมีการเยี่ยมก่อนหน้า",
        "late_min": "may be late, max late, สายได้, สายได้ไม่เกิน, ช้าได้, ช้าได้ไม่เกิน",
        "demand": "load, ปริมาณ",
        "priority": "urgency, ความสำคัญ, ลำดับความสำคัญ, ความเร่งด่วน",
        "staff": "staff needed, จำนวนเจ้าหน้าที่, จำนวนผู้ดูแล, จำนวนคน",
        "caregiver": "required caregiver, caregiver id, รหัสผู้ดูแล, ผู้ดูแล",
        "preferred_caregiver": "preferred, ผู้ดูแลที่ต้องการ, ผู้ดูแลประจำ",
        "excluded_caregivers": "excluded caregiver, excluded, ผู้ดูแลที่ไม่ต้องการ, ยกเว้นผู้ดูแล",
        "address": "addr, ที่อยู่",
        **{part: headers for part, (_, headers) in ADDRESS_PARTS.items()},
        "phone": "telephone, tel, phone number, mobile, โทรศัพท์, เบอร์โทรศัพท์, เบอร์โทร, โทร, มือถือ",
        "care": (
            "care needed, care to give, procedure, การดูแล, กิจกรรมการดูแล, กิจกรรมการพยาบาล, "
            "การพยาบาล, หัตถการ, สิ่งที่ต้องทำ"
        ),
        "notes": "note, remarks, remark, comments, comment, หมายเหตุ",
    },
    required=(
        ("patient_id",),
        ("lat", "y", "location", "geometry"),
        ("lon", "x", "location", "geometry"),
        ("duration_min",),
    ),
)

CAREGIVERS = Schema(
    kind="caregiver",
    id_column="caregiver_id",
    aliases={
        "caregiver_id": (
            "staff id, employee id, nurse id, cg id, รหัสผู้ดูแล, รหัสเจ้าหน้าที่, รหัสพนักงาน, "
            "id, รหัส, caregiver, " + CITIZEN_ID
        ),
        **_PERSON,
        "name": "caregiver name, ชื่อผู้ดูแล, ชื่อเจ้าหน้าที่, " + _PERSON["name"],
        "shift_start": "start time, start, from, เวลาเริ่มงาน, เวลาเข้างาน, เริ่มงาน, เข้างาน, เวลาเริ่ม",
        "shift_end": "end time, end, to, เวลาเลิกงาน, เวลาออกงาน, เลิกงาน, ออกงาน, เวลาสิ้นสุด",
        "shift": "working hours, เวลาทำงาน, เวลาปฏิบัติงาน",
        "days": "working days, work days, weekdays, วันทำงาน, วันปฏิบัติงาน, วัน",
        "days_off": "day off, leave, off, วันหยุด, วันลา",
        "leave_from": "leave start, leave start date, ลาตั้งแต่, ลาตั้งแต่วันที่, วันเริ่มลา, วันที่เริ่มลา, เริ่มลา",
        "leave_to": (
            "leave until, leave end, leave end date, ลาถึง, ลาถึงวันที่, วันสิ้นสุดลา, วันสิ้นสุดการลา, "
            "วันที่สิ้นสุดการลา"
        ),
        "status": "staff status, employment status, สถานะ, สถานะการทำงาน, สถานะการปฏิบัติงาน",
        "start_date": "first day, วันที่เริ่มงาน, วันเริ่มงาน",
        "end_date": "last day, resignation date, วันที่ลาออก, วันลาออก, วันทำงานวันสุดท้าย, วันที่พ้นสภาพ",
        "work_date": "duty date, shift date, วันที่ปฏิบัติงาน, วันที่ทำงาน, วันที่ขึ้นเวร",
        "busy": "busy times, meetings, meeting, ติดงาน, ติดภารกิจ, ไม่ว่าง, เวลาไม่ว่าง, ประชุม",
        "on_closed_days": "on holidays, works holidays, ทำงานวันหยุด, เวรวันหยุด, ขึ้นเวรวันหยุด",
        "vehicle": "transport, พาหนะ, ยานพาหนะ, รถ, ประเภทรถ, รถที่ใช้",
        "capacity": "ความจุ",
        "max_visits": "maximum visits, จำนวนเยี่ยมสูงสุด, เยี่ยมสูงสุด",
        "break_min": "break, break minutes, break duration, เวลาพัก, ระยะเวลาพัก, พัก",
        "break_earliest": "break start, break from, เริ่มพัก, พักตั้งแต่",
        "break_latest": "break end, break to, สิ้นสุดพัก, พักถึง",
        "break_window": "ช่วงพัก, ช่วงเวลาพัก",
    },
    required=(("caregiver_id",),),
)

OUTCOMES = Schema(
    kind="outcome",
    id_column="date",
    aliases={
        **{column: PATIENTS.aliases[column] for column in ("date", "visit_id", "patient_id")},
        "outcome": "result, status, ผลการเยี่ยม, ผล, สถานะ",
        "start": "start time, arrived, เวลาเริ่ม, เริ่ม, เวลาถึง",
        "end": "end time, left, เวลาสิ้นสุด, สิ้นสุด, เวลาเสร็จ, เสร็จ",
        "caregiver_id": "caregiver, by, staff id, รหัสผู้ดูแล, รหัสเจ้าหน้าที่, ผู้ดูแล, ผู้เยี่ยม",
        "reason": "notes, note, remarks, เหตุผล, สาเหตุ, หมายเหตุ",
        "event": "",
        "undone": "",
        "details": "",
    },
    required=(("date",), ("visit_id", "patient_id"), ("outcome",)),
)
