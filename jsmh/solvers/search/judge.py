"""What the search needs to know of an aim. The moves and the population serve every judge."""

from collections.abc import Iterator
from random import Random
from typing import Protocol

from jsmh.graph.arrays import Graph
from jsmh.solvers.search.population import Member
from jsmh.solvers.search.recipes import Annealing, Stage
from jsmh.solvers.search.walk import Walk


class Judge(Protocol):
    """`MakespanJudge` where one longest path decides, and `CompletionJudge` for all other shops."""

    def starts(self, plain: Graph) -> Iterator[Graph]:
        """Yield first schedules, given that of plain dispatching."""

    def member(self, graph: Graph) -> Member:
        """Evaluate a schedule."""

    def stages(self, start: Member, bound: int) -> list[Stage]:
        """Choose the recipes to follow one after another."""

    def walk(self, graph: Graph, annealing: Annealing, random: Random) -> Walk:
        """Return a walk from a schedule."""

    def explore(self, best: Member, annealing: Annealing, random: Random, first: bool) -> Walk:
        """Return a walk that founds a population. All but the first should end far apart."""
