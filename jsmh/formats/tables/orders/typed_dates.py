"""Dates, times of day and weekdays, as people type them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.notation import narrow
from jsmh.formats.tables.shops.wording import plain


def _numbered(names: Iterable[str], first: int) -> dict[str, int]:
    return {name: number for number, line in enumerate(names, first) for name in line.split()}


_MONTHS = _numbered(
    (
        "jan january januar janv janvier ene enero gen gennaio janeiro",
        "feb february februar fevr fevrier febrero febbraio fev fevereiro",
        "mar march mrz marz mars marzo marco",
        "apr april avr avril abr abril aprile",
        "may mai mayo mag maggio maio",
        "jun june juni juin junio giu giugno junho",
        "jul july juli juil juillet julio lug luglio julho",
        "aug august aout ago agosto",
        "sep sept september septembre septiembre set settembre setembro",
        "oct october okt oktober octobre octubre ott ottobre out outubro",
        "nov november novembre noviembre novembro",
        "dec december dez dezember decembre dic diciembre dicembre dezembro",
    ),
    first=1,
)
WEEKDAYS = _numbered(
    (
        "mo mon monday mondays montag lun lundi lunes 周一 星期一",
        "tu tue tues tuesday tuesdays di dienstag mardi martes 周二 星期二",
        "we wed weds wednesday wednesdays mi mittwoch mer mercredi miercoles 周三 星期三",
        "th thu thur thurs thursday thursdays do donnerstag jeu jeudi jueves 周四 星期四",
        "fr fri friday fridays freitag ven vendredi vie viernes 周五 星期五",
        "sa sat saturday saturdays samstag sam samedi sab sabado 周六 星期六",
        "su sun sunday sundays so sonntag dim dimanche dom domingo 周日 周天 星期日 星期天",
    ),
    first=0,
)
"""Days count from Monday."""

_TIME = re.compile(
    r"(\d\d?)(?:(?P<mark>[:.h]?)(\d\d)(?::([0-5]\d)(?:\.0+)?)?)? ?(?:([ap])\.?m\.?|h|hrs|uhr)?"
)
_LAYOUTS = [
    re.compile(rf"(?:(?P<weekday>[^\W\d]+)\.?,? )??{layout}(?:(?:t|,? (?:at |- )?)(?P<time>\d.*))?")
    for layout in (
        r"(?P<year>\d{4})(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)\.?",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<year>\d{4}) ?[年년] ?(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日号일]?",
        r"(?P<day>\d\d?)(?P<either>[-/.]) ?(?P<month>\d\d?)(?P=either) ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<month>[a-z]{3,})\.?"
        r",?[-/ ]?(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,})\.?[- ](?P<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[- ])(?P<year>\d{4})",
    )
]
_ZONE = re.compile(r":\d\d(?:\.\d+)? ?(?:z|utc|gmt|[-+]\d\d:?\d\d)$")
_MAX_LENGTH = 60
_EXAMPLE = "2027-03-01 06:00"


class TypedDate(NamedTuple):
    """What a text can mean. Only one like 01/02/2027 has two readings, and a `mark` between."""

    day_first: date | None
    month_first: date | None
    mark: str | None


def typed_date(text: str) -> TypedDate:
    """Return the readings of a date, with its time if it has one, or raise ValueError."""
    words = _tidy(text)
    if _ZONE.search(words):
        raise ValueError(f"{quote(text)} has a time zone; give the time on the shop's wall")
    found = next(filter(None, (layout.fullmatch(words) for layout in _LAYOUTS)), None)
    parts = found.groupdict() if found else {"month": ""}
    month = int(parts["month"]) if parts["month"].isdecimal() else _MONTHS.get(parts["month"])
    if month is None or (parts["weekday"] or "mon") not in WEEKDAYS:
        raise ValueError(f"{quote(text)} is not a date with its year, such as {_EXAMPLE}")
    year, day = int(parts["year"]) + 2000 * (len(parts["year"]) == 2), int(parts["day"])
    time, mark = time_of_day(parts["time"]) if parts["time"] else None, parts.get("either")

    def reading(month: int, day: int) -> date | None:
        with suppress(ValueError, OverflowError):
            when = datetime(year, month, day)
            if not parts["weekday"] or WEEKDAYS[parts["weekday"]] == when.weekday():
                return when.date() if time is None else when + time
        return None

    typed = TypedDate(reading(month, day), reading(day, month) if mark else None, mark)
    if not (typed.day_first or typed.month_first):
        raise ValueError(f"there is no such day as {quote(text)}")
    return typed


def time_of_day(text: str) -> timedelta:
    """Return how long after midnight 6:30, 0630, 6h30 or 6:30 pm is, or raise ValueError."""
    words = _tidy(text)
    if found := _TIME.fullmatch({"noon": "12", "midnight": "0"}.get(words, words)):
        hours, minutes, seconds = (int(found[group] or 0) for group in (1, 3, 4))
        if found["mark"] == "." and minutes in (25, 50):
            raise ValueError(f"{quote(text)} may be in decimal hours; type it with a colon")
        if (half := found[5]) and 1 <= hours <= 12:
            hours, half = hours % 12 + 12 * (half == "p"), None
        time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if not half and minutes < 60 and time <= timedelta(days=1):
            return time
    raise ValueError(f"{quote(text)} is not a time of day, such as 06:00")


def _tidy(text: str) -> str:
    return " ".join(plain(narrow(text[:_MAX_LENGTH])).split())
