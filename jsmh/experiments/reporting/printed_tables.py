"""The summary and the comparisons as tables for people to read."""

from collections.abc import Mapping
from math import isnan

import pandas as pd

from jsmh.experiments.design.baselines import PAPER_BASELINES
from jsmh.experiments.design.pror import format_pror
from jsmh.experiments.reporting.means import baselines_in
from jsmh.experiments.reporting.typeset import NOTHING, Table, fixed, with_interval
from jsmh.model.wording import name_aims

SHORT_ROWS = 30
SHORT_COLUMNS = 8

_DISTANCES = {"above_bound": "above bound (%)", "above_best_known": "above best known (%)"}


def means_table(summary: pd.DataFrame) -> Table:
    """Show the whole summary."""
    caption = "Means over instances."
    if baselines_in(summary):
        aim = name_aims(summary["objective"])
        caption += f" Gap: per cent below the baseline's {aim}, with its 95 % interval."
    if summary.filter(_DISTANCES).isna().any(axis=None):
        caption += " A dash: the reference is missing, or 0."
    return _table(caption + _on_zeros(summary), _cells(summary), _means(summary))


def comparisons_table(comparisons: pd.DataFrame) -> Table:
    """Show each pair of solvers."""
    caption = (
        f"Paired comparisons of the {name_aims(comparisons['objective'])}: Gap with its 95 % "
        "interval, and the p-value of Wilcoxon's signed-rank test after Holm's correction over "
        f"all rows.{_on_zeros(comparisons)}"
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
    baselines = baselines_in(summary)
    own = summary[~summary["solver"].isin([*baselines, *PAPER_BASELINES])]
    own = own[own["solver"].isin(own["solver"].head(1)) & own["pror"].notna()]
    fits = 0 < own["pror"].nunique() <= SHORT_ROWS and own["size"].nunique() <= SHORT_COLUMNS
    of_one_aim = [rows for _, rows in own.groupby("objective", sort=False)] if fits else []
    grids = [_gap_grid(rows, baseline) for rows in of_one_aim for baseline in baselines]
    return [*grids, _overall(summary)]


def _gap_grid(own: pd.DataFrame, baseline: str) -> Table:
    """Show one solver's rows of the summary as its mean Gap by pror and size."""
    grid = own.groupby(["pror", "size"])[f"gap_{baseline}"].mean().unstack()
    aim = "" if _is_makespan(own) else f" in {name_aims(own['objective'])}"
    return _table(
        f"Mean Gap (%){aim} of {own['solver'].iloc[0]} against {baseline}.{_on_zeros(own)}",
        {"pror": list(map(format_pror, grid.index))},
        {size: list(map(fixed, grid[size])) for size in own["size"].unique()},
    )


def _overall(summary: pd.DataFrame) -> Table:
    solvers = summary.groupby(["objective", "solver"], sort=False)
    overall = solvers.mean(numeric_only=True).assign(runs=solvers["runs"].sum())
    for key in filter(summary.__contains__, _DISTANCES):
        overall[key] = overall[key].where(solvers[key].count() == solvers.size())
    # The means of intervals are no intervals.
    overall[[f"gap_{baseline}_low" for baseline in baselines_in(summary)]] = float("nan")
    overall = overall.reset_index()
    caption = f"Means over all rows of summary.csv.{_on_zeros(summary)}"
    return _table(caption, _solvers(overall), _means(overall))


def _cells(frame: pd.DataFrame) -> dict[str, list[str]]:
    cells = {"size": list(frame["size"])}
    if frame["pror"].notna().any():
        cells["pror"] = [NOTHING if isnan(pror) else format_pror(pror) for pror in frame["pror"]]
    return cells | _solvers(frame)


def _solvers(frame: pd.DataFrame) -> dict[str, list[str]]:
    aims = {"aim": list(frame["objective"])} if frame["objective"].nunique() > 1 else {}
    return aims | {"solver": list(frame["solver"])}


def _means(summary: pd.DataFrame) -> dict[str, list[str]]:
    columns = {
        "runs": list(map(str, summary["runs"])),
        name_aims(summary["objective"]): list(map(fixed, summary["value"])),
        "time (s)": [fixed(seconds, 4) for seconds in summary["runtime_s"]],
    }
    for key, heading in _DISTANCES.items():
        if key in summary:
            columns[heading] = list(map(fixed, summary[key]))
    for baseline in baselines_in(summary):
        gaps = zip(summary["solver"], _gaps(summary, f"gap_{baseline}"), strict=True)
        columns[f"Gap {baseline}"] = [NOTHING if own == baseline else gap for own, gap in gaps]
    return columns


def _gaps(frame: pd.DataFrame, key: str) -> list[str]:
    return list(map(with_interval, frame[key], frame[f"{key}_low"], frame[f"{key}_high"]))


def _is_makespan(frame: pd.DataFrame) -> bool:
    return bool((frame["objective"] == "makespan").all())


def _on_zeros(frame: pd.DataFrame) -> str:
    if not frame.filter(regex="^no_gap").any(axis=None):
        return ""
    return " Gaps leave out the instances on which only the baseline reaches 0."


def _table(caption: str, texts: Mapping[str, list[str]], numbers: Mapping[str, list[str]]) -> Table:
    rows = list(zip(*texts.values(), *numbers.values(), strict=True))
    return Table(caption, [*texts, *numbers], rows, text_columns=len(texts))
