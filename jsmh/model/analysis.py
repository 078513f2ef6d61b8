"""What limits the shop: use of machines and vehicles, late jobs, and the critical path."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from jsmh.model import timeline
from jsmh.model.calendars import Resource
from jsmh.model.context import full_context
from jsmh.model.critical_path import critical_path
from jsmh.model.instance import Instance
from jsmh.model.orders import Order, longest_queues, orders
from jsmh.model.schedule import Operation, Schedule, Trip
from jsmh.model.timeline import Activity, EmptyDrive, Setup, total
from jsmh.model.times import Time


@dataclass(frozen=True, kw_only=True)
class Use:
    """How a machine or vehicle spends the plan. The five times add up to the plan's span."""

    working: Time = 0
    """On operations, or driving with a job on board."""
    setup: Time = 0
    empty: Time = 0
    idle: Time = 0
    closed: Time = 0
    """By its calendar, or until the floor frees it."""

    @property
    def busy(self) -> Time:
        """The time working, being set up or driving empty."""
        return total((self.working, self.setup, self.empty))

    @property
    def share(self) -> float:
        """The share of its open time in which it is busy."""
        return _share(self.busy, total((self.busy, self.idle)))


@dataclass(frozen=True, kw_only=True)
class Split:
    """How the critical path divides. The parts add up to the plan's span."""

    machines: Mapping[str, Time]
    loaded: Time
    empty: Time
    release: Time
    """The wait until the path's first job, machine or vehicle is free."""
    slack: Time
    """Waits that nothing explains: zero when everything starts as early as it can."""
    setups: Time = 0
    closed: Time = 0


@dataclass(frozen=True)
class Analysis:
    """Figures of one schedule. Each is worked out when first asked for."""

    schedule: Schedule

    @property
    def span(self) -> Time:
        """The time from the plan's beginning to its end: without a floor, the makespan."""
        return max(0, total((self.schedule.makespan, -timeline.beginning(self.schedule))))

    @cached_property
    def machines(self) -> dict[str, Use]:
        """The use of each machine."""
        programmes = timeline.machine_programmes(self.schedule)
        return {machine: self._use(machine, tasks) for machine, tasks in programmes.items()}

    @cached_property
    def vehicles(self) -> dict[int, Use]:
        """The use of each vehicle."""
        tours = timeline.vehicle_tours(self.schedule)
        return {vehicle: self._use(vehicle, tour) for vehicle, tour in tours.items()}

    @property
    def vehicle_use(self) -> float | None:
        """The mean share of its open time that a vehicle drives, or None without transport."""
        shares = [use.share for use in self.vehicles.values()]
        return sum(shares) / len(shares) if shares else None

    @property
    def empty_share(self) -> float:
        """The share of all driving that is done empty."""
        fleet = self.vehicles.values()
        return _share(total(use.empty for use in fleet), total(use.busy for use in fleet))

    @cached_property
    def longest_queues(self) -> dict[str, int]:
        """The most jobs that wait before each machine at once."""
        return longest_queues(self.schedule)

    @cached_property
    def orders(self) -> dict[str, Order]:
        """How each job with work in the schedule fares."""
        return orders(self.schedule)

    @cached_property
    def late(self) -> list[Order]:
        """The late jobs, the latest first."""
        late = [order for order in self.orders.values() if order.late_by]
        return sorted(late, key=lambda order: order.late_by, reverse=True)

    @cached_property
    def waits(self) -> dict[Trip, Time]:
        """The open time of its vehicle in which a job stood finished at a machine, by trip."""
        return {
            trip: timeline.open_time(self.schedule, trip).between(before.end, trip.start)
            for route in timeline.job_routes(self.schedule).values()
            for before, trip in pairwise(route)
            if isinstance(trip, Trip)
        }

    @cached_property
    def critical_path(self) -> list[Activity]:
        """The chain of operations, setups and drives that sets the makespan."""
        return critical_path(self.schedule)

    @cached_property
    def split(self) -> Split:
        """The critical path by machine, kind of driving, setups, closed time and release."""
        path = self.critical_path
        on_machine: dict[str, list[Activity]] = {machine: [] for machine in self.machines}
        for activity in path:
            if isinstance(activity, Operation):
                on_machine[activity.machine].append(activity)
        free = [timeline.beginning(self.schedule), *(activity.end for activity in path)]
        gaps = [
            timeline.open_time(self.schedule, activity).between(since, activity.start)
            for since, activity in zip(free, path, strict=False)
        ]
        return Split(
            machines={name: self._work(part, Operation) for name, part in on_machine.items()},
            loaded=self._work(path, Trip),
            empty=self._work(path, EmptyDrive),
            setups=self._work(path, Setup),
            release=total(gaps[:1]),
            slack=total(gaps[1:]),
            closed=total((free[-1], -free[0], -total(gaps), -self._work(path, object))),
        )

    def _use(self, resource: Resource, tasks: Sequence[Activity]) -> Use:
        free, end = timeline.free(self.schedule, resource), self.schedule.makespan
        available = timeline.context(self.schedule).open_time(resource).between(min(free, end), end)
        use = Use(
            working=total((self._work(tasks, Operation), self._work(tasks, Trip))),
            setup=self._work(tasks, Setup),
            empty=self._work(tasks, EmptyDrive),
            closed=total((self.span, -available)),
        )
        return replace(use, idle=total((available, -use.busy)))

    def _work(self, tasks: Iterable[Activity], kind: type) -> Time:
        return total(timeline.work(self.schedule, task) for task in tasks if isinstance(task, kind))


def analyse(schedule: Schedule, instance: Instance | None = None) -> Analysis:
    """Return the figures of a schedule.

    It needs no instance. With one it also knows the release times, which the schedule of a plain
    shop does not hold.
    """
    if instance and not schedule.context:
        floor = schedule.floor or instance.floor
        schedule = replace(schedule, context=full_context(instance), floor=floor)
    return Analysis(schedule)


def _share(part: Time, whole: Time) -> float:
    return part / whole if whole else 0.0
