"""The optimum of a tiny shop, by trying every order. It shares no code with solvers or checker.

A schedule without cycles can be built by adding one operation or trip at a time, each behind
everything that its job and its machine or vehicle have done so far. This tries all ways to do so
in which the starts never go down, and drops only those that plainly cannot beat the best.
"""

from decimal import Decimal
from functools import cache
from itertools import product
from math import inf
from typing import NamedTuple

from tests.plain_hours import UNIT, Hours, millionths

ANYWHERE = ""


class Progress(NamedTuple):
    """How far a job has come. Once delivered, it must run its next step where it is."""

    step: int
    ready: int
    place: str
    delivered: bool = False


def best(instance, objective=None):
    """Return the least value of the shop's aim, or of another, and its shortest makespan."""
    value, makespan = BruteForce(instance, objective or instance.objective).run()
    return in_units(Decimal(value) / UNIT**2), in_units(Decimal(makespan) / UNIT)


def optimum(instance):
    """Return the least makespan, whatever the shop's aim."""
    return best(instance, "makespan")[1]


def in_units(number):
    return float(number) if number % 1 else int(number)


def replaced(items, index, item):
    return (*items[:index], item, *items[index + 1 :])


def on_floor(instance, kind, name, key, default=None):
    """Return what the floor says of one of its jobs, machines or vehicles."""
    state = instance.floor and getattr(instance.floor, kind).get(name)
    value = getattr(state, key) if state else None
    return default if value is None else value


