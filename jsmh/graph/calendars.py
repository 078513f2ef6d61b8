"""Rule 14 in kernels: from clock time to a resource's open time, and back.

A calendar is a table of its open spans, each with its start on two *axes*: the clock, and the open
time before it. The table runs on past the last closed period, and later times are folded back into
its last week. Buckets of equal width lead from a time on either axis to its span in a step or two.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import Indices, Records, Ticks
from jsmh.graph.kernel import inline, kernel

ALWAYS_OPEN = 0
"""The calendar whose open time is the clock's."""
CLOCK, OPEN = range(2)

AXIS = np.dtype(
    [
        ("limit", np.int64),  # where the table ends
        ("week", np.int64),  # the length of a week from there on
        ("shift", np.int64),  # a bucket is 2 ** shift ticks wide
        ("first_bucket", np.int64),
        ("last_bucket", np.int64),
    ]
)


class Calendars(NamedTuple):
    """The distinct calendars of a shop."""

    of: Indices
    """The calendar of each resource, by its anchor."""
    axes: Records
    """By calendar and axis."""
    spans: Ticks
    """By span and axis. A span is as long as the open time up to the next one."""
    buckets: Indices
    """For each bucket, the last span to start by the bucket's own start."""


@inline
def calendar_of(calendars: Calendars, resource: int) -> int:
    """Return the number of a resource's calendar."""
    return int(np.int64(calendars.of[resource]))


@inline
def open_time(calendars: Calendars, calendar: int, time: int) -> int:
    """Return the open time up to a clock time."""
    span, into, weeks = _locate(calendars, calendar, CLOCK, max(0, time))
    before = min(calendars.spans[span, OPEN] + into, calendars.spans[span + 1, OPEN])
    return before + weeks * calendars.axes[calendar, OPEN].week


@inline
def start_at(calendars: Calendars, calendar: int, open_ticks: int) -> int:
    """Return the clock time of a start in open time: the next morning, not the evening before."""
    span, into, weeks = _locate(calendars, calendar, OPEN, open_ticks)
    return calendars.spans[span, CLOCK] + into + weeks * calendars.axes[calendar, CLOCK].week


@inline
def end_at(calendars: Calendars, calendar: int, open_ticks: int) -> int:
    """Return the clock time of an end in open time: the evening, not the next morning."""
    return start_at(calendars, calendar, open_ticks - 1) + 1 if open_ticks > 0 else 0


@inline
def span_around(calendars: Calendars, calendar: int, open_ticks: int) -> tuple[int, int]:
    """Return when the span opens and closes in which work ends at a moment, all in open time."""
    last_tick = max(0, open_ticks - 1)
    span, into, _ = _locate(calendars, calendar, OPEN, last_tick)
    length = calendars.spans[span + 1, OPEN] - calendars.spans[span, OPEN]
    return last_tick - into, last_tick - into + length


@inline
def start_of_work(calendars: Calendars, calendar: int, ready: int, length: int) -> int:
    """Return the clock time at which work starts that could start at `ready`."""
    if calendar == ALWAYS_OPEN or length == 0:
        return ready
    return start_at(calendars, calendar, open_time(calendars, calendar, ready))


@inline
def end_of_work(calendars: Calendars, calendar: int, ready: int, length: int) -> int:
    """Return the clock time at which work ends that could start at `ready`."""
    if calendar == ALWAYS_OPEN or length == 0:
        return ready + length
    span, into, weeks = _locate(calendars, calendar, CLOCK, ready)
    before, after = calendars.spans[span, OPEN] + into, calendars.spans[span + 1, OPEN]
    if before + length <= after:
        return ready + length
    before = min(before, after) + weeks * calendars.axes[calendar, OPEN].week
    return end_at(calendars, calendar, before + length)


@inline
def _locate(calendars: Calendars, calendar: int, axis: int, time: int) -> tuple[int, int, int]:
    """Return the last span to start by a time, the time since then, and the weeks folded away."""
    table, weeks = calendars.axes[calendar, axis], 0
    if time >= table.limit:
        weeks = (time - table.limit) // table.week + 1
        time -= weeks * table.week
    bucket = min(table.first_bucket + (time >> table.shift), table.last_bucket)
    low, high = np.int64(calendars.buckets[bucket]), np.int64(calendars.buckets[bucket + 1])
    while low < high:
        middle = (low + high + 1) >> 1
        if calendars.spans[middle, axis] <= time:
            low = middle
        else:
            high = middle - 1
    return int(low), time - calendars.spans[low, axis], weeks


@kernel
def to_open_time(calendars: Calendars, calendar: int, time: int) -> int:
    """`open_time`, for Python."""
    return open_time(calendars, calendar, time)


@kernel
def time_work(calendars: Calendars, calendar: int, ready: int, length: int) -> tuple[int, int]:
    """`start_of_work` and `end_of_work`, for Python."""
    return (
        start_of_work(calendars, calendar, ready, length),
        end_of_work(calendars, calendar, ready, length),
    )
