"""The fleet's load with the least empty driving that it cannot avoid.

After each drop-off a vehicle drives to a pickup or ends its day, and it comes to each pickup from
a drop-off or from the start of its day. Forget that these links must join up into routes, and
the cheapest ones are a transportation problem over places.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import NEVER, NOWHERE, Records, Ticks
from jsmh.graph.kernel import inline, kernel
from jsmh.solvers.bounds.chains import Chains, Numbers

_MOST_WORK = 100_000_000
_UNREACHED = -1
_LINE = np.dtype(
    [
        ("left", np.int64),  # a row's supply, or a column's demand, that is yet to be shipped
        ("price", np.int64),  # its dual variable
        ("distance", np.int64),
        ("via", np.int64),  # its predecessor on the shortest path
        ("settled", np.bool_),
    ],
    align=True,
)


class _Tableau(NamedTuple):
    cost: Ticks
    flow: Numbers
    rows: Records
    columns: Records


def driving_bound(chains: Chains, known: int) -> int:
    """Raise a known bound to the mean length of the vehicles' days."""
    trips, vehicles = chains.trips, chains.vehicles
    if not len(trips):
        return known
    drop_offs, supply = np.unique(chains.destination[trips], return_counts=True)
    pickups, demand = np.unique(chains.origin[trips], return_counts=True)
    # The day of a vehicle that is never used counts as any time up to the makespan.
    cost = np.full((len(drop_offs) + vehicles, len(pickups) + vehicles), known)
    cost[:-vehicles, :-vehicles] = _empty_drives(chains)[np.ix_(drop_offs, pickups)]
    cost[-vehicles:, :-vehicles] = _ends(chains, chains.head, chains.origin)[:, pickups]
    cost[:-vehicles, -vehicles:] = _ends(chains, chains.tail, chains.destination)[:, drop_offs].T
    one_each = np.ones(vehicles, np.int64)
    unloaded = least_cost(cost, np.append(supply, one_each), np.append(demand, one_each))
    return max(known, -(-(chains.haul + unloaded) // vehicles))


def _empty_drives(chains: Chains) -> Ticks:
    """Let NOWHERE stand for the nearest of the machines that may be chosen.

    A trip that is not driven can then link to itself for nothing.
    """
    empty, chosen = chains.graph.empty.copy(), chains.chosen_places
    if len(chosen):
        empty[NOWHERE] = empty[chosen].min(axis=0)
        empty[:, NOWHERE] = empty[:, chosen].min(axis=1)
    return empty


def _ends(chains: Chains, time: Ticks, place: Numbers) -> Ticks:
    """Return the least head or tail at each place, for the vehicle with the k-th least."""
    trips = chains.trips
    least = np.full(len(chains.graph.empty), NEVER)
    np.minimum.at(least, place[trips], time[trips])
    return np.maximum(least, np.sort(time[trips])[: chains.vehicles, None])


def least_cost(cost: Ticks, supply: Numbers, demand: Numbers, work: int = _MOST_WORK) -> int:
    """Solve a balanced transportation problem by shortest augmenting paths.

    The answer is read off the prices, so it is still a lower bound if the work runs out.
    """
    rows, columns = np.zeros(len(supply), _LINE), np.zeros(len(demand), _LINE)
    rows["left"], columns["left"] = supply, demand
    _ship(_Tableau(cost, np.zeros_like(cost), rows, columns), work)
    prices = np.append(rows["price"], columns["price"]).astype(object)
    return int(prices @ np.append(supply, demand).astype(object))


@kernel
def _ship(tableau: _Tableau, work: int) -> None:
    for source in range(len(tableau.rows)):
        while tableau.rows[source].left and work > 0:
            sink = _nearest_demand(tableau, source)
            length = tableau.columns[sink].distance
            for row in tableau.rows:
                if row.settled:
                    row.price += length - row.distance
                    work -= len(tableau.columns)
            for column in tableau.columns:
                if column.settled:
                    column.price -= length - column.distance
                    work -= len(tableau.rows) + len(tableau.columns)
            _augment(tableau, source, sink)


@inline
def _nearest_demand(tableau: _Tableau, source: int) -> int:
    """Find by Dijkstra's method the column with demand left that is cheapest to reach."""
    rows, columns = tableau.rows, tableau.columns
    for row in rows:
        row.settled = False
    for column in columns:
        column.distance, column.settled = NEVER, False
    _reach(tableau, source, _UNREACHED, 0)
    while True:
        nearest, least = 0, NEVER
        for index in range(len(columns)):
            # Among equals, one with demand left ends the search.
            key = 2 * columns[index].distance + (columns[index].left == 0)
            if key < least and not columns[index].settled:
                nearest, least = index, key
        if columns[nearest].left:
            return nearest
        columns[nearest].settled = True
        for index in range(len(rows)):
            if tableau.flow[index, nearest] and not rows[index].settled:
                _reach(tableau, index, nearest, columns[nearest].distance)


@inline
def _reach(tableau: _Tableau, index: int, via: int, distance: int) -> None:
    row = tableau.rows[index]
    row.distance, row.via, row.settled = distance, via, True
    for other in range(len(tableau.columns)):
        column = tableau.columns[other]
        onward = distance + tableau.cost[index, other] - row.price - column.price
        if onward < column.distance:
            column.distance, column.via = onward, index


@inline
def _augment(tableau: _Tableau, source: int, sink: int) -> None:
    rows, columns, flow = tableau.rows, tableau.columns, tableau.flow
    amount = min(rows[source].left, columns[sink].left)
    row = columns[sink].via
    while row != source:
        amount = min(amount, flow[row, rows[row].via])
        row = columns[rows[row].via].via
    rows[source].left -= amount
    columns[sink].left -= amount
    row = columns[sink].via
    flow[row, sink] += amount
    while row != source:
        column = rows[row].via
        flow[row, column] -= amount
        row = columns[column].via
        flow[row, column] += amount
