"""Rule 15: shifts, closed periods, and the machines and vehicles that they apply to."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from reprlib import repr as brief
from typing import TypeAlias

from jsmh.model.clock import Clock, Numbering, format_date, moment_field
from jsmh.model.errors import FieldError, hint
from jsmh.model.fields import check_name, listed, part, store, within
from jsmh.model.limits import MAX_CLOSED_PERIODS, MAX_SHIFTS
from jsmh.model.times import Time, format_time

Resource: TypeAlias = str | int
"""A machine by its name, or a vehicle by its number."""
Span: TypeAlias = tuple[Time, Time]

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
FLEET = "vehicles"

_FULL_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_NUMBERS = {day[:cut]: number for number, day in enumerate(_FULL_DAYS) for cut in (3, None)}
_SHIFT = re.compile(
    r"([a-z]+)(?: ?[-–] ?([a-z]+))? (\d\d?):([0-5]\d) ?[-–] ?(\d\d?):([0-5]\d)", re.ASCII
)
_VEHICLE = re.compile(r"vehicles|vehicle ([1-9][0-9]{0,8})")
_MINUTES_A_DAY = 24 * 60


@dataclass(frozen=True)
class Shift:
    """Hours worked on each of a run of weekdays. Days count from Monday, and times are minutes.

    A shift that ends at or before its start runs into the next day.
    """

    first_day: int
    last_day: int
    start: int
    end: int

    @classmethod
    def parse(cls, text: object) -> "Shift":
        """Return the shift in a text such as "Mon-Fri 06:00-14:00"."""
        found = _SHIFT.fullmatch(" ".join(text.lower().split())) if isinstance(text, str) else None
        if found and {found[1], found[2] or found[1]} <= _DAY_NUMBERS.keys():
            start, end = (60 * int(found[hour]) + int(found[hour + 1]) for hour in (3, 5))
            if start < _MINUTES_A_DAY and end <= _MINUTES_A_DAY:
                return cls(_DAY_NUMBERS[found[1]], _DAY_NUMBERS[found[2] or found[1]], start, end)
        examples = "'Mon-Fri 06:00-14:00' or 'Sat 22:00-06:00'"
        raise FieldError(f"expected a shift such as {examples}, not {brief(text)}")

    def __str__(self) -> str:
        days = "-".join(DAYS[day] for day in dict.fromkeys((self.first_day, self.last_day)))
        hours = "-".join(f"{time // 60:02}:{time % 60:02}" for time in (self.start, self.end))
        return f"{days} {hours}"

    def spans(self, clock: Clock) -> list[Span]:
        """Return each day's start and end in the week of the clock's start. They repeat weekly."""
        midnight = datetime.combine(clock.start, datetime.min.time())
        monday = midnight - timedelta(days=midnight.weekday())
        end = self.end if self.end > self.start else self.end + _MINUTES_A_DAY
        days = range(self.first_day, self.first_day + (self.last_day - self.first_day) % 7 + 1)

        def time(day: int, minutes: int) -> Time:
            return clock.time(monday + timedelta(days=day % 7, minutes=minutes))

        return [(time(day, self.start), time(day, end)) for day in days]


@dataclass(frozen=True)
class Calendar:
    """Shifts and closed periods of some machines and vehicles, or without `resources` of all."""

    resources: Sequence[str] = ()
    shifts: Sequence[Shift] = ()
    closed: Sequence[Span] = ()

    def __post_init__(self) -> None:
        resources = listed(self.resources, "resources", "resources")
        for index, resource in enumerate(resources):
            check_name(resource, "resource", "resources", index)
        shifts = []
        for index, shift in enumerate(listed(self.shifts, "shifts", "shifts")):
            with within("shifts", "shifts", index):
                shifts.append(shift if isinstance(shift, Shift) else Shift.parse(shift))
        periods = enumerate(listed(self.closed, "closed", "closed"))
        closed = tuple(_period(period, "closed", index) for index, period in periods)
        store(self, resources=tuple(map(str, resources)), shifts=tuple(shifts), closed=closed)

    def names(self, resource: Resource) -> bool:
        """Tell whether a machine or vehicle is among `resources`."""
        if isinstance(resource, str):
            return resource in self.resources
        return FLEET in self.resources or f"vehicle {resource}" in self.resources


def calendar_of(calendars: Iterable[Calendar], resource: Resource) -> Calendar:
    """Return the shifts and the closed periods that hold for one machine or vehicle."""
    own, common = [], []
    for entry in calendars:
        if not entry.resources:
            common.append(entry)
        elif entry.names(resource):
            own.append(entry)
    shifts = [shift for entry in own for shift in entry.shifts]
    shifts = shifts or [shift for entry in common for shift in entry.shifts]
    closed = [period for entry in own + common for period in entry.closed]
    # The entries were checked when they were built, and a large shop has many resources.
    calendar = Calendar()
    store(calendar, shifts=tuple(shifts), closed=tuple(closed))
    return calendar


def numbered_calendars(given: object, numbering: Numbering) -> tuple[Calendar, ...]:
    """Return the entries with numbers in place of their dates."""
    calendars = []
    for index, value in enumerate(listed(given, "calendars", "calendars")):
        with within(f"calendars, entry {index + 1}", "calendars", index):
            entry = part(Calendar, value, "")
            if entry.shifts and not numbering.clock:
                example = "clock: {start: 2027-03-01 06:00, unit: min}"
                raise FieldError(f"shifts need a clock, such as `{example}`", "shifts")
            if entry is not value:
                numbering.rounded += _rounded_shifts(entry, numbering.clock)
            closed = [_numbered(period, numbering, at) for at, period in enumerate(entry.closed)]
            calendars.append(replace(entry, closed=closed))
    for count, limit, what in (
        (sum(len(entry.shifts) for entry in calendars), MAX_SHIFTS, "shifts"),
        (sum(len(entry.closed) for entry in calendars), MAX_CLOSED_PERIODS, "closed periods"),
    ):
        if count > limit:
            cause = f"{count:,} {what} are above the limit of {limit:,}"
            raise FieldError(cause, "calendars", place="calendars")
    return tuple(calendars)


def check_resources(calendars: Sequence[Calendar], machines: Sequence[str], vehicles: int) -> None:
    """Refuse a name that is no machine or vehicle of the shop, or that could be either."""
    fleet = {FLEET, *(f"vehicle {n + 1}" for n in range(vehicles))} if vehicles else set()
    known, like_a_vehicle = fleet.union(machines), list(filter(_VEHICLE.fullmatch, machines))
    for index, entry in enumerate(calendars):
        for at, name in enumerate(entry.resources):
            if name in fleet and like_a_vehicle:
                cause = f"the machine {like_a_vehicle[0]!r} could be taken for a vehicle; rename it"
            elif name in known:
                continue
            elif _VEHICLE.fullmatch(name):
                size = f"a fleet of {vehicles}" if vehicles else "no transport"
                cause = f"there is no {name!r} in a shop with {size}"
            else:
                cause = f"unknown machine or vehicle {name!r}{hint(name, sorted(known))}"
            place = f"calendars, entry {index + 1}"
            raise FieldError(cause, "calendars", index, "resources", at, place=place)


def without_resources(calendars: Iterable[Calendar], gone: set[str]) -> list[Calendar]:
    """Take names out of the entries. An entry that named only those goes with them."""
    return [
        replace(entry, resources=[name for name in entry.resources if name not in gone])
        for entry in calendars
        if not entry.resources or not gone.issuperset(entry.resources)
    ]


def _period(value: object, *keys: str | int) -> tuple[object, ...]:
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    period = listed(value, "closed", *keys) if is_list else ()
    if len(period) != 2:
        cause = f"expected a list of periods, each as [from, to], not {brief(value)}"
        raise FieldError(cause, *keys, place="closed")
    return tuple(moment_field(moment, "closed", *keys, signed=True) for moment in period)


def _numbered(period: Span, numbering: Numbering, index: int) -> Span:
    start = numbering.time(period[0], "closed", "closed", index)
    end = numbering.time(period[1], "closed", "closed", index, end_of_day=True)
    # A date alone ends at midnight, so a period from the day after it would have no length.
    if end < start or (end == start and period[0] != period[1]):
        ends, starts = _as_given(period[1]), _as_given(period[0])
        cause = f"the period ends at {ends}, which is not after its start at {starts}"
        raise FieldError(cause, "closed", index, place="closed")
    return start, end


def _as_given(moment: object) -> str:
    if isinstance(moment, int | float):
        return format_time(moment)
    return format_date(moment) if isinstance(moment, datetime) else str(moment)


def _rounded_shifts(entry: Calendar, clock: Clock | None) -> list[str]:
    return [
        f"the shift {shift}"
        for shift in entry.shifts
        if clock and not all(map(clock.is_whole_second, shift.spans(clock)[0]))
    ]
