"""The figures of an experiment: which of them its data allow, and what they are called."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from jsmh.model.wording import name_aims
from jsmh.plots.canvas import clipped
from jsmh.plots.claims import PAPER_PROR
from jsmh.plots.measures import Measure, save_by_pror, save_by_size
from jsmh.plots.profile import save_profile
from jsmh.plots.series import Looks, solver_looks

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_SIZES_IN_A_FIGURE = 4


def save_study(
    summary: DataFrame, profile: DataFrame, baselines: Sequence[str], folder: Path, format: str
) -> list[Path]:
    """Draw what a summary and a performance profile allow, and return the files.

    Whatever is left out is logged with its reason.
    """
    summary = summary.assign(label=_size_labels(summary), runtime_ms=1000 * summary["runtime_s"])
    looks = solver_looks(summary["solver"])
    _note_missing(summary, baselines)
    paths: list[Path] = []
    aims = summary.groupby("objective", sort=False)
    for aim, rows in aims:
        # Values of different aims share no axis.
        ending = f"-{aim}.{format}" if aims.ngroups > 1 else f".{format}"
        paths += _by_size(rows, baselines, looks, folder, ending)
        paths += _by_pror(rows, baselines, looks, folder, ending)
    if len(looks) > 1:
        paths.append(folder / f"performance-profile.{format}")
        save_profile(profile, name_aims(summary["objective"]), looks, paths[-1])
    else:
        _left_out("the performance profile", "it needs two solvers")
    return paths


def _by_size(
    summary: DataFrame, baselines: Sequence[str], looks: Looks, folder: Path, ending: str
) -> Iterator[Path]:
    if summary["pror"].isna().all():
        # No config chose the order of these sizes.
        rows, at = summary.sort_values(["machines", "jobs", "vehicles"], kind="stable"), ""
    else:
        pror = min(summary["pror"].dropna(), key=lambda pror: abs(pror - PAPER_PROR))
        rows, at = summary[summary["pror"].fillna(pror) == pror], f" at pror {pror:g}"
        if pror != PAPER_PROR:
            _left_out(f"pror {PAPER_PROR}", f"it has no runs, so sizes are compared{at}")
        if absent := sorted(set(summary["label"]) - set(rows["label"])):
            _left_out(f"the sizes {', '.join(absent)} where sizes are compared", f"no runs{at}")
    gaps, distances, times = _gaps(rows, baselines), _distances(rows), _times(rows)
    if gaps:
        path = folder / f"gap-by-size{ending}"
        heading = f"Mean Gap{_in_aim(rows)}{' and running time' * bool(times)} by size{at}"
        save_by_size(rows, gaps + times, looks, heading, path)
        yield path
    if measures := distances + ([] if gaps else times):
        path = folder / f"distance-by-size{ending}"
        save_by_size(rows, measures, looks, f"Means{_in_aim(rows)} by size{at}", path)
        yield path


def _by_pror(
    summary: DataFrame, baselines: Sequence[str], looks: Looks, folder: Path, ending: str
) -> Iterator[Path]:
    swept = summary[summary.groupby("label")["pror"].transform("nunique") > 1]
    if swept.empty:
        _left_out(
            "the figures against pror",
            "they need several values of it, as from `jsmh sweep --pror 0:1`",
        )
    elif single := sorted(set(summary["label"]) - set(swept["label"])):
        _left_out(f"the sizes {', '.join(single)} against pror", "they need several values of it")
    groups, taken = swept["group"].astype("string").fillna(""), set[str]()
    for group, of_group in swept.groupby(groups, sort=False):
        sizes = of_group["label"].unique()
        for part in np.array_split(sizes, ceil(len(sizes) / _SIZES_IN_A_FIGURE)):
            rows = of_group[of_group["label"].isin(part)]
            gaps = _gaps(rows, baselines)
            if measures := (gaps or _distances(rows)) + _times(rows):
                name = _free_name(f"{'gap' if gaps else 'distance'}-by-pror {group}", taken)
                path = folder / f"{name}{ending}"
                heading = f"Means{_in_aim(rows)} against pror: {clipped(group)}".removesuffix(": ")
                save_by_pror(rows, measures, looks, heading, path)
                yield path


def _in_aim(rows: DataFrame) -> str:
    return "" if (rows["objective"] == "makespan").all() else f" in {name_aims(rows['objective'])}"


def _gaps(rows: DataFrame, baselines: Sequence[str]) -> list[Measure]:
    """The baselines are shown against each other only where there is nobody else to show."""
    solvers = list(rows["solver"].unique())
    rivals = [solver for solver in solvers if solver not in baselines] or solvers
    gaps = [
        Measure(f"gap_{baseline}", f"Gap against {clipped(baseline, 24)} (%)", others)
        for baseline in baselines
        if (others := [solver for solver in rivals if solver != baseline])
    ]
    return [gap for gap in gaps if _has(rows, gap.column)]


def _distances(rows: DataFrame) -> list[Measure]:
    labels = {"above_bound": "Above lower bound (%)", "above_best_known": "Above best known (%)"}
    distances = _for_all_solvers(rows, labels)
    if distances and all(rows[each.column].notna().all() for each in distances):
        return distances
    # Where a reference is missing or 0, the values themselves must speak.
    return _for_all_solvers(rows, {"value": name_aims(rows["objective"]).capitalize()}) + distances


def _times(rows: DataFrame) -> list[Measure]:
    unit = "ms" if rows["runtime_s"].max() < 1 else "s"
    return _for_all_solvers(rows, {f"runtime_{unit}": f"Running time ({unit})"})


def _for_all_solvers(rows: DataFrame, labels: Mapping[str, str]) -> list[Measure]:
    solvers = list(rows["solver"].unique())
    return [Measure(key, label, solvers) for key, label in labels.items() if _has(rows, key)]


def _has(rows: DataFrame, column: str) -> bool:
    return column in rows and bool(rows[column].notna().any())


def _note_missing(summary: DataFrame, baselines: Sequence[str]) -> None:
    gaps, solvers = _gaps(summary, baselines), set(summary["solver"])
    for baseline in baselines:
        if f"no_gap_{baseline}" in summary:
            _left_out(f"some instances in the Gap against {baseline}", "only it reaches 0 on them")
        if not any(gap.column == f"gap_{baseline}" for gap in gaps):
            missing = "another solver" if baseline in solvers else baseline
            _left_out(f"the Gap against {baseline}", f"there are no runs of {missing}")
    if gaps and not any(_has(summary, f"{gap.column}_low") for gap in gaps):
        _left_out("the intervals", "they need two instances of a size")
    if not _times(summary):
        _left_out("the running times", "the runs have none")


def _size_labels(summary: DataFrame) -> Series:
    """Tell apart the sizes that share a label, by their group."""
    labels, groups = summary["size"].astype(str).replace("", "all"), summary["group"]
    shared = groups.groupby(labels).transform("nunique", dropna=False) > 1
    return labels.mask(shared & groups.notna(), labels + " (" + groups.astype(str) + ")")


def _free_name(wish: str, taken: set[str]) -> str:
    """Return a file name that suits every system and is not in `taken`, and add it there."""
    name = stem = re.sub(r"[\W_]+", "-", wish.casefold())[:60].strip("-")
    number = 1
    while name in taken:
        number += 1
        name = f"{stem}-{number}"
    taken.add(name)
    return name


def _left_out(what: str, why: str) -> None:
    logging.getLogger("jsmh").warning("Left out %s: %s.", what, why)
