"""Rule 17: the floor as the anchors hold it. A running step is no task, but part of two anchors."""

from typing import NamedTuple

from jsmh.graph.arrays import NONE
from jsmh.graph.calendars import Calendars, time_work
from jsmh.model import Instance, Job
from jsmh.model.floor import Remaining
from jsmh.model.times import to_ticks


class RunningStep(NamedTuple):
    """A step that goes on at once, with its clock times in ticks."""

    job: str
    step: int
    machine: str
    start: int
    end: int


class Anchors(NamedTuple):
    """When and how everything stands once the running steps are done."""

    ready: list[int]
    """The clock time in ticks of each anchor."""
    families: dict[str, str | None]
    """What each machine is set up for."""
    running: list[RunningStep]


def anchors_of(
    instance: Instance, jobs: list[tuple[Job, Remaining]], calendars: Calendars
) -> Anchors:
    """Work out the anchors of all resources, and of the jobs that have work left."""
    scale, running = instance.scale, []
    machines = {name: instance.machine_state(name) for name in instance.machines}
    vehicles = map(instance.vehicle_state, range(1, instance.vehicles + 1))
    free = [0, *(state.free for state in machines.values()), *(state.free for state in vehicles)]
    ready = [to_ticks(time, scale) for time in free]
    families = {name: state.family for name, state in machines.items()}
    for job, rest in jobs:
        end = to_ticks(rest.free, scale)
        if rest.running:
            ((machine, left),) = rest.operations[0].items()
            anchor = NONE + 1 + instance.machines.index(machine)
            start, length = max(end, ready[anchor]), to_ticks(left, scale)
            end = start + length
            if calendar := int(calendars.of[anchor]):
                start, end = time_work(calendars, calendar, start, length)
            ready[anchor], families[machine] = end, job.family_of(rest.done + 1)
            running.append(RunningStep(job.name, rest.done + 1, machine, start, end))
        ready.append(end)
    return Anchors(ready, families, running)
