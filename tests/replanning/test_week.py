"""A week with a disturbance every few hours: what was carried out must be one feasible history."""

from dataclasses import replace
from random import Random

import pytest

from jsmh import Instance, Job, Operation, Transport, Trip, replan, solve
from jsmh.model import Calendar
from jsmh.model.timeline import resource

MACHINES = ["M1", "M2", "M3", "M4"]
FAMILIES = ["red", "green", "blue"]
FRIDAY_NIGHT = 4 * 1440 + 960
WORK = 1_000


def new_job(random, name, now):
    steps = [
        {machine: random.randint(40, 240) for machine in random.sample(MACHINES, k)}
        for k in random.choices([1, 2], k=3)
    ]
    due, family = now + random.randint(500, 5000), random.choice(FAMILIES)
    return Job(name, steps, now, due=due, weight=random.choice([1, 2, 8]), family=family)


def new_shop(random):
    """No detour is a short cut here, so a drive or a setup made in vain only ever costs time."""
    travel = [[8 * abs(a - b) + 5 for b in range(5)] for a in range(5)]
    places = ["Dock", *MACHINES]
    return Instance(
        MACHINES,
        [new_job(random, f"J{number}", 0) for number in range(20)],
        Transport(places, travel, vehicles=2, station="Dock", return_to_station=True),
        objective="tardiness",
        clock={"start": "2027-03-01 06:00", "unit": "min"},
        setups={m: {"into": {f: random.randint(10, 40) for f in FAMILIES}} for m in MACHINES},
        calendars=[
            {"shifts": ["Mon-Fri 06:00-22:00"]},
            {"resources": ["M4"], "shifts": ["Mon-Fri 06:00-12:00", "Mon-Fri 12:30-18:00"]},
        ],
    )


def disturbed(shop, random, now, history):
    """Return the shop after one event."""
    jobs, index = list(shop.jobs), random.randrange(len(shop.jobs))
    job, event = jobs[index], random.choice(["rush", "cancel", "quantity", "due", "down", "down"])
    begun = [task for task in history if task.job == job.name]
    if event == "down":
        broken = random.choice([*MACHINES, "vehicle 1", "vehicle 2"])
        closed = Calendar([broken], closed=[(now, now + random.randint(30, 400))])
        return replace(shop, calendars=[*shop.calendars, closed])
    if event == "rush":
        jobs.append(new_job(random, f"R{now}", now))
    elif event == "cancel" and not begun:
        del jobs[index]
    elif event == "quantity":
        ended = {task.step for task in begun if isinstance(task, Operation) and task.end <= now}
        steps = [
            times if step in ended else {machine: time + 30 for machine, time in times.items()}
            for step, times in enumerate(job.operations, 1)
        ]
        jobs[index] = replace(job, operations=steps)
    else:
        jobs[index] = replace(job, due=now + random.randint(0, 2000))
    return replace(shop, jobs=jobs)


def carry_out(plan, until, history):
    """Add the tasks that begin before a moment. A step that was running gets its new end."""
    jobs = plan.floor.jobs if plan.floor else {}
    running = {(name, state.done + 1) for name, state in jobs.items() if state.left is not None}
    for task in (*plan.operations, *plan.trips):
        if (task.job, task.step) in running:
            [begun] = (it for it in history if isinstance(it, Operation) and same_step(it, task))
            assert begun.machine == task.machine
            history[history.index(begun)] = replace(begun, end=task.end)
        elif task.start < until:
            history.append(task)


def same_step(one, other):
    return (one.job, one.step) == (other.job, other.step)


def arrived(shop, trip):
    """A vehicle that broke down on the way arrived later than its plan said."""
    length = shop.transport.loaded_time(trip.origin, trip.destination)
    return replace(trip, end=shop.open_time(trip.vehicle).fit(trip.start, length)[1])


@pytest.mark.parametrize("seed", range(2))
def test_the_pieces_of_a_disturbed_week_join_into_one_feasible_history(seed):
    random, history, now = Random(seed), [], 0
    shop = new_shop(random)
    plan = solve(shop, iterations=WORK).schedule
    while (now := now + random.randint(120, 360)) < FRIDAY_NIGHT:
        carry_out(plan, now, history)
        shop = disturbed(shop, random, now, history)
        plan = replan(shop, plan, now, iterations=WORK).schedule
    carry_out(plan, plan.makespan + 1, history)

    # The checker allows one trip to a step, but here a job may be carried on to another machine.
    history = [arrived(shop, task) if isinstance(task, Trip) else task for task in history]
    history.sort(key=lambda task: task.start)
    for job in shop.jobs:
        follow_job(shop, job, [task for task in history if task.job == job.name])
    for machine in MACHINES:
        follow_machine(shop, machine, [it for it in history if resource(it) == machine])
    for vehicle in (1, 2):
        follow_vehicle(shop, vehicle, [it for it in history if resource(it) == vehicle])


def follow_job(shop, job, tasks):
    assert [task.step for task in tasks if isinstance(task, Operation)] == [1, 2, 3]
    at, free = "Dock", job.release
    for task in tasks:
        assert task.start >= free
        if isinstance(task, Trip):
            assert task.origin == at
            at = task.destination
        else:
            assert task.machine == at
            length = job.operations[task.step - 1][at]
            assert shop.open_time(at).fit(task.start, length) == (task.start, task.end)
        free = task.end
    assert at == "Dock"


def follow_machine(shop, machine, operations):
    families, family, free = {job.name: job.family for job in shop.jobs}, None, 0
    for operation in operations:
        setup = shop.setup_time(machine, family, families[operation.job])
        assert shop.open_time(machine).between(free, operation.start) >= setup
        family, free = families[operation.job], operation.end


def follow_vehicle(shop, vehicle, trips):
    at, free = "Dock", 0
    for trip in trips:
        drive = shop.transport.empty_time(at, trip.origin)
        assert shop.open_time(vehicle).between(free, trip.start) >= drive
        at, free = trip.destination, trip.end
