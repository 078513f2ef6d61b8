"""The lists for the shop floor."""

import csv

import openpyxl
import pytest

from jsmh import Instance, Job, Operation, Result, Schedule, Transport, Trip, check
from jsmh.formats.tables import write_plan
from jsmh.formats.tables.writers.xlsx_writer import sheet_names


def write(path, job="A", saw="Saw"):
    """One job, fetched from the dock by a vehicle that starts at the saw, and brought back."""
    loaded, empty = [[0, 2], [2, 0]], [[0, 0.1], [0.1, 0]]
    transport = Transport(
        ["Dock", saw], loaded, empty, vehicles=2, station="Dock", start=saw, return_to_station=True
    )
    instance = Instance([saw, "Idle"], [Job(job, [{saw: 0.2}], release=1)], transport)
    trips = [Trip(job, 1, 1, "Dock", saw, 1, 3), Trip(job, 2, 1, saw, "Dock", 3.2, 5.2)]
    schedule = Schedule([Operation(job, 1, saw, 3, 3.2)], trips, 5.2)
    assert not check(instance, schedule)
    result = Result(
        instance="shop",
        solver="search",
        seed=0,
        status="optimal",
        schedule=schedule,
        lower_bound=5.2,
        runtime_s=0,
    )
    write_plan(instance, result, path)
    return path


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return openpyxl.load_workbook(write(tmp_path_factory.mktemp("plan") / "plan.xlsx"))


def below_headings(sheet):
    return list(sheet.iter_rows(min_row=3, values_only=True))


def test_every_machine_and_vehicle_has_a_sheet_even_if_idle(book):
    assert book.sheetnames == ["Summary", "Jobs", "Saw", "Idle", "Vehicle 1", "Vehicle 2"]


def test_a_machine_is_told_where_each_job_comes_from_and_goes(book):
    assert below_headings(book["Saw"]) == [("A", "Dock", "Dock", 1, 3, 3.2, 0.2)]


def test_a_vehicle_is_told_of_empty_drives_too(book):
    assert below_headings(book["Vehicle 1"]) == [
        ("empty", "A", "Saw", "Dock", 1, 0, 0.1, 0.1),
        ("loaded", "A", "Dock", "Saw", 1, 1, 3, 2),
        ("loaded", "A", "Saw", "Dock", 2, 3.2, 5.2, 2),
    ]


def test_a_job_is_complete_when_it_is_back(book):
    # Released at 1, then 2 + 0.2 + 2 with no wait.
    assert below_headings(book["Jobs"]) == [("A", 1, 1, 5.2, 0.2, 4, 0)]


def test_the_summary_has_the_makespan_and_each_use(book):
    rows = {row[0]: row[1:] for row in book["Summary"].values}
    assert rows["Makespan"][0] == 5.2
    assert rows["Vehicle 1"] == ("Vehicle 1", 2, 4.1, pytest.approx(4.1 / 5.2), 0.1)


def test_the_csv_is_one_flat_table(tmp_path):
    assert write(tmp_path / "plan.csv").read_text(encoding="utf-8").splitlines() == [
        "resource,activity,job,step,from,to,start,end,time",
        "Saw,operation,A,1,Dock,Dock,3,3.2,0.2",
        "Vehicle 1,empty drive,A,1,Saw,Dock,0,0.1,0.1",
        "Vehicle 1,loaded drive,A,1,Dock,Saw,1,3,2",
        "Vehicle 1,loaded drive,A,2,Saw,Dock,3.2,5.2,2",
    ]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", "#N/A"])
def test_names_stay_text_in_a_workbook(tmp_path, name):
    book = openpyxl.load_workbook(write(tmp_path / "plan.xlsx", job=name, saw=name))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert book["Jobs"]["A3"].value == name


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1"])
def test_names_stay_text_in_a_csv(tmp_path, name):
    with write(tmp_path / "plan.csv", job=name).open(encoding="utf-8", newline="") as file:
        assert {row["job"] for row in csv.DictReader(file)} == {f"'{name}"}


def test_a_csv_with_chinese_has_the_mark_that_excel_needs(tmp_path):
    assert write(tmp_path / "plan.csv", job="轴").read_bytes().startswith(b"\xef\xbb\xbf")


def test_sheet_names_are_legal_and_distinct():
    wishes = ["Summary", "summary", "a/b", "a:b", "'", "History", "x" * 40, "x" * 41, "😀" * 20]
    assert sheet_names(wishes) == [
        *("Summary", "summary (2)", "a-b", "a-b (2)", "-", "History (2)"),
        *("x" * 31, "x" * 27 + " (2)", "😀" * 15),
    ]
