"""The rows of machines and vehicles in one strip of a Gantt chart."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.transforms import Bbox, offset_copy

from jsmh.model import Operation, Trip
from jsmh.model.calendars import Span
from jsmh.model.timeline import Activity, EmptyDrive, Setup
from jsmh.plots.bar_labels import BarLabel, spellings
from jsmh.plots.canvas import INK, MUTED, clipped
from jsmh.plots.chart import Change
from jsmh.plots.colours import CLOSED, LATE, NOW, OUTLINE, SETUP
from jsmh.plots.gantt.late_orders import draw_late_orders
from jsmh.plots.gantt.strips import CROWDED, Strip
from jsmh.plots.gantt.time_axis import draw_time_axis

CRITICAL_LOOK: dict[str, Any] = {"color": INK, "linewidth": 2.4}
CHANGE_LOOKS: dict[Change, dict[str, Any]] = {
    "moved": {"label": "Moved", "marker": "v", "markersize": 5, "color": NOW, "mec": "none"},
    "new": {"label": "New order", "marker": "P", "markersize": 6, "color": NOW, "mec": "none"},
}

_BAR_HEIGHT = 0.66
_THIN_HEIGHT = 0.3
_MAX_NAMED_ROWS = 150


class _Bar(NamedTuple):
    """A stretch of an activity with no pause in it."""

    start: float
    end: float
    row: int
    activity: Activity


def draw_strip(ax: Axes, strip: Strip, text: Mapping[str, Any]) -> None:
    """Draw a strip, with the properties `text` for whatever can hold a user's name."""
    chart = strip.chart
    row_of = {task: row for row, lane in enumerate(chart.lanes) for task in lane.activities}
    bars = [
        _Bar(*piece, row, task)
        for task, row in row_of.items()
        for piece in _within(strip.span, chart.pieces(task))
    ]
    wide = [bar for bar in bars if bar.end - bar.start > strip.sliver]

    draw_time_axis(ax, chart, strip.scale, strip.view)
    _draw_frame(ax, strip, text)
    _draw_bars(ax, strip, bars, set(wide))
    _draw_labels(ax, wide, spellings(chart.colours), text)
    _draw_critical_path(ax, chart.critical_path, row_of)
    _draw_closed_time(ax, strip, bars)
    _draw_changes(ax, strip, row_of)
    draw_late_orders(ax, strip.late, len(chart.lanes) - 0.4, strip.rows_per_inch, text)


def empty_look(dense: bool) -> dict[str, Any]:
    """Return the style of an empty drive."""
    if dense:
        return {"facecolor": MUTED, "edgecolor": "none"}
    return {"facecolor": "white", "edgecolor": MUTED, "hatch": "//////"}


def _within(limits: Span, spans: Iterable[Span]) -> list[Span]:
    """Cut spans to the limits. One that only touches them is left out, unless it takes no time."""
    cut = ((max(start, limits[0]), min(end, limits[1]), start == end) for start, end in spans)
    return [
        (start, end) for start, end, instant in cut if start < end or (instant and start == end)
    ]


def _draw_frame(ax: Axes, strip: Strip, text: Mapping[str, Any]) -> None:
    rows, machines = strip.chart.lanes, len(strip.chart.analysis.machines)
    named = range(0, len(rows), ceil(len(rows) / _MAX_NAMED_ROWS) or 1)
    ax.set_yticks(named, [clipped(rows[row].name) for row in named], **text)
    ax.set_ylim(max(len(rows), 1) - 0.4 + strip.late.inches * strip.rows_per_inch, -0.55)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    if len(rows) > machines:
        bottom = len(rows) - 0.4 * bool(strip.late.entries)
        ax.axhspan(machines - 0.47, bottom, color="#f1f1f1", linewidth=0, zorder=0)
    if not strip.is_first:
        return
    beside = offset_copy(ax.get_yaxis_transform(), ax.figure.figure, x=28, units="points")
    look: dict[str, Any] = {"transform": beside, "ha": "right", "color": MUTED, "fontsize": 8}
    ax.text(1, -0.55, "use", va="bottom", **look, **text)
    for row in named:
        ax.text(1, row, f"{rows[row].use:.0%}", va="center", **look, **text)


def _add_boxes(ax: Axes, boxes: Iterable[Sequence[Any]], height: float, **look: Any) -> None:
    """Add a rectangle for each start, end and row, all as one artist."""
    start, end, row = np.array([box[:3] for box in boxes], float).reshape(-1, 3).T
    top, bottom = row - height / 2, row + height / 2
    corners = np.array([(start, top), (end, top), (end, bottom), (start, bottom)])
    ax.add_collection(PolyCollection(corners.transpose(2, 0, 1), **look), autolim=False)  # type: ignore[arg-type]


