"""What a workbook's number means, by the format that shows it."""

import re
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS

from jsmh.formats.tables.cells.sheet import Cell, Number, Unreadable
from jsmh.formats.tables.cells.units import CLOCKS, HOURS_CLOCK, LENGTHS, MINUTES_CLOCK, unit_named

# openpyxl lacks the dates and times that East Asian editions have built in.
BUILT_IN = {
    **dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((32, 33), "h:mm"),
    **BUILTIN_FORMATS,
}

_DATE = "date"
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]')
_SECONDS_A_DAY = 86_400


def shown(value: float, code: str, *, computed: bool) -> Cell:
    """Return a stored number as its format has the user see it. Durations are in seconds."""
    meaning = _meaning(code)
    if meaning == _DATE:
        return Unreadable("the cell holds a date; give it the format Number or Text and retype it")
    if meaning in CLOCKS:
        if value >= 1 and not re.search(r"\[[hms]", code.lower()):
            return Unreadable("the cell's format hides whole days; use [h]:mm, or a plain number")
        return Number(round(value * _SECONDS_A_DAY, 3), meaning, computed)
    if meaning in LENGTHS:
        return Unreadable(f"the cell shows a distance in {meaning} (minutes are 'min')")
    if code.startswith("00") and not code.strip("0") and value.is_integer():
        return f"{int(value):0{len(code)}}"
    return Number(value, meaning, computed)


@lru_cache(maxsize=256)
def _meaning(code: str) -> str | None:
    """Return the kind of clock or the unit that a format shows, or that it shows a date."""
    code = code[:255].lower().partition(";")[0]
    symbols = _LITERAL.sub("", code)
    if "y" in symbols or "d" in symbols or "mmm" in symbols:
        return _DATE
    if "h" in symbols:
        return HOURS_CLOCK
    if "s" in symbols or "[m" in symbols:
        return MINUTES_CLOCK
    return unit_named("".join(text + letter for text, letter in _LITERAL.findall(code)))
