import datetime as dt

import pytest

from hhc_planner import parse_number, parse_weekdays
from hhc_planner._tables.cells import CellError
from hhc_planner._tables.coordinates import parse_angle, parse_position
from hhc_planner._tables.dates import DateReader
from hhc_planner._tables.times import parse_duration
from hhc_planner._tables.when import WhenReader, parse_clock, parse_span
from tests.tables.files import cases


def seconds(clock):
    hours, minutes = clock.split(":")
    return int(hours) * 3600 + int(minutes) * 60


@pytest.mark.parametrize(
    ("text", "clock"),
    cases(
        {
            "08:30": "08:30|8:30:00|8.30|08.30 น.|8.30น|0830|830|083000|๐๘.๓๐ น.|8.3|8,3|8:30 AM"
            "|8.30 a.m.|8h30|0.354166666666667|1899-12-30 08:30:00|เวลา 08.30 น.|８：３０|8 : 30",
            "13:05": "1:05 PM|1:05pm|1.05 p.m.|13.05|1305|13:05 PM|1:05:00 PM",
            "08:00": "8|8.0|8.00|08|800|8 AM|8 น.|8 นาฬิกา",
            "08:05": "8.05|805",
            "00:15": "12:15 AM|0:15|0015",
            "12:00": "12 PM|12:00|เที่ยง",
            "24:00": "24:00|24.00|2400|1900-01-01|PT24H00M00S",
        }
    ),
)
def test_times(text, clock):
    assert parse_clock(text) == seconds(clock)


@pytest.mark.parametrize(
    "text",
    ["8.75", "8.6", "25:00", "8:60", "8:3", "8.305", "30", "0.5", "14:00 AM", "-8", "เช้า", "8 30"],
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(CellError):
        parse_clock(text)


@pytest.mark.parametrize(
    ("text", "span"),
    cases(
        {
            ("08:30", "10:00"): "08:30-10:00|08.30 – 10.00 น.|8.30 น. ถึง 10.00 น.|0830-1000"
            "|8:30 AM to 10 AM|8.3~10|๐๘.๓๐-๑๐.๐๐ น.|ตั้งแต่ 8.30 ถึง 10.00|from 8:30 to 10:00",
            ("13:00", "15:00"): "1-3 PM|1 PM - 3 PM|13-15",
            ("11:00", "13:00"): "11-1 PM",
            ("09:00", "09:00"): "9:00|1899-12-30 09:00:00",
            (None, "10:00"): "before 10:00|ก่อน 10.00 น.",
            ("13:00", None): "after 1 PM|หลัง 13.00",
            (None, None): "ทั้งวัน|Any time",
        }
    ),
)
def test_ranges(text, span):
    assert parse_span(text) == tuple(clock and seconds(clock) for clock in span)


@pytest.mark.parametrize(
    ("text", "minutes"),
    cases(
        {
            45: "45|45 นาที|๔๕ นาที|45 min|45m|45.0|45,0|0:45|00:45:00|45 น.|0.75 h|45 Minutes",
            90: "1:30|1 ชม. 30 นาที|1.5 ชม.|1,5 h|1.30 ชม.|1h30|1 ชั่วโมงครึ่ง|1 hr 30 mins|1:30 ชม.",
            60: "1 ชม.|1ชม|1 ชั่วโมง|1 hour|1 ช.ม.",
            30: "ครึ่งชั่วโมง|ครึ่ง ชม|0.0208333333333333",
            7.5: "7.5",
        }
    ),
)
def test_durations(text, minutes):
    assert parse_duration(text) == minutes * 60


@pytest.mark.parametrize("text", ["1.30", "1.5", "1.3 ชม.", "-5", "30-45", "45:00", "2000", "long"])
def test_doubtful_durations_are_refused(text):
    with pytest.raises(CellError):
        parse_duration(text)


@pytest.mark.parametrize(
    ("text", "date"),
    cases(
        {
            "2026-12-21": "2026-12-21|20261221|25691221|2569-12-21|21/12/2026|21/12/2569|21/12/69"
            "|21.12.26|21-12-2026|2026/12/21|21 ธ.ค. 2569|21 ธค 69|21ธ.ค.69|๒๑ ธันวาคม ๒๕๖๙"
            "|วันจันทร์ที่ 21 ธันวาคม พ.ศ. 2569|จ. 21 ธ.ค. 69|21 Dec 2026|21-Dec-26|Dec 21, 2026"
            "|Monday, 21st December 2026|2026-12-21 00:00:00|2026-12-21T09:00:00+07:00|46377"
            "|1969-12-21|21/12/2569 0:00|วันที่ 21/12/2569|20261221093000|21122569|21122026",
            "2024-02-29": "29/02/2567|29 ก.พ. 67|25670229",
            "2027-03-01": "1 มี.ค. 2570|1/3/2570|1 March 2027",
            "9999-12-31": "9999-12-31",
            None: "0000-00-00|00/00/0000|00000000|0000-00-00 00:00:00|1899-12-30|00:00",
        }
    ),
)
def test_dates(text, date):
    assert DateReader().parse(text) == (date and dt.date.fromisoformat(date))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("29/02/2568", "not a day"),
        ("31/04/2026", "not a day"),
        ("12/21/2026", "month first"),
        ("21/12", "with its year"),
        ("21/12/0226", "unlikely year"),
        ("1970-01-01", "empty date"),
        ("Tue 21 Dec 2026", "is a Monday"),
        ("2026-12-21, 2026-12-22", "one date"),
    ],
)
def test_bad_dates_are_refused_by_name(text, complaint):
    with pytest.raises(CellError, match=complaint):
        DateReader().parse(text)


