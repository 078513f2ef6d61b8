"""The size of a Gantt chart, and the strips of whole days that a long plan is cut into."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil
from statistics import median

from jsmh.model import Operation, Trip, timeline
from jsmh.model.calendars import Span
from jsmh.plots.chart import Chart
from jsmh.plots.gantt.late_orders import LateRows, late_rows
from jsmh.plots.gantt.time_axis import TimeScale

CROWDED = 300
"""Bars across a strip beyond which outlines would hide the colours, and labels cannot fit."""

_MARGIN = 1.3
"""The inches beside the bars, for the names of the rows and their use."""
_OPERATION_INCHES = 0.19
_SHEET_INCHES = 16.5
"""The long side of A3."""
_MAX_STRIPS = 6


@dataclass(frozen=True)
class Strip:
    """All rows of a chart over a span of time, on a sheet that is so many inches wide."""

    chart: Chart
    scale: TimeScale
    span: Span
    sheet: float
    share: float = 1
    """Its width beside the longest strip's, so that an hour is as wide in all."""

    @property
    def is_first(self) -> bool:
        """Whether the plan begins in it."""
        return self.span[0] == self.chart.start

    @cached_property
    def view(self) -> Span:
        """Its span, with a margin for the last bar's outline and for the line at `now`."""
        start, end = self.scale.position(self.span)
        width = self.scale.width(self.span)
        before = 0.01 * width if self.is_first and self.chart.now is not None else 0
        after = 0.005 * width if self.span[1] == self.chart.end else 0
        return self.scale.time(start - before), self.scale.time(end + after) if width else end + 1

    @cached_property
    def sliver(self) -> float:
        """The length up to which a bar is too narrow for a label."""
        return self.scale.width(self.span) / self.share / CROWDED

    @cached_property
    def late(self) -> LateRows:
        """The orders that are overdue at some time in it."""
        inches = max(1, self.sheet - _MARGIN) * self.share
        return late_rows(self.chart, self.scale, self.span, inches)

    @property
    def height(self) -> float:
        """Its inches, with the title and the legend."""
        rows = min(1.5 + 0.46 * len(self.chart.lanes), 24)
        return rows + 0.46 * self.late.height + 0.2 * bool(self.chart.summary)


def whole(chart: Chart, sheet: float | None = None) -> Strip:
    """Return the whole plan as one strip, on a sheet of the given width or of one that suits."""
    scale = TimeScale(chart)
    return Strip(chart, scale, (chart.start, chart.end), sheet or min(_needed(chart, scale), 26))


def strips(chart: Chart) -> list[Strip]:
    """Cut a plan with dates into as many strips as give its operations room for their names."""
    plan = whole(chart)
    scale, needed = plan.scale, _needed(chart, plan.scale)
    count = min(ceil(needed / (1.15 * _SHEET_INCHES)), _MAX_STRIPS)
    if count == 1 or not (days := scale.days(*plan.span)):
        return [plan]
    width = scale.width(plan.span)
    cuts = {
        min(days, key=lambda day: abs(scale.width((chart.start, day)) - width * part / count))
        for part in range(1, count)
    }
    spans = list(pairwise([chart.start, *sorted(cuts), chart.end]))
    longest = max(map(scale.width, spans))
    sheet = min(max(needed * longest / width, _SHEET_INCHES), 26)
    return [Strip(chart, scale, span, sheet, scale.width(span) / longest) for span in spans]


def fullest_row(chart: Chart) -> int:
    """Count the operations or trips of the row with the most."""
    rows = (lane.activities for lane in chart.lanes)
    return max((sum(isinstance(task, Operation | Trip) for task in row) for row in rows), default=0)


def _needed(chart: Chart, scale: TimeScale) -> float:
    """Return the inches that the plan would take in one strip."""
    lengths = [
        timeline.work(chart.schedule, task) for task in chart.schedule.operations if scale.clock
    ]
    if any(lengths):
        typical = median(filter(None, lengths))
        return max(
            _MARGIN + _OPERATION_INCHES * scale.width((chart.start, chart.end)) / typical, 11.7
        )
    bars = fullest_row(chart)
    return 16 if bars > 10 * CROWDED else max(7.5 + 0.1 * bars, 10)
