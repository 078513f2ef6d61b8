"""Where a time is drawn: nights and weekends are narrow, so that the work has room."""

from collections.abc import Sequence
from math import ceil, floor
from typing import Any

import numpy as np

from jsmh.model.calendars import Span
from jsmh.model.clock import SECONDS
from jsmh.plots.chart import Chart

HOUR, DAY = 3600, 86_400
_SHORTEST_BREAK, _WIDEST_BREAK, _NARROWING = 3 * HOUR, 3 * HOUR, 14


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
        midnights = self.steps(every * DAY, -weekday * DAY, (start, end))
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
