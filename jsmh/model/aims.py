"""Rule 12: the aims, and the value that a schedule has in each."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from reprlib import repr as brief
from typing import Literal, Protocol, TypeAlias, get_args

from jsmh.model.errors import FieldError, hint
from jsmh.model.times import Time, exact, from_exact

Objective: TypeAlias = Literal["makespan", "tardiness", "late-jobs", "max-tardiness", "flow-time"]

OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
DUE_DATE_AIMS: tuple[Objective, ...] = ("tardiness", "late-jobs", "max-tardiness")
WEIGHTED_AIMS: tuple[Objective, ...] = ("tardiness", "late-jobs", "flow-time")


class Terms(Protocol):
    """What the aims ask of a job. The instance knows it, and so does a schedule's context."""

    @property
    def name(self) -> str: ...
    @property
    def release(self) -> Time: ...
    @property
    def due(self) -> Time | None: ...
    @property
    def weight(self) -> Time: ...


def as_objective(name: object) -> Objective:
    """Return the aim of that name, or refuse the name."""
    for objective in OBJECTIVES:
        if isinstance(name, str) and name == objective:
            return objective
    advice = hint(str(name), OBJECTIVES) or f" (the aims are {', '.join(OBJECTIVES)})"
    raise FieldError(f"unknown aim {brief(name)}{advice}", "objective", place="objective")


def tardiness(job: Terms, completion: Time) -> Time:
    """Return how far a job completes after its due time, or 0."""
    return 0 if job.due is None else from_exact(max(0, exact(completion) - exact(job.due)))


def value_of(objective: Objective, jobs: Iterable[Terms], completions: Mapping[str, Time]) -> Time:
    """Return the value of an aim. A job with no completion had nothing left, and does not count."""
    costs = [
        _cost(objective, job, completions[job.name]) for job in jobs if job.name in completions
    ]
    return from_exact(sum(costs) if objective in WEIGHTED_AIMS else max(costs, default=0))


def _cost(objective: Objective, job: Terms, completion: Time) -> int | Decimal:
    late, weight = exact(tardiness(job, completion)), exact(job.weight)
    match objective:
        case "makespan":
            return exact(completion)
        case "tardiness":
            return weight * late
        case "late-jobs":
            return weight if late else 0
        case "max-tardiness":
            return late
        case "flow-time":
            return weight * (exact(completion) - exact(job.release))
