"""The time axis: dates where there is a clock, with nights and weekends drawn narrow."""

from collections.abc import Iterable, Sequence
from itertools import chain, count
from math import ceil, floor
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, Locator

from jsmh.model.calendars import Span
from jsmh.model.clock import SECONDS
from jsmh.plots.canvas import INK, MUTED, RULE
from jsmh.plots.chart import Chart

BREAK_LOOK: dict[str, Any] = {
    "marker": Path([(-2, -2), (0, 2), (0, -2), (2, 2)], [Path.MOVETO, Path.LINETO] * 2),
    "markersize": 6.5,
    "markeredgewidth": 0.8,
    "linestyle": "",
    "color": INK,
}

_HOUR, _DAY = 3600, 86_400
_SHORTEST_BREAK, _WIDEST_BREAK, _NARROWING = 3 * _HOUR, 3 * _HOUR, 14
_STEPS = (1, 5, 15, 30, 60, 300, 900, 1800, *(hours * _HOUR for hours in (1, 2, 4, 8, 12)))
"""The seconds from one time of day on the axis to the next."""
_DAY_POINTS, _TIME_POINTS = 78, 34
"""The room for a label in a font of 8 points."""


class TimeScale:
    """Positions on the axis. They are the times themselves, less what narrow breaks save.

    A break is a stretch of hours in which nothing is done and most of the shop is closed.
    """

    def __init__(self, chart: Chart) -> None:
        self.clock = chart.wording.clock
        self.second = 1 / SECONDS[self.clock.unit] if self.clock else 1
        self.breaks = _breaks(chart, _SHORTEST_BREAK * self.second) if self.clock else []
        self._edges = np.array(self.breaks or [(0, 0)], float).ravel()
        lengths = np.diff(self._edges)[::2]
        saved = lengths - np.minimum(lengths / _NARROWING, _WIDEST_BREAK * self.second)
        self._saved = np.append(0, saved.cumsum().repeat(2)[:-1])

    def position(self, time: Any) -> Any:
        """Return where a time, or each of an array of times, is drawn."""
        return time - np.interp(time, self._edges, self._saved)

    def time(self, position: Any) -> Any:
        """Return the time that is drawn at a position."""
        return position + np.interp(position, self._edges - self._saved, self._saved)

    def width(self, span: Span) -> float:
        """Return how wide a span of time is drawn."""
        return float(self.position(span[1]) - self.position(span[0]))

    def after_break(self, time: float) -> float:
        """Return the end of the break that a time is in, or else the time."""
        passed = np.searchsorted(self._edges, time, side="right")
        return float(self._edges[passed]) if passed % 2 else time

    def days(self, start: float, end: float, every: int = 1) -> list[float]:
        """Return when each day, or each so many from a Monday, begins: at 00:00 or on opening."""
        weekday = self.clock.start.weekday() if self.clock else 0
        midnights = self.steps(every * _DAY, -weekday * _DAY, (start, end))
        return sorted({day for day in map(self.after_break, midnights) if start < day < end})

    def steps(self, seconds: int, through: int, span: Span) -> list[float]:
        """Return times that are `seconds` apart, one being `through` seconds into the first day."""
        if not self.clock:
            return []
        origin = self.clock.time(self.clock.start.date()) + through * self.second
        step = seconds * self.second
        numbers = range(ceil((span[0] - origin) / step), floor((span[1] - origin) / step) + 1)
        return [round(origin + number * step, 6) for number in numbers]


def _breaks(chart: Chart, shortest: float) -> list[Span]:
    closed = [span for lane in chart.lanes for span in lane.closed]
    if not closed:
        return []
    busy = [span for lane in chart.lanes for task in lane.activities for span in chart.pieces(task)]
    edges = np.unique([*closed, *busy])
    quiet = (2 * _cover(closed, edges) > len(chart.lanes)) & (_cover(busy, edges) == 0)
    turns = edges[np.diff(quiet, prepend=False)].reshape(-1, 2)
    return [(start, end) for start, end in turns.tolist() if end - start >= shortest]


