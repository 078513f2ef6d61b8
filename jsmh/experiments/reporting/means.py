"""The summary: each solver's means over the instances of each size."""

import pandas as pd

from jsmh.experiments.design.baselines import PAPER_BASELINES, Baselines, named_baselines
from jsmh.experiments.reporting.reading import Runs, as_runs
from jsmh.experiments.reporting.statistics import CELL, mean_intervals, per_instance, percent_of


def summarise(runs: Runs, baselines: Baselines = None) -> pd.DataFrame:
    """Return summary.csv: a row for each size, pror, aim and solver, with means over instances.

    Args:
        runs: What `sweep` returned, or a results CSV.
        baselines: The solvers to give Gaps against. By default msbh and msbh-plain, if they ran.
    """
    means = per_instance(as_runs(runs))
    by = [means["cell"], means["solver_order"]]
    cells = means.groupby(by)
    summary = cells[[*CELL, "solver"]].first()
    summary["runs"] = cells["runs"].sum()
    measures = ["value", "makespan", "runtime_s"]
    summary[measures] = cells[measures].mean()
    summary["above_bound"] = _above(means["value"], means["value_bound"], by)
    if means["best_known"].notna().any():
        summary["above_best_known"] = _above(means["value"], means["best_known"], by)
    for baseline in named_baselines(baselines, means["solver"]) or PAPER_BASELINES:
        theirs = means[means["solver"] == baseline].set_index("unit")["value"]
        if not theirs.empty:
            reference = means["unit"].map(theirs)
            gaps = percent_of(reference - means["value"], reference)
            summary[[f"gap_{baseline}{end}" for end in ("", "_low", "_high")]] = mean_intervals(
                gaps, by
            )
            if (no_gap := reference.notna() & gaps.isna()).any():
                summary[f"no_gap_{baseline}"] = no_gap.groupby(by).sum()
    return summary.reset_index(drop=True)


def baselines_in(summary: pd.DataFrame) -> list[str]:
    """Name the solvers that a summary has Gaps against, in the order of its columns."""
    names = (column.removeprefix("gap_") for column in summary if column.startswith("gap_"))
    return [name for name in names if f"gap_{name}_low" in summary]


def _above(values: pd.Series, reference: pd.Series, by: list[pd.Series]) -> pd.Series:
    """No per cent says how far a value lies above 0, and a mean of the rest would flatter."""
    above_zero = (reference == 0) & (values > 0)
    return (
        percent_of(values - reference, reference)
        .groupby(by)
        .mean()
        .mask(above_zero.groupby(by).any())
    )
