"""Fleet sizing: the same shops solved with more and more vehicles."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from jsmh.experiments.running.identity import IMPROVING_SOLVERS, Run, Solver, plan
from jsmh.experiments.running.runner import Row, Runner
from jsmh.model import Instance, Schedule, Time

LITTLE_GAIN = 0.02
"""A fleet is enough if no larger one lowers the aim's value by more than this share."""


def solve_fleets(
    runner: Runner,
    fleets: Iterable[Sequence[Instance]],
    solvers: Sequence[Solver],
    seed: int,
    start_from: Schedule | None,
) -> None:
    """Solve the instances with each fleet in turn, the smallest first.

    A schedule stays feasible when a vehicle is added. A solver that can start from one gets its
    own last, so that a larger fleet never shows a worse value.
    """
    latest: dict[tuple[str, str], Row] = {}

    def continued(run: Run) -> Run:
        if run.solver.name not in IMPROVING_SOLVERS:
            return run
        row = latest.get((run.instance.name, run.solver.label))
        return replace(run, start_from=runner.result(row).schedule if row else start_from)

    for instances in fleets:
        rows = runner.complete(map(continued, plan(instances, solvers, [seed])))
        latest |= {(row["instance"], row["solver"]): row for row in rows}


def best_by_fleet(rows: Iterable[Row]) -> dict[int, Row]:
    """Return one instance's best run with each fleet. Of equals, the last solver's counts."""
    best: dict[int, Row] = {}
    for row in rows:
        rival = best.get(row["vehicles"], row)
        if (row["value"], row["makespan"]) <= (rival["value"], rival["makespan"]):
            best[row["vehicles"]] = row
    return best


def enough_vehicles(values: Mapping[int, Time]) -> int | None:
    """Return the fleet past which little is gained, or None if a still larger one may gain."""
    least = min(values.values())
    enough = min(size for size, value in values.items() if value - least <= LITTLE_GAIN * value)
    return enough if enough < max(values) or least == 0 else None


def best_values(rows: Iterable[Row]) -> dict[int, Time]:
    """Return one instance's best value with each fleet."""
    return {size: row["value"] for size, row in best_by_fleet(rows).items()}