def test_other_dates_of_the_table_settle_the_order():
    assert "2026-01-02" in DateReader(["01/02/2026"]).ambiguity("01/02/2026")
    assert DateReader(["01/02/2026", "21/02/2026"]).ambiguity("01/02/2026") is None
    assert DateReader(["01/02/2569"]).ambiguity("01/02/2569") is None
    with pytest.raises(CellError, match="Write 2026-02-01 or 2026-01-02"):
        DateReader(["01/02/2026", "02/21/2026"]).parse("01/02/2026")


@pytest.mark.parametrize(
    ("text", "meaning"),
    cases(
        {
            ((21, 22, 23), ()): "2026-12-21..2026-12-23|21/12/69-23/12/69|21-23 ธ.ค. 2569"
            "|21-23/12/2569|2026-12-21 2026-12-22;2026-12-23|21 Dec 2026 to 23 Dec 2026"
            "|2026-12-21/2026-12-23|2026-12-21 - 2026-12-23|20261221,20261222,20261223"
            "|21 ธ.ค. 69 ถึง 23 ธ.ค. 69|21/12/2569 22/12/2569 23/12/2569",
            ((27,), (5, 6)): "Sat Sun 2026-12-27|เสาร์-อาทิตย์, 27 ธ.ค. 69|27/12/2026; Sat; Sun"
            "|Sat, Sun, 27 Dec 2026|ส อา 27 ธ.ค. 69",
            ((21,), (6,)): "Sun, 21/12/2026|อาทิตย์; 21 ธ.ค. 69",
            ((21, 22), ()): "21, 22 Dec 2026",
            ((21,), ()): "วันจันทร์ที่ 21 ธันวาคม 2569|Mon 21 Dec 2026|46377|2026-12-21 00:00:00",
            ((), (2,)): "วันพุธ",
        }
    ),
)
def test_days_off(text, meaning):
    days, weekdays = meaning
    assert WhenReader().days_off(text).value[1::-1] == (
        {dt.date(2026, 12, d) for d in days},
        set(weekdays),
    )


@pytest.mark.parametrize("text", ["Sun 21 Dec 2026", "2026-12-23..2026-12-21", "Christmas", "5"])
def test_no_part_of_days_off_is_dropped(text):
    with pytest.raises(CellError):
        WhenReader().days_off(text)


