"""A small shop with every new rule, and a plan for it whose times were worked out by hand."""

from pathlib import Path

from jsmh import Instance, Job, Operation, Schedule, Transport, Trip
from jsmh.model import context_of

STORED = Path(__file__).parents[1] / "stored/format-2"
"""This shop and its plan, as files that later releases must still read."""


def shop(**changes):
    """Time 0 is Monday 06:00. All stop from 120 to 150 for a break, and the plan begins at 60."""
    parts = {
        "machines": ["Saw", "Lathe"],
        "jobs": [
            Job("Shaft", [{"Saw": 50}, {"Lathe": 40}], due=200, family="steel"),
            Job("Gear", [{"Saw": 20}, {"Lathe": 30}], due="2027-03-01 09:00", weight=2),
            Job("Pin", [{"Saw": 5}], due=0),
        ],
        "transport": Transport(["Saw", "Lathe"], [[0, 10], [10, 0]], [[0, 4], [4, 0]]),
        "name": "morning",
        "objective": "tardiness",
        "clock": {"start": "2027-03-01 06:00", "unit": "min"},
        "setups": {
            "Saw": {"into": {"Gear": 15}},
            "Lathe": {"into": {"steel": 5, "Gear": 20}, "between": {"steel": {"Gear": 8}}},
        },
        "calendars": [
            {"shifts": ["Mon-Fri 06:00-08:00", "Mon-Fri 08:30-14:00"]},
            {"resources": ["Saw", "vehicle 1"], "closed": [["2027-03-02", "2027-03-02"]]},
        ],
        "floor": {
            "now": "2027-03-01 07:00",
            "jobs": {"Shaft": {"left": 30}, "Pin": {"done": 1}},
            "machines": {"Saw": {"family": "steel"}},
            "vehicles": {1: {"at": "Lathe", "free": 70}},
        },
    }
    return Instance(**parts | changes)


def plan():
    """Shaft is on time. Gear is due at 180 and complete at 208.

    Saw        Shaft 60-90, setup 90-105, Gear 105-155 (over the break)
    Vehicle 1  empty 70-74, Shaft 90-100, empty 100-104, Gear 155-165
    Lathe      setup 60-65, Shaft 100-170 (over the break), setup 170-178, Gear 178-208
    """
    operations = [
        Operation("Shaft", 1, "Saw", 60, 90),
        Operation("Shaft", 2, "Lathe", 100, 170, setup=5),
        Operation("Gear", 1, "Saw", 105, 155, setup=15),
        Operation("Gear", 2, "Lathe", 178, 208, setup=8),
    ]
    trips = [
        Trip("Shaft", 2, 1, "Saw", "Lathe", 90, 100, empty_from="Lathe", empty_time=4),
        Trip("Gear", 2, 1, "Saw", "Lathe", 155, 165, empty_from="Lathe", empty_time=4),
    ]
    return Schedule(
        tuple(operations),
        tuple(trips),
        208,
        machines=("Saw", "Lathe"),
        vehicles=1,
        objective="tardiness",
        value=2 * 28,
        floor=shop().floor,
        context=context_of(shop()),
    )
