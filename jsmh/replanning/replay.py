"""The floor at `now`, had everyone kept to the old plan as far as the calendars let them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from jsmh.model import (
    Calendar,
    Floor,
    Instance,
    JobState,
    MachineState,
    OpenTime,
    Time,
    VehicleState,
)
from jsmh.model.calendars import Resource
from jsmh.model.timeline import total
from jsmh.replanning.old_plan import OldPlan, Task

_Key = TypeVar("_Key", str, int)
_State = TypeVar("_State", JobState, MachineState, VehicleState)
_ALWAYS_OPEN = OpenTime(Calendar(), None)


def replay(instance: Instance, plan: OldPlan, now: Time) -> Floor:
    """Follow the plan's orders with its own lengths, starting nothing early, and cut at `now`.

    The floor is that of the plan's own jobs and resources, some of which the shop may have lost.
    """
    state = _Replay(instance, plan.floor, now)
    for resource, work in plan.under_way.items():
        state.finish(
            resource, instance.open_time(resource).fit(plan.beginning, work)[1], plan.floor
        )
    for task in plan.tasks:
        state.follow(task)
    return Floor(now, state.jobs, state.machines, state.vehicles)


class _Replay:
    """Where everything stands after the tasks so far. What starts at `now` has not begun."""

    def __init__(self, instance: Instance, floor: Floor, now: Time) -> None:
        self._instance, self._now = instance, now
        self._resources = {*instance.machines, *range(1, instance.vehicles + 1)}
        self._routes = {job.name: job.operations for job in instance.jobs}
        self._job_free: dict[str, Time] = {}
        self._resource_free: dict[Resource, Time] = {}
        self.jobs = self._carried_over(floor.jobs)
        self.machines = self._carried_over(floor.machines)
        self.vehicles = self._carried_over(floor.vehicles)

    def finish(self, resource: Resource, end: Time, floor: Floor) -> None:
        """Let a setup or drive that was under way on the plan's floor end later than it says."""
        if isinstance(resource, str):
            end = max(end, floor.machines[resource].free)
            self.machines[resource] = replace(floor.machines[resource], free=self._to_come(end))
        else:
            vehicle = floor.vehicles[resource]
            end = max(end, vehicle.free)
            self.vehicles[resource] = replace(vehicle, free=self._to_come(end))
            for name, job in floor.jobs.items():
                if (job.at, job.free) == (vehicle.at, vehicle.free):
                    self.jobs[name] = replace(job, free=self._to_come(end))
                    self._job_free[name] = end
        self._resource_free[resource] = end

    def follow(self, task: Task) -> None:
        free = max(task.resource_free, self._resource_free.get(task.resource, task.resource_free))
        if free >= self._now and task.worked is None:
            self._job_free[task.job] = self._resource_free[task.resource] = self._now
            return
        if task.resource in self._resources:
            open_time = self._instance.open_time(task.resource)
        else:
            # Its calendar has gone with it, so its tasks take as long as they did on the clock.
            open_time = _ALWAYS_OPEN
            task = task._replace(setup=0, length=total((task.end, -task.start)))
        setup_start, set_up = open_time.fit(free, task.setup)
        if task.setup and setup_start < self._now:
            self._leave(task, task.origin, set_up)
        ready = max(task.start, set_up, self._job_free.get(task.job, task.start))
        start, end = open_time.fit(ready, task.length)
        self._job_free[task.job] = self._resource_free[task.resource] = end
        if task.is_trip and start < self._now:
            self._carry(task, end)
        elif start < self._now and end <= self._now:
            self._leave(task, task.destination, end)
            self.jobs[task.job] = JobState(task.step, task.destination)
        elif start < self._now or task.worked is not None:
            self._run(task, max(0, open_time.between(start, self._now)))

    def _carry(self, trip: Task, end: Time) -> None:
        self._leave(trip, trip.destination, end)
        if trip.resource in self._resources or end <= self._now:
            self.jobs[trip.job] = JobState(trip.step - 1, trip.destination, self._to_come(end))
        else:
            self.jobs[trip.job] = JobState(trip.step - 1, trip.origin)

    def _run(self, operation: Task, worked: Time) -> None:
        """Leave a step running. Its quantity may have changed, but not the work that it has had."""
        steps = self._routes.get(operation.job, ())[operation.step - 1 :]
        options: Mapping[str, Time] = steps[0] if steps else {}
        whole = options.get(operation.origin, operation.length)
        left = max(0, total((whole, -(operation.worked or 0), -worked)))
        held_until = self.machines.get(operation.origin, MachineState()).free
        self._leave(operation, operation.origin, held_until)
        free = self.jobs[operation.job].free
        self.jobs[operation.job] = JobState(operation.step - 1, operation.origin, free, left)

    def _leave(self, task: Task, place: str, free: Time) -> None:
        """Leave a vehicle at a place, or a machine set up for a task."""
        if isinstance(task.resource, int):
            self.vehicles[task.resource] = VehicleState(place, self._to_come(free))
        else:
            self.machines[task.resource] = MachineState(task.family, self._to_come(free))

    def _carried_over(self, states: Mapping[_Key, _State]) -> dict[_Key, _State]:
        return {key: replace(old, free=self._to_come(old.free)) for key, old in states.items()}

    def _to_come(self, time: Time) -> Time:
        """Return a time if it is still to come. A floor need not mention one that has passed."""
        return time if time > self._now else 0
