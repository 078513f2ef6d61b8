"""The size of a Gantt chart, and the strips of whole days that a long plan is cut into."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, inf
from statistics import median

from jsmh.model import Operation, Trip, timeline
from jsmh.model.calendars import Span
from jsmh.plots.canvas import Inches
from jsmh.plots.chart import Chart
from jsmh.plots.gantt.late_orders import LateRows, late_rows
from jsmh.plots.time_scale import TimeScale

CROWDED = 300
"""Bars across a strip beyond which outlines would hide the colours, and labels cannot fit."""

_MARGIN = 1.3
"""The inches beside the bars, for the names of the rows and their use."""
_OPERATION_INCHES = 0.19
_SHEET_INCHES = 16.5
"""The long side of A3."""
_MAX_SHEET_INCHES = 26
_MAX_ROWS_INCHES = 22.5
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
    tall: float | None = None
    """The height in inches of axes that the caller gave."""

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
    def is_crowded(self) -> bool:
        """Whether a row has so many bars that their outlines would hide their colours."""
        plan = self.scale.width((self.chart.start, self.chart.end))
        part = self.scale.width(self.span) / self.share / plan if plan else 1
        return part * _fullest_row(self.chart) > CROWDED

    @cached_property
    def is_dense(self) -> bool:
        """Whether many bars are too narrow for a hatch, as are the trips in days of work."""
        trips = self.chart.schedule.trips if self.scale.clock else ()
        return self.is_crowded or bool(trips and median(map(timeline.length, trips)) < self.sliver)

    @cached_property
    def late(self) -> LateRows:
        """The orders that are overdue at some time in it."""
        room = max(1, self.sheet - _MARGIN) * self.share, 0.45 * (self.tall or inf)
        return late_rows(self.chart, self.scale, self.span, room)

    @property
    def rows_per_inch(self) -> float:
        """How many rows of machines and vehicles fit into an inch."""
        rows = len(self.chart.lanes) or 1
        inches = self.tall - self.late.inches if self.tall else min(0.46 * rows, _MAX_ROWS_INCHES)
        return rows / max(inches, 0.1)

    @property
    def height(self) -> float:
        """Its inches, with the title and the legend."""
        rows = min(0.46 * len(self.chart.lanes), _MAX_ROWS_INCHES)
        return 1.5 + rows + self.late.inches + 0.2 * bool(self.chart.summary)


def whole(chart: Chart, axes: Inches | None = None) -> Strip:
    """Return the whole plan as one strip, for axes of a given size or on a sheet that suits it."""
    scale, span = TimeScale(chart), (chart.start, chart.end)
    if axes:
        return Strip(chart, scale, span, axes[0] + _MARGIN, tall=axes[1])
    return Strip(chart, scale, span, min(_needed(chart, scale), _MAX_SHEET_INCHES))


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
    sheet = min(max(needed * longest / width, _SHEET_INCHES), _MAX_SHEET_INCHES)
    return [Strip(chart, scale, span, sheet, scale.width(span) / longest) for span in spans]


def _fullest_row(chart: Chart) -> int:
    """Count the operations or trips of the row with the most."""
    rows = (lane.activities for lane in chart.lanes)
    return max((sum(isinstance(task, Operation | Trip) for task in row) for row in rows), default=0)


def _needed(chart: Chart, scale: TimeScale) -> float:
    """Return the inches that the plan would take in one strip."""
    operations = chart.schedule.operations if scale.clock else ()
    if lengths := [work for task in operations if (work := timeline.work(chart.schedule, task))]:
        side_by_side = scale.width((chart.start, chart.end)) / median(lengths)
        return max(_MARGIN + _OPERATION_INCHES * side_by_side, 11.7)
    bars = _fullest_row(chart)
    return 16 if bars > 10 * CROWDED else max(7.5 + 0.1 * bars, 10)
