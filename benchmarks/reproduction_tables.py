"""The tables of the reproduction, and the rules that turn intervals into verdicts.

A replicate is the same shop at every pror. So whatever spans several values of pror is reduced to
one number for each shop first, and intervals are taken over the shops.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from jsmh.experiments.design.baselines import PAPER_BASELINES
from jsmh.experiments.reporting.statistics import mean_intervals, percent_of
from jsmh.experiments.reporting.typeset import Table, fixed, with_interval

PAPER_PROR = 0.2
SHOP = ["size", "replicate"]
METHODS = ["msbh-plain", "msbh", "heuristic", "search"]


class Claim(NamedTuple):
    """A range that the paper gives for the Gap over some values of pror."""

    where: str
    prors: Callable[[pd.Index], pd.Index]
    low: float
    high: float


AT_PAPER_PROR = Claim("at pror 0.2", lambda pror: pror == PAPER_PROR, 10, 21)
BELOW_HALF = Claim("below pror 0.5", lambda pror: pror < 0.5, 5, 20)
# The paper says only "small". We take that as short of the least Gap that it calls clear.
ABOVE_HALF = Claim("above pror 0.5", lambda pror: pror > 0.5, -5, 5)


def claims(runs: pd.DataFrame, reading: str) -> Table:
    """Judge the paper's five claims on one reading of its sizes."""
    judges = {
        "Gap is 10 % to 21 % at pror 0.2": lambda gap: _in_range(gap, AT_PAPER_PROR),
        "It levels off with size": _levels_off,
        "It falls as pror grows": _falls,
        "It is 5 % to 20 % below pror 0.5": lambda gap: _in_range(gap, BELOW_HALF),
        "It is small above pror 0.5": lambda gap: _in_range(gap, ABOVE_HALF),
    }
    rows = [
        [claim, baseline, *judge(_gap_by_pror(runs, baseline))]
        for claim, judge in judges.items()
        for baseline in PAPER_BASELINES
    ]
    header = ["the paper's claim", "against", "we measure", "verdict"]
    return Table(f"Sizes read as {reading}.", header, rows, text_columns=4)


def _in_range(gap: pd.DataFrame, claim: Claim) -> tuple[str, str]:
    sizes = _by_size(_mean_over(gap, claim))
    least, most = (sizes.loc[size] for size in (sizes["mean"].idxmin(), sizes["mean"].idxmax()))
    measured = f"from {with_interval(*least)} to {with_interval(*most)}"
    inside = sizes["mean"].between(claim.low, claim.high)
    refuted = (sizes["high"] < claim.low) | (sizes["low"] > claim.high)
    counts = {"holds": inside.sum(), "unclear": (~inside & ~refuted).sum(), "fails": refuted.sum()}
    verdicts = [f"{word} on {count}" for word, count in counts.items() if count]
    return measured, f"{', '.join(verdicts)} of {len(sizes)} sizes"


