"""Units of time, as headings, titles and cells state them."""

import re
from collections.abc import Iterable

HOURS_CLOCK, MINUTES_CLOCK = "h:mm", "mm:ss"
CLOCKS = (HOURS_CLOCK, MINUTES_CLOCK)
LENGTHS = ("m", "km", "ft")

_UNITS = {
    spelling: unit
    for unit, spellings in {
        "s": "s sec secs sek seg second seconds sekunden secondes segundos secondi 秒 с сек",
        "min": "min mins minute minutes minuten minutos minuti minuty dk "
        "分 分钟 分鐘 분 мин минуты минут",
        "h": "h hr hrs std hour hours stunden heures horas ore godz 时 小时 小時 ч час часы",
        "days": "d day days 天",
        "ms": "ms milliseconds",
        HOURS_CLOCK: "h:mm hh:mm h:mm:ss hh:mm:ss h:min",
        MINUTES_CLOCK: "m:ss mm:ss min:s min:sec",
        "m": "m metres meters 米",
        "km": "km",
        "ft": "ft feet",
    }.items()
    for spelling in spellings.split()
}
_IN_TITLE = re.compile(r"(?:\b(?:in|units?:?) |(?<![a-z])[(\[（])([\w:]+)")


def unit_named(text: str) -> str | None:
    """Return the unit that a text such as "(Mins.)" spells, if it is nothing more than that."""
    return _UNITS.get(text.casefold().strip(" ()[]（）.").removeprefix("in "))


def units_in_titles(titles: Iterable[str]) -> set[str]:
    """Return the units in free text, such as "Travel (s)" or "All times in minutes"."""
    words = (word for title in titles for word in _IN_TITLE.findall(title[:200].casefold()))
    return {unit for word in words if (unit := unit_named(word))}
