"""What a workbook's number means, by the format that shows it."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS

from jsmh.formats.tables.cells.sheet import Cell, Date, Number, Unreadable
from jsmh.formats.tables.cells.units import CLOCKS, HOURS_CLOCK, LENGTHS, MINUTES_CLOCK, unit_named

# openpyxl lacks the dates and times that East Asian editions have built in.
BUILT_IN = {
    **dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((32, 33), "h:mm"),
    **BUILTIN_FORMATS,
}

_DATE, _DATE_AND_TIME = "date", "date and time"
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]')
_DIGITS_OR_LITERAL = re.compile(rf"{_LITERAL.pattern}|(general|[0#?][0#?.,]*)|(.)", re.IGNORECASE)
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ISO_TIME = re.compile(r"T?()(\d\d):(\d\d)(?::([\d.]+))?Z?")
_SECONDS_A_DAY = 86_400
_DAY_ZERO = datetime(1899, 12, 30)


def shown(value: float, code: str, *, computed: bool = False, first_day: int = 0) -> Cell:
    """Return a stored number as its format has the user see it. Durations are in seconds."""
    if code == "General":
        return Number(value, None, computed)
    meaning = _meaning(code)
    if meaning in (_DATE, _DATE_AND_TIME):
        return _date(value + first_day, shows_time=meaning == _DATE_AND_TIME)
    if meaning in CLOCKS:
        if value > 1 and not re.search(r"\[[hms]", code.lower()):
            return Unreadable("the cell's format hides whole days; use [h]:mm, or a plain number")
        return Number(round(value * _SECONDS_A_DAY, 3), meaning, computed)
    text = _with_literals(value, code)
    if meaning in LENGTHS:
        if not (text and text[-1].isdigit()):
            return Unreadable(f"the cell shows a distance in {meaning} (minutes are 'min')")
        meaning = None  # Before the number, as in M1, the letter is part of a name.
    if code.startswith("00") and not code.strip("0") and value.is_integer():
        return f"{int(value):0{len(code)}}"
    return Number(value, meaning, computed, text)


def from_iso(text: str, code: str) -> Cell:
    """Return a date, a time of day or a duration that is stored as ISO 8601 text."""
    try:
        if span := _ISO_DURATION.fullmatch(text) or _ISO_TIME.fullmatch(text):
            days, hours, minutes, seconds = (float(part or 0) for part in span.groups())
            length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
            clock = MINUTES_CLOCK if _meaning(code) == MINUTES_CLOCK else HOURS_CLOCK
            return Number(round(length.total_seconds(), 3), clock)
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return Unreadable(f"{text[:30]!r} is not a date or a time")
    days = (moment - _DAY_ZERO) / timedelta(days=1)
    return shown(days, code if _meaning(code) in (*CLOCKS, _DATE_AND_TIME) else "yyyy-mm-dd")


def _date(days: float, *, shows_time: bool) -> Cell:
    try:
        seconds = round(days * _SECONDS_A_DAY)
        moment = _DAY_ZERO + timedelta(seconds=seconds)
    except OverflowError:
        return Unreadable("the cell has the format of a date, but its number is none")
    return Date(moment, shows_time or seconds % _SECONDS_A_DAY != 0)


def _with_literals(value: float, code: str) -> str | None:
    """Return a number within the text that its format puts around it, if there is any."""
    if not (pieces := _pieces(code)):
        return None
    digits = f"{value:.15g}"
    groups = [position for position, (_, is_digits) in enumerate(pieces) if is_digits]
    texts = [text for text, _ in pieces]
    # Digits fill the groups from the right, and the first group takes all that are left.
    for position in reversed(groups):
        pattern = texts[position]
        cut = 0 if position == groups[0] else max(len(digits) - len(pattern), 0)
        digits, texts[position] = digits[:cut], digits[cut:].zfill(pattern.split(".")[0].count("0"))
    return "".join(texts).strip()


@lru_cache(maxsize=256)
def _pieces(code: str) -> list[tuple[str, bool]]:
    """Split a format into its texts and its groups of digits, unless it lacks either."""
    found = _DIGITS_OR_LITERAL.findall(code[:255].partition(";")[0])
    pieces = [("".join(groups), bool(groups[2])) for groups in found]
    text = "".join(piece for piece, is_digits in pieces if not is_digits)
    is_plain = text.strip() in ("", "%", "@", "/", "E+") or not any(d for _, d in pieces)
    return [] if is_plain else pieces


@lru_cache(maxsize=256)
def _meaning(code: str) -> str | None:
    """Return the kind of clock or the unit that a format shows, or that it shows a date."""
    code = code[:255].lower().partition(";")[0]
    symbols = _LITERAL.sub("", code)
    if "y" in symbols or "d" in symbols or "mmm" in symbols:
        return _DATE_AND_TIME if "h" in symbols else _DATE
    if "h" in symbols:
        return HOURS_CLOCK
    if "s" in symbols or "[m" in symbols:
        return MINUTES_CLOCK
    return unit_named("".join(text + letter for text, letter in _LITERAL.findall(code)))
