"""Rules 4 and 6: which vehicle drives each trip, and that it drives one at a time."""

from collections.abc import Callable
from typing import TypeAlias

from ortools.sat.python.cp_model import IntervalVar, IntVar

from jsmh.solvers.cpsat.model import ShopModel, Visit
from jsmh.solvers.cpsat.orders import DEPOT, add_setups, hinted_resource
from jsmh.solvers.cpsat.setups import Group, Pool
from jsmh.solvers.cpsat.variables import Solution

Assignment: TypeAlias = Callable[[Solution], dict[int, int]]
"""Reads off a solution the vehicle of each trip that is driven."""
_Drivers: TypeAlias = dict[int, dict[int, IntVar]]
"""For each trip, a literal for each vehicle that may drive it."""


def add_fleet(model: ShopModel) -> Assignment:
    """Add the vehicles, with their empty drives."""
    if not model.trips:
        return lambda solution: {}
    drivers = _add_drivers(model)
    for trip in model.in_time(model.trips):
        model.run_on(trip, drivers[trip.number])
    _add_capacity(model, drivers)
    routes = add_setups(model, _pool(model, drivers))
    if routes and model.scope.vehicles_alike:
        # Any vehicle can drive any of the routes, which need not follow the drivers.
        (arcs,) = routes
        return lambda solution: _trace(model, [arc for arc in arcs if solution(arcs[arc])])
    return lambda solution: {
        trip: vehicle
        for trip, literals in drivers.items()
        for vehicle, drives in literals.items()
        if solution(drives)
    }


def _add_drivers(model: ShopModel) -> _Drivers:
    """Give each driven trip a vehicle. Those that are alike are numbered by their first trip."""
    fleet, alike = model.scope.vehicles, model.scope.vehicles_alike
    if len(fleet) == 1:
        return {trip.number: {fleet[0]: trip.present} for trip in model.trips}
    drivers: _Drivers = {}
    numbers: dict[int, int] = {}
    for index, trip in model.in_time(enumerate(model.trips)):
        hint = hinted_resource(trip)
        if hint and alike:
            hint = fleet[numbers.setdefault(hint, len(numbers))]
        vehicles = fleet[: index + 1] if alike else fleet
        drivers[trip.number] = {vehicle: model.literal(vehicle == hint) for vehicle in vehicles}
        model.cp.add_exactly_one(~trip.present, *drivers[trip.number].values())
    return drivers


def _add_capacity(model: ShopModel, drivers: _Drivers) -> None:
    """Let each vehicle drive one trip at a time and, to propagate sooner, the fleet its size."""
    fleet = model.scope.vehicles
    for vehicle in model.in_time(fleet):
        model.cp.add_no_overlap(
            _interval(model, trip, drivers[trip.number][vehicle])
            for trip in model.trips
            if vehicle in drivers[trip.number]
        )
    if len(fleet) > 1 and len(set(map(model.shop.own_calendar, fleet))) == 1:
        intervals = [_interval(model, trip, trip.present) for trip in model.trips]
        model.cp.add_cumulative(intervals, [1] * len(intervals), len(fleet))


def _interval(model: ShopModel, trip: Visit, present: IntVar) -> IntervalVar:
    """Return the time for which a trip holds its vehicle, with the shortest approach."""
    approach = int(model.chains.approach[trip.number])
    return model.cp.new_optional_interval_var(
        trip.work.start - approach, trip.duration + approach, trip.work.end, present, ""
    )


def _pool(model: ShopModel, drivers: _Drivers) -> Pool:
    graph, trips = model.graph, model.trips
    fleet = list(range(graph.first_vehicle, graph.first_job))
    if model.scope.vehicles_alike:
        groups = [Group(fleet, {trip.number: trip.present for trip in trips})]
    else:
        groups = [Group([one], {trip: drivers[trip][one] for trip in drivers}) for one in fleet]
    ways = {(at, to) for trip in trips for at in trip.origins for to in trip.destinations}
    lengths = {(at, to): int(graph.loaded[at, to]) for at, to in ways if at != to}
    # Between two trips the job itself takes some way, but perhaps while their vehicle is closed.
    implied = len(set(map(model.shop.own_calendar, fleet))) == 1
    return Pool(trips, drivers, groups, graph.empty, lengths, jobs_imply_setups=implied)


def _trace(model: ShopModel, arcs: list[tuple[int, int]]) -> dict[int, int]:
    """Give each circuit a vehicle, and return that of each trip."""
    following, vehicles = dict(arcs), {}
    firsts = (to for at, to in arcs if at == DEPOT)
    for vehicle, trip in enumerate(firsts, model.graph.first_vehicle):
        while trip != DEPOT:
            vehicles[trip], trip = vehicle, following[trip]
    return vehicles
