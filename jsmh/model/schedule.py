"""The answer: who does what and when, and what a solver knows about it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, TypeAlias

from jsmh.model.aims import Objective
from jsmh.model.changes import Changes
from jsmh.model.context import Context
from jsmh.model.fields import short_repr, store
from jsmh.model.floor import Floor
from jsmh.model.times import Time

Status: TypeAlias = Literal["optimal", "feasible", "interrupted"]


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a job on its machine. Steps count from 1.

    `setup` is the open time that the machine was set up for it. That is for charts and lists: the
    checker works it out for itself.
    """

    job: str
    step: int
    machine: str
    start: Time
    end: Time
    _: KW_ONLY
    # Stored runs are keyed by the repr of the schedule that they started from.
    setup: Time = field(default=0, repr=False)


@dataclass(frozen=True, slots=True)
class Trip:
    """A loaded drive to a job's `step`, or one past its last step for the trip back.

    Vehicles count from 1. To fetch the job, the vehicle first drove empty from `empty_from`, which
    took `empty_time`. Those two are for charts and lists: the checker works them out for itself.
    """

    job: str
    step: int
    vehicle: int
    origin: str
    destination: str
    start: Time
    end: Time
    _: KW_ONLY
    empty_from: str | None = None
    empty_time: Time = 0


@dataclass(frozen=True)
class Schedule:
    """Operations and trips with their times. Each vehicle's trips are in the order driven.

    Operations of one machine that start and end together are in the order run. `machines`,
    `vehicles` and `context` repeat the shop's, so that a schedule can be drawn without it.
    """

    operations: Sequence[Operation]
    trips: Sequence[Trip]
    makespan: Time
    _: KW_ONLY
    machines: Sequence[str] = ()
    vehicles: int = 0
    objective: Objective = "makespan"
    value: Time | None = None
    """What the schedule achieves in its aim. None stands for the makespan."""
    floor: Floor | None = None
    """Where the work stood when it began. It takes the place of the instance's floor."""
    context: Context | None = None
    changes: Changes | None = None
    """How it differs from the plan that it replaces, if it was replanned."""

    def __repr__(self) -> str:
        return short_repr(self, "objective", "value", "floor", "context", "changes")


@dataclass(frozen=True)
class Sequences:
    """A schedule without its times: the (job, step) pairs of each machine and vehicle, in order.

    A vehicle's pair stands for the trip to that step. Without `vehicles`, each trip goes to the
    vehicle that can pick it up first.
    """

    machines: Mapping[str, Sequence[tuple[str, int]]]
    vehicles: Sequence[Sequence[tuple[str, int]]] | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
    """What every solver returns: a checked schedule, and how good it is known to be."""

    instance: str
    solver: str
    seed: int
    status: Status
    schedule: Schedule
    lower_bound: Time
    """No schedule has a shorter makespan."""
    runtime_s: float
    """Seconds, without compiling and the lower bound that all solvers share."""
    iterations: int | None = None
    """The work done by `search`."""
    stage_one_makespan: Time | None = None
    """The makespan of `heuristic` before its second stage."""
    notes: Sequence[str] = ()
    """What the user should know about this run, such as that the time limit cut it short."""
    value_bound: Time | None = None
    """No schedule has a lower `value`. If the aim is the makespan, this is `lower_bound`."""

    def __post_init__(self) -> None:
        if self.objective == "makespan":
            store(self, value_bound=self.lower_bound)

    @property
    def makespan(self) -> Time:
        """When the last job is done."""
        return self.schedule.makespan

    @property
    def objective(self) -> Objective:
        """The aim that the schedule was made for."""
        return self.schedule.objective

    @property
    def value(self) -> Time:
        """What the schedule achieves in its aim."""
        return self.makespan if self.schedule.value is None else self.schedule.value
