"""`search`: a population of schedules, each improved by annealing and tabu search in turns."""

import math
from dataclasses import replace
from random import Random

from jsmh.graph.arrays import Graph, duplicate
from jsmh.graph.shop import Shop
from jsmh.solvers import heuristic
from jsmh.solvers.bounds import lower_bound
from jsmh.solvers.dispatch import choose_machines, dispatch
from jsmh.solvers.request import Outcome, Request
from jsmh.solvers.search.evolution import Evolution, expected_iterations
from jsmh.solvers.search.population import Member, scatter
from jsmh.solvers.search.recipes import stages

DEFAULT_ITERATIONS = 600_000
"""About a second on one core."""
_SHARE_OF_HEURISTIC = 0.1
_WORK_OF_BOUND = 3_000_000


def run(request: Request) -> Outcome:
    """Improve on the given schedule, or on `heuristic`'s, until a limit or the target."""
    shop, start = request.shop, request.start or _construct(request)
    outcome = _shorten(request.in_graph_time(), start)
    makespan_bound = shop.clock_time(outcome.bound)
    bound = max(request.bound, makespan_bound if shop.instance.objective == "makespan" else 0)
    graph = outcome.graph
    if not shop.makespan_is_aim:
        graph = min(start, graph, key=shop.score)
        request.report(shop.score(graph).value, bound)
    return replace(outcome, graph=graph, bound=bound, makespan_bound=makespan_bound)


def _shorten(request: Request, start: Graph) -> Outcome:
    """Minimise the graph's own makespan, for a request in the graph's time."""
    best = Member(duplicate(start))
    request.report(best.makespan, request.bound)
    unlimited = request.iterations is None and request.deadline == math.inf
    if unlimited:
        request = replace(request, iterations=DEFAULT_ITERATIONS)
    if best.makespan > request.target:
        weaker, request = request.bound, _with_stronger_bound(request)
        if request.bound > weaker:
            request.report(best.makespan, request.bound)
    random = Random(request.seed)
    best, spent = _search(request, best, random)
    # Nobody knows how much work a target takes, so each attempt gets as much as all before it.
    while unlimited and request.until_target and not request.is_met(best.makespan):
        best, work = _search(replace(request, iterations=spent), best, random)
        spent += work
    return Outcome(best.graph, bound=request.bound, iterations=spent)


def warm_up(shop: Shop) -> None:
    """Run the kernels that a short search on a small shop does not reach."""
    scatter(Member(_construct(Request(shop=shop))), Random(0))


def _search(request: Request, best: Member, random: Random) -> tuple[Member, int]:
    spent, left = 0, 1.0
    for recipe, share in stages(best.graph, request.bound):
        work = None if request.iterations is None else math.ceil(share * request.iterations)
        part = replace(request.share(min(1, share / left)), iterations=work)
        evolution = Evolution(part, recipe, best, random)
        best = evolution.run()
        spent, left = spent + evolution.iterations, left - share
    return best, spent


def _construct(request: Request) -> Graph:
    """Return `heuristic`'s schedule or, as on large shops with busy vehicles, a better dispatch."""
    dispatched = request.shop.graph()
    choose_machines(dispatched)
    dispatch(dispatched)
    built = heuristic.run(request.share(_SHARE_OF_HEURISTIC)).graph
    return min(built, dispatched, key=request.shop.score)


def _with_stronger_bound(request: Request) -> Request:
    """Spend a few per cent of a long enough run on a bound, which may end it early."""
    if expected_iterations(request) < DEFAULT_ITERATIONS / 2 or len(request.shop.tasks) > 2_000:
        return request
    bound = max(request.bound, lower_bound(request.shop, work=_WORK_OF_BOUND))
    until_target = request.until_target and request.target >= bound
    return replace(
        request, bound=bound, target=max(request.target, bound), until_target=until_target
    )
