"""Positions as people write and paste them. A pair comes out in degrees, latitude first."""

import math
import re
from urllib.parse import unquote_plus

from openlocationcode import openlocationcode

from .._messages import Message
from .cells import CellError, plain

Position = tuple[float, float]

_EARTH_RADIUS_KM = 6371.0
_NUMBER = r"\d+(?:[.,]\d+)?"
_USUAL_DEGREES = re.compile(r"[0-9]+\.[0-9]+")  # as nearly every cell is, and quick to read
_DEGREES = re.compile(rf"[+-]?{_NUMBER}(?:e[+-]\d\d?)?")
_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[+-])?(?P<degrees>{_NUMBER}) ?(?:°|d|deg|องศา|:)? ?"
    rf"(?:(?<![\d.,])(?P<minutes>{_NUMBER}) ?(?:'|ลิปดา|:)? ?"
    rf"(?:(?<![\d.,])(?P<seconds>{_NUMBER}) ?(?:\"|''|[พฟ]ิลิปดา)?)?)? ?(?P<after>[nsew])?"
)
_THAI_SIDES = {"เหนือ": "n", "ใต้": "s", "ตะวันออก": "e", "ตะวันตก": "w"}
_PAIR = r"(-?\d+\.\d+), *(-?\d+\.\d+)"
# The pin comes before the middle of the view, which follows the @.
_IN_A_LINK = tuple(
    re.compile(pattern)
    for pattern in (
        r".*!3d(-?\d+\.\d+)!4d(-?\d+\.\d+)",
        rf".*[?&](?:q|query|destination|daddr)=(?:loc: ?)?{_PAIR}",
        rf"(?:.*/|geo:){_PAIR}",
        r".*[?&]mlat=(-?\d+\.\d+)&mlon=(-?\d+\.\d+)",
        rf"(?!.*/dir/).*(?:@|[?&](?:ll|center)=){_PAIR}",
    )
)
_LINK = re.compile(r"https?://|geo:|www\.|goo\.gl|google\.")
_PLUS_CODE = re.compile(r"(?<!\w)[2-9cfghjmpqrvwx]{4,8}\+[2-9cfghjmpqrvwx]{2,7}(?!\w)")
_WKT_POINT = re.compile(r"point ?z? ?\( ?(-?[\d.]+) (-?[\d.]+)(?: -?[\d.]+)? ?\)")
_LABELS = re.compile(r"(?:lat(?:itude)?|lon(?:gitude|g)?|lng) ?[:=]? ?|[()\[\]]")
_LONGEST_PAIR_CHARS = 80


def distance_km(a: Position, b: Position) -> float:
    lat_a, lat_b, across = math.radians(a[0]), math.radians(b[0]), math.radians(b[1] - a[1])
    haversine = math.sin((lat_b - lat_a) / 2) ** 2
    haversine += math.cos(lat_a) * math.cos(lat_b) * math.sin(across / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(1, max(0, haversine))))


def is_on_earth(position: Position) -> bool:
    return abs(position[0]) <= 90 and abs(position[1]) <= 180


def parse_angle(text: str) -> float:
    """Read one coordinate, in decimal degrees or in degrees, minutes and seconds."""
    if _USUAL_DEGREES.fullmatch(text):
        return float(text)
    if (angle := _angle(plain(text))) is None:
        raise CellError(Message("cells.not_coordinate"))
    return angle[0]


def parse_position(text: str) -> Position:
    """Read a pair of coordinates, a map link, a plus code or a WKT point."""
    text = plain(text)
    if _LINK.search(text):
        return _in_link(text)
    if code := _PLUS_CODE.search(text):
        return _plus_code(code[0])
    if point := _WKT_POINT.fullmatch(text):
        return parse_angle(point[2]), parse_angle(point[1])
    if position := _pair(_LABELS.sub("", text).strip()):
        return position
    raise CellError(Message("cells.not_point"))


def _angle(text: str) -> tuple[float, str] | None:
    """Read an angle as degrees, with the letter of the compass if it has one."""
    if _DEGREES.fullmatch(text):
        return float(text.replace(",", ".")), ""
    for word, letter in _THAI_SIDES.items():
        text = text.replace(word, letter)
    if not (found := _ANGLE.fullmatch(text)) or (found["before"] and found["after"]):
        return None
    parts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    numbers = [float(part.replace(",", ".")) for part in parts]
    if not all(map(str.isdecimal, parts[:-1])) or any(number >= 60 for number in numbers[1:]):
        return None
    degrees = sum(number / 60**place for place, number in enumerate(numbers))
    side = found["before"] or found["after"] or ""
    return -degrees if found["sign"] == "-" or side in ("s", "w") else degrees, side


def _pair(text: str) -> Position | None:
    """Cut the text into two angles, if there is just one way to do so."""
    if found := re.fullmatch(_PAIR, text):
        return float(found[1]), float(found[2])
    if len(text) > _LONGEST_PAIR_CHARS or _angle(text):
        return None
    for separator in (r" ?[;/] ?|, ", r"(?<=[nsew]) ?(?=\d)| (?=[nsew] ?\d)", " ", ","):
        readings = set()
        for cut in re.finditer(separator, text):
            first, second = _angle(text[: cut.start()]), _angle(text[cut.end() :])
            if first and second:
                east_first = first[1] in ("e", "w")
                readings.add((second[0], first[0]) if east_first else (first[0], second[0]))
        if len(readings) == 1:
            return readings.pop()
    return None


def _in_link(link: str) -> Position:
    """Find the point that a link to a map is about, or else the middle of its view."""
    spaced = plain(unquote_plus(link))
    place = re.search(r"(?:/place/|/search/|[?&](?:q|query)=)([^/&]+)", spaced)
    for pattern in _IN_A_LINK[:-1]:
        if (found := pattern.match(spaced)) and _is_destination(spaced, found):
            return float(found[1]), float(found[2])
    if place and (position := _pair(place[1])):
        return position
    code = _PLUS_CODE.search(link.replace("%2b", "+"))
    if code and openlocationcode.isFull(code[0]):
        return _plus_code(code[0])
    if found := _IN_A_LINK[-1].match(spaced):
        return float(found[1]), float(found[2])
    raise CellError(Message("cells.link_without_point"))


def _is_destination(link: str, found: re.Match[str]) -> bool:
    """Whether the pair that was found is where a link leads, and not where its directions start."""
    return "/dir/" not in link or not re.match(r"/(?!@|data=|\?|$)", link[found.end() :])


def _plus_code(code: str) -> Position:
    if not openlocationcode.isFull(code):
        raise CellError(Message("cells.short_plus_code"))
    area = openlocationcode.decode(code)
    return area.latitudeCenter, area.longitudeCenter
