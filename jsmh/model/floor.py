"""Rule 17: where jobs, machines and vehicles stand when the plan begins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from jsmh.model.clock import Numbering, moment_field
from jsmh.model.errors import FieldError, hint
from jsmh.model.fields import check_name, mapping, part, store, time_field, whole, within
from jsmh.model.job import Job
from jsmh.model.limits import MAX_OPERATIONS, MAX_VEHICLES
from jsmh.model.times import Time
from jsmh.model.transport import Transport


@dataclass(frozen=True)
class JobState:
    """A job has `done` steps behind it, lies `at` a place, and is ready from `free`.

    With `left`, its next step is running there and has that much work to go.
    """

    done: int = 0
    at: str | None = None
    free: Time = 0
    left: Time | None = None

    def __post_init__(self) -> None:
        store(self, done=whole(self.done, 0, MAX_OPERATIONS, "done", "done"))
        store(self, at=_name(self.at, "place", "at"), free=moment_field(self.free, "free", "free"))
        if self.left is not None:
            store(self, left=time_field(self.left, "left", "left"))


@dataclass(frozen=True)
class MachineState:
    """A machine is set up for a `family`, and held up until `free` by other than a running step."""

    family: str | None = None
    free: Time = 0

    def __post_init__(self) -> None:
        store(self, family=_name(self.family, "family", "family"))
        store(self, free=moment_field(self.free, "free", "free"))


@dataclass(frozen=True)
class VehicleState:
    """A vehicle is `at` a place from `free`."""

    at: str | None = None
    free: Time = 0

    def __post_init__(self) -> None:
        store(self, at=_name(self.at, "place", "at"), free=moment_field(self.free, "free", "free"))


_State = TypeVar("_State", JobState, MachineState, VehicleState)
_Key = TypeVar("_Key", str, int)


@dataclass(frozen=True)
class Floor:
    """The state of the shop at `now`, before which nothing starts. Vehicles count from 1.

    What is not listed stands as in an empty shop. Without `now`, work may start at 0.
    """

    now: Time | None = None
    jobs: Mapping[str, JobState] = field(default_factory=dict)
    machines: Mapping[str, MachineState] = field(default_factory=dict)
    vehicles: Mapping[int, VehicleState] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.now is not None:
            store(self, now=moment_field(self.now, "now", "now"))
        store(self, jobs=_states(JobState, self.jobs, "job"))
        store(self, machines=_states(MachineState, self.machines, "machine"))
        vehicles = {}
        for key, state in _states(VehicleState, self.vehicles, "vehicle").items():
            if (number := _vehicle_number(key)) in vehicles:
                raise FieldError(f"vehicle {number} is listed twice", "vehicles", str(key))
            vehicles[number] = state
        store(self, vehicles=vehicles)

    @cached_property
    def is_numbered(self) -> bool:
        """Whether all its moments are numbers, as they are once a shop has taken it."""
        kinds = self.jobs, self.machines, self.vehicles
        moments = self.now or 0, *(state.free for states in kinds for state in states.values())
        return all(isinstance(moment, int | float) for moment in moments)

    def machine(self, name: str) -> MachineState:
        """Return a machine's state, with the time from which it can work."""
        return self._from_now(self.machines.get(name, MachineState()))

    def vehicle(self, number: int) -> VehicleState:
        """Return a vehicle's state, with the time from which it can drive."""
        return self._from_now(self.vehicles.get(number, VehicleState()))

    def _from_now(self, state: _State) -> _State:
        return replace(state, free=max(state.free, self.now or 0))


@dataclass(frozen=True, slots=True)
class Remaining:
    """The work that a job still needs, and where and when that can begin."""

    done: int
    operations: Sequence[Mapping[str, Time]]
    """The steps from `done` + 1. A running one has only its machine, and the time that is left."""
    running: bool
    at: str | None
    """None if the job starts at whichever machine runs its next step."""
    free: Time
    """The latest of its release, the floor's `now` and its own `free`."""
    has_work: bool
    """False if no operation and no trip back is left, so that the job counts in no aim."""


def remaining(job: Job, floor: Floor | None, transport: Transport | None) -> Remaining:
    """Return what is left of a job."""
    state = (floor.jobs.get(job.name) if floor else None) or _UNTOUCHED
    station = transport.station if transport else None
    at, operations = state.at, job.operations[state.done :]
    if at is None:
        last = _last_begun(job, state)
        at = station if last is None else next(iter(last))
    if state.left is not None and at is not None:
        operations = ({at: state.left}, *operations[1:])
    free = max(job.release, state.free, (floor and floor.now) or 0)
    has_work = bool(operations or (transport and transport.return_to_station and at != station))
    return Remaining(state.done, operations, state.left is not None, at, free, has_work)


