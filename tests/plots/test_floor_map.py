from itertools import combinations
from math import dist

import numpy as np
import pytest

from jsmh import Instance, Job, Schedule, Transport, Trip
from jsmh.plots.chart import Chart
from jsmh.plots.page.data import page_data
from jsmh.plots.page.floor_map import floor_map
from tests.plots.schedules import flow_line


def map_of(times):
    places = [f"M{number}" for number in range(len(times))]
    return floor_map(Schedule([], [], 0, machines=places), Transport(places, times))


def test_distances_on_the_map_follow_the_travel_times():
    points = np.random.default_rng(1).integers(0, 40, (15, 2))
    times = [[round(dist(one, other)) for other in points] for one in points]
    centres = [(168 * column, 96 * row) for column, row in map_of(times).values()]
    pairs = list(combinations(range(15), 2))
    apart = [dist(centres[one], centres[other]) for one, other in pairs]
    assert np.corrcoef(apart, [times[one][other] for one, other in pairs])[0, 1] > 0.9


@pytest.mark.parametrize("size", [1, 2, 12])
@pytest.mark.parametrize("time", [lambda a, b: 0, lambda a, b: 5, lambda a, b: max(a - b, 0)])
def test_every_place_has_a_cell_of_its_own_whatever_the_times(size, time):
    cells = map_of([[time(a, b) for b in range(size)] for a in range(size)])
    assert len(set(cells.values())) == size


def test_a_plan_alone_is_mapped_by_its_trips():
    trips = [Trip("A", 1, 1, "Dock", "Saw", 0, 5), Trip("A", 2, 1, "Saw", "Lathe", 6, 11)]
    cells = floor_map(Schedule([], trips, 11, machines=["Lathe", "Saw"]), None)
    assert cells["Dock"] < cells["Saw"] < cells["Lathe"]


def test_without_transport_machines_stand_in_the_order_that_jobs_meet_them():
    line = flow_line(2, 3)
    plan = Schedule(line.operations, [], 4, machines=["Idle", "M3", "M1", "M2"])
    assert floor_map(plan, None) == {"M1": (0, 0), "M2": (1, 0), "M3": (2, 0), "Idle": (3, 0)}


def test_with_its_shop_a_job_queues_at_its_first_machine_from_its_release():
    shop = Instance(["M1"], [Job("J1", [{"M1": 1}]), Job("J2", [{"M1": 1}], release=0.5)])
    assert page_data(Chart(flow_line(2, 1)), shop)["waits"]["rows"] == [
        ("J2", "M1", "machine", 0.5, 1)
    ]
