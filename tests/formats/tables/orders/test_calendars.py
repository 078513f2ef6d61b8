"""The sheets Shifts and Downtime."""

from datetime import date, time, timedelta

import pytest

from jsmh.model.calendars import calendar_of
from tests.formats.tables.orders.book import DAY, START, TRAVEL, from_files, from_sheets
from tests.formats.tables.shop import refusal


def shifts_of(shop, resource="Saw"):
    return [str(shift) for shift in calendar_of(shop.calendars, resource).shifts]


def closed(shop, resource="Saw"):
    return list(calendar_of(shop.calendars, resource).closed)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Mon - Fri,6:00,14:30", ["Mon-Fri 06:00-14:30"]),
        ("Monday to Thursday,6,2 pm", ["Mon-Thu 06:00-14:00"]),
        ("Mo-Fr,22.00,0600", ["Mon-Fri 22:00-06:00"]),
        (
            '"Mon, Wed and Sat-Sun",7h30,noon',
            [f"{d} 07:30-12:00" for d in ("Mon", "Wed", "Sat-Sun")],
        ),
        ("daily,00:00,24:00", ["Mon-Sun 00:00-24:00"]),
        ("周一至周六,8:00,17:00", ["Mon-Sat 08:00-17:00"]),
        ("Weekdays,8:00,17:00\nSat,closed,\nSun,-,-", ["Mon-Fri 08:00-17:00"]),
    ],
)
def test_shifts_as_typed(tmp_path, row, expected):
    assert shifts_of(from_files(tmp_path, shifts=f"Working days,Start,End\n{row}\n")) == expected


def test_shifts_without_days_are_on_weekdays_and_that_is_said(tmp_path, caplog):
    rows = [["Shift", "From", "To"], ["Late", time(16), timedelta(days=1)]]
    shop = from_sheets(tmp_path, {"Shifts": rows}, plan_start=START)
    assert shifts_of(shop) == ["Mon-Fri 16:00-24:00"]
    assert "shifts with no days are worked Mon-Fri" in caplog.text


def test_an_afternoon_without_pm_is_pointed_out(tmp_path, caplog):
    from_files(tmp_path, shifts="Days,From,To\nMon,8:00,5:00\n")
    assert "cell C2: this shift runs into the next day" in caplog.text


def test_rows_name_machines_vehicles_or_all(tmp_path):
    rows = 'All,Mon,6,7\n"lathe, Mill",Tue,6,7\nAGV 2,Wed,6,7\nOven,Thu,6,7\n'
    shop = from_files(tmp_path, shifts=f"Resource,Days,From,To\n{rows}", travel=TRAVEL, vehicles=2)
    days = [shifts_of(shop, resource) for resource in ("Saw", "Lathe", "Mill", 1, 2)]
    assert days == [[f"{day} 06:00-07:00"] for day in ("Mon", "Tue", "Tue", "Mon", "Wed")]


def test_a_smaller_fleet_passes_over_the_rows_of_the_vehicles_that_go(tmp_path, caplog):
    sheets = {"Travel": TRAVEL, "Shifts": "Resource,Days,From,To\nvehicle 2,Wed,6,7\n"}
    shop = from_sheets(tmp_path, sheets, plan_start=START, vehicles=1)
    assert (shop.vehicles, shop.calendars) == (1, ())
    assert "the entries for vehicle 2 are passed over" in caplog.text
    message = refusal(from_sheets, tmp_path, sheets, plan_start=START)
    assert "cell A2: there is no 'vehicle 2' in a shop with a fleet of 1" in message


@pytest.mark.parametrize(
    ("shifts", "message"),
    [
        ("Days,From,To\n1-5,6,14\n", "cell A2: expected days such as Mon-Fri"),
        ("Days,From,To\nMon,6,\n", "cell C2: the time of day is missing"),
        ("Days,From,To\nMon,6.50,14\n", "may be in decimal hours"),
        ("Days,From,To\nMon,0.25,0.75\n", "cell B2: '0.25' may be in decimal hours"),
        ("Shift,From,To\nDay,6,14\nLunch break,11,12\n", "cell A3: a break would be read as"),
        ("Date,From,To\n2027-03-01,6,14\n", "the column 'Date' cannot be read"),
        ("From,To,Mon,Tue\n6,14,x,\n", "the column 'Mon' cannot be read"),
        ("Machine,From,To\nLahte,6,14\n", "'Lahte' is no machine of the routing (did you mean"),
        ("Machine,Days,From,To\n,Mon-Fri,6,14\nSaw,Fri,off,\n", "a row cannot take days away"),
    ],
)
def test_doubtful_shifts_are_refused(tmp_path, shifts, message):
    assert message in refusal(from_files, tmp_path, shifts=shifts)