def _draw_bars(ax: Axes, strip: Strip, bars: Sequence[_Bar], wide: set[_Bar]) -> None:
    chart, dense, crowded = strip.chart, strip.is_dense, strip.is_crowded
    work, empty, setups = (
        [bar for bar in bars if isinstance(bar.activity, kind)]
        for kind in (Operation | Trip, EmptyDrive, Setup)
    )
    late = {order.job.name for order in chart.late}
    faces = [chart.colours[bar.activity.job] for bar in work]
    edges = [
        face if crowded and bar not in wide else LATE if bar.activity.job in late else OUTLINE
        for bar, face in zip(work, faces, strict=True)
    ]
    # Snapped to whole pixels, most bars of a dense row would vanish.
    look = {"snap": not dense, "rasterized": crowded, "zorder": 2}
    thin = 0.2 if dense else 0.4
    bold = {bar for bar in wide if isinstance(bar.activity, Operation) and bar.activity.job in late}
    widths = [0.9 if bar in bold else thin for bar in work] if bold else thin
    _add_boxes(ax, empty, _THIN_HEIGHT, linewidth=thin, **empty_look(dense), **look)
    _add_boxes(ax, work, _BAR_HEIGHT, linewidth=widths, facecolor=faces, edgecolor=edges, **look)
    if setups:
        _add_boxes(ax, setups, _THIN_HEIGHT, linewidth=thin, color=SETUP, gid="setups", **look)


def _draw_labels(
    ax: Axes, bars: Iterable[_Bar], names: Mapping[str, Sequence[str]], text: Mapping[str, Any]
) -> None:
    for start, end, row, activity in bars:
        if isinstance(activity, Operation | Trip):
            box = Bbox.from_extents(start, row - _BAR_HEIGHT / 2, end, row + _BAR_HEIGHT / 2)
            ax.add_artist(BarLabel(box, names[activity.job], fontsize=7.5, color=INK, **text))


def _draw_critical_path(ax: Axes, path: Sequence[Activity], row_of: Mapping[Activity, int]) -> None:
    """Underline the critical bars, and join the lines from row to row behind the other bars."""
    under = []
    for row, stretch in groupby(path, key=row_of.__getitem__):
        run, level = list(stretch), row + _BAR_HEIGHT / 2 + 0.07
        under.append([(run[0].start, level), (run[-1].end, level)])
    lines = LineCollection(under, capstyle="butt", zorder=3, gid="critical-path", **CRITICAL_LOOK)
    ax.add_collection(lines, autolim=False)
    if len(under) <= CROWDED:
        joins = [[earlier[1], later[0]] for earlier, later in pairwise(under)]
        ax.add_collection(LineCollection(joins, color=INK, linewidth=0.7, zorder=1), autolim=False)


def _draw_closed_time(ax: Axes, strip: Strip, bars: Sequence[_Bar]) -> None:
    """Shade it, and draw a line across it wherever an activity pauses."""
    chart = strip.chart
    closed = [
        (start, end, row)
        for row, lane in enumerate(chart.lanes)
        for start, end in _within(strip.span, [(chart.start, lane.free), *lane.closed])
        if start < end
    ]
    if not closed:
        return
    _add_boxes(ax, closed, 1, color=CLOSED, linewidth=0.3, zorder=0.2, gid="closed")
    paused = {
        bar.activity: bar.row for bar in bars if bar[:2] != (bar.activity.start, bar.activity.end)
    }
    lines = [[(task.start, row), (task.end, row)] for task, row in paused.items()]
    ax.add_collection(LineCollection(lines, color=OUTLINE, linewidth=0.7, zorder=1), autolim=False)


def _draw_changes(ax: Axes, strip: Strip, row_of: Mapping[Activity, int]) -> None:
    """Draw the line at `now`, and a mark above each operation that replanning moved or put in."""
    chart = strip.chart
    if chart.now is not None and strip.is_first:
        ax.axvline(chart.now, color=NOW, linewidth=1.4, zorder=4, gid="now")
    for change, look in CHANGE_LOOKS.items():
        marks = [
            ((start + end) / 2, row_of[operation] - _BAR_HEIGHT / 2 - 0.06)
            for operation, its_change in chart.changes.items()
            if its_change == change
            for start, end in _within(strip.span, chart.pieces(operation)[:1])
        ]
        if marks:
            ax.plot(*zip(*marks, strict=True), linestyle="", zorder=4, gid=change, **look)
