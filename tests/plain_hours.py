"""Rules 14 and 15 for brute force: a resource's open time, walked from one edge to the next."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import NamedTuple

UNIT = 10**6
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
DAY = 24 * 3600
SECONDS = {"s": 1, "min": 60, "h": 3600}


def millionths(time):
    return int(Decimal(str(time)) * UNIT)


class Hours(NamedTuple):
    """Times are in millionths. The shifts are those of one week, and repeat."""

    shifts: tuple[tuple[int, int], ...]
    week: int
    closed: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, instance, *names):
        """Return the hours of the resource that goes by these names."""
        own = [entry for entry in instance.calendars if set(names) & set(entry.resources)]
        common = [entry for entry in instance.calendars if not entry.resources]
        shifts = [shift for entry in own for shift in entry.shifts]
        shifts = shifts or [shift for entry in common for shift in entry.shifts]
        closed = [period for entry in own + common for period in entry.closed]
        return cls(
            tuple(span for shift in shifts for span in spans_of(str(shift), instance.clock)),
            7 * DAY * UNIT // SECONDS[instance.clock.unit] if shifts else 0,
            tuple((millionths(start), millionths(end)) for start, end in closed),
        )

    def task(self, free, setup, ready, length):
        """Return a task's start and end. Its setup begins as soon as the resource is free."""
        start = max(ready, after(self, free, setup))
        while length and not self.is_open(start):
            start = self.next_edge(start)
        return start, after(self, start, length)

    def is_open(self, time):
        on_shift = any((time - start) % self.week < end - start for start, end in self.shifts)
        closed = any(start <= time < end for start, end in self.closed)
        return (on_shift or not self.shifts) and not closed

    def next_edge(self, time):
        weekly = [time + 1 + (edge - time - 1) % self.week for span in self.shifts for edge in span]
        once = [edge for period in self.closed for edge in period if edge > time]
        return min(weekly + once, default=inf)


@lru_cache(100_000)
def after(hours, time, work):
    """Return when so much work is done."""
    while work:
        edge = min(hours.next_edge(time), time + work if hours.is_open(time) else inf)
        time, work = edge, work - (edge - time) * hours.is_open(time)
    return time


def spans_of(shift, clock):
    """Yield the start and end of a shift like "Mon-Fri 22:00-06:00" on each of its days."""
    days, times = shift.split()
    first, last = DAYS.index(days[:3]), DAYS.index(days[-3:])
    start, end = (3600 * int(time[:2]) + 60 * int(time[3:]) for time in times.split("-"))
    zero = clock.start
    zero = zero.weekday() * DAY + 3600 * zero.hour + 60 * zero.minute + zero.second
    for day in range(first, first + (last - first) % 7 + 1):
        edges = (day * DAY + start, day * DAY + end + DAY * (end <= start))
        yield tuple(round(Fraction(UNIT * (edge - zero), SECONDS[clock.unit])) for edge in edges)
