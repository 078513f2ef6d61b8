"""The judge for every other shop: aims that depend on many completions, and mixed calendars."""

from collections.abc import Iterator
from random import Random

from jsmh.graph.arrays import Graph, duplicate
from jsmh.solvers.request import Request
from jsmh.solvers.search.aims.problem import problem_of
from jsmh.solvers.search.aims.start import dispatched
from jsmh.solvers.search.aims.walk import CompletionWalk
from jsmh.solvers.search.population import Member
from jsmh.solvers.search.recipes import Annealing, Stage, completion_stages
from jsmh.solvers.search.walk import Walk


class CompletionJudge:
    """A `Judge` whose values are those of `Shop.score`."""

    def __init__(self, request: Request) -> None:
        self._shop, self._given_start = request.shop, request.start is not None
        self._problem = problem_of(request)

    def member(self, graph: Graph) -> Member:
        quality = self._shop.score(graph)
        starts, ends = self._shop.clock_times(graph)
        return Member(graph, quality, starts + ends)

    def stages(self, start: Member, bound: int) -> list[Stage]:
        return completion_stages(
            start.graph, mixed_calendars=self._problem.mixed, calm=self._problem.calm
        )

    def walk(self, graph: Graph, annealing: Annealing, random: Random) -> Walk:
        return CompletionWalk(self._problem, graph, annealing, random.getrandbits(63))

    def explore(self, best: Member, annealing: Annealing, random: Random, first: bool) -> Walk:
        graph, seed = duplicate(best.graph), random.getrandbits(63)
        job_share = 0 if first and self._given_start else annealing.job_share
        return CompletionWalk(self._problem, graph, annealing, seed, job_share)

    def starts(self, plain: Graph) -> Iterator[Graph]:
        yield plain
        yield from dispatched(self._shop, self._problem, plain)
