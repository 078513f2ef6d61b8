"""Rule 15: from an instance's shifts and closed periods to the tables of `calendars`.

The checker works the same rule out in `model/open_time.py`. The two share no code on purpose.
"""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import NamedTuple, TypeAlias

import numpy as np

from jsmh.graph.arrays import NEVER, Ticks
from jsmh.graph.calendars import ALWAYS_OPEN, AXIS, Calendars
from jsmh.model import Calendar, Instance
from jsmh.model.times import to_ticks

_Spans: TypeAlias = tuple[tuple[int, int], ...]
"""Starts and ends in ticks, in order and apart."""

_WEEKS_SPELT_OUT = 26
"""A table runs on for so long after the last closed period, which spares most plans a division."""
_BUCKETS_PER_SPAN = 4


class _Hours(NamedTuple):
    """When one resource works."""

    shifts: _Spans = ()
    """In the clock's first week. With none, it works round the clock."""
    closed: _Spans = ()


def calendars_of(instance: Instance) -> Calendars:
    """Return the calendars of a shop's machines and vehicles. Those that are alike share one."""
    week = instance.clock.week * instance.scale if instance.clock else NEVER
    names = [{machine} for machine in instance.machines]
    names += [{"vehicles", f"vehicle {number + 1}"} for number in range(instance.vehicles)]
    entries = list(instance.calendars)
    owns = [
        tuple(index for index, entry in enumerate(entries) if not its.isdisjoint(entry.resources))
        for its in names
    ]
    hours = {own: _hours(instance, [entries[index] for index in own], week) for own in set(owns)}
    numbers = {_Hours(): ALWAYS_OPEN}
    of = [ALWAYS_OPEN, *(numbers.setdefault(hours[own], len(numbers)) for own in owns)]
    return _tabulate(of, list(numbers), week)


def _hours(instance: Instance, own: list[Calendar], week: int) -> _Hours:
    common = [entry for entry in instance.calendars if not entry.resources]
    shifts = _merged(_shifts(instance, own, week)) or _merged(_shifts(instance, common, week))
    closed = _merged(
        (to_ticks(max(0, start), instance.scale), to_ticks(end, instance.scale))
        for entry in own + common
        for start, end in entry.closed
    )
    return _Hours(() if shifts == ((0, week),) else shifts, closed)


def _shifts(instance: Instance, entries: list[Calendar], week: int) -> Iterator[tuple[int, int]]:
    """Yield each day's shift in the clock's first week, in two parts if it runs over the end."""
    if not (clock := instance.clock):
        return
    midnight = clock.start.replace(hour=0, minute=0, second=0)
    for shift in (shift for entry in entries for shift in entry.shifts):
        minutes = shift.start, shift.end + 24 * 60 * (shift.end <= shift.start)
        for day in (midnight + timedelta(days=count) for count in range(7)):
            if (day.weekday() - shift.first_day) % 7 <= (shift.last_day - shift.first_day) % 7:
                times = (clock.time(day + timedelta(minutes=edge)) for edge in minutes)
                start, end = (to_ticks(time, instance.scale) for time in times)
                for offset in (-week, 0, week):
                    yield max(0, start + offset), min(week, end + offset)


def _merged(spans: Iterable[tuple[int, int]]) -> _Spans:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        elif start < end:
            merged.append((start, end))
    return tuple(merged)


def _tabulate(of: list[int], distinct: list[_Hours], week: int) -> Calendars:
    axes = np.zeros((len(distinct), 2), AXIS)
    tables: list[Ticks] = []
    buckets: list[Ticks] = []
    first_span = first_bucket = 0
    for calendar, hours in enumerate(distinct):
        table = _table(hours, week)
        open_week = sum(end - start for start, end in hours.shifts)
        weeks = (week, open_week) if open_week else (1, 1)  # without shifts, every tick repeats
        for axis, starts in enumerate(table[:-1].T):
            shift = (int(starts[-1]) // (_BUCKETS_PER_SPAN * len(starts))).bit_length()
            edges = np.arange((starts[-1] >> shift) + 2) << shift
            last_bucket = first_bucket + len(edges) - 2
            axes[calendar, axis] = table[-1, axis], weeks[axis], shift, first_bucket, last_bucket
            buckets.append(first_span + np.searchsorted(starts, edges, side="right") - 1)
            first_bucket += len(edges)
        tables.append(table)
        first_span += len(table)
    return Calendars(
        of=np.array(of, np.uint32),
        axes=axes,
        spans=np.concatenate(tables),
        buckets=np.concatenate(buckets).astype(np.uint32),
    )


def _table(hours: _Hours, week: int) -> Ticks:
    """Return each open span's start on both axes, after an empty span at 0 and before the limit."""
    edges = [0, *(edge for period in hours.closed for edge in period)]
    edges.append(edges[-1] + _WEEKS_SPELT_OUT * week if hours.shifts else NEVER)
    parts = [np.zeros((1, 2), np.int64)]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        spans = np.array([[start, end]])
        if hours.shifts:
            weeks = week * np.arange(start // week, end // week + 1)
            spans = (weeks[:, None, None] + np.array(hours.shifts)).reshape(-1, 2).clip(start, end)
        parts.append(spans[spans[:, 0] < spans[:, 1]])
    starts, ends = np.concatenate(parts).T
    return np.stack([np.append(starts, edges[-1]), np.append(0, np.cumsum(ends - starts))], 1)