def _levels_off(gap: pd.DataFrame) -> tuple[str, str]:
    """Compare the rise from the first size to the middle one with that from there to the last."""
    sizes = gap[PAPER_PROR].groupby("size", sort=False).agg(["mean", "sem", "count"])
    chosen = sizes.iloc[[0, len(sizes) // 2, -1]]
    first, second = np.diff(chosen["mean"])
    variances = (chosen["sem"] * [1, 2, 1]) ** 2
    welch_degrees = variances.sum() ** 2 / (variances**2 / (chosen["count"] - 1)).sum()
    margin = stdtrit(welch_degrees, 0.975) * np.sqrt(variances.sum())
    change = (second - first, second - first - margin, second - first + margin)
    measured = f"rises of {fixed(first)}, then {fixed(second)}; change {with_interval(*change)}"
    return measured, _is_negative(*change)


def _falls(gap: pd.DataFrame) -> tuple[str, str]:
    slopes = _slopes(gap)
    slope = mean_intervals(slopes, pd.Series(0, index=slopes.index)).iloc[0]
    return f"{with_interval(*slope)} points from pror 0 to 1", _is_negative(*slope)


def _is_negative(mean: float, low: float, high: float) -> str:
    return "holds" if high < 0 else "fails" if low > 0 else "unclear"


def gaps(runs: pd.DataFrame, baseline: str) -> Table:
    """Show the numbers behind the verdicts for each size."""
    gap = _gap_by_pror(runs, baseline)
    columns = {
        claim.where: _shown(_mean_over(gap, claim))
        for claim in (AT_PAPER_PROR, BELOW_HALF, ABOVE_HALF)
    }
    columns["slope from pror 0 to 1"] = _shown(_slopes(gap))
    return _table(f"Gap (%) of heuristic against {baseline}.", columns)


def empty_drives(runs: pd.DataFrame) -> Table:
    """Split the Gap by whether the robot needs time to drive empty."""
    moves = _by_pror(runs, "heuristic", "D") > 0
    columns = {}
    for baseline in PAPER_BASELINES:
        gap = _gap_by_pror(runs, baseline)
        for name, chosen in (("D = 0", ~moves), ("D above 0", moves)):
            columns[f"{baseline}, {name}"] = _shown(gap.where(chosen).mean(axis="columns"))
    return _table("Gap (%) of heuristic over pror 0 to 1, by baseline and D.", columns)


def stage_two(runs: pd.DataFrame) -> Table:
    """Show how much stage two shortens stage one's schedule, and the Gaps without it."""
    first = _by_pror(runs, "heuristic", "stage_one_makespan")
    saving = _gap(_by_pror(runs, "heuristic"), first)
    improved = (saving[PAPER_PROR] > 0).groupby("size", sort=False)
    columns = {
        "shops improved": _count_of(improved),
        "saving (%)": _shown(saving[PAPER_PROR]),
        **{
            f"stage one's Gap (%) against {baseline}": _shown(
                _gap(first, _by_pror(runs, baseline))[PAPER_PROR]
            )
            for baseline in PAPER_BASELINES
        },
        "saving (%) over pror 0 to 1": _shown(saving.mean(axis="columns")),
    }
    return _table("Stage two's saving in makespan, at pror 0.2 but for the last column.", columns)


def above_optimum(runs: pd.DataFrame) -> Table:
    """Bracket each method's distance from the optimum, which lies between bound and best."""
    bound, best = _optimum(runs)
    columns = {"optima proven": _count_of((bound == best).groupby("size", sort=False))}
    for method in METHODS:
        makespan = _by_pror(runs, method)[PAPER_PROR]
        ends = (percent_of(makespan - optimum, optimum) for optimum in (best, bound))
        columns[method] = _bracket(*ends)
    return _table("Mean per cent above the optimum at pror 0.2.", columns)


def largest_gap(runs: pd.DataFrame) -> Table:
    """Bracket the Gap of optimal schedules, which no method can pass."""
    bound, best = _optimum(runs)
    columns = {}
    for baseline in PAPER_BASELINES:
        theirs = _by_pror(runs, baseline)[PAPER_PROR]
        ends = (percent_of(theirs - optimum, theirs) for optimum in (best, bound))
        columns[f"against {baseline}"] = _bracket(*ends)
    return _table("Mean Gap (%) of optimal schedules at pror 0.2.", columns)


def running_times(runs: pd.DataFrame, host: str) -> Table:
    """Show each method's mean running time."""
    seconds = {method: _by_pror(runs, method, "runtime_s")[PAPER_PROR] for method in METHODS}
    columns = {method: _mean(1000 * own).map(fixed) for method, own in seconds.items()}
    return _table(f"Mean running time (ms) at pror 0.2, one thread a run, on {host}.", columns)


def _by_pror(runs: pd.DataFrame, solver: str, column: str = "makespan") -> pd.DataFrame:
    """Return a row for each shop and a column for each pror."""
    own = runs[runs["solver"] == solver]
    return own.pivot_table(column, index=SHOP, columns="pror", sort=False)


def _gap(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    return 100 * (theirs - ours) / theirs


def _gap_by_pror(runs: pd.DataFrame, baseline: str) -> pd.DataFrame:
    return _gap(_by_pror(runs, "heuristic"), _by_pror(runs, baseline))


def _mean_over(gap: pd.DataFrame, claim: Claim) -> pd.Series:
    return gap.loc[:, claim.prors(gap.columns)].mean(axis="columns")


def _slopes(gap: pd.DataFrame) -> pd.Series:
    return pd.Series(np.polyfit(gap.columns, gap.T, deg=1)[0], index=gap.index)


def _optimum(runs: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    shops = runs.groupby(SHOP, sort=False)
    return shops["lower_bound"].max(), shops["makespan"].min()


def _by_size(values: pd.Series) -> pd.DataFrame:
    sizes = values.index.to_frame()["size"]
    return mean_intervals(values, sizes).loc[sizes.unique()]


def _mean(values: pd.Series) -> pd.Series:
    return values.groupby("size", sort=False).mean()


def _shown(values: pd.Series) -> pd.Series:
    return _by_size(values).apply(lambda row: with_interval(*row), axis="columns")


def _count_of(groups: "pd.api.typing.SeriesGroupBy") -> pd.Series:
    return groups.agg(lambda found: f"{found.sum()} of {len(found)}")


def _bracket(least: pd.Series, most: pd.Series) -> pd.Series:
    least, most = _mean(least).map(fixed), _mean(most).map(fixed)
    return least.where(least == most, least + " to " + most)


def _table(caption: str, columns: Mapping[str, pd.Series]) -> Table:
    sizes = next(iter(columns.values())).index
    rows = [[size, *(column[size] for column in columns.values())] for size in sizes]
    return Table(caption, ["machines×jobs×robots", *columns], rows, text_columns=1)
