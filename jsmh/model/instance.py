"""The problem: a whole shop. Each part validates itself, and the instance what joins them."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

from jsmh.model import limits
from jsmh.model.aims import DUE_DATE_AIMS, Objective, as_objective
from jsmh.model.calendars import (
    Calendar,
    Resource,
    check_resources,
    numbered_calendars,
    without_resources,
)
from jsmh.model.clock import Clock, Numbering
from jsmh.model.errors import FieldError, hint, some_of
from jsmh.model.fields import check_name, listed, mapping, names, part, short_repr, store, within
from jsmh.model.floor import (
    Floor,
    MachineState,
    Remaining,
    VehicleState,
    check_floor,
    numbered_floor,
    remaining,
)
from jsmh.model.horizon import check_horizon, every_time
from jsmh.model.job import Job, number_job
from jsmh.model.open_time import OpenTime, OpenTimes
from jsmh.model.setups import Setups, shop_setups
from jsmh.model.times import Time, decimals
from jsmh.model.transport import Transport

_log = logging.getLogger("jsmh")


@dataclass(frozen=True)
class Instance:
    """A shop to schedule. With only machines and jobs it is the classic job shop.

    Each part may be given as the dicts and lists of the instance file. Dates become numbers on the
    `clock` as the instance is built.
    """

    machines: Sequence[str]
    jobs: Sequence[Job]
    transport: Transport | None = None
    _: KW_ONLY
    name: str = "shop"
    meta: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """Notes and labels. They change no schedule, so shops that differ only here are equal."""
    objective: Objective = "makespan"
    setups: Mapping[str, Setups] = field(default_factory=dict)
    clock: Clock | None = None
    calendars: Sequence[Calendar] = ()
    floor: Floor | None = None

    def __post_init__(self) -> None:
        check_name(self.name, "instance", "name")
        self._build_parts()
        self._number_moments()
        names([job.name for job in self.jobs], "job", "jobs", limits.MAX_OPERATIONS)
        self._check_size()
        self._check_machines()
        check_resources(self.calendars, self.machines, self.vehicles)
        if self.floor:
            with within("floor", "floor"):
                check_floor(self.floor, self.jobs, self.machines, self.transport)
        if self.objective in DUE_DATE_AIMS and all(job.due is None for job in self.jobs):
            cause = f"the aim {self.objective} is about due dates, but no job has one"
            raise FieldError(cause, "objective", place="objective")
        check_horizon(self)

    def __repr__(self) -> str:
        return short_repr(self, "objective", "setups", "clock", "calendars", "floor")

    def with_vehicles(self, vehicles: int) -> "Instance":
        """Return the same shop with a fleet of another size.

        What the calendars and the floor say of vehicles that go is passed over, with a note.
        """
        if self.transport is None:
            raise FieldError("the shop has no travel times, so no vehicles", place="vehicles")
        transport, floor = replace(self.transport, vehicles=vehicles), self.floor
        named = {name for entry in self.calendars for name in entry.resources}
        named.update(f"vehicle {number}" for number in (floor.vehicles if floor else ()))
        leaving = (f"vehicle {number + 1}" for number in range(vehicles, self.vehicles))
        if gone := [name for name in leaving if name in named]:
            note = "With a fleet of %d, the entries for %s are passed over."
            _log.warning(note, vehicles, ", ".join(gone), extra={"notice": True})
        if floor:
            staying = {n: state for n, state in floor.vehicles.items() if n <= vehicles}
            floor = replace(floor, vehicles=staying)
        calendars = without_resources(self.calendars, set(gone))
        return replace(self, transport=transport, calendars=calendars, floor=floor)

    @property
    def vehicles(self) -> int:
        """The size of the fleet, or 0 without transport."""
        return self.transport.vehicles if self.transport else 0

    @cached_property
    def scale(self) -> int:
        """The least power of ten that makes every time a whole number."""
        return int(10 ** max(map(decimals, every_time(self))))

    @cached_property
    def weight_scale(self) -> int:
        """The least power of ten that makes every weight a whole number."""
        return int(10 ** max(decimals(job.weight) for job in self.jobs))

    @cached_property
    def is_plain(self) -> bool:
        """Whether rules 1 to 11 say all: no aim, due date, setup, clock, calendar or floor."""
        parts = self.setups, self.clock, self.calendars, self.floor
        usual = all((job.due, job.weight, job.family) == (None, 1, None) for job in self.jobs)
        return usual and self.objective == "makespan" and not any(parts)

    def remaining(self, job: Job) -> Remaining:
        """Return the steps that a job still needs, where it lies and when it is free."""
        return remaining(job, self.floor, self.transport)

    def machine_state(self, machine: str) -> MachineState:
        """Return the family that a machine is set up for at first, and when it is free."""
        return (self.floor or Floor()).machine(machine)

    def vehicle_state(self, vehicle: int) -> VehicleState:
        """Return where a vehicle is at first, or None for its first pickup, and when it is free."""
        state, transport = (self.floor or Floor()).vehicle(vehicle), self.transport
        home = (transport.start or transport.station) if transport else None
        return replace(state, at=state.at or home)

    def setup_time(self, machine: str, before: str | None, after: str) -> Time:
        """Return the setup that a machine needs between two families."""
        return self.setups[machine].time(before, after) if machine in self.setups else 0

    def open_time(self, resource: Resource) -> OpenTime:
        """Return when a machine, or the vehicle of that number, is open."""
        return self._open_times[resource]

    @cached_property
    def _open_times(self) -> OpenTimes:
        return OpenTimes(self.calendars, self.clock)

    def _build_parts(self) -> None:
        machines = names(self.machines, "machine", "machines")
        jobs = enumerate(listed(self.jobs, "jobs", "jobs"))
        store(
            self,
            machines=machines,
            jobs=[part(Job, job, f"jobs, entry {index + 1}", "jobs", index) for index, job in jobs],
            meta=mapping(self.meta, "meta", "meta"),
            objective=as_objective(self.objective),
            setups=shop_setups({} if self.setups is None else self.setups, machines),
        )
        for key, kind in (("transport", Transport), ("clock", Clock)):
            if (given := getattr(self, key)) is not None:
                store(self, **{key: part(kind, given, key, key)})

    def _number_moments(self) -> None:
        numbering = Numbering(self.clock)
        jobs = (number_job(job, numbering, "jobs", index) for index, job in enumerate(self.jobs))
        store(
            self,
            jobs=tuple(jobs),
            calendars=numbered_calendars(
                () if self.calendars is None else self.calendars, numbering
            ),
            floor=numbered_floor(self.floor, numbering),
        )
        if self.clock and (rounded := list(dict.fromkeys(numbering.rounded))):
            note = "%s: six decimals of the unit %s cannot hold %s, so it is rounded."
            _log.warning(note, self.name, self.clock.unit, some_of(rounded, 1))

    def _check_size(self) -> None:
        options = [len(options) for job in self.jobs for options in job.operations]
        for count, limit, what in (
            (len(options), limits.MAX_OPERATIONS, "operations"),
            (sum(options), limits.MAX_OPTIONS, "choices of machine"),
        ):
            if count > limit:
                cause = f"{count:,} {what} are above the limit of {limit:,}"
                raise FieldError(cause, "jobs", place="jobs")

    def _check_machines(self) -> None:
        machines = set(self.machines)
        usable = machines & set(self.transport.locations) if self.transport else machines
        for index, job in enumerate(self.jobs):
            for step, options in enumerate(job.operations):
                for machine in (machine for machine in options if machine not in usable):
                    cause = f"unknown machine {machine!r}{hint(str(machine), self.machines)}"
                    if self.transport and machine in machines:
                        near = hint(machine, set(self.transport.locations) - machines)
                        cause = f"the machine {machine!r} has no travel times{near}"
                    place = f"job {job.name!r}, step {step + 1}"
                    raise FieldError(cause, "jobs", index, "operations", step, machine, place=place)
