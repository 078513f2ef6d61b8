"""The legend of a Gantt chart. It names only what the plan has."""

from collections.abc import Iterator, Mapping
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import offset_copy

from jsmh.plots.canvas import add_legend, clipped
from jsmh.plots.chart import Chart
from jsmh.plots.colours import CLOSED, LATE, LATE_FILLS, NOW, ON_TIME_FILLS, OUTLINE, SETUP
from jsmh.plots.gantt.late_orders import DUE_LOOK
from jsmh.plots.gantt.rows import CHANGE_LOOKS, CRITICAL_LOOK, empty_look
from jsmh.plots.gantt.strips import Strip
from jsmh.plots.gantt.time_axis import BREAK_LOOK

_Entries = Iterator[tuple[str, Artist]]


def draw_legend(ax: Axes, strip: Strip, text: Mapping[str, Any]) -> None:
    """Put the legend under the axes."""
    entries = [*_marks(strip), *_replanning(strip.chart), *_jobs(strip.chart)]
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-30, units="points")
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    spacing = {"handlelength": 1.4, "columnspacing": 1.1, "handletextpad": 0.5, "fontsize": 8}
    if entries:
        add_legend(ax, entries, text=text, **place, **spacing)


def _marks(strip: Strip) -> _Entries:
    chart = strip.chart
    states = {
        "closed": any(lane.closed for lane in chart.lanes),
        "not yet free": any(lane.free > chart.start for lane in chart.lanes),
    }
    shaded = " or ".join(state for state, found in states.items() if found)
    if chart.critical_path:
        yield "Critical path", Line2D([], [], **CRITICAL_LOOK)
    if chart.schedule.trips:
        # Beside shading, a grey bar would pass for closed time.
        if not shaded:
            yield "Loaded drive", _bar("#bbbbbb")
        yield "Empty drive", Patch(linewidth=0.4, **empty_look(strip.is_dense))
    if any(operation.setup for operation in chart.schedule.operations):
        yield "Setup", Patch(color=SETUP)
    if shaded:
        yield shaded.capitalize(), Patch(color=CLOSED)
    if strip.scale.breaks:
        yield "Hours without work, drawn narrow", Line2D([], [], **BREAK_LOOK)


def _replanning(chart: Chart) -> _Entries:
    if chart.now is not None:
        line = Line2D([], [], color=NOW, linestyle="", marker="|", markersize=10, mew=1.4)
        yield f"Now: {chart.wording.moment(chart.now)}", line
    for change, look in CHANGE_LOOKS.items():
        if change in chart.changes.values():
            yield look["label"], Line2D([], [], linestyle="", **look)


def _jobs(chart: Chart) -> _Entries:
    late = {order.job.name for order in chart.late}
    if late:
        if len(late) < len(chart.colours):
            yield "On time (cool colours)", _bar(ON_TIME_FILLS[0])
        yield "Late (warm colours)", _bar(LATE_FILLS[0], late=True)
        yield "From due to complete", Line2D([], [], **DUE_LOOK)
    if len(chart.colours) == len(set(chart.colours.values())):
        for job, fill in chart.colours.items():
            yield clipped(job, 24), _bar(fill, late=job in late)


def _bar(fill: str, *, late: bool = False) -> Patch:
    return Patch(facecolor=fill, edgecolor=LATE if late else OUTLINE, linewidth=1 if late else 0.4)
