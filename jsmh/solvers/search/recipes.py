"""How to search which kind of shop."""

import math
from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import OPERATION, TRIP, Graph

_MOST_MEMBERS = 50


class Annealing(NamedTuple):
    """How one walk goes. Temperatures are in typical times of a task."""

    start_temperature: float
    end_temperature: float
    tabu_work: float = 0
    """The work of tabu search for each unit of annealing's."""
    job_share: float = 0
    """The share of a founder's work that goes into moves of whole jobs, on other aims."""
    slack_price: float = 0.4
    """The price of a tick on a path that is not critical, where a tick of the aim costs 1."""
    work_price: float = 0
    """The price of making all vehicles, or all machines, a tick busier."""
    holds_value: bool = False
    """Whether to shorten the makespan, and keep the aim's value as it is."""
    exact: bool = True
    """Whether each move is timed under calendars that differ, and not only estimated."""


class Recipe(NamedTuple):
    """How a population evolves."""

    annealings: tuple[Annealing, ...]
    """The founders walk by the first, and the children by each in turn."""
    size: float
    power: float
    """A shop of `size` tasks gets √work walks. Larger shops get fewer and longer, by this power."""
    shortest: int = 20
    """The fewest iterations of a walk, for each task."""
    explores: bool = True
    """Whether the founders start far from the best schedule."""
    founding: float = 0
    """The founders' share of the work, if that makes their walks longer than the others."""
    crowd: float = 1
    """The members of the population, for each √walks."""

    def walks(self, tasks: int, iterations: float) -> float:
        """Return how many walks should share so much work."""
        most = iterations / (self.shortest * tasks)
        return min(math.sqrt(iterations) * (self.size / tasks) ** self.power, most)

    def members(self, walks: int) -> int:
        """Return how many schedules the population should keep."""
        return min(max(1, round(self.crowd * math.sqrt(walks))) + 1, _MOST_MEMBERS)


class Stage(NamedTuple):
    """A recipe, and its share of the budget."""

    recipe: Recipe
    share: float


def _one_walk(annealing: Annealing) -> Recipe:
    """Return the recipe of one walk on each thread, from the best schedule."""
    return Recipe((annealing,), size=1, power=3, explores=False)


_TABU = Annealing(0.04, 0.015, tabu_work=3, slack_price=0.2, work_price=0.3)
_WARM = Annealing(0.15, 0.025, slack_price=0.3, work_price=0.3)
_COOL = Annealing(0.06, 0.012, slack_price=0.2, work_price=0.3)
_HOT = Annealing(0.25, 0.1, work_price=0.3)
_HOT_TO_COLD = Annealing(0.27, 0.02, work_price=0.4)
MOSTLY_TABU = Recipe((_TABU,), size=12, power=1)
ANNEALING_THEN_TABU = Recipe((_WARM, _TABU, _TABU, _TABU), size=12, power=1, founding=0.2)
HALF_TABU = Recipe((Annealing(0.1, 0.03, tabu_work=1),), size=12, power=1)
SLOW_COOLING = Recipe((_HOT_TO_COLD, _WARM, _COOL, _WARM), size=38, power=4, shortest=100)
HOT_RESTARTS = Recipe((_HOT, _HOT, _HOT, _WARM), size=38, power=4)
LONG_DESCENT = _one_walk(Annealing(0.035, 0.004, slack_price=0.03, work_price=0.15))
FINAL_DESCENT = Recipe(
    (Annealing(0.04, 0.01, tabu_work=1, work_price=0.4),), size=4, power=1, explores=False
)

_ORDERS_WARM = Annealing(0.8, 0.22, tabu_work=1, job_share=0.7, slack_price=0)
_ORDERS_COOL = Annealing(0.5, 0.15, tabu_work=1, slack_price=0)
_ROUTES_WARM = Annealing(
    0.5, 0.08, tabu_work=1.5, job_share=0.35, slack_price=0.003, work_price=0.3
)
_ROUTES_COOL = _ROUTES_WARM._replace(start_temperature=0.25)
_LONG = Annealing(0.45, 0.05, job_share=0.03, slack_price=0.003, work_price=1.5)
_COLD = Annealing(0.1, 0.02, slack_price=0.003, work_price=0.5)
_CALM = Annealing(0.7, 0.03, slack_price=0.003, work_price=0.5)
SEQUENCING = Recipe(
    (_ORDERS_WARM, _ORDERS_WARM, _ORDERS_COOL),
    size=200,
    power=3,
    shortest=25,
    founding=0.3,
    crowd=0.55,
)
ASSIGNING = SEQUENCING._replace(
    annealings=(_ROUTES_WARM, _ROUTES_COOL, _ROUTES_COOL), size=135, shortest=60
)
ONE_LONG_WALK = Recipe((_LONG,), size=1, power=3)
NEAR_OLD_PLAN = Recipe((_CALM,), size=60, power=3, shortest=30, explores=False)
EXACT_DESCENT = _one_walk(_COLD)
TIE_BREAK = Recipe((_COLD._replace(holds_value=True),), size=1, power=1, explores=False)

