"""Fleet sizing: the same shops solved with more and more vehicles."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from jsmh.experiments.running.identity import IMPROVING_SOLVERS, Run, Solver, plan
from jsmh.experiments.running.runner import Row, Runner
from jsmh.model import Instance, Schedule

LITTLE_GAIN = 0.02
"""A fleet is enough if no larger one shortens the makespan by more than this share."""


def solve_fleets(
    runner: Runner,
    fleets: Iterable[Sequence[Instance]],
    solvers: Sequence[Solver],
    seed: int,
    start_from: Schedule | None,
) -> None:
    """Solve the instances with each fleet in turn, the smallest first.

    A schedule stays feasible when a vehicle is added. A solver that can start from one gets its
    own last, so that a larger fleet never shows a longer makespan.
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
        if row["makespan"] <= best.get(row["vehicles"], row)["makespan"]:
            best[row["vehicles"]] = row
    return best


def enough_vehicles(bests: Mapping[int, Row]) -> int | None:
    """Return the fleet past which little is gained, or None if the largest one still gains."""
    makespans = {size: row["makespan"] for size, row in bests.items()}
    shortest = min(makespans.values())
    enough = min(size for size, time in makespans.items() if time - shortest <= LITTLE_GAIN * time)
    return enough if enough < max(makespans) else None
