"""A small shop and a plan for it, with times that can be followed by hand."""

from dataclasses import replace

from jsmh import Instance, Job, Sequences, Transport, check, replan, solve

PLACES = ["Dock", "Saw", "Lathe", "Mill"]


def shop(**changes):
    """Time 0 is Monday 06:00. A loaded drive takes 5 minutes, and an empty one 2."""
    loaded, empty = ([[time] * 4] * 4 for time in (5, 2))
    parts = {
        "machines": PLACES[1:],
        "jobs": [
            Job("Shaft", [{"Saw": 30}, {"Lathe": 60}], due=110, family="steel"),
            Job("Gear", [{"Saw": 20}, {"Lathe": 40, "Mill": 120}], due=160, family="brass"),
        ],
        "transport": Transport(PLACES, loaded, empty, vehicles=2, station="Dock"),
        "name": "cell",
        "objective": "tardiness",
        "clock": {"start": "2027-03-01 06:00", "unit": "min"},
        "setups": {"Lathe": {"into": {"steel": 10, "brass": 15}}},
    }
    return Instance(**parts | changes)


def plan(instance=None):
    """No job is late.

    Vehicle 1  Shaft 0-5, Shaft 35-40
    Vehicle 2  Gear 0-5, Gear 55-60
    Saw        Shaft 5-35, Gear 35-55
    Lathe      setup 0-10, Shaft 40-100, setup 100-115, Gear 115-155
    """
    first, second = ([("Shaft", step), ("Gear", step)] for step in (1, 2))
    tours = [[(job, 1), (job, 2)] for job in ("Shaft", "Gear")]
    return solve(instance or shop(), lambda _: Sequences({"Saw": first, "Lathe": second}, tours))


def with_job(name, /, **changes):
    """Return the shop with one job changed."""
    return shop(jobs=[replace(job, **changes) if job.name == name else job for job in shop().jobs])


def down(resource, start, end):
    return shop(calendars=[{"resources": [resource], "closed": [[start, end]]}])


def replanned(instance, now, old=None, iterations=0):
    """Return the new schedule, which the shop's checker must accept as it stands."""
    result = replan(instance, old or plan(), now, iterations=iterations)
    assert check(instance, result) == []
    return result.schedule


def times(schedule):
    return {(it.job, it.step): (it.machine, it.start, it.end) for it in schedule.operations}
