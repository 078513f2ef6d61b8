"""Figures of a summary's measures: by size as in the paper's Figure 3, by pror as in 4 and 5."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from jsmh.plots import claims
from jsmh.plots.canvas import MUTED, clipped, figure_file
from jsmh.plots.series import Looks, add_solver_legend

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_PAGE_INCHES = 7.2
_MAX_NAMED_SIZES = 80


@dataclass(frozen=True)
class Measure:
    """A column of the summary, and the solvers to show it for."""

    column: str
    label: str
    solvers: Sequence[str]

    @property
    def is_gap(self) -> bool:
        """Whether the column has an interval beside it."""
        return self.column.startswith("gap_")


def save_by_size(
    rows: DataFrame, measures: Sequence[Measure], looks: Looks, heading: str, path: Path
) -> None:
    """Draw a panel for each measure, with the sizes along it and a mark for each solver."""
    sizes = list(dict.fromkeys(rows["label"]))
    claimed = False
    side_by_side = len(sizes) * len(measures) <= 18
    shape = (1, len(measures)) if side_by_side else (len(measures), 1)
    width = min(max(_PAGE_INCHES, 0.3 * len(sizes)), 16, 2 + 0.6 * max(len(sizes), 5) * shape[1])
    inches = width, (3 if side_by_side else 1.2 + 1.8 * len(measures))
    with figure_file(path, inches, [heading, *sizes, *looks]) as figure:
        panels = list(figure.subplots(*shape, sharex=True, squeeze=False).flat)
        for ax, measure in zip(panels, measures, strict=True):
            _draw_marks(ax, rows, measure, sizes, looks)
            _dress(ax, measure, rows)
            ax.set_ylabel(measure.label)
            claimed |= _claim_by_size(ax, rows, measure, sizes)
        _share_gap_scale(panels, measures)
        _name_sizes(panels if side_by_side else panels[-1:], sizes, width / shape[1])
        _explain(figure, heading, rows, measures, looks, claimed, lines=False)


def save_by_pror(
    rows: DataFrame, measures: Sequence[Measure], looks: Looks, heading: str, path: Path
) -> None:
    """Draw a column of panels for each size and a row for each measure, with pror along them."""
    sizes = rows.groupby("label", sort=False)
    claimed = False
    inches = min(_PAGE_INCHES, 3 + 1.6 * sizes.ngroups), 1 + 1.55 * len(measures)
    with figure_file(path, inches, [heading, *rows["label"], *looks]) as figure:
        grid = figure.subplots(
            len(measures), sizes.ngroups, sharex=True, sharey="row", squeeze=False
        )
        for panels, (size, of_size) in zip(grid.T, sizes, strict=True):
            panels[0].set_title(clipped(size))
            panels[-1].set_xlabel("pror")
            for ax, measure in zip(panels, measures, strict=True):
                _draw_curves(ax, of_size.sort_values("pror"), measure, looks)
                claimed |= _claim_by_pror(ax, of_size, measure)
        for panels, measure in zip(grid, measures, strict=True):
            panels[0].set_ylabel(measure.label.replace(" against ", " against\n"))
            for ax in panels:
                _dress(ax, measure, rows)
        _share_gap_scale(list(grid[:, 0]), measures)
        figure.align_ylabels()
        _explain(figure, heading, rows, measures, looks, claimed, lines=True)


def _claim_by_size(ax: Axes, rows: DataFrame, measure: Measure, sizes: list[str]) -> bool:
    """Hatch the paper's claim behind each mark that it is about, and tell if there is any."""
    claimed = claims.claimed_rows(rows[rows["pror"] == claims.PAPER_PROR], measure.column)
    if claimed.empty or "heuristic" not in measure.solvers:
        return False
    low, high = claims.AT_PAPER_PROR
    width = 0.7 if len(measure.solvers) == 1 else _step(measure)
    places = _places(claimed, measure, "heuristic", sizes)
    for bar in ax.bar(places, high - low, width, bottom=low, **claims.LOOK):
        bar.sticky_edges.y.clear()
    return True


def _claim_by_pror(ax: Axes, rows: DataFrame, measure: Measure) -> bool:
    """Hatch the paper's claim in the panel of one size, and tell if it has one."""
    prors = claims.claimed_rows(rows, measure.column)["pror"]
    if not (prors < claims.LOW_PROR).any() or "heuristic" not in measure.solvers:
        return False
    span = prors.min(), min(claims.LOW_PROR, prors.max())
    ax.fill_between(span, *claims.AT_LOW_PROR, **claims.LOOK)
    return True


