"""The old orders, with cancelled work taken out and new work put in where it costs least."""

from collections.abc import Iterator

import numpy as np

from jsmh.graph.arrays import NEVER, NONE, NOWHERE, OPERATION, TRIP, Graph, overwrite
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Shop
from jsmh.model.calendars import Resource
from jsmh.replanning.old_plan import OldPlan
from jsmh.replanning.placing import Draft, complete, draft_of, judge, move

_WORK = 4_000_000
"""How many tasks may be timed in all while places are tried for the new operations."""


def old_orders(shop: Shop, plan: OldPlan) -> Graph:
    """Return the graph in which only the old plan's remaining tasks are sequenced, as they were."""
    graph, jobs = shop.graph(), {job.name: job for job, _ in shop.jobs}
    nodes = graph.nodes
    vehicles: dict[Resource, int] = dict(enumerate(range(shop.first_vehicle, shop.first_job), 1))

    def append(task: int, resource: int) -> None:
        move(graph, task, int(nodes["resource_prev"][resource]))

    for old in plan.tasks:
        task = None if old.is_trip else shop.node_of.get((OPERATION, old.job, old.step))
        if task and old.origin in jobs[old.job].operations[old.step - 1]:
            append(task, shop.machines[old.origin])
    for old in plan.tasks:
        task = shop.node_of.get((TRIP, old.job, old.step))
        vehicle = vehicles.get(old.resource)
        if task and vehicle and NOWHERE != nodes["origin"][task] != nodes["destination"][task]:
            append(task, vehicle)
    return graph


def patch(shop: Shop, old: Graph, *, hurry: bool = False) -> Graph:
    """Return the evaluated graph with every other task sequenced too, the most pressing first.

    In a hurry each goes where it ends soonest, whatever that does to the others.
    """
    draft, trial = draft_of(shop, old), draft_of(shop, old)
    complete(draft, NEVER)
    operations = _new_operations(shop, old)
    tries = _WORK // max(1, len(operations) * len(old.nodes))
    for operation in operations:

        def cost(behind: int, operation: int = operation) -> tuple[int, int, int, float]:
            overwrite(trial.graph, draft.graph)
            move(trial.graph, operation, behind)
            value, makespan = judge(trial)
            end = trial.ends[operation] if hurry and value < NEVER else value
            return end, value, makespan, trial.ends.sum(dtype=float)

        move(draft.graph, operation, min(_slots(draft, operation, tries), key=cost))
        complete(draft, NEVER)
    evaluate(draft.graph)
    return draft.graph


def _new_operations(shop: Shop, old: Graph) -> list[int]:
    """List them job by job: by due date, and of equals the heaviest first."""
    nodes, terms = old.nodes, shop.aim.anchors
    new = np.flatnonzero((nodes["kind"] == OPERATION) & (nodes["resource_prev"] == NONE))
    jobs = nodes["job"][new]
    order: list[int] = new[np.lexsort((new, -terms["weight"][jobs], terms["due"][jobs]))].tolist()
    return order


def _slots(draft: Draft, operation: int, tries: int) -> Iterator[int]:
    """Yield about so many nodes to put an operation behind, from when its job is ready.

    On each machine one of them is the place that its time gives it, which closes no cycle.
    """
    graph, nodes = draft.graph, draft.graph.nodes
    options = graph.options[graph.first_option[operation] : graph.first_option[operation + 1]]
    sequenced = (nodes["kind"] == OPERATION) & (nodes["resource_prev"] != NONE)
    for machine in options["machine"].tolist():
        tasks = np.append(np.flatnonzero(sequenced & (nodes["resource"] == machine)), operation)
        queue = [machine, *tasks[np.lexsort((nodes["rank"][tasks], draft.starts[tasks]))].tolist()]
        own = queue.index(operation) - 1
        queue.remove(operation)
        spread = np.linspace(own, len(queue) - 1, min(len(queue), max(2, tries // len(options))))
        for index in sorted({max(0, own - 1), *np.rint(spread).astype(int).tolist()}):
            yield queue[index]
