"""Any instance, written as a workbook, reads back the same."""

from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jsmh import Instance, Job, Transport, read
from jsmh.formats.losses import losses
from jsmh.formats.tables import read_tables, write_workbook
from jsmh.model.renaming import renamed
from tests.formats.tables.shop import CASES
from tests.random_real_shops import random_real_shop

TRICKY = ["a", "A", " a", "a.", "=1+1", "007", "7", "-", "é", "e\u0301", "_x0041_", "#N/A", "Total"]
TRICKY += ["Job", "Machine", "Time", "from", "to", "value", "min", "a\xa0b", "\u200b", "1:30"]
TRICKY += ["all", "any", "Saw, Mill", "AGV 1", "2027-03-01", "Order", "Due"]
NAMES = st.sampled_from(TRICKY) | st.text(
    st.characters(min_codepoint=32, exclude_categories=["Cs", "Cn"]), min_size=1, max_size=5
).filter(str.strip)
TIMES = st.integers(0, 9) | st.integers(0, 10**9).map(lambda ticks: ticks / 10**6)


@st.composite
def instances(draw):
    places = draw(st.lists(NAMES, min_size=1, max_size=4, unique=True))
    machines = draw(st.lists(st.sampled_from(places), min_size=1, unique=True))
    operation = st.dictionaries(st.sampled_from(machines), TIMES, min_size=1)
    jobs = [
        Job(name, draw(st.lists(operation, min_size=1, max_size=3)), draw(TIMES))
        for name in draw(st.lists(NAMES, min_size=1, max_size=3, unique=True))
    ]
    size = {"min_size": len(places), "max_size": len(places)}
    matrix, place = st.lists(st.lists(TIMES, **size), **size), st.sampled_from([None, *places])
    station = draw(place)
    transport = Transport(
        places,
        draw(matrix),
        draw(st.none() | matrix),
        vehicles=draw(st.integers(1, 3)),
        station=station,
        start=draw(place),
        return_to_station=bool(station) and draw(st.booleans()),
    )
    transport = draw(st.sampled_from([transport, None]))
    meta = draw(st.sampled_from([{}, {"pror": 0.2, "group": "大"}]))
    return Instance(machines, jobs, transport, name=draw(NAMES), meta=meta)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(instances())
def test_any_instance_reads_back(tmp_path_factory, instance):
    path = tmp_path_factory.getbasetemp() / "template.xlsx"
    write_workbook(instance, path)
    assert read_tables(path) == instance


@st.composite
def real_shops(draw):
    """Any mix of aims, setups, calendars and floors, under awkward names and with labels."""
    shop = random_real_shop(draw(st.integers(0, 10**6)))
    places = [*{*shop.machines, *(shop.transport.locations if shop.transport else ())}]

    def new_names(old):
        new = st.lists(NAMES, min_size=len(old), max_size=len(old), unique=True)
        return dict(zip(sorted(old), draw(new), strict=True))

    shop = renamed(shop, new_names([job.name for job in shop.jobs]), new_names(places))
    labels = {
        job.name: {
            "product": draw(NAMES),
            "quantity": draw(TIMES),
            "steps": [draw(NAMES) for _ in job.operations],
        }
        for job in shop.jobs
    }
    meta = draw(st.sampled_from([{}, {"orders": labels}, {"orders": 7, "unit": "h"}]))
    return replace(shop, meta=meta)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(real_shops())
def test_any_real_shop_reads_back(tmp_path_factory, shop):
    path = tmp_path_factory.getbasetemp() / "real.xlsx"
    write_workbook(shop, path)
    copy = read_tables(path)
    assert losses(shop, copy) == []
    assert (copy.name, copy.machines, copy.meta) == (shop.name, shop.machines, shop.meta)


@pytest.mark.parametrize("unit", ["s", "min", "h", None])
def test_moments_that_no_date_can_hold_stay_numbers(tmp_path, unit):
    shop = Instance(
        ["Saw"],
        [Job("A", [{"Saw": 1}], 46450, due=-0.000001), Job("B", [{"Saw": 1}], 0.000001, due=46450)],
        clock=unit and {"start": "2027-03-01", "unit": unit},
        calendars=[{"closed": [(-3, 0.000007)]}],
        floor={"now": 0.000001},
    )
    write_workbook(shop, tmp_path / "shop.xlsx")
    assert read_tables(tmp_path / "shop.xlsx") == shop


def test_labels_stand_in_columns_and_only_a_real_shop_is_format_2(tmp_path):
    labels = {"A": {"product": "=Pin", "quantity": 5, "steps": ["10"]}}
    plain = Instance(["Saw"], [Job("A", [{"Saw": 1}])], meta={"orders": labels, "unit": "h"})
    for version, shop in enumerate((plain, replace(plain, objective="flow-time")), 1):
        write_workbook(shop, tmp_path / "shop.xlsx")
        book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
        assert [*book["Routing"].values][1] == ("A", 1, "Saw", 1, None, "=Pin", 5, "10")
        assert book["Routing"]["F2"].data_type == "s"
        assert [row[:2] for row in book["Settings"].values][-1] == ("format", version)
        assert read_tables(tmp_path / "shop.xlsx") == shop


@pytest.mark.parametrize("case", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_case_reads_back(tmp_path, case):
    write_workbook(read(case), tmp_path / "shop.xlsx")
    assert read_tables(tmp_path / "shop.xlsx") == read(case)


def test_a_template_takes_a_new_job_on_a_new_machine(tmp_path):
    path = tmp_path / "shop.xlsx"
    write_workbook(Instance(["Idle", "Saw"], [Job("A", [{"Saw": 1}])]), path)
    book = openpyxl.load_workbook(path)
    book["Routing"].append(["B", 1, "Mill", 2])
    book.save(path)
    jobs = [Job("A", [{"Saw": 1}]), Job("B", [{"Mill": 2}])]
    assert read_tables(path) == Instance(["Idle", "Saw", "Mill"], jobs)


def test_a_workbook_of_format_1_opens_whole():
    assert read_tables(CASES.parent / "stored/format-1/shop.xlsx") == Instance(
        ["saw", "Idle", "Saw"],
        [Job("=A", [{"Saw": 3}, {"saw": 0.5, "Saw": 2}], release=5)],
        Transport(
            ["Dock", "Saw", "saw"],
            [[0, 2, 4], [3, 0, 2], [5, 6, 0]],
            [[0, 1, 2], [1, 0, 1], [2, 1, 0]],
            vehicles=2,
            station="Dock",
            start="Saw",
            return_to_station=True,
        ),
        name="stored",
        meta={"pror": 0.2},
    )


def test_a_workbook_of_format_2_opens_whole():
    stored = CASES.parent / "stored/format-2"
    assert losses(read(stored / "instance.yaml"), read_tables(stored / "shop.xlsx")) == []