class BruteForce:
    """A machine is a time and a family here, and a vehicle a time, a place and its hours."""

    def __init__(self, instance, objective):
        self.instance, self.transport, self.objective = instance, instance.transport, objective
        self.routes = [
            [{machine: millionths(time) for machine, time in step.items()} for step in steps]
            for steps in (job.operations for job in instance.jobs)
        ]
        self.loaded, self.empty = {}, {}
        if self.transport:
            for way in product(self.transport.locations, repeat=2):
                self.loaded[way] = millionths(self.transport.loaded_time(*way))
                self.empty[way] = millionths(self.transport.empty_time(*way))
        self.hours = [Hours.of(instance, machine) for machine in instance.machines]
        self.terms = {}
        """The release, due time and weight of each job that has work left."""
        self.best, self.seen = (inf, inf), set()
        self.time_left, self.work_left = cache(self._time_left), cache(self._work_left)
        self.setup = cache(self._setup)

    def run(self):
        instance = self.instance
        jobs = tuple(map(self.job_on_floor, instance.jobs))
        machines = tuple(
            (self.free("machines", name), on_floor(instance, "machines", name, "family"))
            for name in instance.machines
        )
        vehicles = tuple(map(self.vehicle_on_floor, range(1, instance.vehicles + 1)))
        for index, job in enumerate(instance.jobs):
            if self.places(index, jobs[index]):
                due = inf if job.due is None else millionths(job.due)
                self.terms[index] = millionths(job.release), due, millionths(job.weight)
            if (left := on_floor(instance, "jobs", job.name, "left")) is not None:
                at = jobs[index].place
                _, jobs, machines = self.work(jobs, machines, index, at, 0, millionths(left))
        self.extend(0, jobs, machines, vehicles)
        return self.best

    def free(self, kind, name):
        now = self.instance.floor.now if self.instance.floor else 0
        return millionths(max(0, now, on_floor(self.instance, kind, name, "free", 0)))

    def job_on_floor(self, job):
        done = on_floor(self.instance, "jobs", job.name, "done", 0)
        begun = done + (on_floor(self.instance, "jobs", job.name, "left") is not None)
        station = self.transport and self.transport.station
        place = next(iter(job.operations[begun - 1])) if begun else station
        ready = max(millionths(job.release), self.free("jobs", job.name))
        return Progress(done, ready, on_floor(self.instance, "jobs", job.name, "at", place))

    def vehicle_on_floor(self, number):
        start = self.transport.start or self.transport.station or ANYWHERE
        place = on_floor(self.instance, "vehicles", number, "at", start)
        hours = Hours.of(self.instance, f"vehicle {number}", "vehicles")
        return self.free("vehicles", number), place, hours

    def extend(self, now, *state):
        """Try every next task, given the state of the jobs, machines and vehicles."""
        if (now, state) in self.seen or self.at_least(now, *state[:2]) >= self.best:
            return
        self.seen.add((now, state))
        moves = list(self.moves(*state))
        if not moves:
            self.best = self.score({index: state[0][index].ready for index in self.terms})
        for start, *following in sorted(moves, key=lambda move: move[0]):
            if start >= now:
                self.extend(start, *following)

    def moves(self, jobs, machines, vehicles):
        """Yield the start of each task that may come next, and the state after it."""
        for index, job in enumerate(jobs):
            for to in self.places(index, job):
                if self.transport and job.place and job.place != to:
                    for start, moved, fleet in self.trips(job, to, vehicles):
                        yield start, replaced(jobs, index, moved), machines, fleet
                else:
                    before = machines[self.instance.machines.index(to)][1]
                    setup = self.setup(to, before, self.family(index, job.step))
                    length = self.routes[index][job.step][to]
                    yield *self.work(jobs, machines, index, to, setup, length), vehicles

    def places(self, index, job):
        """Return where a job may go, or stay, next."""
        if job.step < len(self.routes[index]):
            return [job.place] if job.delivered else self.routes[index][job.step]
        returns = self.transport and self.transport.return_to_station
        return [self.transport.station] if returns and job.place != self.transport.station else []

    def work(self, jobs, machines, index, at, setup, length):
        """Return the start of a job's next operation, and the jobs and machines after it."""
        job, machine = jobs[index], self.instance.machines.index(at)
        start, end = self.hours[machine].task(machines[machine][0], setup, job.ready, length)
        family = self.family(index, job.step) if at in self.instance.setups else None
        jobs = replaced(jobs, index, Progress(job.step + 1, end, at))
        return start, jobs, replaced(machines, machine, (end, family))

    def trips(self, job, to, vehicles):
        """Yield a trip's start, and the job and fleet after it, for each vehicle."""
        for vehicle, (free, at, hours) in enumerate(vehicles):
            empty = 0 if at == ANYWHERE else self.empty[at, job.place]
            start, end = hours.task(free, empty, job.ready, self.loaded[job.place, to])
            fleet = tuple(sorted(replaced(vehicles, vehicle, (end, to, hours))))
            yield start, Progress(job.step, end, to, delivered=True), fleet

    def family(self, index, step):
        job = self.instance.jobs[index]
        return job.family[step] if isinstance(job.family, tuple) else job.family or job.name

    def _setup(self, machine, before, after):
        if (setups := self.instance.setups.get(machine)) is None:
            return 0
        usual = 0 if before == after else setups.into.get(after, 0)
        return millionths(setups.between.get(before, {}).get(after, usual))

    def score(self, ends):
        """Return the aim's value, in millionths of millionths, and the makespan."""
        makespan, value = max(ends.values(), default=0), 0
        for index, end in ends.items():
            release, due, weight = self.terms[index]
            match self.objective:
                case "makespan":
                    value = UNIT * makespan
                case "tardiness":
                    value += weight * max(0, end - due)
                case "late-jobs":
                    value += weight * UNIT * (end > due)
                case "max-tardiness":
                    value = max(value, UNIT * (end - due))
                case "flow-time":
                    value += weight * (end - release)
        return value, makespan

    def at_least(self, now, jobs, machines):
        """Return the score if no job, and not the busiest machine, ever waits or pauses again."""
        ends = {
            index: max(now, job.ready) + self.time_left(index, job.step, job.place)
            if self.places(index, job)
            else job.ready
            for index in self.terms
            for job in [jobs[index]]
        }
        loads = zip(machines, self.work_left(tuple(job.step for job in jobs)), strict=True)
        busiest = max((max(now, free) + work for (free, _), work in loads if work), default=0)
        value, makespan = self.score(ends)
        makespan = max(makespan, busiest)
        return UNIT * makespan if self.objective == "makespan" else value, makespan

    def _time_left(self, index, step, place):
        if step == len(self.routes[index]):
            back = self.places(index, Progress(step, 0, place))
            return self.loaded[place, back[0]] if back else 0
        return min(
            self.loaded.get((place, to), 0) + time + self.time_left(index, step + 1, to)
            for to, time in self.routes[index][step].items()
        )

    def _work_left(self, steps):
        left = [
            step for route, done in zip(self.routes, steps, strict=True) for step in route[done:]
        ]
        return [
            sum(step[machine] for step in left if list(step) == [machine])
            for machine in self.instance.machines
        ]
