"""The floor to plan from: the replayed one, corrected by the shop's own and fitted to the shop."""

import logging
from collections import defaultdict
from dataclasses import replace
from typing import TypeVar

from jsmh.model import Floor, InputError, Instance, Job, JobState, MachineState, Time, VehicleState
from jsmh.model.errors import some_of
from jsmh.model.wording import Wording
from jsmh.replanning.errors import OldPlanError
from jsmh.replanning.old_plan import OldPlan

_log = logging.getLogger("jsmh")
_State = TypeVar("_State", MachineState, VehicleState)

_REROUTED = "the routing has changed for work that has begun, which keeps its count of steps done"
_RESTARTED = "a step that was running can no longer run on its machine, and starts again"
_DISPLACED = (
    "by the old plan a step was running on a machine where the shop's floor has another, so it "
    "is planned anew; if it is done, say so there"
)
_STALE = (
    "the shop's floor says just what it said when the old plan was made, which sets back work that "
    "is done by that plan; if the work went on, delete those rows"
)
_NOT_RELEASED = (
    "by the old plan work has begun that is not released yet; if it has not, say so on the floor"
)


def floor_at(instance: Instance, plan: OldPlan, replayed: Floor) -> Floor:
    """Return where everything stands at the moment at which the replay was cut."""
    own = _shops_floor(instance, replayed.now or 0)
    places = set(instance.transport.locations if instance.transport else instance.machines)
    vehicles = {
        number: state if state.at in places else replace(state, at=None)
        for number, state in replayed.vehicles.items()
        if number <= instance.vehicles
    }
    # A machine that is running a step is not also in the setup that the plan had for it.
    unaffected = set(instance.machines) - _running_on(instance, own)
    machines = {name: state for name, state in replayed.machines.items() if name in unaffected}
    return Floor(
        replayed.now,
        _jobs(instance, plan, replayed, own),
        machines | {m: _corrected(machines.get(m), state) for m, state in own.machines.items()},
        vehicles | {v: _corrected(vehicles.get(v), state) for v, state in own.vehicles.items()},
    )


def _shops_floor(instance: Instance, now: Time) -> Floor:
    """Return what the shop itself says of this moment."""
    floor, show = instance.floor or Floor(), Wording.of(instance).moment
    named = [*floor.jobs, *floor.machines, *(f"vehicle {number}" for number in floor.vehicles)]
    if not named:
        return Floor()
    if floor.now is not None and floor.now > now:
        cause = f"{show(now)} is before the moment of the shop's own floor, {show(floor.now)}"
        raise InputError(cause, place="now")
    if floor.now is not None and floor.now < now:
        since = f"is that of {show(floor.now)}, not of {show(now)}"
        _log.warning(f"the shop's own floor or Progress sheet {since}, so it is passed over")
        return Floor()
    note = f"The shop's own floor or Progress sheet overrides the replay for {some_of(named)}."
    _log.warning(note, extra={"notice": True})
    return floor


def _running_on(instance: Instance, floor: Floor) -> set[str | None]:
    rests = (instance.remaining(job) for job in instance.jobs if job.name in floor.jobs)
    return {rest.at for rest in rests if rest.running}


def _corrected(replayed: _State | None, own: _State) -> _State:
    """Return the shop's word on a resource, with the family or place that it leaves open."""
    unsaid = [key for key, value in vars(own).items() if value is None] if replayed else []
    return replace(own, **{key: getattr(replayed, key) for key in unsaid})


def _jobs(instance: Instance, plan: OldPlan, replayed: Floor, own: Floor) -> dict[str, JobState]:
    taken = _running_on(instance, own)
    machine_of = {(task.job, task.step): task.origin for task in plan.tasks if not task.is_trip}
    doubts: defaultdict[str, list[str]] = defaultdict(list)
    states = {}
    for job in instance.jobs:
        state = replayed.jobs.get(job.name, JobState())
        if job.name in own.jobs and _is_stale(job.name, own.jobs[job.name], plan, state):
            doubts[_STALE].append(job.name)
        if job.name in own.jobs or state == JobState():
            continue
        done = min(state.done, len(job.operations))
        ran = ((machine_of.get((job.name, n + 1)), job.operations[n]) for n in range(done))
        if done < state.done or any(on in instance.machines and on not in it for on, it in ran):
            doubts[_REROUTED].append(job.name)
        if job.release > (replayed.now or 0):
            doubts[_NOT_RELEASED].append(job.name)
        can_go_on = done < len(job.operations) and state.at in job.operations[done]
        if state.left is not None and (not can_go_on or state.at in taken):
            doubts[_DISPLACED if can_go_on else _RESTARTED].append(job.name)
            state = replace(state, left=None)
        states[job.name] = _in_a_known_place(instance, job, replace(state, done=done))
    for doubt, names in doubts.items():
        _log.warning(f"{some_of(names)}: {doubt}")
    return states | dict(own.jobs)


def _is_stale(job: str, said: JobState, plan: OldPlan, replayed: JobState) -> bool:
    """Whether the shop repeats where the old plan began, though that plan has gone further."""
    if job not in plan.floor.jobs or not (said.done or said.left) or replayed.done <= said.done:
        return False
    running = (task.length for task in plan.tasks if task.job == job and task.worked is not None)
    return (said.done, said.left) == (plan.floor.jobs[job].done, next(running, None))


def _in_a_known_place(instance: Instance, job: Job, state: JobState) -> JobState:
    transport = instance.transport
    if state.at is None or state.at in (transport.locations if transport else instance.machines):
        return state
    if transport and (state.done < len(job.operations) or transport.return_to_station):
        cause = (
            f"job {job.name!r} lies at {state.at!r}, which {instance.name} no longer has; keep "
            "that place and mark it as down, or say on the floor where the job is"
        )
        raise OldPlanError(cause)
    return replace(state, at=None)
