"""Rules 4, 11 and 13: an order for each pair of tasks and, where that is not enough, routes."""

from typing import TypeAlias

import numpy as np
from ortools.sat.python.cp_model import IntVar, LiteralT

from jsmh.graph.arrays import NONE
from jsmh.solvers.cpsat.model import ShopModel, Visit
from jsmh.solvers.cpsat.setups import Gaps, Group, Pool, shortest_setups

Arcs: TypeAlias = dict[tuple[int, int], IntVar]
"""Whether a resource goes straight from one task to another, or from or to the DEPOT."""
_Orders: TypeAlias = dict[tuple[int, int], LiteralT]

DEPOT = NONE


def add_setups(model: ShopModel, pool: Pool) -> list[Arcs]:
    """Add the strongest formulation that is exact. Return each group's routes, if it needs them.

    Any two tasks of a resource lie at least the shortest setup apart. That is the whole truth
    unless there is a shortcut: a way through other tasks that beats the direct setup.
    """
    shortest = shortest_setups(model, pool)
    orders = _add_orders(model, pool, Gaps(model, shortest))
    if np.array_equal(shortest, pool.setups):
        return []
    direct = Gaps(model, pool.setups)
    return [_add_routes(model, pool, group, direct, orders) for group in pool.groups]


def hinted_resource(visit: Visit) -> int:
    """Return the resource that a task has in the schedule to start from, or NONE."""
    return NONE if visit.node["resource_prev"] == NONE else int(visit.node["resource"])


def _add_orders(model: ShopModel, pool: Pool, gaps: Gaps) -> _Orders:
    """Return for pairs of tasks a literal: one resource takes the first and later the second."""
    orders: _Orders = {}
    if not gaps.times.any():
        return orders
    for index, visit in model.in_time(enumerate(pool.visits)):
        for group in pool.groups:
            gaps.begin_with(group, visit, group.takes[visit.number])
        for other in pool.visits[:index]:
            implied = pool.jobs_imply_setups and other.node["job"] == visit.node["job"]
            if not implied and (gaps.take_time(other, visit) or gaps.take_time(visit, other)):
                forward, backward = _either_order(model, pool, other, visit)
                gaps.connect(other, visit, forward)
                gaps.connect(visit, other, backward)
                orders[other.number, visit.number] = forward
                orders[visit.number, other.number] = backward
    return orders


def _either_order(
    model: ShopModel, pool: Pool, one: Visit, other: Visit
) -> tuple[LiteralT, LiteralT]:
    """Return a literal for each order of two tasks. One holds if they share a resource."""
    resource = hinted_resource(one)
    shared = resource == hinted_resource(other) and resource in pool.resources
    in_order = one.node["rank"] < other.node["rank"]
    forward = model.literal(shared and in_order)
    if len(pool.resources) == 1 and one.present is other.present is model.true:
        return forward, ~forward
    backward = model.literal(shared and not in_order)
    for resource, takes_one in pool.takers[one.number].items():
        takes_other = pool.takers[other.number][resource]
        model.cp.add_bool_or(~takes_one, ~takes_other, forward, backward)
        for order in (forward, backward):
            model.cp.add_bool_or(~order, ~takes_one, takes_other)
            model.cp.add_bool_or(~order, takes_one, ~takes_other)
    return forward, backward


def _add_routes(model: ShopModel, pool: Pool, group: Group, gaps: Gaps, orders: _Orders) -> Arcs:
    """Join a group's tasks into circuits through a depot, with the direct setup on each arc."""
    cp, visits = model.cp, pool.visits
    arcs: Arcs = {}
    for visit in model.in_time(visits):
        node, anchor = visit.node, hinted_resource(visit)
        taken = anchor in group.resources
        arcs[DEPOT, visit.number] = model.literal(taken and node["resource_prev"] == anchor)
        arcs[visit.number, DEPOT] = model.literal(taken and node["resource_next"] == anchor)
        gaps.begin_with(group, visit, arcs[DEPOT, visit.number])
        for other in visits:
            if other.node["job"] != node["job"] or other.number > visit.number:
                arc = visit.number, other.number
                arcs[arc] = model.literal(taken and node["resource_next"] == other.number)
                gaps.connect(visit, other, arcs[arc])
                if arc in orders:
                    cp.add_implication(arcs[arc], orders[arc])
    # CP-SAT wants the nodes numbered without gaps, and a loop at each one that is left out.
    stop = {DEPOT: 0} | {visit.number: stop for stop, visit in enumerate(visits, 1)}
    loops = [(stop[task], stop[task], ~taken) for task, taken in group.takes.items()]
    # It also wants at least one circuit, but a schedule may leave the group idle.
    spare = [(0, len(stop), model.true), (len(stop), 0, model.true)]
    cp.add_multiple_circuit([(stop[at], stop[to], arcs[at, to]) for at, to in arcs] + loops + spare)
    cp.add(
        sum(arcs[DEPOT, visit.number] for visit in visits) <= min(len(group.resources), len(visits))
    )
    return arcs
