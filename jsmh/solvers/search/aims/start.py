"""A first schedule from dispatching that knows due dates, weights and setups."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from jsmh.graph.arrays import Graph, duplicate
from jsmh.graph.shop import Shop
from jsmh.solvers.search.aims.energy import ENERGY_STATE
from jsmh.solvers.search.aims.job_order import anneal_jobs, dispatch_jobs, job_order_on
from jsmh.solvers.search.aims.problem import Problem

_URGENCIES = (1.0, 0.3, 0.1)
"""How much a tick of slack counts against a tick of load."""
_BONUSES = (1.0, 2.0, 4.0)


def dispatched(shop: Shop, problem: Problem, plain: Graph) -> Iterator[Graph]:
    """Yield a schedule for each setting of the rule. A plain one tells how fast the shop is."""
    nodes, anchors = plain.nodes, np.arange(shop.first_job, shop.first_task, dtype=np.uint32)
    work = np.bincount(nodes["job"], nodes["duration"], shop.first_task)
    makespan = shop.score(plain).makespan
    open_time = max(1, int((nodes["head"] + nodes["duration"]).max()))
    loads = (work * (makespan / max(1, work.sum()))).astype(np.int64)
    leads = (work * (makespan / open_time)).astype(np.int64)
    releases = problem.aim.anchors["ready"].copy()
    state = np.zeros(1, ENERGY_STATE)
    for urgency, bonus in product(_URGENCIES, _BONUSES if shop.instance.setups else (1.0,)):
        jobs, graph = anchors.copy(), duplicate(plain)
        dispatch_jobs(problem.jobs, jobs, loads, leads, releases, urgency, bonus)
        anneal_jobs(job_order_on(graph, problem, jobs), state, 0)
        yield graph
