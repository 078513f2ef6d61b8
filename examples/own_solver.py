"""Solvers of your own: a dispatching rule, and a genetic algorithm that starts from it.

From this folder:  jsmh sweep --replicates 2 --solver own_solver:genetic --solver heuristic

Both choose only the order and the machines of the operations. jsmh adds the trips and the times,
and checks the result.
"""

import math
import time
from random import Random

import jsmh

Gene = tuple[str, int, str]
"""A job, one of its steps, and a machine for that step."""


def most_work_left(instance: jsmh.Instance, seed: int = 0) -> jsmh.Sequences:
    """Take the operations by falling work left in their job, each on its least loaded machine."""
    return decode(by_work_left(instance, Random(seed)))


def genetic(
    instance: jsmh.Instance,
    seed: int = 0,
    iterations: int = 5_000,
    time_limit: float = math.inf,
    population: int = 30,
) -> jsmh.Sequences:
    """Breed lists of all operations. In each iteration one child may replace the worst list."""
    random, deadline = Random(seed), time.perf_counter() + time_limit
    evaluate = jsmh.evaluator(instance)
    routes = {job.name: job.operations for job in instance.jobs}
    first = by_work_left(instance, random)
    members = [(evaluate(decode(first)), first)]
    for _ in range(iterations if first else 0):
        if time.perf_counter() > deadline:
            break
        mother, father = (min(random.choices(members, k=2))[1] for _ in range(2))
        child = cross(mother, father, {job for job in routes if random.random() < 0.5})
        for _ in range(len(child) if len(members) < population else 1):
            mutate(child, routes, random)
        value = evaluate(decode(child))
        # Letting in no value twice keeps the population from filling with copies.
        if all(value != other for other, _ in members):
            members = sorted([*members, (value, child)])[:population]
    return decode(members[0][1])


def decode(genes: list[Gene]) -> jsmh.Sequences:
    """Give each machine its operations. A list that keeps each job in order makes no cycle."""
    queues: dict[str, list[tuple[str, int]]] = {}
    for job, step, machine in genes:
        queues.setdefault(machine, []).append((job, step))
    return jsmh.Sequences(queues)


def by_work_left(instance: jsmh.Instance, random: Random) -> list[Gene]:
    """List the operations yet to start. Work left falls along a job, so each job is in order."""
    steps = []
    for job in instance.jobs:
        rest, tie, work_left = instance.remaining(job), random.random(), 0.0
        for step in range(len(job.operations), rest.done + rest.running, -1):
            work_left += min(job.operations[step - 1].values())
            steps.append((-work_left, tie, step, job.name, job.operations[step - 1]))
    genes, load = [], dict.fromkeys(instance.machines, 0.0)
    for _, _, step, name, options in sorted(steps):
        machine = min(options, key=lambda choice: load[choice] + options[choice])
        load[machine] += options[machine]
        genes.append((name, step, machine))
    return genes


def cross(mother: list[Gene], father: list[Gene], jobs: set[str]) -> list[Gene]:
    """Keep some jobs where the mother has them, and fill the gaps in the father's order."""
    others = (gene for gene in father if gene[0] not in jobs)
    return [gene if gene[0] in jobs else next(others) for gene in mother]


def mutate(genes: list[Gene], routes: dict, random: Random) -> None:
    """Move one operation to any of its machines, and anywhere between its job's neighbours."""
    low = high = random.randrange(len(genes))
    job, step, _ = genes.pop(low)
    while low > 0 and genes[low - 1][0] != job:
        low -= 1
    while high < len(genes) and genes[high][0] != job:
        high += 1
    genes.insert(random.randint(low, high), (job, step, random.choice(list(routes[job][step - 1]))))
