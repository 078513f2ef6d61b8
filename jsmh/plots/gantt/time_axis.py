"""The time axis: days and times of day where there is a clock, and else numbers."""

from collections.abc import Iterable
from itertools import chain, count
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, Locator

from jsmh.model.calendars import Span
from jsmh.plots.canvas import INK, MUTED, RULE
from jsmh.plots.chart import Chart
from jsmh.plots.time_scale import DAY, HOUR, TimeScale

BREAK_LOOK: dict[str, Any] = {
    "marker": Path([(-2, -2), (0, 2), (0, -2), (2, 2)], [Path.MOVETO, Path.LINETO] * 2),
    "markersize": 6.5,
    "markeredgewidth": 0.8,
    "linestyle": "",
    "color": INK,
}

_STEPS = (1, 5, 15, 30, 60, 300, 900, 1800, *(hours * HOUR for hours in (1, 2, 4, 8, 12)))
"""The seconds from one time of day on the axis to the next."""
_DAY_POINTS, _TIME_POINTS = 78, 34
"""The room for a label in a font of 8 points."""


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
            if every * DAY * scale.second >= room:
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
        times = scale.steps(step, scale.clock.start.hour * HOUR, self.view())
        return self.spaced(map(scale.after_break, times), 0.8 * _TIME_POINTS)
