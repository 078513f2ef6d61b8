"""Carrying out one run, and what comes of it."""

import json
import traceback
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from jsmh.experiments.running.hardware import describe_host
from jsmh.experiments.running.identity import Run, Solver
from jsmh.formats.schedule_json import result_to_dict
from jsmh.model import InputError, Objective, Result, Status, Time
from jsmh.model.analysis import analyse
from jsmh.solvers import SolverError, solve


class Measures(NamedTuple):
    """What is known of a finished run without unpacking its schedule."""

    status: Status
    makespan: Time
    lower_bound: Time
    runtime_s: float
    stage_one_makespan: Time | None
    vehicle_use: float | None
    notes: str
    """One to a line."""
    host: str
    objective: Objective
    value: Time
    value_bound: Time


class Record(NamedTuple):
    """A run that returned a schedule."""

    measures: Measures
    packed_result: bytes


class Failure(NamedTuple):
    """A run that did not."""

    cause: str


Outcome: TypeAlias = Record | Failure


def execute(run: Run, on_progress: Callable[[Time, Time], None] | None = None) -> Outcome:
    """Carry out a run, and pack its result for the store."""
    solve_it = partial(solve, run.instance, start_from=run.start_from, on_progress=on_progress)
    result = attempt(solve_it, run.solver, run.seed)
    if isinstance(result, Failure):
        return result
    return Record(_measure(result), pack(result_to_dict(result)))


def attempt(solve_it: Callable[..., Result], solver: Solver, seed: int) -> Result | Failure:
    """Call a function that takes the settings of `solve`.

    Whatever the solver raises becomes a failure, so that other runs go on.
    """
    try:
        return solve_it(
            solver=solver.load(),
            time_limit=solver.time_limit,
            iterations=solver.iterations,
            seed=seed,
            workers=solver.threads,
            target=solver.target,
        )
    except (InputError, SolverError) as error:
        return Failure(str(error))
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return Failure(f"{type(error).__name__}: {error} ({frame.filename}, line {frame.lineno})")


def _measure(result: Result) -> Measures:
    use = analyse(result.schedule).vehicle_use
    return Measures(
        status=result.status,
        makespan=result.makespan,
        lower_bound=result.lower_bound,
        runtime_s=round(result.runtime_s, 6),
        stage_one_makespan=result.stage_one_makespan,
        vehicle_use=use and round(use, 4),
        notes="\n".join(result.notes),
        host=describe_host(),
        objective=result.objective,
        value=result.value,
        value_bound=result.value_bound or 0,
    )


def pack(document: object) -> bytes:
    """Return a document as compressed JSON."""
    return zlib.compress(json.dumps(document, separators=(",", ":")).encode(), level=3)


def unpack(packed: bytes) -> Any:
    """Return the document that was packed."""
    return json.loads(zlib.decompress(packed))
