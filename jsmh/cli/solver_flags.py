"""The flags that say how to solve a shop, and where its best schedule goes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import click

from jsmh.cli import options
from jsmh.model.limits import MAX_HORIZON

if TYPE_CHECKING:
    from jsmh.experiments.running.identity import Solver


def solver_options(*default_solvers: str, least_iterations: int = 1) -> Callable[[Any], Any]:
    """Add the flags that `SolverFlags` holds to a command."""
    flags = [
        click.option(
            "--solver",
            "solvers",
            multiple=True,
            default=default_solvers,
            show_default=True,
            metavar="NAME",
            help=options.SOLVER_HELP,
        ),
        click.option(
            "--time-limit",
            type=options.Number(0.001, 10**9),
            metavar="S",
            help="Seconds for each run.",
        ),
        click.option(
            "--iterations",
            type=options.Whole(least_iterations, 10**15),
            metavar="N",
            help="Work for each run of search or cpsat. It gives the same schedule everywhere.",
        ),
        click.option(
            "--target",
            type=options.Number(0, MAX_HORIZON),
            metavar="VALUE",
            help="Stop a run once its makespan, or the value of another aim, is this low.",
        ),
        click.option(
            "--seed", type=options.SEED, default=0, metavar="N", help="The seed of the solvers."
        ),
        click.option(
            "--workers",
            type=options.WORKERS,
            metavar="N",
            help="Cores to use.  [default: all, but one for one instance without --time-limit]",
        ),
        options.schedule_options,
    ]
    return options.together(*flags)


@dataclass(frozen=True, kw_only=True)
class SolverFlags:
    """The values of `solver_options`."""

    solvers: Sequence[str]
    time_limit: float | None
    iterations: int | None
    target: float | None
    seed: int
    workers: int | None
    schedule: Path | None
    gantt: Path | None

    @classmethod
    def split(cls, given: Mapping[str, Any]) -> tuple[Self, dict[str, Any]]:
        """Return these flags out of a command's, and the others."""
        others = dict(given)
        return cls(**{field.name: others.pop(field.name) for field in fields(cls)}), others

    def threads(self) -> int:
        """Count the threads for one shop. Without a time limit, one gives the same everywhere."""
        from jsmh.experiments.running.hardware import available_cores

        return self.workers or (available_cores() if self.time_limit else 1)

    def find_solvers(self, threads: int) -> list["Solver"]:
        """Return the solvers with their settings, or refuse one that cannot run."""
        from jsmh.experiments.running.identity import find_solver

        limits = {key: getattr(self, key) for key in ("time_limit", "iterations", "target")}
        names = dict.fromkeys(self.solvers)
        return [find_solver(name, threads=threads, **limits) for name in names]
