"""The plan of a shop with dates, setups and labels, and reading a plan back from its workbook."""

from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

from jsmh import InputError, Instance, Job, read_schedule, replan, solve, write, write_schedule
from tests.commands import read_rows
from tests.random_shops import random_shop
from tests.replanning.cell import down, plan, shop, with_job

LABELS = {
    "orders": {
        "Shaft": {"product": "S-40", "quantity": 12, "steps": [10, 20]},
        "Gear": {"product": "=G1", "quantity": 5, "steps": ["10", "10a"]},
    },
    "unread": ["columns that are not read: 'Customer'"],
}


def at(hour, minute, day=1):
    return datetime(2027, 3, day, hour, minute)


def written(instance, path, result=None):
    write_schedule(instance, result or plan(instance), path)
    return openpyxl.load_workbook(path)


def rows(sheet):
    """Return the rows below the title, without the empty cells at their ends."""
    listed = [list(row) for row in sheet.iter_rows(min_row=2, values_only=True)]
    for row in listed:
        while row and row[-1] is None:
            row.pop()
    return listed


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """Gear is 5 minutes late."""
    instance = replace(with_job("Gear", due=150), meta=LABELS)
    return written(instance, tmp_path_factory.mktemp("plan") / "plan.xlsx")


def test_it_opens_on_the_orders_with_the_late_ones_first(book):
    assert [row[:6] for row in rows(book.active)] == [
        ["Order", "Product", "Quantity", "Due", "Complete", "Late by (min)"],
        ["Gear", "=G1", 5, at(8, 30), at(8, 35), 5],
        ["Shaft", "S-40", 12, at(7, 50), at(7, 40), None],
    ]


def test_a_list_has_setups_as_rows_and_the_routings_own_steps(book):
    assert rows(book["Lathe"])[1:] == [
        ["setup", "Shaft", "S-40", 12, None, None, 20, at(6, 0), at(6, 10), 10],
        ["operation", "Shaft", "S-40", 12, "Saw", None, 20, at(6, 40), at(7, 40), 60],
        ["setup", "Gear", "=G1", 5, None, None, "10a", at(7, 40), at(7, 55), 15],
        ["operation", "Gear", "=G1", 5, "Saw", None, "10a", at(7, 55), at(8, 35), 40],
    ]


def test_the_summary_divides_each_machines_time_and_names_what_was_not_read(book):
    summary = {row[0]: row[2:] for row in rows(book["Summary"]) if row}
    # Two tasks, 100 working, 25 in setups, never closed, idle from 10 to 40, and Gear waiting.
    assert summary["Lathe"] == [2, 100, 25, None, 0, 30, pytest.approx(125 / 155), 1]
    assert LABELS["unread"][0] in summary


def test_labels_stay_text(book):
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}


def test_an_order_due_at_the_end_of_a_day_shows_that_day(tmp_path):
    book = written(with_job("Gear", due="2027-03-02"), tmp_path / "plan.xlsx")
    cell = book["Orders"]["B4"]
    assert (cell.value.date(), cell.number_format) == (date(2027, 3, 2), "ddd yyyy-mm-dd")


def test_a_longer_plan_is_broken_by_day(tmp_path):
    book = written(down("Lathe", 100, 1440), tmp_path / "plan.xlsx")
    firsts = [row[0] for row in rows(book["Lathe"])[1:]]
    assert firsts == [
        "Mon 2027-03-01",
        "setup",
        "operation",
        "Tue 2027-03-02",
        "setup",
        "operation",
    ]


def test_without_a_clock_the_unit_is_named(tmp_path):
    book = written(shop(clock=None, meta={"unit": "h"}), tmp_path / "plan.xlsx")
    assert rows(book["Saw"])[0][-3:] == ["Start (h)", "End (h)", "Time (h)"]
    plain = Instance(["Saw"], [Job("A", [{"Saw": 2}])], meta={"unit": "h"})
    book = written(plain, tmp_path / "plan.xlsx", solve(plain, "heuristic"))
    assert book["Saw"]["A1"].value == "Saw (times in h)"


def test_the_csv_has_dates_setups_and_labels(tmp_path):
    write_schedule(shop(meta=LABELS), plan(), tmp_path / "plan.csv")
    setup = [row for row in read_rows(tmp_path / "plan.csv") if row["activity"] == "setup"][-1]
    assert list(setup.values()) == [
        *("Lathe", "setup", "Gear", "10a", "steel", "brass"),
        *("2027-03-01 07:40", "2027-03-01 07:55", "15", "min", "'=G1", "5"),
    ]


def test_a_new_plan_has_a_sheet_of_changes_and_marks_them_in_the_lists(tmp_path):
    instance = down("Lathe", 70, 400)
    new = replan(instance, plan(), 70, iterations=20_000)
    book = written(instance, tmp_path / "new.xlsx", new)
    changes = rows(book["Changes"])
    assert changes[1:4] == [["as planned", 0], ["as patched", 645], ["as replanned", 355]]
    assert ["Gear", "newly late", at(8, 40), at(9, 15), 35] in changes
    assert changes[-1] == ["Gear", "machine", at(7, 55), at(7, 15), 2, "Lathe", "Mill"]
    assert rows(book["Mill"])[-1][-1] == "moved"
    assert read_schedule(tmp_path / "new.xlsx") == new.schedule


@pytest.mark.parametrize("seed", range(10))
def test_a_plain_shops_plan_is_read_back_from_its_lists(tmp_path, seed):
    instance = random_shop(seed)
    result = solve(instance, "heuristic")
    write_schedule(instance, result, tmp_path / "plan.xlsx")
    back = read_schedule(tmp_path / "plan.xlsx")
    assert set(back.operations) == set(result.schedule.operations)
    assert replace(back, operations=()) == replace(result.schedule, operations=())


@pytest.mark.parametrize(("cell", "value", "warned"), [("K3", "ok", False), ("F3", at(7, 0), True)])
def test_an_edited_time_is_pointed_out_and_a_note_is_not(tmp_path, caplog, cell, value, warned):
    book = written(shop(), path := tmp_path / "plan.xlsx")
    book["Saw"][cell] = value
    book.save(path)
    assert read_schedule(path) == plan().schedule
    assert ("edited in the lists of Saw" in caplog.text) == warned


def test_a_damaged_record_is_refused(tmp_path):
    book = written(shop(), path := tmp_path / "plan.xlsx")
    book["jsmh record"]["A2"] = book["jsmh record"]["A2"].value[:-20]
    book.save(path)
    with pytest.raises(InputError, match="sheet 'jsmh record': it is damaged"):
        read_schedule(path)


def test_a_shops_workbook_is_no_plan(tmp_path):
    write(Instance(["Saw"], [Job("A", [{"Saw": 2}])]), tmp_path / "shop.xlsx")
    with pytest.raises(InputError, match="no plan that jsmh wrote"):
        read_schedule(tmp_path / "shop.xlsx")