_TINY, _SMALL, _MEDIUM, _LARGE, _HUGE = 50, 80, 250, 800, 3_000
"""Tasks."""
_FLEXIBLE = 1.3
"""Machines for each operation, on average."""
_BUSY = 0.5
"""The share of the lower bound that a busy fleet spends loaded."""
_OPENING = 0.16
"""Its share of the budget."""
_SHORT_RUN = 1_000_000
"""Iterations that nobody would interrupt."""


def makespan_stages(graph: Graph, bound: int) -> list[Stage]:
    """Choose the recipes for a makespan.

    Where machines are the bottleneck, many short walks led by tabu search do best, until its steps
    cost too much. Routes, and the choices of machine that change them, settle only under slow
    cooling. A tiny fleet shop passes through its optimum while still hot, and freezing traps it.
    """
    nodes, tasks, vehicles = graph.nodes, len(graph.order), graph.first_job - graph.first_vehicle
    choices = len(graph.options) / max(1, _operations(graph))
    if tasks == _operations(graph):
        recipe = ANNEALING_THEN_TABU if choices > _FLEXIBLE else MOSTLY_TABU
        return [Stage(LONG_DESCENT if tasks > _HUGE else recipe, 1.0)]
    busy = int(nodes["duration"][nodes["kind"] == TRIP].sum()) > _BUSY * bound * vehicles
    assigning, flexible = choices > 1 or vehicles > 1, choices > _FLEXIBLE
    if vehicles > 1 and tasks <= _TINY and not flexible:
        return [Stage(HOT_RESTARTS, 0.92), Stage(FINAL_DESCENT, 0.08)]
    if tasks > _HUGE or (tasks > _LARGE and (busy or flexible)):
        return [Stage(_one_walk(_cooler_for(tasks)), 1.0)]
    if flexible or (assigning and (busy or tasks <= _SMALL)) or (busy and tasks > _MEDIUM):
        return [Stage(SLOW_COOLING, 0.94), Stage(FINAL_DESCENT, 0.06)]
    return [Stage(HALF_TABU if busy else MOSTLY_TABU, 1.0)]


def _cooler_for(tasks: int) -> Annealing:
    """Heat a large shop no more than it has time to recover from."""
    scale = (_LARGE / tasks) * (_LARGE / tasks)
    return _HOT_TO_COLD._replace(
        start_temperature=max(0.01, scale * _HOT_TO_COLD.start_temperature),
        end_temperature=max(0.003, scale * _HOT_TO_COLD.end_temperature),
    )


def with_opening(stages: list[Stage], tasks: int, iterations: float, threads: int) -> list[Stage]:
    """Begin with a short copy of the first walk, if that is long.

    A walk is poor until it is nearly cold. The copy gives an interrupted run a good schedule.
    """
    (recipe, share), *later = stages
    if recipe.walks(tasks, iterations) * _OPENING >= threads or iterations < _SHORT_RUN * threads:
        return stages
    opening = recipe._replace(annealings=recipe.annealings[:1], size=1, power=3)
    return [Stage(opening, _OPENING), Stage(recipe, share - _OPENING), *later]


def completion_stages(graph: Graph, *, mixed_calendars: bool, calm: bool) -> list[Stage]:
    """Choose the recipes for any other aim.

    Many short walks do best on a small shop, and cooler ones where routes and choices of machine
    must survive them. On a large shop, timing each move under mixed calendars costs more than it
    gains until the end.
    """
    operations = _operations(graph)
    assigning = len(graph.order) > operations or len(graph.options) > operations
    large = len(graph.order) > _LARGE
    if calm:
        recipe = NEAR_OLD_PLAN
    elif large:
        recipe = ONE_LONG_WALK
    else:
        recipe = ASSIGNING if assigning else SEQUENCING
    if large and mixed_calendars:
        estimated = tuple(annealing._replace(exact=False) for annealing in recipe.annealings)
        first = recipe._replace(annealings=estimated)
        return [Stage(first, 0.75), Stage(EXACT_DESCENT, 0.23), Stage(TIE_BREAK, 0.02)]
    return [Stage(recipe, 0.97), Stage(TIE_BREAK, 0.03)]


def _operations(graph: Graph) -> int:
    return int(np.count_nonzero(graph.nodes["kind"] == OPERATION))
