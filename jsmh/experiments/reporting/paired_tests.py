"""Every solver against every other, on the instances that both have finished."""

import pandas as pd

from jsmh.experiments.reporting.statistics import (
    BASELINES,
    CELL,
    holm,
    mean_intervals,
    per_instance,
    percent_of,
    signed_rank_p,
)

ALL_SIZES = "all"


def compare(runs: pd.DataFrame) -> pd.DataFrame:
    """Return comparisons.csv: a row for each cell and pair of solvers, then for pooled sizes."""
    pairs = _pairs(per_instance(runs))
    pairs = pd.concat([pairs, _pooled(pairs)], ignore_index=True)
    by = [pairs["cell"], pairs["solver_order"], pairs["solver_order_baseline"]]
    saved = (pairs["makespan_baseline"] - pairs["makespan"]).round(9)
    gap = mean_intervals(percent_of(saved, pairs["makespan_baseline"]), by)
    outcomes = pd.DataFrame({"wins": saved > 0, "ties": saved == 0, "losses": saved < 0})
    table = pairs.groupby(by)[[*CELL, "solver", "baseline"]].first()
    table["instances"] = saved.groupby(by).size()
    table[["gap", "gap_low", "gap_high"]] = gap
    table[list(outcomes)] = outcomes.groupby(by).sum()
    table["p"] = [signed_rank_p(cell.to_numpy()) for _, cell in saved.groupby(by)]
    table["p_holm"] = holm(table["p"].to_numpy(dtype=float))
    return table.reset_index(drop=True)


def _pairs(means: pd.DataFrame) -> pd.DataFrame:
    """Pair each solver with those after it. The paper's baselines come last, whatever the order."""
    last = means["solver"].map({name: place for place, name in enumerate(BASELINES, 1)})
    means = means.assign(solver_order=means["solver_order"] + last.fillna(0) * len(means))
    others = means[["unit", "solver_order", "solver", "makespan"]]
    pairs = means.merge(others, on="unit", suffixes=("", "_baseline"))
    pairs = pairs[pairs["solver_order"] < pairs["solver_order_baseline"]]
    return pairs.rename(columns={"solver_baseline": "baseline"})


def _pooled(pairs: pd.DataFrame) -> pd.DataFrame:
    """Pool the sizes at each pror and fleet. Across those a shop recurs, and would count twice."""
    pools = pairs.groupby(["vehicles", "pror"], dropna=False)
    pooled = pairs.assign(cell=pairs["cell"].max() + 1 + pools.ngroup(), size=ALL_SIZES)
    return pooled[pools["cell"].transform("nunique") > 1].drop(
        columns=["group", "machines", "jobs"]
    )
