"""The aim's value and vehicle use against the size of the fleet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from jsmh.model import Objective
from jsmh.model.wording import AIM_NAMES
from jsmh.plots.canvas import MUTED, clipped, figure_file
from jsmh.plots.series import Looks, add_solver_legend, solver_looks

if TYPE_CHECKING:
    from pandas import DataFrame

_BOUND_LOOK: dict[str, Any] = {"color": MUTED, "linewidth": 0.7}
_ENOUGH_LOOK: dict[str, Any] = {"color": "#e3e3e3", "linewidth": 9, "solid_capstyle": "butt"}


def save_fleet(runs: DataFrame, path: Path, enough: Mapping[Objective, int | None]) -> None:
    """Draw each solver's runs by their `vehicles`, in a row of panels for each aim.

    Several instances or seeds are averaged. The fleet that is `enough` for each aim is marked.
    """
    shops = runs["instance"].unique()
    heading = clipped(shops[0], 60) if len(shops) == 1 else f"Mean of {len(shops)} instances"
    looks, aims = solver_looks(runs["solver"]), runs.groupby("objective", sort=False)
    shape = aims.ngroups, 2 if runs["vehicle_use"].notna().any() else 1
    with figure_file(path, (7.2, 0.9 + 2.2 * aims.ngroups), [heading, *looks]) as figure:
        grid = figure.subplots(*shape, sharex=True, squeeze=False)
        for panels, (aim, own) in zip(grid, aims, strict=True):
            _draw_aim(panels, own, AIM_NAMES[aim], looks, enough[aim])
        for ax in grid[-1]:
            ax.set_xlabel("Vehicles")
        more: list[tuple[str, Artist]] = []
        if runs["value_bound"].notna().any():
            more.append(("lower bound", Line2D([], [], **_BOUND_LOOK)))
        if marked := set(filter(None, enough.values())):
            past = marked.pop() if len(marked) == 1 else "this"
            more.append((f"little is gained past {past}", Line2D([], [], **_ENOUGH_LOOK)))
        figure.suptitle(f"{heading}: what a larger fleet gains")
        add_solver_legend(figure, looks, *more)


def _draw_aim(
    panels: Sequence[Axes], runs: DataFrame, aim: str, looks: Looks, enough: int | None
) -> None:
    for ax, column in zip(panels, ("value", "vehicle_use"), strict=False):
        for solver, own in runs.groupby("solver", sort=False):
            means = own.groupby("vehicles")[column].mean()
            ax.plot(means, markevery=ceil(len(means) / 25), clip_on=False, **looks[solver])
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.grid(axis="y")
        if enough is not None:
            ax.axvline(enough, zorder=0, **_ENOUGH_LOOK)
    best_bounds = runs.groupby(["vehicles", "instance"])["value_bound"].max()
    panels[0].plot(best_bounds.groupby("vehicles").mean(), zorder=1, **_BOUND_LOOK)
    panels[0].set(ylabel=aim.capitalize(), ylim=(0, 1.06 * runs["value"].max() or 1))
    for ax in panels[1:]:
        ax.set(ylabel="Vehicle use", ylim=(0, 1.03))
        ax.yaxis.set_major_formatter(PercentFormatter(1))
