"""Schedules with known times, for the tests of the analysis and the charts."""

from dataclasses import replace

from jsmh import Instance, Job, Operation, Result, Schedule, Trip
from jsmh.model import context_of
from jsmh.model.changes import Changes, Move
from tests.model import morning

HOSTILE = [
    "</script><script>window.attacked = 1</script>",
    '<img src=x onerror="window.attacked = 1">',
    r"$\frac{1$ <b>&amp; %{x}",
    "_first",
]


def two_jobs(shaft="Shaft", gear="Gear", saw="Saw", lathe="Lathe"):
    """Two jobs go from the saw to the lathe on one of two vehicles. The drill stands idle.

    Saw        Shaft 0-3, Gear 3-4
    Vehicle 1  Shaft 3-5, empty 5-6, Gear 6-8
    Lathe      Shaft 5-7, Gear 8-10
    """
    operations = [
        Operation(shaft, 1, saw, 0, 3),
        Operation(shaft, 2, lathe, 5, 7),
        Operation(gear, 1, saw, 3, 4),
        Operation(gear, 2, lathe, 8, 10),
    ]
    trips = [
        Trip(shaft, 2, 1, saw, lathe, 3, 5),
        Trip(gear, 2, 1, saw, lathe, 6, 8, empty_from=lathe, empty_time=1),
    ]
    return Schedule(operations, trips, 10, machines=[saw, lathe, "Drill"], vehicles=2)


def flow_line(jobs, machines):
    """Job j, from 0, is on machine m from j + m for one unit of time."""
    operations = [
        Operation(f"J{job + 1}", step + 1, f"M{step + 1}", job + step, job + step + 1)
        for job in range(jobs)
        for step in range(machines)
    ]
    return Schedule(operations, [], jobs + machines - 1)


def replanned():
    """The morning's plan, in which Gear is said to have moved on the saw."""
    moved = [Move("Gear", 1, "Saw", None, 60)]
    return replace(morning.plan(), changes=Changes(planned=0, patched=56, moved=moved))


def fortnight(late=()):
    """One saw makes 120 orders of 80 minutes, in two shifts on each of ten working days."""
    names = [f"A{number}" for number in range(101, 221)]
    shop = Instance(
        ["Saw"],
        [Job(name, [{"Saw": 80}], due=0 if name in late else "2027-04-01") for name in names],
        clock={"start": "2027-03-01 06:00", "unit": "min"},
        calendars=[{"shifts": ["Mon-Fri 06:00-22:00"]}],
    )
    operations, end = [], 0
    for name in names:
        start, end = shop.open_time("Saw").fit(end, 80)
        operations.append(Operation(name, 1, "Saw", start, end))
    return Schedule(operations, [], end, context=context_of(shop))


def result_of(schedule, *, instance="cell", status="feasible", lower_bound=0):
    known = {"instance": instance, "status": status, "lower_bound": lower_bound}
    return Result(schedule=schedule, solver="search", seed=0, runtime_s=0.0, **known)
