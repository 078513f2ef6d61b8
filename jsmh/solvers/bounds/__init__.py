"""Lower bounds on the makespan and the aim, which hold under every rule and any travel times."""

import numpy as np

from jsmh.graph.arrays import Graph
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Shop
from jsmh.solvers.bounds.aims import Costs, queue_bound
from jsmh.solvers.bounds.capacity import capacity_bound
from jsmh.solvers.bounds.chains import follow_chains
from jsmh.solvers.bounds.driving import driving_bound
from jsmh.solvers.bounds.loads import fleet_bound, machine_bound
from jsmh.solvers.bounds.windows import window_bound

DEFAULT_WORK = 100_000
"""Pairs of tasks that refutation may look at: about a millisecond's worth."""


def lower_bound(shop: Shop, *, work: int = DEFAULT_WORK) -> int:
    """Return a makespan in the graph's time that no schedule can beat. More work may raise it."""
    graph = shop.graph()
    if not shop.tasks:
        return evaluate(graph)
    chains = follow_chains(shop)
    longest_job = int(chains.completion.max())
    bound = max(
        longest_job, machine_bound(chains), fleet_bound(chains), capacity_bound(shop, chains)
    )
    bound = window_bound(chains, driving_bound(chains, bound), work)
    # Calendars that differ move work by times that the graph does not hold.
    return bound if shop.mixed_calendars else bound + -bound % _grain(graph)


def value_bound(shop: Shop, makespan_bound: int) -> int:
    """Return a value of the aim that no schedule can beat, given what `lower_bound` found."""
    if not shop.tasks:
        return shop.score(shop.graph()).value
    makespan = shop.clock_time(makespan_bound)
    if shop.instance.objective == "makespan":
        return makespan
    chains = follow_chains(shop)
    costs = Costs(shop, chains)
    return max(costs.given_makespan(makespan), queue_bound(costs, chains))


def _grain(graph: Graph) -> int:
    """Return the greatest common divisor of all times, which divides the optimum too."""
    times = (graph.options["duration"], graph.nodes["head"], graph.loaded, graph.setups)
    return int(np.gcd.reduce(np.concatenate(times, axis=None))) or 1
