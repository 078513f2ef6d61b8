"""Seeded tiny shops with aims, setups, calendars and a floor: rules 12 to 17, mixed at random."""

from dataclasses import replace
from random import Random

from jsmh import Instance, Job, Transport
from tests.random_shops import random_shop

AIMS = ("makespan", "tardiness", "late-jobs", "max-tardiness", "flow-time")
FAMILIES = ("red", "green", "blue")
SHIFTS = (
    "Mon-Fri 08:00-16:00",
    "Mon-Fri 06:00-10:00",
    "Mon-Sun 10:30-14:00",
    "Mon-Sat 13:00-22:00",
    "Sun-Thu 22:00-06:00",
    "Fri-Tue 18:00-02:30",
    "Sat 07:00-07:00",
)


def random_real_shop(seed, *, objective=None, setups=None, calendars=None, floor=None):
    """Return a tiny shop whose aim goes round with the seed.

    Each of `setups`, `calendars` and `floor` is left to chance unless it is True or False.
    `calendars` may also be "common", for one calendar for all, or "mixed".
    """
    plain, random = _trimmed(random_shop(seed)), Random(f"real {seed}")
    chance = [random.random() < share for share in (0.6, 0.65, 0.45)]
    setups, calendars, floor = (
        drawn if wanted is None else wanted
        for drawn, wanted in zip(chance, (setups, calendars, floor), strict=True)
    )
    if calendars is True:
        calendars = random.choice(["common", "mixed", "mixed"])
    jobs = _jobs(random, plain.jobs)
    families = sorted({job.family_of(n + 1) for job in jobs for n in range(len(job.operations))})
    return Instance(
        plain.machines,
        jobs,
        plain.transport,
        name=f"real-{seed}",
        objective=objective or AIMS[seed % len(AIMS)],
        setups=_setups(random, plain.machines, families) if setups else {},
        floor=_floor(random, plain, families) if floor else None,
        **_calendars(random, plain, calendars == "mixed") if calendars else {},
    )


def crowded_shop(seed, *, jobs=40, calendars="mixed", objective=None):
    """Return a shop with setups, two vehicles and more jobs than a vector has lanes."""
    random, machines = Random(f"crowded {seed}"), ["A", "B", "C", "D"]

    def step():
        return {
            name: random.randint(1, 9) for name in random.sample(machines, random.randint(1, 2))
        }

    drives = [[random.randint(1, 3) for _ in machines] for _ in machines]
    plain = Instance(
        machines,
        [Job(f"J{number}", [step() for _ in range(4)]) for number in range(jobs)],
        Transport(machines, drives, vehicles=2),
    )
    return Instance(
        machines,
        [
            replace(job, due=random.randint(10, 6 * jobs), family=FAMILIES[number % 3])
            for number, job in enumerate(plain.jobs)
        ],
        plain.transport,
        objective=objective or AIMS[seed % len(AIMS)],
        setups=_setups(random, machines, FAMILIES),
        **_calendars(random, plain, calendars == "mixed") if calendars else {},
    )


def _trimmed(shop):
    """Drop jobs from a shop with many trips for a fleet, which brute force needs long for."""
    back = shop.transport is not None and shop.transport.return_to_station
    while shop.vehicles > 1 and sum(len(job.operations) + back for job in shop.jobs) > 6:
        shop = replace(shop, jobs=shop.jobs[:-1])
    return shop


def _time(random, longest, zeros=0.0):
    if random.random() < zeros:
        return 0
    return random.randint(1, longest) - (0.5 if random.random() < 0.1 else 0)


def _jobs(random, jobs):
    weights = random.choice([[1], [1, 2, 4], [0, 0.5, 1, 2.25, 3]])
    latest, surely_due = random.choice([8, 20, 45]), random.choice(jobs)

    def due(job):
        return _time(random, latest) - 3 if job is surely_due or random.random() < 0.8 else None

    def family(job):
        by_step = [random.choice(FAMILIES) for _ in job.operations]
        return random.choice([None, by_step[0], by_step[0], by_step])

    return [
        Job(
            job.name,
            job.operations,
            job.release,
            due=due(job),
            weight=random.choice(weights),
            family=family(job),
        )
        for job in jobs
    ]


def _setups(random, machines, families):
    """Times between families are drawn one by one, so they often break the triangle inequality."""

    def times(share, longest):
        return {to: _time(random, longest, 0.25) for to in families if random.random() < share}

    def table():
        exceptions = random.choice([0, 0.4, 1])
        between = {before: row for before in families if (row := times(exceptions, 12))}
        return {"into": times(0.8, 6), "between": between}

    return {name: table() for name in random.sample(machines, random.randint(1, len(machines)))}


def _calendars(random, shop, mixed):
    with_shifts = random.random() < 0.6

    def entry():
        shifts = random.sample(SHIFTS, random.randint(0, 3)) if with_shifts else []
        starts = [random.randint(-3, 18) for _ in range(random.randint(not shifts, 2))]
        return {"shifts": shifts, "closed": [[at, at + _time(random, 9)] for at in starts]}

    entries = [entry()] if not mixed or random.random() < 0.5 else []
    if mixed:
        fleet = [f"vehicle {number + 1}" for number in range(shop.vehicles)]
        names = [*shop.machines, *fleet, *fleet[1:], *["vehicles"] * bool(fleet)]
        for _ in range(random.randint(1, 3)):
            entries.append(entry() | {"resources": sorted(set(random.choices(names, k=2)))})
    start = f"2027-03-0{random.choice([1, 4, 5, 6])} {random.choice(['06:00', '09:30', '21:00'])}"
    return {"calendars": entries, "clock": {"start": start, "unit": "h"} if with_shifts else None}


def _floor(random, shop, families):
    now = _time(random, 10, zeros=0.2)
    places = shop.transport.locations if shop.transport else shop.machines

    def sometimes(**fields):
        return {key: value for key, value in fields.items() if random.random() < 0.5}

    def free():
        return max(0, now + _time(random, 8) - 2)

    jobs, running, unfinished = {}, set(), random.choice(shop.jobs)
    for job in shop.jobs:
        steps = job.operations
        done = random.choice([0, random.randint(0, len(steps) - (job is unfinished))])
        state = {"done": done} | sometimes(free=free()) | sometimes(at=random.choice(places))
        idle = sorted(steps[done].keys() - running) if done < len(steps) else []
        if idle and random.random() < 0.35:
            state |= {"at": random.choice(idle), "left": _time(random, 5, zeros=0.15)}
            running.add(state["at"])
        elif done and len(steps[done - 1]) > 1:
            state.setdefault("at", random.choice(list(steps[done - 1])))
        jobs[job.name] = state
    return {
        "now": now,
        "jobs": jobs,
        "machines": {
            name: sometimes(family=random.choice(families), free=free()) for name in shop.machines
        },
        "vehicles": {
            number + 1: sometimes(at=random.choice(places), free=free())
            for number in range(shop.vehicles)
        },
    }
