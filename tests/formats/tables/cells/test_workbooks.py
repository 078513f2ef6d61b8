"""Workbooks as people build them."""

import re
from datetime import date, time, timedelta

import pytest

from jsmh.formats.tables import read_tables
from tests.formats.tables.shop import (
    CASES,
    ROUTING,
    TRAVEL,
    grid,
    parts_of,
    read_book,
    refusal,
    same_shop,
    save_parts,
    workbook,
)


def with_cell(name, value, number_format=None):
    book = workbook()
    book["Routing"][name] = value
    if number_format:
        book["Routing"][name].number_format = number_format
    return book


def routing_with_times(convert):
    header, *rows = grid(ROUTING)
    return [header, *([*row[:3], convert(row[3])] for row in rows)]


FORMS = {
    "clean": {},
    "job filled once": {"Routing": grid(re.sub(r"\w+(,[23],)", r"\1", ROUTING))},
    "numbers as text": {"Routing": [line.split(",") for line in ROUTING.splitlines()]},
    "text with decimal commas": {"Routing": routing_with_times(lambda t: str(t).replace(".", ","))},
    "elapsed durations": {"Routing": routing_with_times(lambda t: timedelta(minutes=t))},
    "clock durations": {"Routing": routing_with_times(lambda t: time(0, int(t), int(t % 1 * 60)))},
    "titles and margins": {
        "Routing": [["Week 9"], [], *([None, *row] for row in grid(ROUTING))],
        "Travel": [["Drives"], [], *([None, *row] for row in grid(TRAVEL))],
        "Settings": [["Fleet"], ["Key", "Value"], ["Station:", " dock ", "a note"], ["start"]],
    },
    "routing on Sheet1": {"Routing": None, "Notes": [["hello"]], "Sheet1": grid(ROUTING)},
    "empty optional sheet": {"Empty_travel": []},
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, form):
    assert read_book(tmp_path, workbook(**FORMS[form])) == same_shop()


def test_sheet_names_in_any_case(tmp_path):
    renamed = {'"Routing"': '"ROUTING "', '"Travel"': '"travel times"', '"Settings"': '"settings"'}
    assert read_book(tmp_path, workbook(), renamed) == same_shop()


def test_merged_jobs_and_steps(tmp_path):
    book = workbook()
    for cells in ("A2:A4", "A5:A8", "B6:B7", "A9:A11"):
        book["Routing"].merge_cells(cells)
    assert read_book(tmp_path, book) == same_shop()


def test_a_formula_gives_its_stored_value(tmp_path):
    stored = {"25/2</f>": "25/2</f><v>12.5</v>"}
    assert read_book(tmp_path, with_cell("D3", "=25/2"), stored) == same_shop()


def test_a_formula_with_endless_decimals_is_rounded_aloud(tmp_path, caplog):
    stored = {"10/3</f>": "10/3</f><v>3.3333333333333335</v>"}
    shop = read_book(tmp_path, with_cell("D2", "=10/3"), stored)
    assert shop.jobs[0].operations[0] == {"Saw": 3.333333}
    assert "cell D2: this time, and any like it, is rounded" in caplog.text


def test_a_zero_that_stands_in_for_a_formulas_value_is_refused(tmp_path):
    stored = {"25/2</f>": "25/2</f><v>0</v>"}
    assert "no stored value" in refusal(read_book, tmp_path, with_cell("D3", "=25/2"), stored)


def test_unreadable_cells_do_no_harm_in_other_columns(tmp_path):
    book = with_cell("F2", "=D2*2")
    book["Routing"]["G2"] = date(2026, 1, 5)
    assert read_book(tmp_path, book) == same_shop()


def test_shared_strings_with_runs_and_pronunciation(tmp_path):
    parts = parts_of(workbook())
    sheet, links = "xl/worksheets/sheet1.xml", "xl/_rels/workbook.xml.rels"
    parts[sheet] = parts[sheet].replace(b'"inlineStr"><is><t>Gear</t></is>', b'"s"><v>0</v>')
    parts["xl/words.xml"] = (
        b"<sst><si><r><t>Ge</t></r><r><t>ar</t></r><rPh><t>x</t></rPh></si></sst>"
    )
    link = b'<Relationship Id="s" Type="a/sharedStrings" Target="words.xml"/></Relationships>'
    parts[links] = parts[links].replace(b"</Relationships>", link)
    assert b'"s"><v>0' in parts[sheet]
    assert read_tables(save_parts(parts, tmp_path / "shop.xlsx")) == same_shop()


