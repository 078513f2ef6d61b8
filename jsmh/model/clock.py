"""Rule 16: dates and times, and the clock that turns them into numbers."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from reprlib import repr as brief
from typing import TypeAlias

from jsmh.model.errors import FieldError
from jsmh.model.fields import store, time_field
from jsmh.model.limits import MAX_DECIMALS, MAX_YEARS
from jsmh.model.times import Time, as_time, exact, from_ticks

Moment: TypeAlias = Time | datetime | date | str
"""A number on the clock, a date with a time, a date alone, or either as ISO text."""

SECONDS = {"s": 1, "min": 60, "h": 3600}
"""The seconds in each unit that a clock can count in. A day is none: it may mean a working day."""

_DAY = 86_400
_DATE = re.compile(
    r"(\d{4})-(\d\d?)-(\d\d?)(?:(?:T|\s+)(\d\d?):(\d\d)(?::(\d\d)(?:\.0+)?)?)?", re.ASCII
)
_FIRST_YEAR, _LAST_YEAR = 1900, 2999


def as_date(value: object) -> datetime | date:
    """Return a date, with its time to the second if it has one. ValueError says why it is none."""
    if isinstance(value, datetime) and value == value:
        if value.tzinfo:
            raise ValueError(f"{value} has a time zone; give the time on the shop's wall")
        return datetime(*value.timetuple()[:6])
    if type(value) is date:
        return value
    found = _DATE.fullmatch(value.strip()) if isinstance(value, str) else None
    if not found:
        raise ValueError(f"expected a date such as 2027-03-01 06:00, not {brief(value)}")
    year, month, day, hour, minute, second = (int(number or 0) for number in found.groups())
    try:
        if found[4] is None:
            return date(year, month, day)
        if (hour, minute, second) == (24, 0, 0):
            return datetime(year, month, day) + timedelta(days=1)
        return datetime(year, month, day, hour, minute, second)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"the date {found[0]} does not exist: {error}") from None


def looks_like_a_date(text: str) -> bool:
    """Tell whether a text was meant as a date or a time of day, however it is written."""
    return bool(re.search(r"\d[-/:]\d|\d\.\d\d?\.|\d [A-Za-z]{3,9} \d", text[:100]))


def as_moment(value: object, *, signed: bool = True) -> Time | datetime | date:
    """Return a number or a date, or raise ValueError with the reason that it is neither."""
    if isinstance(value, date) or (isinstance(value, str) and looks_like_a_date(value)):
        return as_date(value)
    if signed and isinstance(value, Real | Decimal) and value == value and value < 0:
        return -as_time(-value)
    return as_time(value)


def moment_field(value: object, place: str, *keys: str | int, signed: bool = False) -> Moment:
    """Return a moment as it is kept until the shop's clock is known."""
    try:
        return as_moment(value, signed=signed)
    except ValueError as error:
        raise FieldError(str(error), *keys, place=place) from None


def format_date(when: datetime) -> str:
    """Write a date and time as the instance file does, with seconds only if it has any."""
    return when.isoformat(" ", "seconds" if when.second else "minutes")


@dataclass(frozen=True)
class Clock:
    """The date and time that is 0, and the unit of all times: "s", "min" or "h"."""

    start: datetime
    unit: str

    def __post_init__(self) -> None:
        try:
            start = _with_time(as_date(self.start))
        except ValueError as error:
            raise FieldError(str(error), "start", place="start") from None
        if not _FIRST_YEAR <= start.year <= _LAST_YEAR:
            cause = f"expected a year from {_FIRST_YEAR} to {_LAST_YEAR}, not {start.year}"
            raise FieldError(cause, "start", place="start")
        if not isinstance(self.unit, str) or self.unit not in SECONDS:
            raise FieldError(f"expected s, min or h, not {brief(self.unit)}", "unit", place="unit")
        store(self, start=start, unit=str(self.unit))

    @property
    def week(self) -> int:
        """The length of a week."""
        return 7 * _DAY // SECONDS[self.unit]

    def time(self, moment: Moment, end_of_day: bool = False) -> Time:
        """Return a moment as a number, rounded to six decimals. Before the start it is negative.

        A date alone is the day's beginning, or with `end_of_day` its end.
        """
        try:
            when = as_moment(moment)
        except ValueError as error:
            raise FieldError(str(error)) from None
        time = when if isinstance(when, int | float) else self._count(when, end_of_day)
        if abs(time) * SECONDS[self.unit] > MAX_YEARS * 365.25 * _DAY:
            start = format_date(self.start)
            raise FieldError(
                f"{when} is more than {MAX_YEARS} years from the clock's start, {start}"
            )
        return time

    def datetime_at(self, time: Time) -> datetime:
        """Return the date and time of a number on this clock, to the nearest second."""
        return self.start + timedelta(seconds=round(exact(time) * SECONDS[self.unit]))

    def has_date(self, time: Time) -> bool:
        """Tell whether a number falls within the years that a `datetime` can hold."""
        first, last = ((datetime(year, 1, 1) - self.start).total_seconds() for year in (2, 9999))
        return first <= time * SECONDS[self.unit] < last

    def is_whole_second(self, time: Time) -> bool:
        """Tell whether a number is a date and time exactly, which a rounded one is not."""
        return exact(time) * SECONDS[self.unit] % 1 == 0

    def _count(self, when: datetime | date, end_of_day: bool) -> Time:
        seconds = (_with_time(when) - self.start) // timedelta(seconds=1)
        if end_of_day and not isinstance(when, datetime):
            seconds += _DAY
        scale = 10**MAX_DECIMALS
        return from_ticks(round(Fraction(seconds * scale, SECONDS[self.unit])), scale)


@dataclass
class Numbering:
    """Turns the moments of one shop into numbers, and keeps those that it had to round."""

    clock: Clock | None
    rounded: list[str] = field(default_factory=list)

    def time(self, moment: Moment, place: str, *keys: str | int, end_of_day: bool = False) -> Time:
        """Return a moment as a number."""
        is_number = isinstance(moment, int | float)
        try:
            if self.clock:
                time = self.clock.time(moment, end_of_day)
            elif isinstance(moment, int | float):
                return moment
            else:
                example = "clock: {start: 2027-03-01 06:00, unit: min}"
                raise FieldError(f"the date {moment} needs a clock, such as `{example}`")
        except FieldError as error:
            raise FieldError(error.cause, *keys, place=place) from None
        if not is_number and not self.clock.is_whole_second(time):
            self.rounded.append(format_date(self.clock.datetime_at(time)))
        return time

    def not_before_start(self, moment: Moment, place: str, *keys: str | int) -> Time:
        """Return a moment from which something may happen. One before the clock's start is 0."""
        return time_field(max(0, self.time(moment, place, *keys)), place, *keys)


def _with_time(when: datetime | date) -> datetime:
    return when if isinstance(when, datetime) else datetime(when.year, when.month, when.day)
