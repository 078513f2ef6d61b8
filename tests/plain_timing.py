"""Random sequences of a shop, timed task by task under rules 12 to 17 with no graph."""

from decimal import Decimal
from random import Random

from jsmh import Sequences
from tests.brute_force import BruteForce, in_units
from tests.plain_hours import UNIT, Hours, millionths


def random_plan(instance, seed):
    """Return random sequences, their value and makespan, and each operation's start and end."""
    random, rules = Random(seed), BruteForce(instance, instance.objective)
    machines = {name: [] for name in instance.machines}
    vehicles = [[] for _ in range(instance.vehicles)]
    state = {name: instance.machine_state(name) for name in machines}
    state = {name: (millionths(each.free), each.family) for name, each in state.items()}
    fleet = [rules.vehicle_on_floor(number + 1) for number in range(instance.vehicles)]
    times, ends, places, todo = {}, {}, {}, []

    def work(index, step, machine, length, *, running=False):
        job, (free, before) = instance.jobs[index], state[machine]
        setup = 0 if running else rules.setup(machine, before, job.family_of(step))
        hours = Hours.of(instance, machine)
        start, ends[index] = hours.task(free, setup, ends[index], millionths(length))
        state[machine] = ends[index], job.family_of(step)
        machines[machine].append((job.name, step))
        times[job.name, step] = tuple(in_units(Decimal(at) / UNIT) for at in (start, ends[index]))

    def carry(index, step, to):
        origin, places[index] = places[index], to
        if instance.transport and origin not in (None, to):
            vehicle = random.randrange(len(fleet))
            free, at, hours = fleet[vehicle]
            empty = rules.empty.get((at, origin), 0)
            _, ends[index] = hours.task(free, empty, ends[index], rules.loaded[origin, to])
            fleet[vehicle] = ends[index], to, hours
            vehicles[vehicle].append((instance.jobs[index].name, step))

    steps = {}
    for index, job in enumerate(instance.jobs):
        if (rest := instance.remaining(job)).has_work:
            due = float("inf") if job.due is None else millionths(job.due)
            rules.terms[index] = millionths(job.release), due, millionths(job.weight)
            ends[index], places[index] = millionths(rest.free), rest.at
            steps[index] = list(enumerate(rest.operations, rest.done + 1))
            if rest.running:
                step, options = steps[index].pop(0)
                work(index, step, rest.at, options[rest.at], running=True)
            todo += [index] * (len(steps[index]) + 1)
    for index in random.sample(todo, len(todo)):
        if steps[index]:
            step, options = steps[index].pop(0)
            machine = random.choice(list(options))
            carry(index, step, machine)
            work(index, step, machine, options[machine])
        elif instance.transport and instance.transport.return_to_station:
            carry(index, len(instance.jobs[index].operations) + 1, instance.transport.station)
    value, makespan = rules.score(ends)
    quality = in_units(Decimal(value) / UNIT**2), in_units(Decimal(makespan) / UNIT)
    return Sequences(machines, vehicles), quality, times
