"""Random schedules, each written in one of its many spellings. Nothing here uses the grammar."""

import datetime as dt
from random import Random

from hhc_planner import Busy, DateRange, Frequency
from hhc_planner._tables.when import Days, DaysOff, WorkingHours

HOUR = 3600
WEEKDAYS = {
    "en": "Mon Monday|Tue Tues Tuesday|Wed Wednesday|Thu Thurs Thursday|Fri Friday|Sat Saturday"
    "|Sun Sunday",
    "th": "จ. จันทร์ วันจันทร์|อังคาร วันอังคาร|พ. พุธ วันพุธ|พฤ. พฤหัส วันพฤหัสบดี|ศ. ศุกร์ วันศุกร์"
    "|ส. เสาร์ วันเสาร์|อา. วันอาทิตย์",
}
THAI_MONTHS = (
    "ม.ค. มกราคม|ก.พ. กุมภาพันธ์|มี.ค. มีนาคม|เม.ย. เมษายน|พ.ค. พฤษภาคม|มิ.ย. มิถุนายน|ก.ค. กรกฎาคม"
    "|ส.ค. สิงหาคม|ก.ย. กันยายน|ต.ค. ตุลาคม|พ.ย. พฤศจิกายน|ธ.ค. ธันวาคม"
)
THAI_DIGITS = str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")


