"""Dates as spreadsheets store them and as people type them."""

from datetime import date, datetime, time

import pytest

from tests.formats.tables.orders.book import DAY, START, from_files, from_sheets
from tests.formats.tables.shop import refusal, text


def rows(heading, *dues):
    orders = ([f"J{number}", "Shaft", 1, due] for number, due in enumerate(dues))
    return [["Order", "Product", "Quantity", heading], *orders]


def typed(folder, *dues, heading="Due", **flags):
    shop = from_files(folder, orders=text(rows(heading, *dues)), **flags)
    return [str(shop.clock.datetime_at(job.due))[:16] for job in shop.jobs]


def stored(folder, *dues, heading="Due", **flags):
    shop = from_sheets(folder, {"Orders": rows(heading, *dues)}, plan_start=START, **flags)
    return [job.due for job in shop.jobs]


def test_every_spelling_of_one_moment(tmp_path):
    spellings = [
        "2027-03-15 14:30",
    ]
    assert typed(tmp_path, *spellings) == ["2027-03-15 14:30"] * len(spellings)


def test_a_date_alone_is_due_at_the_end_of_its_day(tmp_path):
    dues = typed(tmp_path, "2027-03-02", "2 March 2027", "20270302", "2027-03-02 24:00")
    assert dues == ["2027-03-03 00:00"] * 4


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)], ids=str)
def test_a_stored_date_is_a_date_alone_unless_its_format_shows_the_time(tmp_path, epoch):
    dues = date(2027, 3, 2), datetime(2027, 3, 2), datetime(2027, 3, 1, 8, 20)
    assert stored(tmp_path, *dues, epoch=epoch) == [2 * DAY - 360, DAY - 360, 140]


@pytest.mark.parametrize(
    ("heading", "beside", "expected"),
    [
        ("Due", ["13/03/2027"], "2027-03-04"),
        ("Due", ["03/13/2027"], "2027-04-03"),
        ("Due", ["Thu 04/03/2027"], "2027-03-04"),
        ("Due (dd/mm/yyyy)", [], "2027-03-04"),
        ("Due (MM/DD/YYYY)", [], "2027-04-03"),
    ],
)
def test_another_date_or_the_heading_settles_day_and_month(tmp_path, heading, beside, expected):
    assert typed(tmp_path, "04/03/2027 09:00", *beside, heading=heading)[0] == f"{expected} 09:00"


def test_another_sheet_settles_day_and_month(tmp_path):
    sheets = {"Orders": rows("Due", "02/03/2027 06:00"), "Holidays": [["Date"], ["26/03/2027"]]}
    assert from_sheets(tmp_path, sheets, plan_start=START).jobs[0].due == DAY


@pytest.mark.parametrize(
    ("dues", "message"),
    [
        (["04/03/2027"], "cell D2: day and month could be swapped in '04/03/2027'"),
        (["04.03.2027"], "type 2027-03-04 or 2027-04-03"),
        (["04/03/2027", "13/03/2027", "03/13/2027"], "the other dates do not settle it"),
        (["04/03/2027", "13.03.2027"], "the other dates do not settle it"),
        (["2027-02-30"], "there is no such day"),
        (["Tue 2027-03-01"], "there is no such day"),
        (["4 March"], "not a date with its year"),
        (["04.03."], "not a date with its year"),
        (["ASAP"], "'ASAP' is not a date"),
        (["2027-03-04T06:00Z"], "has a time zone"),
        (["2027-03-04 25:00"], "'25:00' is not a time of day"),
        (["9999-12-31"], "100 years or more"),
        (["2027-03-04", "5"], "cell D3: 5 stands among dates"),
        (["56450"], "56450 may be a date that has lost its format"),
    ],
)
def test_a_doubtful_date_is_refused(tmp_path, dues, message):
    assert message in refusal(typed, tmp_path, *dues)


def test_dates_that_the_spreadsheet_swapped_are_refused(tmp_path):
    # 02/03/2027 and 15/03/2027, typed into a spreadsheet that expects the month first.
    assert "swapped day and month" in refusal(stored, tmp_path, date(2027, 2, 3), "15/03/2027")


def test_a_number_near_the_plan_start_is_a_date_unless_it_has_a_unit(tmp_path, caplog):
    assert stored(tmp_path, 46448.5, heading="Due date") == [DAY + 360]
    assert "lost their format" not in caplog.text
    assert stored(tmp_path, 46448.5) == [DAY + 360]
    assert "lost their format" in caplog.text
    assert stored(tmp_path, 46448.5, -30, heading="Due (min)") == [46448.5, -30]
    assert "lost its format" in refusal(stored, tmp_path, 46448.5 - 1462, heading="Due date")
    assert "has no year" in refusal(typed, tmp_path, "04.03", heading="Due date")


def test_a_time_of_day_is_on_the_first_day_or_on_the_date_beside_it(tmp_path, caplog):
    assert stored(tmp_path, time(14)) == [480]
    assert "a time of day alone is read as on 2027-03-01" in caplog.text
    orders = "Order,Product,Qty,Due date,Due time\nA,Shaft,1,2027-03-02,2 pm\nB,Shaft,1,2027-03-02,"
    assert [job.due for job in from_files(tmp_path, orders=orders).jobs] == [DAY + 480, 2520]


def test_a_table_in_hours_counts_in_minutes_once_it_has_dates(tmp_path):
    routing = "Job,Machine,Time (h),Due\nA,Saw,1.5,2027-03-01 08:20\nA,Mill,1,\n"
    travel = "From,Saw,Mill\nSaw,0,0.25\nMill,0.25,0\n"
    shop = from_files(tmp_path, routing, orders=None, travel=travel)
    assert (shop.clock.unit, shop.jobs[0].due) == ("min", 140)
    assert (shop.jobs[0].operations[0], shop.transport.loaded_time("Saw", "Mill")) == (
        {"Saw": 90},
        15,
    )


@pytest.mark.parametrize("heading", ["Time", "Time (days)"])
def test_a_plan_start_needs_a_unit(tmp_path, heading):
    message = refusal(from_files, tmp_path, f"Job,Machine,{heading}\nA,Saw,1\n", orders=None)
    assert "a plan start needs the unit s, min or h" in message


def test_the_flag_moves_the_start_and_leaves_the_dates(tmp_path):
    sheets = {
        "Orders": rows("Due", datetime(2027, 3, 1, 9)),
        "Settings": [["Plan start", "1 March 2027 6:00"], ["Objective", "Late jobs"]],
    }
    shop = from_sheets(tmp_path, sheets)
    assert (shop.objective, shop.jobs[0].due) == ("late-jobs", 180)
    shop = from_sheets(tmp_path, sheets, plan_start="2027-03-01 08:00", objective="tardiness")
    assert (shop.objective, shop.jobs[0].due) == ("tardiness", 60)
