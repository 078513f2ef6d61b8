"""The performance profile of Dolan and Moré."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.ticker import PercentFormatter

from jsmh.plots.canvas import figure_file
from jsmh.plots.series import Looks, add_solver_legend

if TYPE_CHECKING:
    from pandas import DataFrame

_MARKS = 6


def save_profile(profile: DataFrame, aim: str, looks: Looks, path: Path) -> None:
    """Draw the `share` of instances that each `solver` ends within a `ratio` of the best one."""
    right = 1 + (1.04 * (profile["ratio"].max() - 1) or 0.1)
    with figure_file(path, (4.8, 3.4), looks) as figure:
        ax = figure.add_subplot()
        for order, (solver, steps) in enumerate(profile.groupby("solver", sort=False)):
            ratios, shares = steps["ratio"].to_numpy(), steps["share"].to_numpy()
            line = {**looks[solver], "marker": "", "clip_on": False}
            ax.step([*ratios, right], [*shares, shares[-1]], where="post", **line)
            # Staggered, so that solvers with the same curve can still be seen.
            marked = 1 + (right - 1) * (np.arange(_MARKS) + order / len(looks)) / _MARKS
            heights = shares[np.searchsorted(ratios, marked, side="right") - 1]
            ax.plot(marked, heights, **{**looks[solver], "linestyle": "", "clip_on": False})
        ax.set(xlim=(1, right), ylim=(0, 1.03), ylabel="Instances within that ratio")
        ax.set_xlabel(f"{aim.capitalize()} as a ratio to the best solver's")
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        ax.grid()
        figure.suptitle("Performance profile")
        add_solver_legend(figure, looks)