def _step(measure: Measure) -> float:
    return min(0.2, 0.7 / len(measure.solvers))


def _places(rows: DataFrame, measure: Measure, solver: str, sizes: list[str]) -> Series:
    """Return where a solver's marks stand, beside those of the others."""
    offset = measure.solvers.index(solver) - (len(measure.solvers) - 1) / 2
    place_of = {size: place for place, size in enumerate(sizes)}
    return rows["label"].map(place_of) + _step(measure) * offset


def _draw_marks(
    ax: Axes, rows: DataFrame, measure: Measure, sizes: list[str], looks: Looks
) -> None:
    for solver in measure.solvers:
        own = rows[rows["solver"] == solver]
        x = _places(own, measure, solver, sizes)
        if measure.is_gap:
            low, high = own[f"{measure.column}_low"], own[f"{measure.column}_high"]
            ax.vlines(x, low, high, color=looks[solver]["color"], linewidth=1)
        ax.plot(x, own[measure.column], **{**looks[solver], "linestyle": ""})
    ax.set_xlim(-0.6, len(sizes) - 0.4)


def _draw_curves(ax: Axes, rows: DataFrame, measure: Measure, looks: Looks) -> None:
    for solver in measure.solvers:
        own = rows[rows["solver"] == solver]
        if measure.is_gap:
            low, high = own[f"{measure.column}_low"], own[f"{measure.column}_high"]
            ax.fill_between(own["pror"], low, high, color=looks[solver]["color"], alpha=0.22, lw=0)
        marks: dict[str, Any] = {"markersize": 3.3, "markevery": ceil(len(own) / 15) or 1}
        ax.plot(own["pror"], own[measure.column], **looks[solver], **marks)


def _dress(ax: Axes, measure: Measure, rows: DataFrame) -> None:
    ax.grid(axis="y")
    values = rows[measure.column].dropna()
    if not measure.column.startswith("runtime_"):
        ax.axhline(0, color=MUTED, linewidth=0.6, zorder=1)
    elif values.min() > 0 and values.max() > 10 * values.min():
        ax.set_yscale("log")
        few_decades = values.max() < 300 * values.min()
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 3) if few_decades else (1,)))
        ax.yaxis.set_major_formatter(FuncFormatter(_plain_number))
        ax.yaxis.set_minor_formatter(NullFormatter())
    else:
        ax.set_ylim(0, 1.08 * values.max() or 1)


def _plain_number(value: float, _: int) -> str:
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def _share_gap_scale(panels: Sequence[Axes], measures: Sequence[Measure]) -> None:
    gaps = [ax for ax, measure in zip(panels, measures, strict=True) if measure.is_gap]
    limits = [limit for ax in gaps for limit in ax.get_ylim()]
    for ax in gaps:
        ax.set_ylim(min(limits), max(limits))


def _name_sizes(panels: Sequence[Axes], sizes: Sequence[str], inches: float) -> None:
    named = range(0, len(sizes), ceil(len(sizes) / _MAX_NAMED_SIZES))
    labels = [clipped(sizes[place]) for place in named]
    fit = 0.08 * len(labels) * max(map(len, labels)) < inches - 0.6
    slant = {} if fit else {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    for ax in panels:
        ax.set_xticks(named, labels, **slant)  # type: ignore[arg-type]
    for ax in panels[1:2] if len(panels) == 3 else panels:
        ax.set_xlabel("Size (machines × jobs × vehicles)")


def _explain(
    figure: Figure,
    heading: str,
    rows: DataFrame,
    measures: Sequence[Measure],
    looks: Looks,
    claimed: bool,
    *,
    lines: bool,
) -> None:
    intervals = any(rows[f"{gap.column}_low"].notna().any() for gap in measures if gap.is_gap)
    figure.suptitle(heading)
    shown = {solver for measure in measures for solver in measure.solvers}
    more: list[tuple[str, Artist]] = []
    if intervals:
        whisker = Line2D([], [], color=MUTED, linestyle="", marker="|", markersize=9)
        more.append(("95% interval", Patch(color=MUTED, alpha=0.3, lw=0) if lines else whisker))
    if claimed:
        more.append((claims.LABEL, Patch(**claims.LOOK)))
    add_solver_legend(figure, {s: looks[s] for s in looks if s in shown}, *more, lines=lines)