@pytest.mark.parametrize(
    ("text", "days"),
    cases(
        {
            (0, 2, 4): "Mon Wed Fri|mon,wed;FRI|Mondays, Wednesdays and Fridays|Mon/Wed/Fri"
            "|Mon-Wed-Fri|จ พ ศ|จ.พ.ศ.|จ., พ., ศ.|จันทร์ พุธ ศุกร์|ทุกวันจันทร์ พุธ และศุกร์|จันทร์พุธศุกร์",
            (0, 1, 2, 3, 4): "Mon-Fri|Monday to Friday|จ-ศ|จ.-ศ.|วันจันทร์ถึงวันศุกร์|weekdays|Mon – Fri",
            (1, 3): "อ พฤ|อังคาร, พฤหัสบดี|Tues Thurs|อ. พฤหัสฯ",
            (5, 6, 0): "Sat-Mon|ส อา จ",
            (0, 1, 2, 3, 4, 5, 6): "daily|ทุกวัน|Mon-Sun|every day",
        }
    ),
)
def test_weekdays(text, days):
    assert parse_weekdays(text) == set(days)


@pytest.mark.parametrize("text", ["", "Mon Wde", "1 3 5", "month", "Mon-", "ทุกวันเว้นวัน", "พ.ค."])
def test_what_is_no_weekday_is_refused(text):
    with pytest.raises(ValueError, match="not a list of weekdays"):
        parse_weekdays(text)


@pytest.mark.parametrize(
    "text",
    [
        "18.79, 98.985",
        "18.79,98.985",
        "18.79 98.985",
        "(18.79; 98.985)",
        "18,79, 98,985",
        "18,79 98,985",
        "18,79,98,985",
        "lat: 18.79 lng: 98.985",
        "๑๘.๗๙, ๙๘.๙๘๕",
        "18°47'24.0\"N 98°59'06.0\"E",
        "18° 47′ 24″ N, 98° 59′ 6″ E",
        "18°47'24\"N98°59'06\"E",
        "N 18°47.4' E 98°59.1'",
        "N18.79 E98.985",
        "98.985E 18.79N",
        "18.79° N, 98.985° E",
        "18°47'24\" 98°59'06\"",
        "18 47 24 N 98 59 6 E",
        "18°47'24\"เหนือ 98°59'06\"ตะวันออก",
        "POINT (98.985 18.79)",
        "geo:18.79,98.985?z=17",
        "https://www.google.com/maps/@18.79,98.985,17z",
        "https://maps.google.com/?q=18.79,98.985",
        "https://www.google.com/maps/search/?api=1&query=18.79%2C98.985",
        "https://www.google.com/maps/search/18.79,+98.985?entry=tts",
        "https://www.google.co.th/maps/place/Wat/@18.7,98.9,15z/data=!3m1!8m2!3d18.79!4d98.985",
        "https://www.google.com/maps/place/18%C2%B047'24.0%22N+98%C2%B059'06.0%22E/@18.7,98.9,17z",
        "https://www.google.com/maps/dir/18.7,98.9/18.79,98.985/@18.75,98.95,14z",
        "https://www.google.com/maps/dir/?api=1&origin=18.7,98.9&destination=18.79,98.985",
        "7MCWQXRP+22",
        "7mcwqxrp+22 Chiang Mai",
        "https://plus.codes/7MCWQXRP+22",
    ],
)
def test_positions(text):
    assert parse_position(text) == pytest.approx((18.79, 98.985), abs=1e-4)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("https://maps.app.goo.gl/abc123", "holds no coordinates"),
        ("https://www.google.com/maps/dir/18.7,98.9/Wat+Ket/@18.75,98.95,14z", "no coordinates"),
        ("QXRP+22 Chiang Mai", "not a full plus code"),
        ("18,790123", "not one point"),
        ("18°67'N 98°59'E", "not one point"),
        ("Polygon", "not one point"),
    ],
)
def test_what_is_no_position_is_refused(text, complaint):
    with pytest.raises(CellError, match=complaint):
        parse_position(text)


def test_south_and_west_are_negative():
    assert parse_position("33°30'S 70°45'W") == parse_position("-33.5, -70.75") == (-33.5, -70.75)
    assert parse_angle("-0°30'") == -0.5


def test_numbers():
    spellings = ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "๑๒๓๔.๕", "1.2345E+03"]
    assert set(map(parse_number, spellings)) == {1234.5}
    for text in ("1,234", "nan", "inf", "1_0", "9" * 400, "9" * 100_000 + "x"):
        with pytest.raises(CellError):
            parse_number(text)