@pytest.mark.parametrize(
    ("downtime", "period"),
    [
        ("From,To\n2027-03-01 08:00,2027-03-01 09:30", (120, 210)),
        ("From,To\n2027-03-01 08:00,09:30", (120, 210)),
        ("From,To\n2027-03-01 22:00,06:00", (960, DAY)),
        ("Date,From,To\n2027-03-02,06:00,07:00", (DAY, DAY + 60)),
        ("Date,Start time,End time\n2027-03-02,06:00,07:00", (DAY, DAY + 60)),
        ("Start date,Start time,End date,End time\n2027-03-01,7:00,2027-03-02,6:00", (60, DAY)),
        ("From,To\n2027-03-02,2027-03-03", (DAY - 360, 3 * DAY - 360)),
        ("From,To\n2027-03-02,", (DAY - 360, 2 * DAY - 360)),
        ("Date,Holiday\n2027-03-02,Carnival", (DAY - 360, 2 * DAY - 360)),
        ("From (h),To (h)\n1,2.5", (60, 150)),
    ],
)
def test_periods_as_typed(tmp_path, downtime, period):
    assert closed(from_files(tmp_path, downtime=downtime)) == [period]


@pytest.mark.parametrize(
    ("downtime", "message"),
    [
        ("From,To\n12:00,12:30", "cell A2: a time of day needs its date"),
        ("From,To\n2027-03-02 08:00,2027-03-01", "cell B2: the period ends at 2027-03-01"),
        ("From,To\n2027-03-02 08:00,", "cell B2: the end is missing"),
        ("Machine,From,To\nSaw,2027-03-02,", "cell C2: the end is missing"),
        ("Machine,Date,Duration (h)\nSaw,2027-03-02,4", "the end is missing"),
        ("Machine,From,To\nSaw,,2027-03-02", "cell B2: the start is missing"),
    ],
)
def test_doubtful_periods_are_refused(tmp_path, downtime, message):
    assert message in refusal(from_files, tmp_path, downtime=downtime)


def test_maintenance_and_holidays_are_both_read(tmp_path):
    sheets = {
        "Maintenance": [["Machine", "From", "To"], ["Mill", START, "2027-03-01 07:00"]],
        "Holidays 2027": [["Date"], [date(2027, 3, 2)]],
    }
    shop, holiday = from_sheets(tmp_path, sheets, plan_start=START), (DAY - 360, 2 * DAY - 360)
    assert (closed(shop, "Mill"), closed(shop, "Saw")) == ([(0, 60), holiday], [holiday])


@pytest.mark.parametrize("table", ["shifts", "downtime"])
def test_a_file_of_dates_or_shifts_asks_for_the_plan_start(tmp_path, table):
    given = {table: "From,To\n06:00,14:00\n", "plan_start": None}
    assert "add --plan-start" in refusal(from_files, tmp_path, **given)


def test_a_row_for_all_machines_gives_way_to_a_machines_own(tmp_path):
    shifts = "Resource,Days,From,To\nMill,Mon,6,14\nAll machines,Mon,6,22\n"
    setups = "Machine,From product,To product,Time\nSaw,Shaft,Bush,1\nAll machines,Shaft,Bush,9\n"
    shop = from_files(tmp_path, shifts=shifts, setups=setups)
    assert (shifts_of(shop, "Mill"), shifts_of(shop)) == (["Mon 06:00-14:00"], ["Mon 06:00-22:00"])
    assert [*map(set, (row.values() for row in shop.setups["Saw"].between.values()))] == [{1}]


def test_a_row_for_a_place_without_work_is_not_dropped_in_silence(tmp_path, caplog):
    from_files(tmp_path, shifts="Resource,Days,From,To\nOven,Thu,6,7\n", travel=TRAVEL)
    assert "'Oven' is no machine or vehicle" in caplog.text