def test_a_number_keeps_the_zeros_that_its_format_shows(tmp_path):
    book = workbook(Routing=[["job", "machine", "time"], [7, "Saw", 1], [1001, "Saw", 1]])
    book["Routing"]["A2"].number_format = "000"
    assert [job.name for job in read_book(tmp_path, book).jobs] == ["007", "1001"]


def test_a_unit_in_the_number_format_counts(tmp_path):
    book = with_cell("D3", 750, '0" s"')
    book["Routing"]["D1"] = "Time (min)"
    book["Travel"]["A1"] = "(min)"
    assert read_book(tmp_path, book) == same_shop()


@pytest.mark.parametrize(
    ("value", "number_format", "message"),
    [
        ("=25/2", None, "the formula has no stored value"),
        ("#DIV/0!", None, "the cell holds the error #DIV/0!"),
        (date(2026, 5, 12), None, "the cell holds a date"),
        (4, "h:mm", "the cell's format hides whole days"),
        (True, None, "'TRUE' is not a number"),
    ],
)
def test_faults_name_the_sheet_and_cell(tmp_path, value, number_format, message):
    found = refusal(read_book, tmp_path, with_cell("D3", value, number_format))
    assert f"shop.xlsx: sheet 'Routing', cell D3: {message}" in found


SETTINGS = [["Vehicles", 3], ["station", "Dock"], ["start", "Mill"], ["Return to station", True]]


def test_settings(tmp_path):
    transport = read_book(tmp_path, workbook(Settings=SETTINGS)).transport
    assert (transport.vehicles, transport.station) == (3, "Dock")
    assert (transport.start, transport.return_to_station) == ("Mill", True)


def test_flags_override_the_workbook(tmp_path):
    book = workbook(Settings=SETTINGS, Travel=grid(TRAVEL.replace("2.5", "9")))
    flags = {"vehicles": 2, "station": "Saw", "travel": CASES / "tables/travel.csv"}
    transport = read_book(tmp_path, book, **flags).transport
    assert (transport.vehicles, transport.station, transport.start) == (2, "Saw", "Mill")
    assert transport.loaded == same_shop().transport.loaded


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Settings": [["vehicels", 2]]}, "unknown setting 'vehicels' (did you mean 'vehicles'?)"),
        ({"Settings": [["vehicles", 1.5]]}, "cell B1: vehicles: expected a whole number"),
        ({"Settings": [["vehicles", 1], ["Vehicles", 2]]}, "B2: vehicles is already set in B1"),
        ({"Settings": [["vehicles: 2"]]}, "cell A1: a key and its value need a cell each"),
        ({"Settings": [["station", "Dok"]]}, "'Dok' has no travel times (did you mean 'Dock'?)"),
        ({"Settings": [["return_to_station", "yes"]]}, "there is no station to return to"),
        ({"Settings": [["return_to_station", "maybe"]]}, "expected yes or no, not 'maybe'"),
        ({"Settings": [["meta", "[" * 5000]]}, "meta: expected JSON"),
        ({"Settings": [["format", 3]]}, "format 3 is newer"),
        ({"Travel": None}, "sheet 'Settings', cell B1: station: there are no travel times"),
        ({"Travel": None, "Travle": grid(TRAVEL)}, "sheet 'Travle' (did you mean 'Travel'?)"),
        ({"Travel_times": grid(TRAVEL)}, "both 'Travel' and 'Travel times' could be"),
        ({"Routing": None, "A": grid(ROUTING), "B": grid(ROUTING)}, "there is no sheet 'Routing'"),
    ],
)
def test_faults_of_sheets_and_settings(tmp_path, sheets, message):
    assert message in refusal(read_book, tmp_path, workbook(**sheets))


def test_sheets_left_aside_are_named(tmp_path, caplog):
    assert read_book(tmp_path, workbook(**{"Travel (2)": [["old"]]})) == same_shop()
    assert "sheets that are not read: 'Travel (2)'" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "not an xlsx workbook"), (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged or has a password")],
)
def test_other_files_are_told_apart(tmp_path, content, message):
    (tmp_path / "shop.xlsx").write_bytes(content)
    assert message in refusal(read_tables, tmp_path / "shop.xlsx")