def _cover(spans: Sequence[Span], times: Any) -> Any:
    """Count the spans that hold each of some times."""
    starts, ends = np.sort(np.reshape(spans, (-1, 2)), axis=0).T
    return starts.searchsorted(times, side="right") - ends.searchsorted(times, side="right")


def draw_time_axis(ax: Axes, chart: Chart, scale: TimeScale, view: Span) -> None:
    """Set up the x axis. Its coordinates stay the schedule's own times."""
    if scale.breaks:
        ax.set_xscale("function", functions=(scale.position, scale.time))
    ax.set_xlim(view)
    ax.grid(axis="x", color=RULE, linewidth=0.5)
    if not scale.clock:
        ax.set_xlabel(chart.wording.heading("Time"))
        return
    ax.xaxis.set(
        major_locator=_Days(ax, scale),
        minor_locator=_TimesOfDay(ax, scale),
        major_formatter=FuncFormatter(lambda time, _: _words(chart, time)[0]),
        minor_formatter=FuncFormatter(lambda time, _: _words(chart, time)[1]),
        remove_overlapping_locs=False,
    )
    sides: dict[str, Any] = {"axis": "x", "top": False, "labeltop": len(chart.lanes) > 12}
    ax.tick_params(which="major", length=0, pad=15, labelsize=8, **sides)
    ax.tick_params(which="minor", length=2.5, pad=2, labelsize=7, labelcolor=MUTED, **sides)
    ax.grid(axis="x", which="major", color="#8c8c8c", linewidth=0.7)
    ax.grid(axis="x", which="minor", color=RULE, linewidth=0.5)
    for tick in ax.xaxis.get_major_ticks():
        for label in tick.label1, tick.label2:
            label.set(ha="left", fontweight="bold")
    if middles := [
        middle for span in scale.breaks if view[0] < (middle := sum(span) / 2) < view[1]
    ]:
        on_axis = ax.get_xaxis_transform()
        ax.plot(middles, [0] * len(middles), transform=on_axis, clip_on=False, **BREAK_LOOK)


def _words(chart: Chart, time: float) -> tuple[str, str]:
    """Return the day and the time of day."""
    day, _, time_of_day = chart.wording.moment(float(time)).rpartition(" ")
    return day, time_of_day


class _Ticks(Locator):
    """Ticks that follow the size of the axes and the time in view."""

    def __init__(self, ax: Axes, scale: TimeScale) -> None:
        self.ax, self.scale = ax, scale

    def room(self, points: float) -> float:
        """Return a width in points as a difference of positions."""
        whole = self.ax.bbox.width * 72 / self.ax.figure.dpi
        return self.scale.width(self.view()) * points / whole

    def view(self) -> Span:
        start, end = sorted(self.ax.get_xlim())
        return start, end

    def spaced(self, times: Iterable[float], points: float) -> list[float]:
        """Leave out each time whose label would run into the next."""
        room, kept = self.room(points), list[float]()
        for time in sorted(set(times), reverse=True):
            if not kept or self.scale.width((time, kept[-1])) >= room:
                kept.append(time)
        return kept[::-1]


class _Days(_Ticks):
    def __call__(self) -> list[float]:
        (start, end), scale, room = self.view(), self.scale, self.room(_DAY_POINTS)
        for every in chain((1, 2), count(7, 7)):
            if every * _DAY * scale.second >= room:
                days = scale.days(start, end, every)
                if len(days) < 2 or np.median(np.diff(scale.position(days))) >= room:
                    break
        return self.spaced([scale.after_break(start), *days], _DAY_POINTS)


class _TimesOfDay(_Ticks):
    def __call__(self) -> list[float]:
        scale = self.scale
        step = next((s for s in _STEPS if s * scale.second >= self.room(_TIME_POINTS)), None)
        if step is None or scale.clock is None:
            return []
        # Counted from the hour at which the clock starts, they fall on the changes of shift.
        times = scale.steps(step, scale.clock.start.hour * _HOUR, self.view())
        return self.spaced(map(scale.after_break, times), 0.8 * _TIME_POINTS)
