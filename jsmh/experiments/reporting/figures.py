"""The figures of a table of runs."""

import logging
from os import PathLike
from pathlib import Path

import pandas as pd

from jsmh.experiments.design.baselines import PAPER_BASELINES, Baselines, named_baselines
from jsmh.experiments.reporting.means import summarise
from jsmh.experiments.reporting.reading import Runs, as_runs
from jsmh.experiments.reporting.statistics import finished_runs, performance_profile
from jsmh.experiments.running.fleet import enough_vehicles
from jsmh.formats.files import ensure_writable
from jsmh.model import InputError
from jsmh.model.errors import expect
from jsmh.plots import save_fleet, save_study

FORMATS = ("png", "svg", "pdf")


def plot(
    runs: Runs,
    baselines: Baselines = None,
    *,
    out: str | PathLike[str] = "results",
    format: str = "png",
) -> list[Path]:
    """Draw the figures that the runs allow, as `jsmh plot` does, and return their files.

    Args:
        runs: What `sweep` returned, or a results CSV.
        baselines: The solvers to show Gaps against. By default msbh and msbh-plain.
        out: The folder to write to.
        format: "png", "svg" or "pdf".

    What is left out is logged, with the reason, by the logger "jsmh".
    """
    expect(out, str | PathLike, "a folder", "out")
    if format not in FORMATS:
        raise InputError(f"expected one of {', '.join(FORMATS)}, not {format!r}", place="format")
    ensure_writable(Path(out, f"figure.{format}"))
    table = as_runs(runs)
    finished = finished_runs(table)
    if finished.empty:
        raise InputError("there is no finished run", source=None if runs is table else runs)
    named = named_baselines(baselines, finished["solver"])
    if unfinished := len(table) - len(finished):
        logging.getLogger("jsmh").warning(f"Left out the unfinished runs: {unfinished:,}.")
    summary, profile = summarise(finished, named), performance_profile(finished)
    return [
        *save_study(summary, profile, named or PAPER_BASELINES, Path(out), format),
        *draw_fleets(finished, Path(out, f"fleet.{format}")),
    ]


def draw_fleets(runs: pd.DataFrame, path: Path) -> list[Path]:
    """Draw the instances that were solved with the most fleets, so that means are of the same."""
    runs = finished_runs(runs)
    fleets = runs.groupby(["instance", "objective"])["vehicles"].transform("nunique")
    runs = runs[(fleets > 1) & (fleets == fleets.max())]
    if runs.empty:
        return []
    save_fleet(runs, path, {aim: _enough(own) for aim, own in runs.groupby("objective")})
    return [path]


def _enough(runs: pd.DataFrame) -> int | None:
    best = runs.groupby(["vehicles", "instance"])["value"].min().groupby("vehicles").mean()
    return enough_vehicles({int(size): value for size, value in best.items()})
