"""Solvers against baselines or against each other, on the instances that both have finished."""

from collections.abc import Sequence

import pandas as pd

from jsmh.experiments.design.baselines import PAPER_BASELINES, Baselines, named_baselines
from jsmh.experiments.design.config import TERMS_IN_LABEL
from jsmh.experiments.reporting.reading import Runs, as_runs
from jsmh.experiments.reporting.statistics import (
    CELL,
    holm,
    mean_intervals,
    per_instance,
    percent_of,
    signed_rank_p,
)

ALL_SIZES = "all"


def compare(runs: Runs, baselines: Baselines = None) -> pd.DataFrame:
    """Return comparisons.csv: a paired test for each size, pror, aim and pair of solvers.

    Args:
        runs: What `sweep` returned, or a results CSV.
        baselines: The solvers to test the others against. By default every pair is tested.

    Holm's correction takes all the rows as one family, those that pool the sizes included.
    """
    means = per_instance(as_runs(runs))
    pairs = _pairs(means, named_baselines(baselines, means["solver"]))
    pairs = pd.concat([pairs, _pooled(pairs)], ignore_index=True)
    by = [pairs["cell"], pairs["solver_order"], pairs["solver_order_baseline"]]
    saved = (pairs["value_baseline"] - pairs["value"]).round(9)
    gaps = percent_of(saved, pairs["value_baseline"])
    outcomes = pd.DataFrame({"wins": saved > 0, "ties": saved == 0, "losses": saved < 0})
    table = pairs.groupby(by)[[*CELL, "solver", "baseline"]].first()
    table["instances"] = saved.groupby(by).size()
    table[["gap", "gap_low", "gap_high"]] = mean_intervals(gaps, by)
    table[list(outcomes)] = outcomes.groupby(by).sum()
    table["p"] = [signed_rank_p(cell.to_numpy()) for _, cell in saved.groupby(by)]
    table["p_holm"] = holm(table["p"].to_numpy(dtype=float))
    table["no_gap"] = gaps.isna().groupby(by).sum()
    return table.reset_index(drop=True)


def _pairs(means: pd.DataFrame, baselines: Sequence[str]) -> pd.DataFrame:
    """Pair each solver with those after it, where the baselines come last.

    Baselines that were named are paired with the other solvers only, unless there are none.
    """
    places = {name: place for place, name in enumerate(baselines or PAPER_BASELINES, 1)}
    last = means["solver"].map(places).fillna(0)
    means = means.assign(solver_order=means["solver_order"] + last * len(means))
    solvers = rivals = means
    if baselines and not last.all():
        solvers, rivals = means[last == 0], means[last > 0]
    rivals = rivals[["unit", "solver_order", "solver", "value"]]
    pairs = solvers.merge(rivals, on="unit", suffixes=("", "_baseline"))
    pairs = pairs[pairs["solver_order"] < pairs["solver_order_baseline"]]
    return pairs.rename(columns={"solver_baseline": "baseline"})


def _pooled(pairs: pd.DataFrame) -> pd.DataFrame:
    """Pool the sizes that share their aim, pror, fleet, due dates and setups.

    Across those a generated shop recurs, and would count twice.
    """
    sizes = [" ".join([ALL_SIZES, *TERMS_IN_LABEL.findall(size)]) for size in pairs["size"]]
    pooled = pairs.assign(size=sizes)
    pools = pooled.groupby(["objective", "size", "vehicles", "pror"], dropna=False)
    pooled = pooled.assign(cell=pairs["cell"].max() + 1 + pools.ngroup())
    return pooled[pools["cell"].transform("nunique") > 1].drop(
        columns=["group", "machines", "jobs"]
    )
