"""`search`: a population of schedules, each improved by annealing with one set of moves.

The aim decides only who judges the moves. Each judge is compiled when a shop first needs it.
"""

import math
from dataclasses import replace
from random import Random
from threading import Event

from jsmh.graph.arrays import Graph, duplicate
from jsmh.graph.shop import Shop
from jsmh.solvers.bounds import lower_bound
from jsmh.solvers.dispatch import choose_machines, dispatch
from jsmh.solvers.request import Outcome, Request
from jsmh.solvers.search.evolution import Evolution, expected_iterations
from jsmh.solvers.search.judge import Judge
from jsmh.solvers.search.makespan import MakespanJudge
from jsmh.solvers.search.population import Member, scatter
from jsmh.solvers.search.recipes import with_opening

DEFAULT_ITERATIONS = 600_000
"""About a second on one core."""
_MOST_TASKS_AT_DEFAULT = 3_000
"""A larger shop gets fewer iterations, as each takes longer."""
_WORK_OF_BOUND = 3_000_000


def run(request: Request) -> Outcome:
    """Improve on the given schedule, or on a dispatched one, until a limit or the target."""
    shop, judge = request.shop, _judge_of(request)
    starts = [duplicate(request.start)] if request.start else judge.starts(_plain_dispatch(shop))
    first = min(map(judge.member, starts), key=lambda member: member.quality)
    if shop.makespan_is_aim:
        return _shorten(request.in_graph_time(), judge, first)
    request.report(first.quality.value, request.bound)
    best, spent = _search(request, judge, first)
    return Outcome(best.graph, request.bound, spent, makespan_bound=request.makespan_bound)


def warm_up(shop: Shop) -> None:
    """Run the kernels that a short search on a small shop does not reach."""
    request, random = Request(shop=shop, iterations=100), Random(0)
    judge = _judge_of(request)
    member = judge.member(_plain_dispatch(shop))
    scatter(member, random)  # which links tasks as breeding does
    annealing = judge.stages(member, 0)[0].recipe.annealings[0]
    judge.explore(member, annealing, random, first=False).run(request, Event())


def _judge_of(request: Request) -> Judge:
    if request.shop.makespan_is_aim:
        return MakespanJudge(request)
    from jsmh.solvers.search.aims import CompletionJudge

    return CompletionJudge(request)


def _shorten(request: Request, judge: Judge, first: Member) -> Outcome:
    """Minimise a makespan, for a request in the graph's own time."""
    request.report(first.quality.value, request.bound)
    if first.quality.value > request.target:
        weaker, request = request.bound, _with_stronger_bound(request)
        if request.bound > weaker:
            request.report(first.quality.value, request.bound)
    best, spent = _search(request, judge, first)
    bound = request.shop.clock_time(request.bound)
    return Outcome(best.graph, bound, spent, makespan_bound=bound)


def _search(request: Request, judge: Judge, best: Member) -> tuple[Member, int]:
    random = Random(request.seed)
    best, spent = _follow_stages(_with_default_work(request), judge, best, random)
    # Nobody knows how much work a target takes, so each attempt gets as much as all before it.
    while (
        _is_unlimited(request) and request.until_target and not request.is_met(best.quality.value)
    ):
        best, work = _follow_stages(replace(request, iterations=spent), judge, best, random)
        spent += work
    return best, spent


def _follow_stages(
    request: Request, judge: Judge, best: Member, random: Random
) -> tuple[Member, int]:
    spent, left = 0, 1.0
    stages, tasks = judge.stages(best, request.bound), len(request.shop.tasks)
    for recipe, share in with_opening(stages, tasks, expected_iterations(request), request.workers):
        work = None if request.iterations is None else math.ceil(share * request.iterations)
        part = replace(request.share(min(1, share / left)), iterations=work)
        evolution = Evolution(part, judge, recipe, best, random)
        best = evolution.run()
        spent, left = spent + evolution.iterations, left - share
    return best, spent


def _is_unlimited(request: Request) -> bool:
    return request.iterations is None and request.deadline == math.inf


def _with_default_work(request: Request) -> Request:
    if not _is_unlimited(request):
        return request
    tasks = max(len(request.shop.tasks), _MOST_TASKS_AT_DEFAULT)
    return replace(request, iterations=DEFAULT_ITERATIONS * _MOST_TASKS_AT_DEFAULT // tasks)


def _plain_dispatch(shop: Shop) -> Graph:
    graph = shop.graph()
    choose_machines(graph)
    dispatch(graph)
    return graph


def _with_stronger_bound(request: Request) -> Request:
    """Spend a few per cent of a long enough run on a bound, which may end it early."""
    work = expected_iterations(_with_default_work(request))
    if work < DEFAULT_ITERATIONS / 2 or len(request.shop.tasks) > 2_000:
        return request
    bound = max(request.bound, lower_bound(request.shop, work=_WORK_OF_BOUND))
    until_target = request.until_target and request.target >= bound
    return replace(
        request, bound=bound, target=max(request.target, bound), until_target=until_target
    )
