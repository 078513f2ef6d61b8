"""Paired statistics over runs. The instance is the unit: its seeds are averaged first.

Only `scipy.special` is used. `scipy.stats` takes longer to import than all reports take to write,
and with tied ranks its Wilcoxon test either approximates or tries every permutation.
"""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr, stdtrit

Numbers: TypeAlias = NDArray[np.float64]

SIZE = ["group", "size", "machines", "jobs", "vehicles"]
CELL = [*SIZE, "pror", "objective"]
"""The columns that instances must share to be averaged together."""
CONFIDENCE = 0.95
MOST_EXACT_PAIRS = 200
_MEASURES = ["makespan", "value", "value_bound", "runtime_s", "best_known"]


def finished_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that count, with every column. A run that names no aim had the makespan."""
    numbers = ["pror", "lower_bound", "vehicle_use", *_MEASURES]
    runs = runs.reindex(
        columns=list(dict.fromkeys([*CELL, "instance", "solver", "status", *numbers]))
    )
    runs = runs.astype(dict.fromkeys(numbers, float) | {"objective": object})
    runs = runs[runs["makespan"].notna() & ~runs["status"].isin(["failed", "interrupted"])]
    other_aim = runs["objective"].notna() & (runs["objective"] != "makespan")
    return runs.assign(
        objective=runs["objective"].where(other_aim, "makespan"),
        value=runs["value"].where(other_aim, runs["makespan"]),
        value_bound=runs["value_bound"].where(other_aim, runs["lower_bound"]),
    ).reset_index(drop=True)


def per_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """Average the finished runs over seeds, to a row for each instance and solver.

    `cell` numbers the cells, sizes as they first appear and then by pror, and `unit` the instances.
    """
    runs = finished_runs(runs)
    runs["size"] = _size_labels(runs)
    runs["size_order"] = _number(runs, [*SIZE, "objective"])
    runs["cell"] = runs.groupby(["size_order", "pror"], dropna=False).ngroup()
    runs["unit"] = _number(runs, ["cell", "instance"])
    runs["solver_order"] = _number(runs, ["solver"])
    runs["value_bound"] = runs.groupby("unit")["value_bound"].transform("max")
    seeds = runs.groupby(["unit", "solver_order"])
    means = seeds[["cell", *CELL, "solver"]].first().join(seeds[_MEASURES].mean())
    # Without rounding, the mean of 0.1, 0.1 and 0.1 would not tie with 0.1.
    rounded = means.round(dict.fromkeys(["value", "value_bound", "best_known"], 9))
    return rounded.assign(runs=seeds.size()).reset_index()


def _number(runs: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    return runs.groupby(keys, dropna=False, sort=False).ngroup()


def _size_labels(runs: pd.DataFrame) -> list[str]:
    """Label each run machines×jobs×vehicles, followed by whatever else its `size` says.

    The numbers in `size` are those at generation, and `--vehicles` may have changed the fleet.
    """
    labels = []
    for size, *shape in zip(*(runs[key].tolist() for key in SIZE[1:]), strict=True):
        numbers = "×".join(f"{count:.0f}" for count in shape if pd.notna(count) and count)
        remark = re.sub(r"^\d+\D\d+\D\d+", "", size) if isinstance(size, str) else ""
        labels.append(" ".join([numbers, *remark.split()]))
    return labels


def percent_of(change: pd.Series, reference: pd.Series) -> pd.Series:
    """Return a change in per cent of a reference. Of 0, no change is 0 and any other has none."""
    return (100 * change / reference.where(reference != 0)).mask(change == 0, 0.0)


def mean_intervals(values: pd.Series, by: pd.Series | list[pd.Series]) -> pd.DataFrame:
    """Return each group's `mean` with Student's interval, `low` to `high`. One value has none."""
    groups = values.groupby(by)
    mean, count = groups.mean(), groups.count()
    quantile = stdtrit(count.to_numpy(dtype=float) - 1, (1 + CONFIDENCE) / 2)
    margin = quantile * groups.std() / np.sqrt(count)
    return pd.DataFrame({"mean": mean, "low": mean - margin, "high": mean + margin})


def signed_rank_p(differences: Numbers) -> float:
    """Return the two-sided p-value of Wilcoxon's signed-rank test, leaving zeros out."""
    differences = differences[differences != 0]
    _, position, tied = np.unique(np.abs(differences), return_inverse=True, return_counts=True)
    # Doubled, the mean rank of tied values is a whole number.
    ranks = (2 * np.cumsum(tied) - tied + 1)[position]
    lesser_sum = int(min(ranks[differences > 0].sum(), ranks[differences < 0].sum()))
    if len(ranks) > MOST_EXACT_PAIRS:
        deviation = np.linalg.norm(ranks) / 2
        return float(2 * ndtr((lesser_sum - ranks.sum() / 2) / deviation))
    chance_of_sum = np.zeros(lesser_sum + 1)
    chance_of_sum[0] = 0.5 ** len(ranks)
    for rank in ranks:
        chance_of_sum[rank:] += chance_of_sum[:-rank].copy()
    return min(1.0, 2 * float(chance_of_sum.sum()))


def holm(p_values: Numbers) -> Numbers:
    """Correct a family of p-values for multiple comparisons by Holm's step-down method."""
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)


def performance_profile(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the `share` of instances that each `solver` ends within a `ratio` of the best solver.

    The rows are the corners of the steps (Dolan and Moré), from a ratio of 1. An instance that a
    solver did not finish, or on which only others reach 0, counts against it at every ratio.
    """
    means = per_instance(runs)
    best = means.groupby("unit")["value"].transform("min")
    means["ratio"] = (means["value"] / best).mask(means["value"] == best, 1.0)
    rows = []
    for _, own in means.groupby("solver_order"):
        ratios = np.sort(own["ratio"].to_numpy())
        corners = np.union1d([1.0], ratios[np.isfinite(ratios)])
        shares = np.searchsorted(ratios, corners, side="right") / means["unit"].nunique()
        rows += [(own["solver"].iloc[0], *corner) for corner in zip(corners, shares, strict=True)]
    return pd.DataFrame(rows, columns=["solver", "ratio", "share"])
