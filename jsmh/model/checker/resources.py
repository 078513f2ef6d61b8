"""The rules that machines and vehicles keep: one task at a time, and what lies between two."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from jsmh.model.checker.violation import Violation, broken
from jsmh.model.instance import Instance
from jsmh.model.schedule import Operation, Schedule, Trip
from jsmh.model.times import format_time as show
from jsmh.model.transport import Transport


def check_machines(operations: Sequence[Operation]) -> Iterator[Violation]:
    """Find operations that overlap on a machine."""
    last_to_end: dict[str, Operation] = {}
    for operation in sorted(operations, key=lambda item: (item.start, item.end)):
        other = last_to_end.get(operation.machine)
        if other and operation.start < other.end:
            busy = f"job {other.job}, step {other.step} runs until {show(other.end)}"
            yield broken(2, operation, f"it starts at {show(operation.start)}, while {busy}")
        if not other or operation.end > other.end:
            last_to_end[operation.machine] = operation


def check_setups(instance: Instance, operations: Sequence[Operation]) -> Iterator[Violation]:
    """Follow each machine from its state on the floor, through the setup before each operation."""
    if not instance.setups and not instance.floor:
        return
    jobs = {job.name: job for job in instance.jobs}
    running = _running_steps(instance)
    queues: defaultdict[str, list[Operation]] = defaultdict(list)
    for operation in sorted(operations, key=lambda item: (item.start, item.end)):
        if operation.job in jobs and 1 <= operation.step <= len(jobs[operation.job].operations):
            queues[operation.machine].append(operation)
    for machine, queue in queues.items():
        state, open_time = instance.machine_state(machine), instance.open_time(machine)
        free, family = state.free, state.family
        floor_holds, holder = state.free, "the floor frees the machine"
        for operation in sorted(queue, key=lambda item: (item.job, item.step) not in running):
            starts = f"it starts at {show(operation.start)}"
            before, family = family, jobs[operation.job].family_of(operation.step)
            setup = instance.setup_time(machine, before, family)
            if operation.start < floor_holds:
                yield broken(17, operation, f"{starts}, before {holder} at {show(floor_holds)}")
            elif (operation.job, operation.step) in running:
                ready = max(free, instance.remaining(jobs[operation.job]).free)
                if open_time.between(ready, operation.start) > 0:
                    cause = f"{starts}, but it is running, and goes on at once from {show(ready)}"
                    yield broken(17, operation, cause)
                floor_holds, holder = operation.end, f"the running step of {operation.job} ends"
            elif 0 <= open_time.between(free, operation.start) < setup:
                change = f"from {before} to {family}" if before else f"for {family}"
                ends = f"takes {show(setup)} and ends at {show(open_time.fit(free, setup)[1])}"
                yield broken(13, operation, f"{starts}, but the setup {change} {ends}")
            free = operation.end


def check_vehicles(
    instance: Instance, transport: Transport, trips: Sequence[Trip]
) -> Iterator[Violation]:
    """Follow each vehicle from where it stands, through the empty drive before each trip."""
    places = set(transport.locations)
    previous: dict[int, Trip] = {}
    for trip in trips:
        if not 1 <= trip.vehicle <= transport.vehicles:
            cause = f"there is no vehicle {trip.vehicle} in a fleet of {transport.vehicles}"
            yield broken(4, trip, cause)
        if before := previous.get(trip.vehicle):
            rule, at, free = 4, before.destination, before.end
        else:
            state = instance.vehicle_state(trip.vehicle)
            rule, at, free = 17 if instance.floor else 6, state.at or trip.origin, state.free
        previous[trip.vehicle] = trip
        if at in places and trip.origin in places:
            drive = transport.empty_time(at, trip.origin)
            _, arrival = instance.open_time(trip.vehicle).fit(free, drive)
            if trip.start < arrival:
                late = f"cannot get there from {at} before {show(arrival)}"
                cause = f"vehicle {trip.vehicle} picks it up at {show(trip.start)}, but {late}"
                yield broken(rule, trip, cause)


def check_orders(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    """Find a cycle among tasks that take no time, which no comparison of times can show.

    Only machines with setups add to it. On others, such operations may run in any order.
    """
    operations = [item for item in schedule.operations if item.machine in instance.setups]
    running = _running_steps(instance) if operations else set()
    tasks: list[Operation | Trip] = [*schedule.trips]
    tasks += (item for item in operations if (item.job, item.step) not in running)
    chains: defaultdict[tuple[object, ...], list[Operation | Trip]] = defaultdict(list)
    instant = [task for task in tasks if task.start == task.end]
    for task in instant:
        resource = task.vehicle if isinstance(task, Trip) else task.machine
        chains["resource", resource, task.start].append(task)
    # The sort is stable, so a trip stays ahead of the operation that it delivers to.
    for task in sorted(instant, key=lambda task: task.step):
        chains["job", task.job, task.start].append(task)
    orders: TopologicalSorter[Operation | Trip] = TopologicalSorter()
    for chain in chains.values():
        for earlier, later in pairwise(chain):
            orders.add(later, earlier)
    try:
        orders.prepare()
    except CycleError as error:
        cycle = error.args[1]
        steps = " before ".join(f"{task.job} step {task.step}" for task in cycle)
        yield broken(11, cycle[0], f"the orders of tasks that take no time form a cycle: {steps}")


def _running_steps(instance: Instance) -> set[tuple[str, int]]:
    states = instance.floor.jobs.items() if instance.floor else ()
    return {(name, state.done + 1) for name, state in states if state.left is not None}
