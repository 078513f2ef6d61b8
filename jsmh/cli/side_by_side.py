"""The tables of `jsmh solve` for several instances or fleets."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from jsmh.experiments.reporting.percents import mean_above, mean_gap
from jsmh.experiments.reporting.run_table import as_frame
from jsmh.experiments.reporting.typeset import NOTHING, Table, counted, fixed
from jsmh.experiments.running.fleet import LITTLE_GAIN, best_by_fleet, best_values, enough_vehicles
from jsmh.experiments.running.runner import Row
from jsmh.model import Time
from jsmh.model.times import format_time
from jsmh.model.wording import name_aims

_LISTED_INSTANCES = 40
"""More than these are summed up by size."""


def many_instances(rows: Sequence[Row], baselines: Sequence[str]) -> str:
    """Show each instance's values and each solver's means, or a summary if they are many."""
    instances, solvers = _grouped(rows, "instance"), _grouped(rows, "solver")
    if len(instances) > _LISTED_INSTANCES:
        from jsmh.experiments.reporting.writing import summary_table

        return summary_table(as_frame(rows), baselines)
    known = ["best_known"] if "best_known" in rows[0] else []
    names = _names(rows)
    lines = [
        [
            *(runs[0][key] for key in names),
            *_values(runs, solvers),
            format_time(_bound(runs)),
            *(_time(runs[0][key]) for key in known),
        ]
        for runs in instances.values()
    ]
    header = [*names, *solvers, "lower bound", *("best known" for _ in known)]
    caption = f"{_aim(rows).capitalize()} by instance; * is proven optimal."
    tables = [Table(caption, header, lines, len(names))]
    aims = _grouped(rows, "objective").values()
    tables += [_means(own, baselines, name_aim=len(aims) > 1) for own in aims]
    return "\n\n".join(table.plain() for table in tables)


def _means(rows: Sequence[Row], baselines: Sequence[str], *, name_aim: bool) -> Table:
    """Show each solver's means over runs that share their aim."""
    solvers = _grouped(rows, "solver")
    bounds = {name: _bound(runs) for name, runs in _grouped(rows, "instance").items()}
    columns = {"above bound (%)": (mean_above, bounds)}
    if "best_known" in rows[0]:
        columns["above best known (%)"] = mean_above, _by_instance(rows, "best_known")
    for baseline in baselines:
        columns[f"Gap {baseline} (%)"] = mean_gap, _by_instance(solvers.get(baseline, ()), "value")
    lines = [
        [
            solver,
            str(len(runs)),
            fixed(fmean(row["runtime_s"] for row in runs), 3),
            *(
                mean((row["value"], references.get(row["instance"])) for row in runs)
                for mean, references in columns.values()
            ),
        ]
        for solver, runs in solvers.items()
    ]
    caption = f"Means for the {_aim(rows)}." if name_aim else "Means."
    if any(NOTHING in line for line in lines):
        caption += " A dash: the reference is missing, or 0."
    return Table(caption, ["solver", "runs", "time (s)", *columns], lines, 1)


def one_fleet(rows: Sequence[Row]) -> str:
    """Show one shop with each fleet, and name the fleet that is enough."""
    solvers, bests = _grouped(rows, "solver"), best_by_fleet(rows)
    lines = [
        [
            str(size),
            *_values(runs, solvers),
            format_time(_bound(runs)),
            f"{bests[size]['vehicle_use']:.0%}",
        ]
        for size, runs in _grouped(rows, "vehicles").items()
    ]
    caption = f"{rows[0]['instance']}: {_aim(rows)} by fleet; * is proven optimal."
    table = Table(caption, ["vehicles", *solvers, "lower bound", "vehicle use"], lines, 0)
    enough = enough_vehicles(best_values(rows))
    if enough is None:
        verdict = f"Vehicle {max(bests)} still lowers the {_aim(rows)}: try a wider range."
    elif bests[enough]["value"] == 0:
        verdict = f"With {counted(enough, 'vehicle')} the {_aim(rows)} is 0."
    else:
        verdict = (
            f"Little is gained past {counted(enough, 'vehicle')}: "
            f"a fleet of up to {max(bests)} saves at most {LITTLE_GAIN:.0%} more."
        )
    return f"{table.plain()}\n\n{verdict}" if len(bests) > 1 else table.plain()


def many_fleets(rows: Sequence[Row]) -> str:
    """Show each shop's best value with each fleet, and the fleet that is enough."""
    sizes, names = list(_grouped(rows, "vehicles")), _names(rows)
    lines = []
    for runs in _grouped(rows, "instance").values():
        values = best_values(runs)
        enough = str(enough_vehicles(values) or f"{max(values)}+")
        lines.append(
            [*(runs[0][key] for key in names), *map(_time, map(values.get, sizes)), enough]
        )
    caption = (
        f"Best {_aim(rows)} by fleet. Past `enough`, more vehicles save at most {LITTLE_GAIN:.0%}."
    )
    return Table(caption, [*names, *map(str, sizes), "enough"], lines, len(names)).plain()


def _aim(rows: Iterable[Row]) -> str:
    return name_aims(row["objective"] for row in rows)


def _names(rows: Iterable[Row]) -> list[str]:
    """Return the columns that say what a line of values is about."""
    return ["instance", "objective"] if len(_grouped(rows, "objective")) > 1 else ["instance"]


def _by_instance(rows: Iterable[Row], column: str) -> dict[str, Time]:
    return {row["instance"]: row[column] for row in rows}


def _grouped(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def _bound(runs: Iterable[Row]) -> Time:
    bound: Time = max(row["value_bound"] for row in runs)
    return bound


def _values(runs: Sequence[Row], solvers: Iterable[str]) -> list[str]:
    bound, found = _bound(runs), {row["solver"]: row["value"] for row in runs}
    return [_time(value) + ("*" if value == bound else " ") for value in map(found.get, solvers)]


def _time(time: Time | None) -> str:
    return NOTHING if time is None else format_time(time)
