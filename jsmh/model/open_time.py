"""Rule 14: when one machine or vehicle is open, and how work fits into that time.

This serves the checker, reports and charts. The solvers have arithmetic of their own.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate

from jsmh.model.calendars import Calendar, Resource, Span, calendar_of
from jsmh.model.clock import Clock
from jsmh.model.limits import MAX_DECIMALS
from jsmh.model.times import Time, exact, from_exact, from_ticks, to_ticks

_SCALE = 10**MAX_DECIMALS
_FOR_EVER = 10**40
"""The length in ticks of the one shift of a resource that has none."""


class OpenTime:
    """The open time of one calendar, in the user's units.

    Inside, times are ticks, and open time is counted from time 0 like the reading of a meter.
    """

    def __init__(self, calendar: Calendar, clock: Clock | None) -> None:
        self.always_open = not calendar.shifts and not calendar.closed
        self._week, self._shifts = _FOR_EVER, [(0, _FOR_EVER)]
        if calendar.shifts and clock:
            self._week = _ticks(clock.week)
            spans = (span for shift in set(calendar.shifts) for span in shift.spans(clock))
            self._shifts = _merged(_within_one_week(spans, self._week))
        self._shift_starts = [start for start, _ in self._shifts]
        self._before_shift = [0, *accumulate(end - start for start, end in self._shifts)]
        self._closed = _merged((_ticks(start), _ticks(end)) for start, end in calendar.closed)
        self._closed_starts = [start for start, _ in self._closed]
        lost = (self._shift_time(end) - self._shift_time(start) for start, end in self._closed)
        self._lost = [0, *accumulate(lost)]
        self._open_before_closing = list(map(self._open_time, self._closed_starts))

    def between(self, start: Time, end: Time) -> Time:
        """Return the open time between two times. If they are the wrong way round, it is < 0."""
        if self.always_open or end < start:
            return from_exact(exact(end) - exact(start))
        return _time(self._open_time(_ticks(end)) - self._open_time(_ticks(start)))

    def fit(self, free: Time, work: Time) -> Span:
        """Return the start and end of so much work, begun as soon as possible from `free`."""
        if self.always_open or work <= 0:
            return free, from_exact(exact(free) + exact(work))
        done = self._open_time(_ticks(free))
        return _time(self._reaching(done + 1) - 1), _time(self._reaching(done + _ticks(work)))

    def open_spans(self, start: Time, end: Time) -> list[Span]:
        """Return the unbroken stretches of open time between two times."""
        spans, time, last = [], _ticks(start), _ticks(end)
        while (opens := self._reaching(self._open_time(time) + 1) - 1) < last:
            time = min(last, self._closing_after(opens))
            spans.append((opens, time))
        return [(_time(opens), _time(closes)) for opens, closes in _merged(spans)]

    def closed_spans(self, start: Time, end: Time) -> list[Span]:
        """Return the unbroken stretches of closed time between two times."""
        edges = [start, *(edge for span in self.open_spans(start, end) for edge in span), end]
        return [span for span in zip(edges[::2], edges[1::2], strict=True) if span[0] < span[1]]

    def _shift_time(self, time: int) -> int:
        weeks, rest = divmod(time, self._week)
        begun = bisect_right(self._shift_starts, rest)
        still_to_run = max(0, self._shifts[begun - 1][1] - rest) if begun else 0
        return weeks * self._before_shift[-1] + self._before_shift[begun] - still_to_run

    def _open_time(self, time: int) -> int:
        begun = bisect_right(self._closed_starts, time)
        reopened = max(time, self._closed[begun - 1][1]) if begun else time
        return self._shift_time(reopened) - self._lost[begun]

    def _reaching(self, open_time: int) -> int:
        """Return the first time at which `_open_time` has this value."""
        shift_time = open_time + self._lost[bisect_left(self._open_before_closing, open_time)]
        weeks, rest = divmod(shift_time - 1, self._before_shift[-1])
        shift = bisect_right(self._before_shift, rest) - 1
        return weeks * self._week + self._shift_starts[shift] + rest - self._before_shift[shift] + 1

    def _closing_after(self, open_moment: int) -> int:
        weeks, rest = divmod(open_moment, self._week)
        shift_end = weeks * self._week + self._shifts[bisect_right(self._shift_starts, rest) - 1][1]
        begun = bisect_right(self._closed_starts, open_moment)
        return min([shift_end, *self._closed_starts[begun : begun + 1]])


class OpenTimes(dict[Resource, OpenTime]):
    """The open time of each machine and vehicle, worked out when it is first asked for."""

    def __init__(self, calendars: Sequence[Calendar], clock: Clock | None) -> None:
        self._calendars, self._clock = calendars, clock
        self._shared: dict[Calendar, OpenTime] = {}

    def __missing__(self, resource: Resource) -> OpenTime:
        calendar = calendar_of(self._calendars, resource)
        if calendar not in self._shared:
            self._shared[calendar] = OpenTime(calendar, self._clock)
        return self.setdefault(resource, self._shared[calendar])


def _ticks(time: Time) -> int:
    return to_ticks(time, _SCALE)


def _time(ticks: int) -> Time:
    return from_ticks(ticks, _SCALE)


def _within_one_week(spans: Iterable[Span], week: int) -> Iterable[tuple[int, int]]:
    """Move weekly spans to the week from time 0, and cut in two one that runs over its end."""
    for start, end in spans:
        first = _ticks(start) % week
        last = first + _ticks(end) - _ticks(start)
        yield first, min(last, week)
        yield 0, last - week


def _merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Sort spans, join those that touch, and drop the empty ones."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