class Writer:
    """Each method that is named after a column gives a cell and its meaning."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.language = self.pick("en", "th")

    def pick(self, *choices):
        return self.random.choice(choices)

    def either(self, english, thai):
        return self.pick(*(english if self.language == "en" else thai).split("|"))

    def cell(self, column):
        text, meaning = getattr(self, column)()
        return self.pick(text, text, text.upper(), text.translate(THAI_DIGITS)), meaning

    def name(self, day):
        return self.pick(*WEEKDAYS[self.language].split("|")[day].split())

    def weekdays(self):
        days = sorted(self.random.sample(range(7), self.random.randint(1, 3)))
        names, (first, last) = list(map(self.name, days)), sorted(self.random.sample(range(7), 2))
        through = self.either("-| to | thru ", "-|ถึง| - ")
        return self.pick(
            (self.either(" |, |/| and | & ", " |, |/| และ").join(names), {*days}),
            (self.either("every ", "ทุก") + " ".join(names), {*days}),
            (self.name(first) + through + self.name(last), {*range(first, last + 1)}),
            (self.either("daily except ", "ทุกวัน ยกเว้น") + " ".join(names), {*range(7)} - {*days}),
        )

    def a_date(self):
        return dt.date(2027, 1, 1) + dt.timedelta(self.random.randrange(600))

    def month_and_year(self, day):
        if self.language == "en":
            return self.pick(f"{day:%b}", f"{day:%B}"), str(day.year)
        month = self.pick(*THAI_MONTHS.split("|")[day.month - 1].split())
        return month, self.pick(f"{day.year + 543}", f"{day.year - 1957}", f"พ.ศ. {day.year + 543}")

    def date(self, day):
        month, year = self.month_and_year(day)
        other = (
            f"{month} {day.day}, {year}"
            if self.language == "en"
            else f"{day:%d.%m}.{day.year + 543}"
        )
        return self.pick(
            str(day), f"{day.day}/{day.month}/{day.year + 543}", f"{day.day} {month} {year}", other
        )

    def one_day(self):
        day = self.a_date()
        name, date = self.name(day.weekday()), self.date(day)
        return self.pick(date, f"{name} {date}", f"{date} ({name})"), day

    def dates(self):
        first = self.a_date()
        last = first + dt.timedelta(self.random.randint(1, 25))
        start = f"{first.day}" + f" {self.month_and_year(first)[0]}" * (first.month != last.month)
        through = self.either(" - |..| to | until ", " - | ถึง | จนถึง ")
        lead, until = self.either("from ", "ตั้งแต่ "), self.either(" to |, until ", " ถึง |, ถึง ")
        text = self.pick(
            self.date(first) + through + self.date(last),
            f"{start}{through}{last.day} {' '.join(self.month_and_year(last))}",
            lead + self.date(first) + until + self.date(last),
        )
        return text, DateRange(first, last)

    def time(self, time_s):
        hour, minute = divmod(time_s // 60, 60)
        spoken = f"บ่าย {hour - 12} โมง" if hour > 12 else "เที่ยง" if hour == 12 else f"{hour} โมง"
        if self.language == "en":
            spoken = f"{(hour - 1) % 12 + 1}{':30' * bool(minute)} {'pm' if hour > 11 else 'am'}"
        elif minute:
            spoken += "ครึ่ง"
        return self.pick(f"{hour:02}:{minute:02}", f"{hour}.{minute:02}", spoken)

    def hours(self, earliest=7, latest=15):
        start_s = self.random.randrange(earliest * HOUR, latest * HOUR, HOUR // 2)
        end_s = start_s + self.pick(1, 2, 3) * HOUR
        through = self.either("-| - | to ", "-| - | ถึง ")
        return self.time(start_s) + through + self.time(end_s), (start_s, end_s)

    def label(self):
        return self.either("training|diabetes clinic|AL", "อบรม|คลินิกเบาหวาน|ประชุม อสม.")

    def days(self):
        (text, days), day, nth = self.weekdays(), self.random.randrange(6), self.pick(1, 2, 3, 4)
        name, ordinal = (
            self.name(day),
            self.pick(*["1st first", "2nd second", "3rd third", "4th"][nth - 1].split()),
        )
        monthly = self.either(
            f"{ordinal} {name} of the month", f"{name}ที่ {nth} ของเดือน|{name} สัปดาห์ที่ {nth}"
        )
        alternate = self.either(
            f"every other {name}|{name} fortnightly", f"{name}เว้น{name}|{name} ทุก 2 สัปดาห์"
        )
        return self.pick(
            (text, Days(frozenset(days))),
            (text, Days(frozenset(days))),
            (monthly, Days(frozenset({day}), weeks_of_month=frozenset({nth}))),
            (alternate, Days(frozenset({day}), every_weeks=2)),
        )

    def frequency(self):
        n, (per, thai) = self.pick(2, 3, 4), self.pick(("week", "สัปดาห์"), ("month", "เดือน"))
        counted = self.either(
            f"{n}/{per}|{n} times a {per}|{n}x {per}ly", f"{thai}ละ {n} ครั้ง|{n} ครั้ง/{thai}"
        )
        spaced = self.either(
            f"every {n} weeks|q{n}w|every {7 * n} days", f"ทุก {n} สัปดาห์|{n} อาทิตย์ครั้ง"
        )
        text, frequency = self.pick(
            (counted, Frequency(per=per, visits=n)), (spaced, Frequency(per="days", days=7 * n))
        )
        return text, Days(frequency=frequency)

    def window(self):
        (early, first), (late, second) = self.hours(7, 9), self.hours(13, 15)
        return self.pick(
            (early, (first,)),
            (late, (second,)),
            (early + self.either(", | or |; ", ", | หรือ ") + late, (first, second)),
            (self.either("before |by ", "ก่อน ") + self.time(first[1]), ((None, first[1]),)),
            (self.either("after ", "หลัง ") + self.time(second[0]), ((second[0], None),)),
        )

    def shifts(self):
        (early, first), (late, second), (names, days) = (
            self.hours(7, 9),
            self.hours(13, 15),
            self.weekdays(),
        )
        return self.pick(
            (early, (WorkingHours(spans=(first,)),)),
            (f"{early}, {late}", (WorkingHours(spans=(first, second)),)),
            (f"{names} {late}", (WorkingHours(days, (second,)),)),
        )

    def away(self):
        (text, dates), (single, day) = self.dates(), self.one_day()
        return self.pick(
            (text, (dates,)),
            (f"{text} ({self.label()})", (dates,)),
            (single, ((day, day),)),
            (self.either("from |since ", "ตั้งแต่ ") + self.date(day), ((day, dt.date.max),)),
        )

    def days_off(self):
        (text, (first, last)), (single, day), (names, days) = (
            self.dates(),
            self.one_day(),
            self.weekdays(),
        )
        dates = frozenset(first + dt.timedelta(n) for n in range((last - first).days + 1))
        afternoon = Busy(start_s=12 * HOUR, end_s=24 * HOUR, date=day, off_duty=True)
        return self.pick(
            (f"{names}; {text}", DaysOff(frozenset(days), dates)),
            (f"{self.label()} {text}", DaysOff(dates=dates)),
            (single, DaysOff(dates=frozenset({day}))),
            (
                f"{single} {self.either('PM|afternoon', 'บ่าย|ครึ่งวันบ่าย')}",
                DaysOff(hours=(afternoon,)),
            ),
        )

    def busy(self):
        hours, (start_s, end_s) = self.hours()
        (names, days), (single, day) = self.weekdays(), self.one_day()
        text, when = self.pick((names, {"weekdays": frozenset(days)}), (single, {"date": day}))
        cell = self.pick(f"{text} {hours}", f"{hours} ({text})", f"{self.label()} {text} {hours}")
        return cell, (Busy(start_s=start_s, end_s=end_s, **when),)
