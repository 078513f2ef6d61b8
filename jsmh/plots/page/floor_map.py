"""A map of the floor: a cell of a grid for each place, near those that it is a short drive from."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations
from math import ceil, sqrt
from statistics import fmean
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from jsmh.model import Operation, Schedule, Transport, Trip, timeline
from jsmh.model.times import Time

Cell: TypeAlias = tuple[int, int]
"""A column and a row."""
Drive: TypeAlias = tuple[str, str, Time]
"""Two places, and the time from the first to the second."""
_Array: TypeAlias = NDArray[np.float64]

_CELLS_PER_PLACE = 1.7
_MIN_CELLS = 14
"""On a coarser grid, every place of a small shop would be next to every other."""
_CELL_ASPECT = 168 / 96
"""The width of a cell over its height, as floor.js draws it."""
_ROUNDS = 60
_GUESS_WEIGHT = 0.05
"""How much the time between two places counts if it is only a sum of other drives."""


def floor_map(schedule: Schedule, transport: Transport | None) -> dict[str, Cell]:
    """Give a cell to each place of a plan. Without `transport`, its own trips give the times."""
    machines, trips = list(timeline.machine_queues(schedule)), schedule.trips
    if not (trips or transport):
        return _by_flow(machines, timeline.job_routes(schedule).values())
    stops = [stop for trip in trips for stop in (trip.empty_from, trip.origin, trip.destination)]
    stops += [vehicle.at for vehicle in timeline.floor(schedule).vehicles.values()]
    if transport:
        stops = [transport.station, transport.start, *stops]
    # The first place is put at the top left, which suits a station.
    others = [stop for stop in stops if stop is not None and stop not in machines]
    places = list(dict.fromkeys([*others, *machines]))
    if transport:
        pairs = permutations(set(places) & set(transport.locations), 2)
        drives = [(*pair, transport.loaded_time(*pair)) for pair in pairs]
    else:
        drives = [(t.origin, t.destination, timeline.work(schedule, t)) for t in trips]
    return _by_travel(places, drives)


def _by_travel(places: Sequence[str], drives: Iterable[Drive]) -> dict[str, Cell]:
    """Lay the places out so that their distances follow the drives, which may leave pairs out."""
    times = _time_matrix(places, drives)
    known = np.isfinite(times)
    detours = shortest_path(csgraph_from_dense(times, null_value=np.inf), directed=False)
    farthest = detours[np.isfinite(detours)].max()
    distances = np.where(known, times, np.minimum(detours, farthest))
    points = _embed(distances, np.where(known, 1, _GUESS_WEIGHT))
    return _on_grid(places, points)


def _by_flow(
    machines: Sequence[str], routes: Iterable[Sequence[Operation | Trip]]
) -> dict[str, Cell]:
    """Lay machines out in rows, those that jobs meet early first and idle ones last."""
    stages = defaultdict(list)
    for route in routes:
        for position, task in enumerate(route):
            stages[timeline.resource(task)].append((position + 0.5) / len(route))
    ordered = sorted(machines, key=lambda machine: fmean(stages.get(machine, [1])))
    rows = ceil(len(machines) / _columns(len(machines))) or 1
    columns = ceil(len(machines) / rows)
    return {machine: (rank % columns, rank // columns) for rank, machine in enumerate(ordered)}


def _time_matrix(places: Sequence[str], drives: Iterable[Drive]) -> _Array:
    """Return the mean time between each two places, in either direction, or else infinity."""
    index: Mapping[str, int] = {place: row for row, place in enumerate(places)}
    sums, counts = np.zeros((2, len(places), len(places)))
    for origin, destination, time in drives:
        sums[index[origin], index[destination]] += time
        counts[index[origin], index[destination]] += 1
    sums, counts = sums + sums.T, counts + counts.T
    times: _Array = np.divide(sums, counts, out=np.full_like(sums, np.inf), where=counts > 0)
    np.fill_diagonal(times, 0)
    return times


def _embed(distances: _Array, weights: _Array) -> _Array:
    """Return points in the plane by stress majorization (SMACOF), from classical scaling."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    points: _Array = np.zeros((len(distances), 2))
    leading = (vectors * np.sqrt(values.clip(0)))[:, ::-1][:, :2]
    points[:, : leading.shape[1]] = leading
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_ROUNDS):
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        pull = np.divide(weights * distances, apart, out=np.zeros_like(apart), where=apart > 0)
        points = inverse @ ((np.diag(pull.sum(axis=1)) - pull) @ points)
    # A mirror image is as good, so the first place is put at the top left.
    return points * np.where(points[0] > 0, -1, 1)


def _columns(places: int) -> int:
    """Return the most columns that a map of so many places may have."""
    return max(6, ceil(sqrt(3 * places)))


def _on_grid(places: Sequence[str], points: _Array) -> dict[str, Cell]:
    """Give each place a cell of its own, as near to its point as the others allow."""
    points = (points - points.min(axis=0)) / (_CELL_ASPECT, 1)
    width, height = points.max(axis=0) + 1e-9
    wanted = max(_CELLS_PER_PLACE * len(places), _MIN_CELLS)
    # The grid has the shape of the floor, unless that is too long for a screen.
    columns = min(ceil(sqrt(wanted * width / height)), _columns(len(places)))
    shape = np.array([columns, ceil(wanted / columns)])
    scale = ((width, height) / (shape - 1).clip(1)).max()
    cells = np.indices(tuple(shape)).reshape(2, -1).T
    offsets = (points[:, None] / scale - cells) * (_CELL_ASPECT, 1)
    _, chosen = linear_sum_assignment((offsets**2).sum(axis=2))
    taken = cells[chosen] - cells[chosen].min(axis=0)
    return {place: (int(x), int(y)) for place, (x, y) in zip(places, taken, strict=True)}
