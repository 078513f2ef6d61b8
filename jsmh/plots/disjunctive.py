"""The disjunctive graph of a small shop, with the arcs that its schedule selects.

Positions are complex numbers, in inches.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.transforms import Bbox

from jsmh.model import Operation, Result, Schedule, Time, Trip
from jsmh.model.analysis import Analysis, analyse
from jsmh.model.timeline import Activity, EmptyDrive, Setup, context, job_routes, work
from jsmh.model.times import format_time
from jsmh.plots.bar_labels import BarLabel, spellings
from jsmh.plots.canvas import INK, MUTED, add_legend, clipped, figure_file
from jsmh.plots.colours import FILLS, fills
from jsmh.plots.lanes import lanes, names_in, schedule_of, title

MAX_OPERATIONS = 50

_Node: TypeAlias = Operation | Trip
_Vertex: TypeAlias = _Node | str
_Arc: TypeAlias = tuple[_Vertex, _Vertex]

_SOURCE, _SINK = "start", "end"
_COLUMN, _ROW = 0.9, 1.0
_JOB_ARC: dict[str, Any] = {"color": "#444444", "linewidth": 0.8}
_MACHINE_ARC: dict[str, Any] = {"linewidth": 1, "linestyle": (0, (4, 2))}
_VEHICLE_ARC: dict[str, Any] = {"color": "#808080", "linewidth": 0.9, "linestyle": (0, (1, 1.8))}
_CRITICAL_ARC: dict[str, Any] = {"color": INK, "linewidth": 1.9, "zorder": 2}
_BLOCK_LOOK: dict[str, Any] = {"color": "#d4d4d4", "linewidth": 8, "zorder": 0}


def save_graph(solved: Schedule | Result, path: str | PathLike[str]) -> bool:
    """Write the graph and return True, or say why not if the shop is too large to read as one."""
    schedule = schedule_of(solved)
    if not 0 < len(schedule.operations) <= MAX_OPERATIONS:
        logging.getLogger("jsmh").warning(
            "Left out the disjunctive graph: it is drawn for 1 to %d operations, not %s.",
            MAX_OPERATIONS,
            f"{len(schedule.operations):,}",
        )
        return False
    analysis, routes = analyse(schedule), job_routes(schedule)
    at, colours = _positions(routes), fills(analysis.machines)
    left, right = at[_SOURCE].real - 0.4, at[_SINK].real + 0.4
    bottom, top = -_ROW * (len(routes) - 1) - 0.65, 0.65
    margin = 0.4 + 0.08 * max(len(clipped(job)) for job in routes)
    inches = max(right - left + margin, 8), top - bottom + 0.85
    with figure_file(path, inches, names_in(solved), dpi=160) as figure:
        ax = figure.add_subplot(aspect="equal", frame_on=False)
        ax.set(xlim=(left, right), ylim=(bottom, top), xticks=[])
        ax.set_yticks([at[route[0]].imag for route in routes.values()], list(map(clipped, routes)))
        ax.tick_params(length=0)
        _draw_arcs(ax, analysis, at, colours)
        _draw_nodes(ax, analysis, at, colours)
        figure.suptitle(title(solved), fontsize=10)
        add_legend(figure, _key(schedule), loc="outside lower center")
    return True


def critical_blocks(analysis: Analysis) -> list[list[_Node]]:
    """Return the runs of two or more critical nodes on one machine or vehicle."""
    runs = groupby(
        _nodes(analysis.critical_path),
        key=lambda node: node.machine if isinstance(node, Operation) else node.vehicle,
    )
    return [block for _, run in runs if len(block := list(run)) > 1]


def _nodes(activities: Sequence[Activity]) -> list[_Node]:
    """In the graph a setup or an empty drive is no node, but part of the arc that leads to one."""
    return [activity for activity in activities if isinstance(activity, _Node)]


def _through(nodes: Sequence[_Node]) -> list[_Arc]:
    vertices: list[_Vertex] = [_SOURCE, *nodes, _SINK]
    return list(pairwise(vertices))


def _positions(routes: Mapping[str, Sequence[_Node]]) -> dict[_Vertex, complex]:
    """Give each job a row and each step a column, with its trip in a column before it."""
    row_of = {node: row for row, route in enumerate(routes.values()) for node in route}
    slot_of = {node: (node.step, isinstance(node, Operation)) for node in row_of}
    slots = sorted(set(slot_of.values()))
    spacing = _COLUMN if any(isinstance(node, Trip) for node in row_of) else 1.5 * _COLUMN
    at: dict[_Vertex, complex] = {
        node: complex(spacing * slots.index(slot_of[node]), -_ROW * row)
        for node, row in row_of.items()
    }
    middle, aside = -_ROW * (len(routes) - 1) / 2, 0.9 + 0.1 * len(routes)
    at[_SOURCE] = complex(-aside, middle)
    at[_SINK] = complex(spacing * (len(slots) - 1) + aside, middle)
    return at


def _arc_looks(analysis: Analysis, colours: Mapping[str, str]) -> dict[_Arc, dict[str, Any]]:
    looks: dict[_Arc, dict[str, Any]] = {}
    for lane in lanes(analysis):
        for arc in pairwise(_nodes(lane.activities)):
            on_machine = isinstance(arc[0], Operation)
            looks[arc] = _machine_arc(colours[lane.name]) if on_machine else _VEHICLE_ARC
    for route in job_routes(analysis.schedule).values():
        looks |= dict.fromkeys(_through(route), _JOB_ARC)
    return looks | dict.fromkeys(_through(_nodes(analysis.critical_path)), _CRITICAL_ARC)


def _machine_arc(fill: str) -> dict[str, Any]:
    """A thin line needs a darker shade than the fill of its machine's nodes."""
    return {**_MACHINE_ARC, "color": tuple(0.75 * part for part in to_rgb(fill))}


