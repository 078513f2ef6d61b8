"""The summary: each solver's means over the instances of each size."""

import pandas as pd

from jsmh.experiments.reporting.statistics import (
    BASELINES,
    CELL,
    mean_intervals,
    per_instance,
    percent_of,
)


def summarize(runs: pd.DataFrame) -> pd.DataFrame:
    """Return summary.csv: a row for each size, pror and solver, with means over the instances."""
    means = per_instance(runs)
    by = [means["cell"], means["solver_order"]]
    cells = means.groupby(by)
    summary = cells[[*CELL, "solver"]].first()
    summary["runs"] = cells["runs"].sum()
    summary[["makespan", "runtime_s"]] = cells[["makespan", "runtime_s"]].mean()
    references = {"above_bound": means["lower_bound"]}
    if means["best_known"].notna().any():
        references["above_best_known"] = means["best_known"]
    for column, reference in references.items():
        summary[column] = percent_of(means["makespan"] - reference, reference).groupby(by).mean()
    for baseline in BASELINES:
        theirs = means[means["solver"] == baseline].set_index("unit")["makespan"]
        if not theirs.empty:
            reference = means["unit"].map(theirs)
            gap = mean_intervals(percent_of(reference - means["makespan"], reference), by)
            summary[[f"gap_{baseline}{end}" for end in ("", "_low", "_high")]] = gap
    return summary.reset_index(drop=True)
