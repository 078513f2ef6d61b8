"""The summary and the comparisons as tables for people to read."""

from collections.abc import Mapping
from math import isnan

import pandas as pd

from jsmh.experiments.design.pror import format_pror
from jsmh.experiments.reporting.statistics import BASELINES
from jsmh.experiments.reporting.typeset import NOTHING, Table, fixed, with_interval

SHORT_ROWS = 30
SHORT_COLUMNS = 8

_DISTANCES = {"above_bound": "above bound (%)", "above_best_known": "above best known (%)"}


def means_table(summary: pd.DataFrame) -> Table:
    """Show the whole summary."""
    caption = "Means over instances."
    if _baselines(summary):
        caption += " Gap: per cent below the baseline's makespan, with its 95 % interval."
    return _table(caption, _cells(summary), _means(summary))


def comparisons_table(comparisons: pd.DataFrame) -> Table:
    """Show each pair of solvers."""
    caption = (
        "Paired comparisons: Gap with its 95 % interval, and the p-value of Wilcoxon's "
        "signed-rank test after Holm's correction over all rows."
    )
    numbers = {
        "Gap (%)": _gaps(comparisons, "gap"),
        **{key: list(map(str, comparisons[key])) for key in ("wins", "ties", "losses")},
        "p": ["<0.001" if p < 0.001 else fixed(p, 3) for p in comparisons["p_holm"]],
    }
    return _table(
        caption, _cells(comparisons) | {"against": list(comparisons["baseline"])}, numbers
    )


def short_tables(summary: pd.DataFrame) -> list[Table]:
    """Show the summary if it fits a screen, or else the first solver's Gaps and overall means."""
    if len(summary) <= SHORT_ROWS:
        return [means_table(summary)]
    own = summary[~summary["solver"].isin(BASELINES)]
    own = own[own["solver"].isin(own["solver"].head(1)) & own["pror"].notna()]
    fits = 0 < own["pror"].nunique() <= SHORT_ROWS and own["size"].nunique() <= SHORT_COLUMNS
    grids = [gap_grid(own, baseline) for baseline in _baselines(summary)] if fits else []
    return [*grids, _overall(summary)]


def gap_grid(own: pd.DataFrame, baseline: str) -> Table:
    """Show one solver's rows of the summary as its mean Gap by pror and size."""
    grid = own.groupby(["pror", "size"])[f"gap_{baseline}"].mean().unstack()
    return _table(
        f"Mean Gap (%) of {own['solver'].iloc[0]} against {baseline}.",
        {"pror": list(map(format_pror, grid.index))},
        {size: list(map(fixed, grid[size])) for size in own["size"].unique()},
    )


def _overall(summary: pd.DataFrame) -> Table:
    solvers = summary.groupby("solver", sort=False)
    overall = solvers.mean(numeric_only=True).assign(runs=solvers["runs"].sum()).reset_index()
    # The means of intervals are no intervals.
    overall[[f"gap_{baseline}_low" for baseline in _baselines(summary)]] = float("nan")
    caption = "Means over all rows of summary.csv."
    return _table(caption, {"solver": list(overall["solver"])}, _means(overall))


def _cells(frame: pd.DataFrame) -> dict[str, list[str]]:
    cells = {"size": list(frame["size"])}
    if frame["pror"].notna().any():
        cells["pror"] = [NOTHING if isnan(pror) else format_pror(pror) for pror in frame["pror"]]
    return cells | {"solver": list(frame["solver"])}


def _means(summary: pd.DataFrame) -> dict[str, list[str]]:
    columns = {
        "runs": list(map(str, summary["runs"])),
        "makespan": list(map(fixed, summary["makespan"])),
        "time (s)": [fixed(seconds, 4) for seconds in summary["runtime_s"]],
    }
    for key, heading in _DISTANCES.items():
        if key in summary:
            columns[heading] = list(map(fixed, summary[key]))
    for baseline in _baselines(summary):
        gaps = zip(summary["solver"], _gaps(summary, f"gap_{baseline}"), strict=True)
        columns[f"Gap {baseline}"] = [NOTHING if own == baseline else gap for own, gap in gaps]
    return columns


def _gaps(frame: pd.DataFrame, key: str) -> list[str]:
    return list(map(with_interval, frame[key], frame[f"{key}_low"], frame[f"{key}_high"]))


def _baselines(summary: pd.DataFrame) -> list[str]:
    return [baseline for baseline in BASELINES if f"gap_{baseline}" in summary]


def _table(caption: str, texts: Mapping[str, list[str]], numbers: Mapping[str, list[str]]) -> Table:
    rows = list(zip(*texts.values(), *numbers.values(), strict=True))
    return Table(caption, [*texts, *numbers], rows, text_columns=len(texts))
