"""What `solve` hands to a solver, and what it gets back."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

from jsmh.graph.arrays import Graph
from jsmh.graph.shop import Shop

OVERSHOT = "it overshot its time limit"


def overshoot(runtime_s: float, time_limit: float | None) -> float | None:
    """Return the seconds past the limit, if they are more than winding up can excuse."""
    if time_limit is None or runtime_s <= 1.1 * time_limit + 0.1:
        return None
    return round(runtime_s - time_limit, 6)


@dataclass(frozen=True, kw_only=True)
class Request:
    """One run of a solver. Values are those of `shop.score`."""

    shop: Shop
    bound: int = 0
    """No schedule has a lower value."""
    makespan_bound: int = 0
    """No schedule is shorter, in ticks of the clock."""
    target: int = 0
    """A value this low is good enough. It is never below the bound."""
    until_target: bool = False
    """Whether the user named a target that the bound does not rule out."""
    began: float = field(default_factory=time.perf_counter)
    """From when the running time counts."""
    time_limit: float | None = None
    """The seconds that the user gave. Built-in solvers go by the deadline."""
    deadline: float = math.inf
    """When to stop, on the clock of `time.perf_counter`."""
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    start: Graph | None = None
    """An evaluated schedule to improve on."""
    stay_near: Graph | None = None
    """When replanning, the old plan, from which a solver should stray only for a gain."""
    interrupt: Event = field(default_factory=Event)
    """Set by Ctrl-C, which every solver treats as the end of its time."""
    report: Callable[[int, int], None] = lambda value, bound: None

    def seconds_left(self) -> float:
        """Return the time until the deadline, which is infinite if there is none."""
        return 0.0 if self.interrupt.is_set() else max(0.0, self.deadline - time.perf_counter())

    def share(self, fraction: float) -> "Request":
        """Return this request with only a part of the time that is left."""
        return replace(self, deadline=time.perf_counter() + fraction * self.seconds_left())

    def expired(self) -> bool:
        """Tell whether the solver must wind up now."""
        return self.seconds_left() == 0

    def is_met(self, value: int) -> bool:
        """Tell whether a solver that has reached this value is done, for better or worse."""
        return value <= self.target or self.expired()

    def in_graph_time(self) -> "Request":
        """Return this request for a solver whose values are the graph's own makespans.

        Where those are not the aim, such a solver has no target but its bound, and is not heard.
        """
        shop = self.shop
        if not shop.makespan_is_aim:
            bound = shop.graph_time(self.makespan_bound)
            return replace(
                self, bound=bound, target=bound, until_target=False, report=lambda *_: None
            )
        return replace(
            self,
            bound=shop.graph_time(self.bound),
            target=shop.graph_time(self.target),
            report=lambda *makespans: self.report(*map(shop.clock_time, makespans)),
        )


@dataclass(frozen=True)
class Outcome:
    """A solver's graph, with every task sequenced, and what it learnt on the way."""

    graph: Graph
    bound: int = 0
    """On the value."""
    iterations: int | None = None
    stage_one: int | None = None
    notes: tuple[str, ...] = ()
    makespan_bound: int = 0
    """In ticks of the clock, like `stage_one`."""
