"""The tables and the chart of run.py."""

import json
import platform
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd

from jsmh.experiments.reporting.typeset import Table
from jsmh.formats.files import write_text

PEER = "cpsat"
TITLES = {"search": "search", PEER: "plain CP-SAT"}
CASE = ["instance", "vehicles"]


def write_report(runs: pd.DataFrame, out: Path) -> str:
    """Write summary.md and quality.png, and return the summary."""
    tables = [instance_table(runs).markdown(), solver_table(runs).markdown()]
    summary = "\n\n".join([*map(str.strip, tables), *remarks(runs)]) + "\n"
    write_text(out / "summary.md", summary)
    draw_quality(runs, out / "quality.png")
    return summary


def instance_table(runs: pd.DataFrame) -> Table:
    has_peer = PEER in set(runs.solver)
    header = ["instance", "vehicles", "best known", "search mean", "search best"]
    rows = []
    for (name, vehicles), case in runs.groupby(CASE, sort=False):
        ours, peers = case[case.solver == "search"], case[case.solver == PEER]
        best = ours.value.min()
        known = number(case.upper.min()) + star((case.lower == case.upper).all())
        proven = star((ours.status == "optimal").any())
        row = [name, str(vehicles), known, number(ours.value.mean()), number(best) + proven]
        peer = number(peers.value.mean(skipna=False)) + star((peers.status == "optimal").all())
        rows.append([*row, peer] if has_peer else row)
    caption = (
        "Values of the aim. † marks a proven optimum: in a solver's column, proven by that solver."
    )
    return Table(caption, [*header, TITLES[PEER]] if has_peer else header, rows, text_columns=1)


def solver_table(runs: pd.DataFrame) -> Table:
    header = [
        "solver",
        "above best known",
        "in sum",
        "runs at best known",
        "no schedule",
        "peak memory",
    ]
    rows = [
        [
            describe(own),
            f"{above(own.value, own.upper).mean():.3f} %" if own.value.count() else "none",
            f"{above(own.value.sum(), own.upper[own.value.notna()].sum()):.3f} %"
            if own.value.count()
            else "none",
            f"{(own.value <= own.upper).sum()} of {len(own)}",
            str(own.value.isna().sum()),
            f"{own.peak_mb.max():.0f} MB",
        ]
        for _, own in runs.groupby("solver", sort=False)
    ]
    return Table("Means are over the runs that found a schedule.", header, rows, text_columns=1)


def remarks(runs: pd.DataFrame) -> Iterator[str]:
    has_peer = PEER in set(runs.solver)
    if has_peer:
        filled = runs.fillna({"value": np.inf}).groupby([*CASE, "solver"]).value
        means = filled.agg(lambda values: np.mean(values.to_numpy())).round(6).unstack()
        lead = np.sign(means[PEER] - means["search"])
        wins, ties, losses = ((lead == sign).sum() for sign in (1, 0, -1))
        yield f"Against plain CP-SAT, by mean: {wins} wins, {ties} ties, {losses} losses."
    ours = runs[runs.solver == "search"]
    yield f"search made {ours.iterations.sum() / ours.runtime_s.sum():,.0f} iterations a second."
    early = above(ours.apply(early_value, axis=1), ours.value).mean(skipna=False)
    if not np.isnan(early):
        yield f"A fifth into its time, search is {early:.1f} % above where it ends."
    records = runs[runs.value < runs.upper].sort_values("value").drop_duplicates(CASE)
    for run in records.itertuples():
        yield f"{number(run.value)} beats the best known {number(run.upper)}: {run.schedule}"
    if runs.early_stop.all():
        yield "A run stops early at the best known lower bound."
    packages = ["jsmh", "numba", "numpy", *(["ortools"] if has_peer else [])]
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    yield f"On {'; '.join(runs.host.unique())}. Python {platform.python_version()}, {versions}."


def early_value(run: pd.Series) -> float:
    """Return the best value at a fifth of the time limit, or NaN if there was no schedule yet."""
    values = [value for seconds, value in json.loads(run.trace) if seconds <= run.time_limit / 5]
    return min(values, default=np.nan)


def draw_quality(runs: pd.DataFrame, path: Path) -> None:
    """Draw each solver's mean, from the moment when all its runs that find a schedule have one."""
    from matplotlib.figure import Figure  # kept out of the processes whose memory is measured

    figure = Figure(figsize=(7, 4), layout="constrained")
    ax = figure.subplots()
    for solver, own in runs.groupby("solver", sort=False):
        found = own.dropna(subset="value")
        missing = f" (no schedule in {len(own) - len(found)})" if len(found) < len(own) else ""
        times, means = mean_trace(found) if len(found) else ([], [])
        width = 2.5 if solver == "search" else 1.5
        ax.step(times, means, where="post", linewidth=width, label=describe(own) + missing)
    ax.set(xscale="log", xlabel="seconds", ylabel="mean % above best known")
    ax.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    ax.set_ylim(min(0, ax.dataLim.y0) - 0.02, max(1, 1.5 * ax.dataLim.y1))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")
    ax.grid(alpha=0.3)
    figure.legend(loc="outside upper center", frameon=False)
    figure.savefig(path, dpi=130)


def mean_trace(runs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    traces = [np.array(json.loads(trace)).T for trace in runs.trace]
    first = max(1e-4, *(seconds[0] for seconds, _ in traces))
    last = max(runs.time_limit.max(), *(seconds[-1] for seconds, _ in traces))
    times = np.geomspace(first, last, 400)
    gaps = [
        above(values[np.searchsorted(seconds, times + 1e-9) - 1], upper)
        for (seconds, values), upper in zip(traces, runs.upper, strict=True)
    ]
    return times, np.mean(gaps, axis=0)


def above(value, upper):
    """Return the per cent above the best known value, which may be zero."""
    return 100 * (value - upper) / np.where(upper > 0, upper, 1)


def describe(runs: pd.DataFrame) -> str:
    run = runs.iloc[0]
    settings = f"workers: {run.workers}, seeds: {runs.seed.nunique()}"
    return f"{TITLES[run.solver]}, {run.time_limit:g} s, {settings}"


def number(value: float) -> str:
    return "no schedule" if np.isnan(value) else f"{round(value, 2):.15g}"


def star(proven: bool) -> str:
    return " †" if proven else ""