def _draw_arcs(
    ax: Axes, analysis: Analysis, at: Mapping[_Vertex, complex], colours: Mapping[str, str]
) -> None:
    in_block = {arc for block in critical_blocks(analysis) for arc in pairwise(block)}
    prepared_in: dict[_Vertex | Activity, Time] = {
        node: work(analysis.schedule, before)
        for before, node in pairwise(analysis.critical_path)
        if isinstance(before, Setup | EmptyDrive)
    }
    for (tail, head), look in _arc_looks(analysis, colours).items():
        bend = _bend(at[tail], at[head], [at[node] for node in at if node not in (tail, head)])
        start, end = (at[tail].real, at[tail].imag), (at[head].real, at[head].imag)
        shape: dict[str, Any] = {"connectionstyle": f"arc3,rad={bend}", "mutation_scale": 9}
        if (tail, head) in in_block:
            ax.add_patch(FancyArrowPatch(start, end, arrowstyle="-", **shape, **_BLOCK_LOOK))
        shape |= {"shrinkA": _points(tail) / 2, "shrinkB": _points(head) / 2 + 1.5}
        ax.add_patch(FancyArrowPatch(start, end, arrowstyle="-|>", **shape, **look))
        if look is _CRITICAL_ARC and head in prepared_in:
            middle = _curve(at[tail], at[head], bend, 0.45)
            label = f"+{format_time(prepared_in[head])}"
            card = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0.5}
            ax.text(middle.real, middle.imag, label, ha="center", va="center", size=6.5, bbox=card)


def _curve(tail: complex, head: complex, bend: float, along: Any) -> Any:
    """Return the points at the shares `along` of matplotlib's "arc3" curve."""
    return tail + (head - tail) * (along - 2j * bend * along * (1 - along))


def _bend(tail: complex, head: complex, obstacles: Sequence[complex]) -> float:
    """Return the least bend that keeps an arc clear of the other nodes, or else the clearest."""

    def clearance(bend: float) -> float:
        points = _curve(tail, head, bend, np.linspace(0, 1, 80))
        return min(0.36, float(abs(np.subtract.outer(points, obstacles)).min()))

    bulges = [side * inches for inches in np.linspace(0, 1.1, 23) for side in (1, -1)]
    return float(
        max((2 * bulge / max(abs(head - tail), _COLUMN) for bulge in bulges), key=clearance)
    )


def _points(vertex: _Vertex) -> float:
    """Return the width of a node."""
    return 24 if isinstance(vertex, Trip) else 34


def _draw_nodes(
    ax: Axes, analysis: Analysis, at: Mapping[_Vertex, complex], colours: Mapping[str, str]
) -> None:
    critical = set(analysis.critical_path)
    in_block = {node for block in critical_blocks(analysis) for node in block}
    machines = spellings(colours)
    for node, point in at.items():
        x, y, size = point.real, point.imag, _points(node)
        if isinstance(node, str):
            ax.plot(x, y, "o", markersize=size, color=INK, zorder=3)
            ax.text(x, y, node, color="white", ha="center", va="center", zorder=4)
            continue
        if isinstance(node, Operation):
            marker, fill, names = "o", colours[node.machine], machines[node.machine]
        else:
            marker, fill, names = "s", "white", [f"V{node.vehicle}"]
        if node in in_block:
            ax.plot(x, y, marker, markersize=size + 8, **_BLOCK_LOOK)
        edge = {"mec": INK, "mew": 1.8} if node in critical else {"mec": MUTED, "mew": 0.6}
        ax.plot(x, y, marker, markersize=size, color=fill, zorder=3, **edge)  # type: ignore[arg-type]
        half = 0.46 * size / 72
        time = format_time(work(analysis.schedule, node))
        for floor, text in ((y - 0.02, names), (y - 0.15, [time])):
            room = Bbox.from_extents(x - half, floor, x + half, floor + 0.15)
            ax.add_artist(BarLabel(room, text, fontsize=7.5, zorder=4))


def _key(schedule: Schedule) -> Iterator[tuple[str, Line2D]]:
    has_trips = bool(schedule.trips)
    node: dict[str, Any] = {"linestyle": "", "markersize": 9, "mec": MUTED, "mew": 0.6}
    yield "Operation: machine, time", Line2D([], [], marker="o", color=FILLS[0], **node)
    if has_trips:
        yield "Trip: vehicle, time", Line2D([], [], marker="s", color="white", **node)
    yield "Order of a job", Line2D([], [], **_JOB_ARC)
    yield "Order of a machine", Line2D([], [], **_machine_arc(FILLS[0]))
    if has_trips:
        yield "Order of a vehicle", Line2D([], [], **_VEHICLE_ARC)
    yield _path_label(schedule), Line2D([], [], **_CRITICAL_ARC)
    yield "Critical block", Line2D([], [], **_BLOCK_LOOK)


def _path_label(schedule: Schedule) -> str:
    """Say what the critical path explains, and what the graph leaves out of its length."""
    has_setups = any(operation.setup for operation in schedule.operations)
    on_arcs = " or ".join(["setup"] * has_setups + ["empty drive"] * bool(schedule.trips))
    return (
        "Critical path"
        + " of the makespan" * (schedule.objective != "makespan")
        + f", + {on_arcs}" * bool(on_arcs)
        + " (closed time is not shown)" * bool(context(schedule).calendars)
    )
