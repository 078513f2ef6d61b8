"""What a run is: a solver with its settings, an instance and a seed, and the key they make."""

import base64
import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from jsmh.model import Instance, Schedule, Time
from jsmh.solvers import solver_version
from jsmh.solvers.registry import settings_used

IMPROVING_SOLVERS = ("search", "cpsat")
"""The solvers that can start from a schedule, and use several threads."""


@dataclass(frozen=True, kw_only=True)
class Solver:
    """A solver with its settings. The label names it in tables, and has no say in its results."""

    name: str
    label: str
    version: str
    time_limit: float | None = None
    iterations: int | None = None
    target: Time | None = None
    threads: int = 1

    @property
    def settings(self) -> dict[str, Any]:
        """All that decides its results, but the instance and the seed."""
        return {key: value for key, value in vars(self).items() if key != "label"}


def find_solver(name: str, *, label: str | None = None, **settings: Any) -> Solver:
    """Return a built-in solver or a `module:function`, or refuse one that cannot run.

    Settings that it ignores are dropped, so that they have no say in the keys of its runs.
    """
    version, used = solver_version(name), settings_used(name)
    settings = {key: value for key, value in settings.items() if key in used}
    return Solver(name=name, label=label or name, version=version, **settings)


@dataclass(frozen=True, kw_only=True)
class Run:
    """A solver on an instance."""

    instance: Instance
    content: str
    """The digest of the instance, which all its runs share."""
    solver: Solver
    seed: int
    start_from: Schedule | None = None

    @cached_property
    def key(self) -> str:
        """A digest of all that decides the result. It is the `run` column of the results."""
        start = self.start_from and repr((*self.start_from.operations, *self.start_from.trips))
        return _digest([self.content, self.solver.settings, self.seed, start])

    def __str__(self) -> str:
        return f"{self.solver.label} on {self.instance.name}"


def plan(
    instances: Iterable[Instance], solvers: Sequence[Solver], seeds: Sequence[int]
) -> Iterator[Run]:
    """Yield each solver's runs on each instance, in the order of the results file."""
    for instance in instances:
        content = content_digest(instance)
        for solver in solvers:
            for seed in seeds:
                yield Run(instance=instance, content=content, solver=solver, seed=seed)


def content_digest(instance: Instance) -> str:
    """Identify the problem that an instance poses, whatever its name or file format."""
    jobs = [(job.name, job.release, job.operations) for job in instance.jobs]
    fleet = instance.transport
    transport = fleet and [getattr(fleet, field.name) for field in fields(fleet)]
    return _digest([instance.machines, jobs, transport])


def _digest(data: object) -> str:
    # Spreadsheets read hexadecimal such as 12e45 as a number. Base 32 is mostly letters.
    return (
        base64.b32encode(hashlib.sha256(json.dumps(data).encode()).digest()[:10]).decode().lower()
    )
