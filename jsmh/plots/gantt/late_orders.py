"""The rows under a Gantt chart in which each late order runs from its due date to completion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from jsmh.model.calendars import Span
from jsmh.model.text import display_width
from jsmh.plots.canvas import INK, Inches, clipped
from jsmh.plots.chart import Chart
from jsmh.plots.colours import LATE
from jsmh.plots.time_scale import TimeScale

DUE_LOOK: dict[str, Any] = {"marker": "D", "markersize": 4.5, "color": LATE}

_MAX_ROWS = 30
_ROW_INCHES = 0.2
_POINTS = 7
_LETTER_INCHES = 0.6 * _POINTS / 72
_GAP_INCHES = 0.12


@dataclass(frozen=True)
class _Entry:
    row: int
    line: Span
    shows_due: bool
    """False if the order was due before the strip begins."""
    label: str
    label_start: float


@dataclass(frozen=True)
class LateRows:
    """The late orders of one strip. The latest have the first pick of its rows."""

    entries: Sequence[_Entry]
    left_out: int

    @property
    def inches(self) -> float:
        """Their height."""
        rows = max((entry.row + 1 for entry in self.entries), default=0)
        return _ROW_INCHES * (rows + 0.5) if rows else 0


def late_rows(chart: Chart, scale: TimeScale, span: Span, room: Inches) -> LateRows:
    """Put each order in the first row with room for its line and its label."""
    left, right = scale.position(span)
    inch = (right - left or 1) / room[0]
    taken: list[list[Span]] = [
        [] for _ in range(max(1, int(min(room[1] / _ROW_INCHES, _MAX_ROWS))))
    ]
    entries, left_out = [], 0
    for order in chart.late:
        due = order.job.due or 0
        if due >= span[1] > chart.start or order.completion <= span[0] != chart.start:
            continue
        deadline, delay = chart.wording.deadline(due), chart.delay(order.late_by)
        label = f"{clipped(order.job.name, 24)}: due {deadline}, {delay} late"
        line = max(due, span[0]), min(order.completion, span[1])
        start, end = scale.position(line)
        length = inch * _LETTER_INCHES * display_width(label)
        label_start = max(left, min(start, right - length))
        extent = label_start, max(end, label_start + length) + inch * _GAP_INCHES
        row = next((row for row, spans in enumerate(taken) if _clear(extent, spans)), None)
        if row is None:
            left_out += 1
            continue
        taken[row].append(extent)
        entries.append(_Entry(row, line, due >= span[0], label, scale.time(label_start)))
    return LateRows(entries, left_out)


def _clear(span: Span, others: Sequence[Span]) -> bool:
    return all(end <= span[0] or span[1] <= start for start, end in others)


def draw_late_orders(
    ax: Axes, late: LateRows, top: float, inch: float, text: Mapping[str, Any]
) -> None:
    """Draw the rows from `top` down. An inch is `inch` on the y axis."""
    if not late.entries:
        return
    levels = [top + inch * _ROW_INCHES * (entry.row + 1) for entry in late.entries]
    placed = list(zip(late.entries, levels, strict=True))
    lines = [[(time, level) for time in entry.line] for entry, level in placed]
    ax.add_collection(LineCollection(lines, color=LATE, linewidth=1.3, gid="late"), autolim=False)
    dues = [(entry.line[0], level) for entry, level in placed if entry.shows_due]
    ax.plot(
        [x for x, _ in dues],
        [y for _, y in dues],
        linestyle="",
        gid="due",
        clip_on=False,
        **DUE_LOOK,
    )
    look: dict[str, Any] = {"fontsize": _POINTS, "color": INK, "clip_on": True, **text}
    for entry, level in placed:
        at = entry.label_start, level
        ax.annotate(entry.label, at, (4, 3.8), textcoords="offset points", in_layout=False, **look)
    name = "Late orders" + f"\n({late.left_out:,} more\nnot shown)" * bool(late.left_out)
    beside: dict[str, Any] = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points"}
    ax.annotate(name, (0, top), (-3.5, -4), ha="right", va="top", color=LATE, **beside, **text)
    ax.axhline(top, color=LATE, linewidth=0.5)
