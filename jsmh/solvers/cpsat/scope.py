"""What a model has to cover, worked out before any time or memory goes into it."""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from jsmh.graph.arrays import NOWHERE
from jsmh.graph.shop import Quality, Shop
from jsmh.model.horizon import horizon_ticks
from jsmh.solvers.bounds.aims import Costs
from jsmh.solvers.bounds.chains import Numbers, follow_chains
from jsmh.solvers.cpsat.calendars import CONSTRAINTS_PER_PAUSE, MOST_PAUSES, Pauses

MOST_CONSTRAINTS = 500_000
"""A model of this size takes seconds to build, and CP-SAT needs about a gigabyte for it."""


class Scope:
    """The schedules of a shop that are no worse than a known one."""

    def __init__(self, shop: Shop, known: Quality | None, *, breaking_ties: bool = False) -> None:
        """Cover them all or, when breaking ties, only those that are also no longer."""
        self.shop, self.chains, self.breaking_ties = shop, follow_chains(shop), breaking_ties
        self.costs = costs = Costs(shop, self.chains)
        longest = known.makespan if known and breaking_ties else horizon_ticks(shop.instance)
        self.most_value = known.value if known else costs.given_all(longest)
        self.clock_horizon = (
            bisect_right(range(longest + 1), self.most_value, key=costs.given_makespan) - 1
        )
        """A schedule that ends later than this has too high a value."""
        self.horizon = shop.graph_time(self.clock_horizon)
        self._pauses: dict[int, Pauses] = {}

    def pauses(self, calendar: int) -> Pauses:
        """Return a calendar's closed time within the horizon."""
        if calendar not in self._pauses:
            self._pauses[calendar] = Pauses(self.shop, calendar, self.clock_horizon)
        return self._pauses[calendar]

    @cached_property
    def vehicles_alike(self) -> bool:
        """Whether all start at one place and time, and share a calendar."""
        fleet = slice(self.shop.first_vehicle, self.shop.first_job)
        anchors = self.chains.graph.nodes[fleet]
        traits = anchors["head"], anchors["destination"], self.shop.calendars.of[fleet]
        return all(len(set(trait)) <= 1 for trait in traits)

    @cached_property
    def vehicles(self) -> list[int]:
        """Those that can be of use."""
        fleet = list(range(self.shop.first_vehicle, self.shop.first_job))
        return fleet[: self.chains.vehicles] if self.vehicles_alike else fleet

    def is_too_large(self) -> bool:
        """Tell from an estimate whether the model would have too many constraints."""
        left = MOST_CONSTRAINTS - self._constraints_of_resources()
        for calendar, conversions in enumerate(self._conversions().tolist()):
            if left >= 0 and conversions:
                if (pauses := len(self.pauses(calendar).pauses)) > MOST_PAUSES:
                    return True
                left -= CONSTRAINTS_PER_PAUSE * pauses * conversions
        return left < 0

    def _constraints_of_resources(self) -> int:
        graph, trips, vehicles = self.chains.graph, self.chains.trips, len(self.vehicles)
        places = np.maximum(1, np.diff(graph.first_option).astype(np.int64))
        origins, to = (places[graph.nodes[side][trips]] for side in ("job_prev", "job_next"))
        drives = len(trips) * (origins.sum() + len(trips) * vehicles) if graph.empty.any() else 0
        machines = graph.options["machine"]
        with_setups = np.unique(machines[graph.options["origin"] != NOWHERE])
        setups = 2 * np.square(np.bincount(machines)[with_setups]).sum()
        intervals = len(graph.options) + len(trips) * vehicles
        return int(5 * intervals + origins @ to + drives + setups)

    def _conversions(self) -> Numbers:
        """Count for each calendar the times that are converted from its open time."""
        shop, of = self.shop, self.shop.calendars.of
        if not shop.mixed_calendars:
            return np.bincount([shop.graph_calendar]) * len(shop.jobs)
        of_trips = np.unique(of[self.vehicles]).repeat(len(self.chains.trips))
        return 2 * np.bincount(np.append(of[self.chains.graph.options["machine"]], of_trips))
