"""Rules 4 and 13: the time that a machine or vehicle needs between tasks, as constraints."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExprT, LiteralT

from jsmh.graph.arrays import NEVER, Ticks
from jsmh.solvers.cpsat.model import ShopModel, Visit
from jsmh.solvers.cpsat.variables import value_of


class Group(NamedTuple):
    """Resources that are alike, so that any of them can stand in for another."""

    resources: list[int]
    takes: dict[int, IntVar]
    """For each task, whether one of them takes it."""


@dataclass
class Pool:
    """The fleet or one machine, with the tasks that it may get."""

    visits: list[Visit]
    takers: dict[int, dict[int, IntVar]]
    """For each task, a literal for each resource that may take it."""
    groups: list[Group]
    setups: Ticks
    """From state to state."""
    lengths: dict[tuple[int, int], int]
    """The shortest task from each origin to each destination."""
    jobs_imply_setups: bool = False
    """Whether two tasks of one job lie the shortest setup apart anyway."""

    @cached_property
    def resources(self) -> set[int]:
        return {resource for group in self.groups for resource in group.resources}


class Gaps:
    """A matrix of times between states, and the variables that its constraints share."""

    def __init__(self, model: ShopModel, times: Ticks) -> None:
        self.model, self.times = model, times
        self._arrivals: dict[tuple[int, int], LinearExprT] = {}

    def take_time(self, first: Visit, second: Visit) -> bool:
        """Tell whether the setup from one task to another can take any time."""
        return any(self.times[at, to] for at in first.destinations for to in second.origins)

    def begin_with(self, group: Group, visit: Visit, condition: LiteralT) -> None:
        """On a condition, leave the time to set up for a task from the state at the beginning."""
        model, resource = self.model, group.resources[0]
        from_state = self.times[model.graph.nodes["destination"][resource]]
        set_up = value_of(visit.origins, from_state.__getitem__) + model.free(resource)
        model.cp.add(visit.work.start >= set_up).only_enforce_if(condition)

    def connect(self, first: Visit, second: Visit, condition: LiteralT) -> None:
        """On a condition, leave a resource the time to get from one task to another."""
        cp = self.model.cp
        for state, chosen in second.origins.items():
            arrival = self._arrival(first, state)
            cp.add(second.work.start >= arrival).only_enforce_if(condition, chosen)
        if first.rank is not None and second.rank is not None:
            cp.add(second.rank > first.rank).only_enforce_if(condition)
            if self.model.shop.mixed_calendars:
                # Open time cannot order two tasks of length zero within one pause.
                cp.add(second.elapsed.end >= first.elapsed.end).only_enforce_if(condition)

    def _arrival(self, visit: Visit, state: int) -> LinearExprT:
        """Return when the resource of a task can be in a state after it."""
        model, node, to_state = self.model, visit.node, self.times[:, state]
        if len(visit.destinations) == 1:
            return visit.work.end + int(to_state[next(iter(visit.destinations))])
        if (visit.number, state) not in self._arrivals:
            end = model.hinted_work(visit.number) + node["duration"]
            hint = end + to_state[node["destination"]]
            arrival = model.integer(0, model.horizon + to_state.max(), hint)
            setup = value_of(visit.destinations, to_state.__getitem__)
            model.cp.add(arrival == visit.work.end + setup)
            self._arrivals[visit.number, state] = arrival
        return self._arrivals[visit.number, state]


def shortest_setups(model: ShopModel, pool: Pool) -> Ticks:
    """Return the least time from the end of a task to the start of one, be it by others on the way.

    Between any other two states, it is the setup itself.
    """
    at_first = [model.graph.nodes["destination"][group.resources[0]] for group in pool.groups]
    origins, destinations = np.array(list(pool.lengths)).T
    columns, rows = np.unique(origins), np.union1d(destinations, at_first)
    lengths = np.full((len(columns), len(rows)), NEVER)
    ways = np.searchsorted(columns, origins), np.searchsorted(rows, destinations)
    lengths[ways] = list(pool.lengths.values())
    between = np.ix_(rows, columns)
    least = pool.setups[between]
    for column, to_rows in model.in_time(enumerate(lengths)):
        reached = to_rows < NEVER
        onward = (to_rows[reached, None] + least[reached]).min(axis=0)
        least = np.minimum(least, least[:, column, None] + onward)
    setups = pool.setups.copy()
    setups[between] = least
    return setups
