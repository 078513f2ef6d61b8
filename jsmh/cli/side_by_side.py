"""The tables of `jsmh solve` for several instances or fleets."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from jsmh.experiments.reporting.run_table import as_frame
from jsmh.experiments.reporting.typeset import NOTHING, Table, counted, fixed
from jsmh.experiments.running.fleet import LITTLE_GAIN, best_by_fleet, enough_vehicles
from jsmh.experiments.running.runner import Row
from jsmh.model import Time
from jsmh.model.times import format_time

_LISTED_INSTANCES = 40
"""More than these are summed up by size."""


def many_instances(rows: Sequence[Row]) -> str:
    """Show each instance's makespans and each solver's means, or a summary if they are many."""
    instances, solvers = _grouped(rows, "instance"), _grouped(rows, "solver")
    if len(instances) > _LISTED_INSTANCES:
        from jsmh.experiments.reporting.writing import summary_table

        return summary_table(as_frame(rows))
    known = ["best_known"] if "best_known" in rows[0] else []
    lines = [
        [
            name,
            *_makespans(runs, solvers),
            format_time(_bound(runs)),
            *(_time(runs[0][key]) for key in known),
        ]
        for name, runs in instances.items()
    ]
    header = ["instance", *solvers, "lower bound", *("best known" for _ in known)]
    makespans = Table("Makespans; * is proven optimal.", header, lines, 1)
    return f"{makespans.plain()}\n\n{_means(instances, solvers, known).plain()}"


def _means(
    instances: dict[str, list[Row]], solvers: dict[str, list[Row]], known: Sequence[str]
) -> Table:
    bounds = {name: _bound(runs) for name, runs in instances.items()}
    lines = [
        [
            solver,
            str(len(runs)),
            fixed(fmean(row["runtime_s"] for row in runs), 3),
            _above((row["makespan"], bounds[row["instance"]]) for row in runs),
            *(_above((row["makespan"], row[key]) for row in runs) for key in known),
        ]
        for solver, runs in solvers.items()
    ]
    header = ["solver", "runs", "time (s)", "above bound (%)"]
    return Table("Means.", [*header, *("above best known (%)" for _ in known)], lines, 1)


def one_fleet(rows: Sequence[Row]) -> str:
    """Show one shop with each fleet, and name the fleet that is enough."""
    solvers, bests = _grouped(rows, "solver"), best_by_fleet(rows)
    lines = [
        [
            str(size),
            *_makespans(runs, solvers),
            format_time(_bound(runs)),
            f"{bests[size]['vehicle_use']:.0%}",
        ]
        for size, runs in _grouped(rows, "vehicles").items()
    ]
    caption = f"{rows[0]['instance']}: makespan by fleet; * is proven optimal."
    table = Table(caption, ["vehicles", *solvers, "lower bound", "vehicle use"], lines, 0)
    if enough := enough_vehicles(bests):
        verdict = (
            f"Little is gained past {counted(enough, 'vehicle')}: "
            f"a fleet of up to {max(bests)} saves at most {LITTLE_GAIN:.0%} more."
        )
    else:
        verdict = f"Vehicle {max(bests)} still shortens the makespan: try a wider range."
    return f"{table.plain()}\n\n{verdict}" if len(bests) > 1 else table.plain()


def many_fleets(rows: Sequence[Row]) -> str:
    """Show each shop's best makespan with each fleet, and the fleet that is enough."""
    sizes = list(_grouped(rows, "vehicles"))
    lines = []
    for name, runs in _grouped(rows, "instance").items():
        bests = best_by_fleet(runs)
        makespans = [_time(bests[size]["makespan"] if size in bests else None) for size in sizes]
        lines.append([name, *makespans, str(enough_vehicles(bests) or f"{max(bests)}+")])
    caption = (
        f"Best makespan by fleet. Past `enough`, more vehicles save at most {LITTLE_GAIN:.0%}."
    )
    return Table(caption, ["instance", *map(str, sizes), "enough"], lines, 1).plain()


def _grouped(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def _bound(runs: Iterable[Row]) -> Time:
    bound: Time = max(row["lower_bound"] for row in runs)
    return bound


def _makespans(runs: Sequence[Row], solvers: Iterable[str]) -> list[str]:
    bound, found = _bound(runs), {row["solver"]: row["makespan"] for row in runs}
    return [_time(time) + ("*" if time == bound else " ") for time in map(found.get, solvers)]


def _above(pairs: Iterable[tuple[Time, Time | None]]) -> str:
    """Return the mean per cent by which makespans exceed their references."""
    shares = [100 * (makespan / reference - 1) for makespan, reference in pairs if reference]
    return fixed(fmean(shares), 2) if shares else NOTHING


def _time(time: Time | None) -> str:
    return NOTHING if time is None else format_time(time)
