"""The judge for a makespan that is the graph's own longest path."""

from collections.abc import Iterator
from random import Random

from jsmh.graph.arrays import Graph, duplicate
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Quality
from jsmh.solvers import heuristic
from jsmh.solvers.request import Request
from jsmh.solvers.search.makespan.walk import MakespanWalk
from jsmh.solvers.search.moves import LARGE
from jsmh.solvers.search.population import Member, scatter
from jsmh.solvers.search.recipes import Annealing, Stage, makespan_stages
from jsmh.solvers.search.walk import Walk

_SHARE_OF_HEURISTIC = 0.1


class MakespanJudge:
    """A `Judge` whose values are in the graph's own time."""

    def __init__(self, request: Request) -> None:
        self._request = request

    def starts(self, plain: Graph) -> Iterator[Graph]:
        if len(plain.order) < LARGE:  # beyond that it takes seconds, for little
            yield heuristic.run(self._request.share(_SHARE_OF_HEURISTIC)).graph
        yield plain

    def member(self, graph: Graph) -> Member:
        makespan = evaluate(graph)
        latest_ends = makespan - graph.nodes["tail"]
        return Member(graph, Quality(makespan, makespan), graph.nodes["head"] + latest_ends)

    def stages(self, start: Member, bound: int) -> list[Stage]:
        return makespan_stages(start.graph, bound)

    def walk(self, graph: Graph, annealing: Annealing, random: Random) -> Walk:
        return MakespanWalk(graph, annealing, random.getrandbits(63))

    def explore(self, best: Member, annealing: Annealing, random: Random, first: bool) -> Walk:
        graph = duplicate(best.graph) if first else scatter(best, random)
        return self.walk(graph, annealing, random)
