"""What a run is: a solver with its settings, an instance and a seed, and the key they make."""

import base64
import hashlib
import json
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any

from jsmh.experiments.running.functions import (
    function_version,
    has_importable_name,
    pickle_function,
)
from jsmh.formats.native_writer import instance_to_dict
from jsmh.model import Instance, Schedule, Time
from jsmh.solvers import own, solver_version
from jsmh.solvers.registry import BUILT_IN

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
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Keywords for a user's function."""
    pickled: bytes | None = None
    """A user's function that cannot be imported by its name."""
    takes_time_limit: bool = True
    """A function that takes none is still flagged if it overshoots."""

    @property
    def settings(self) -> dict[str, Any]:
        """All that decides its results, but the instance and the seed."""
        return {
            "name": self.name,
            "version": self.version,
            "time_limit": self.time_limit if self.takes_time_limit else None,
            "iterations": self.iterations,
            "target": self.target,
            "threads": self.threads,
            **({"options": dict(sorted(self.options.items()))} if self.options else {}),
        }

    def load(self) -> str | own.OwnSolver:
        """Return what `solve` takes as this solver. No run sees what another has changed in it."""
        if not (self.pickled or self.options):
            return self.name
        function = pickle.loads(self.pickled) if self.pickled else own.load(self.name)
        return partial(function, **deepcopy(self.options))


def find_solver(
    name: str,
    *,
    label: str | None = None,
    function: own.OwnSolver | None = None,
    options: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Solver:
    """Return a built-in solver, a `module:function` or the function given, or refuse it.

    Settings that it ignores are dropped, so that they have no say in the keys of its runs.
    """
    label, options, pickled = label or name, options or {}, None
    if function is None or has_importable_name(function):
        version = solver_version(name)
    else:
        pickled, version = pickle_function(function), function_version(function)
    if name in BUILT_IN:
        used = BUILT_IN[name].settings
    else:
        function = own.load(name) if function is None else function
        own.check_parameters(function, label, options)
        used = own.settings_taken(function)
    return Solver(
        name=name,
        label=label,
        version=version,
        options=options,
        pickled=pickled,
        takes_time_limit="time_limit" in used,
        **{key: value for key, value in settings.items() if key in (*used, "time_limit")},
    )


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
    transport = fleet and [getattr(fleet, each.name) for each in fields(fleet)]
    content = [instance.machines, jobs, transport]
    # A plain shop keeps the digest under which stores of format 1 hold its runs.
    if not instance.is_plain:
        whole = instance_to_dict(instance) | {"name": None, "meta": None}
        content.append(json.dumps(whole, sort_keys=True))
    return _digest(content)


def _digest(data: object) -> str:
    # Spreadsheets read hexadecimal such as 12e45 as a number. Base 32 is mostly letters.
    return (
        base64.b32encode(hashlib.sha256(json.dumps(data).encode()).digest()[:10]).decode().lower()
    )
