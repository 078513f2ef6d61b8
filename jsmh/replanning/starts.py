"""Where a replan's search starts: from the patched plan, and from one that hurries new work."""

import math
from dataclasses import replace

from jsmh.graph.arrays import NONE, OPERATION, Graph, duplicate
from jsmh.graph.shop import Shop
from jsmh.replanning.patch import patch
from jsmh.solvers.entry import run_solver
from jsmh.solvers.own import OwnSolver
from jsmh.solvers.request import Outcome, Request


def search_from(request: Request, solver: str | OwnSolver, old: Graph, patched: Graph) -> Outcome:
    """Run a solver from the patched plan. If new work is late there, `search` gets a second start.

    Moves of single tasks seldom pull a whole job in, since it gains nothing until the last is.
    """
    shop = request.shop
    if solver != "search" or not _new_work_is_late(shop, old, patched):
        return run_solver(replace(request, start=duplicate(patched)), solver)
    least, tell = shop.score(patched).value, request.report

    def report(value: int, bound: int) -> None:
        nonlocal least
        least = min(least, value)
        tell(least, bound)

    work = None if request.iterations is None else math.ceil(request.iterations / 2)
    request = replace(request, iterations=work, report=report)
    hurried = run_solver(replace(request.share(0.5), start=patch(shop, old, hurry=True)), solver)
    if request.until_target and request.is_met(shop.score(hurried.graph).value):
        return hurried
    patient = run_solver(replace(request, start=duplicate(patched)), solver)
    best = min(patient, hurried, key=lambda outcome: shop.score(outcome.graph))
    return replace(best, iterations=(hurried.iterations or 0) + (patient.iterations or 0))


def _new_work_is_late(shop: Shop, old: Graph, patched: Graph) -> bool:
    nodes, (_, ends) = old.nodes, shop.clock_times(patched)
    jobs = nodes["job"][(nodes["kind"] == OPERATION) & (nodes["resource_prev"] == NONE)]
    return bool((ends[nodes["job_prev"][jobs]] > shop.aim.anchors["due"][jobs]).any())