def numbered_floor(given: object, numbering: Numbering) -> Floor | None:
    """Return a floor with numbers in place of its dates, or None if it says nothing."""

    def numbered(states: Mapping[_Key, _State], kind: str) -> dict[_Key, _State]:
        return {
            key: replace(
                state,
                free=numbering.not_before_start(
                    state.free, f"{kind} {key!r}, free", f"{kind}s", str(key), "free"
                ),
            )
            for key, state in states.items()
        }

    if given is None or (floor := part(Floor, given, "floor", "floor")) == Floor():
        return None
    with within("floor", "floor"):
        return Floor(
            None if floor.now is None else numbering.not_before_start(floor.now, "now", "now"),
            numbered(floor.jobs, "job"),
            numbered(floor.machines, "machine"),
            numbered(floor.vehicles, "vehicle"),
        )


def check_floor(
    floor: Floor, jobs: Sequence[Job], machines: Sequence[str], transport: Transport | None
) -> None:
    """Refuse a floor that this shop cannot have."""
    by_name = {job.name: job for job in jobs}
    for kind, given, known in (("job", floor.jobs, by_name), ("machine", floor.machines, machines)):
        for name in (name for name in given if name not in known):
            raise FieldError(f"unknown {kind} {name!r}{hint(str(name), known)}", f"{kind}s", name)
    running: dict[str | None, str] = {}
    for name, state in floor.jobs.items():
        with within(f"job {name!r}", "jobs", name):
            _check_job(by_name[name], state, machines, transport)
            rest = remaining(by_name[name], floor, transport)
            if rest.running and running.setdefault(rest.at, name) != name:
                cause = f"it cannot be running on {rest.at!r}, because {running[rest.at]!r} is"
                raise FieldError(cause, "left")
    for number, vehicle in floor.vehicles.items():
        with within(f"vehicle {number}", "vehicles", str(number)):
            if not transport or number > transport.vehicles:
                size = f"a fleet of {transport.vehicles}" if transport else "no transport"
                raise FieldError(f"there is no such vehicle in a shop with {size}")
            _check_place(vehicle.at, transport.locations)


def _check_job(
    job: Job, state: JobState, machines: Sequence[str], transport: Transport | None
) -> None:
    steps, running = len(job.operations), state.left is not None
    if state.done > steps:
        raise FieldError(f"{state.done} steps are done, but it has only {steps}", "done")
    if running and state.done == steps:
        raise FieldError("a step is running, but all its steps are done", "left")
    _check_place(state.at, transport.locations if transport else machines)
    options = _last_begun(job, state) or {}
    step, choice = state.done + running, " or ".join(map(repr, options))
    if running and state.at is not None and state.at not in options:
        raise FieldError(f"step {step} cannot be running at {state.at!r}, only on {choice}", "at")
    travels = transport is not None and (state.done < steps or transport.return_to_station)
    if state.at is None and len(options) > 1 and (running or travels):
        raise FieldError(f"step {step} can run on {choice}, so say with `at` where the job is")


def _check_place(at: str | None, places: Sequence[str]) -> None:
    if at is not None and at not in places:
        raise FieldError(f"unknown place {at!r}{hint(at, places)}", "at")


def _last_begun(job: Job, state: JobState) -> Mapping[str, Time] | None:
    """Return the machines of the running step, or else of the last that is done."""
    step = state.done + (state.left is not None)
    return job.operations[step - 1] if step else None


def _states(kind: type[_State], given: object, word: str) -> dict[object, _State]:
    key = f"{word}s"
    return {
        name: part(kind, {} if state is None else state, f"{word} {name!r}", key, str(name))
        for name, state in mapping(given, key, key).items()
    }


def _vehicle_number(key: object) -> int:
    # JSON has only text for keys.
    number = int(key) if isinstance(key, str) and key.isdecimal() and len(key) < 10 else key
    return whole(number, 1, MAX_VEHICLES, "vehicles", "vehicles", str(key))


def _name(name: object, kind: str, key: str) -> str | None:
    if name is None:
        return None
    check_name(name, kind, key)
    return str(name)


_UNTOUCHED = JobState()
