"""Which sheets of a workbook are read, and routings that take two of them."""

import pytest
from openpyxl.styles import Font

from jsmh import read
from tests.formats.tables.routes import routes_of
from tests.formats.tables.shop import CASES, grid, read_book, refusal, workbook

ROUTES = "J1: M2 14 > M1 9; J2: M1 8 > M2 17"


def book(**sheets):
    rows = {name: grid(text.replace(" / ", "\n")) for name, text in sheets.items()}
    return workbook(**{"Routing": None, "Travel": None, "Settings": None, **rows})


@pytest.mark.parametrize(
    ("sequences", "times"),
    [
        ("2,1 / 1,2", "14,9 / 8,17"),
        ("1,0 / 0,1", "14,9 / 8,17"),
        ("J1,M2,M1 / J2,M1,M2", "J1,14,9 / J2,8,17"),
        ("O1,O2 / 2,1 / 1,2", "O1,O2 / 14,9 / 8,17"),
        (",1,2 / J1,2,1 / J2,1,2", ",1,2 / J2,8,17 / J1,14,9"),
        ("Job,1,2 / J1,2,1 / J2,1,2", "Job,1,2 / J1,14,9 / J2,8,17"),
        ("Job,O1,O2 / J1,2,1 / J2,1,2", "Week 9 / Job,O1,O2,Total / J1,14,9,23 / J2,8,17,25"),
        ("Job,O1,O2 / J1,2,1 / J2,1,2", "Job,M1,M2 / J1,9,14 / J2,8,17"),
        ("Job,O1,O2,O3 / J1,2,1,- / J2,1,2,", "Job,O1,O2,O3 / J1,14,9,0 / J2,8,17,"),
        ("Job,O1,O2 / J1,2,1 / J2,1,2", "Job,O2,O1 / J1,9,14 / J2,17,8"),
        (",J1,J2 / O1,2,1 / O2,1,2", ",J1,J2 / O1,14,8 / O2,9,17"),
    ],
)
def test_sequences_beside_times(tmp_path, sequences, times):
    shop = read_book(tmp_path, book(Processing_times=times, Machine_order=sequences))
    assert routes_of(shop) == ROUTES


@pytest.mark.parametrize(
    ("sequences", "times", "message"),
    [
        ("J1,2,1 / J2,1,2", "J1,14,9", "sheet 'Times': 'J2' is in sheet 'Machines', but not here"),
        ("J1,2,1 / J2,1,2", "J1,14,9 / J2,8,", "sheet 'Times', cell C2: the time is missing"),
        ("J1,2,1 / J1,1,2", "J1,14,9", "the job 'J1' is listed twice"),
        ("J1,2,1 / J2,1,two", "J1,14,9 / J2,8,17", "C2: expected a machine's number, not 'two'"),
        ("J1,2,1", "J1,14,9,3", "3 columns of times, for 2 of machines"),
        ("Job,M1,M2 / J1,2,1", "Job,M1,M2 / J1,14,9", "listed by step or by machine"),
    ],
)
def test_faults_of_sequences_beside_times(tmp_path, sequences, times, message):
    assert message in refusal(read_book, tmp_path, book(Machines=sequences, Times=times))


OLD, NEW = "job,machine,time / A,Saw,4", "job,machine,time / A,Saw,40"


@pytest.mark.parametrize(
    ("hidden", "visible", "routes", "warning"),
    [
        ("Sheet1", "Sheet2", "A: Saw 40", "sheets that are not read: 'Sheet1'"),
        ("Routing", "Routings", "A: Saw 40", "sheets that are not read: 'Routing'"),
        ("Routing", "Report", "A: Saw 4", "read though they are hidden: 'Routing'"),
    ],
)
def test_a_hidden_sheet_gives_way_or_is_named(tmp_path, caplog, hidden, visible, routes, warning):
    sheets = book(**{visible: NEW, hidden: OLD})
    sheets[hidden].sheet_state = "hidden"
    assert routes_of(read_book(tmp_path, sheets)) == routes
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("text", "merged", "routes"),
    [
        ("job,op,Machines, / ,,M1,M2 / A,1,4,6", "A1:A2 B1:B2 C1:D1", "A: M1 4|M2 6"),
        ("job,op,Machine, / ,,1,2 / A,1,4,6", "A1:A2 B1:B2 C1:D1", "A: Machine 1 4|Machine 2 6"),
        (
            "job,qty,machine,Time (min), / ,,,Each,Total / A,5,Saw,2,13",
            "A1:A2 B1:B2 C1:C2 D1:E1",
            "A: Saw 13",
        ),
        ("job,op,machine,time / A,1,Saw,4 / ,,Laser,", "A2:A3 B2:B3 D2:D3", "A: Saw 4|Laser 4"),
        ("job,machine,time / A,Saw,4 / ,Mill,5", "A2:A3", "A: Saw 4 > Mill 5"),
    ],
)
def test_merged_headings_and_cells(tmp_path, text, merged, routes):
    sheets = book(Routing=text)
    for cells in merged.split():
        sheets["Routing"].merge_cells(cells)
    assert routes_of(read_book(tmp_path, sheets)) == routes


def test_a_number_format_may_say_per_piece(tmp_path):
    sheets = book(Routing="job,qty,machine,time / A,5,Saw,2")
    sheets["Routing"]["D2"].number_format = '0.0 "min/pc"'
    assert routes_of(read_book(tmp_path, sheets)) == "A: Saw 10"


@pytest.mark.parametrize("ending", ["xls", "ods"])
@pytest.mark.parametrize(
    ("name", "routes", "doubts"),
    [
        ("merged-rows", "Shaft: Saw 4 > Lathe 12", []),
        ("error-cell", "A: Saw 4; B: Saw 5", ["an error such as #DIV/0!"]),
        ("prefix-in-number-format", "1: Saw 4 > Mill 5", ["whose format adds text"]),
    ],
)
def test_what_an_xls_or_ods_file_hides_is_said(caplog, ending, name, routes, doubts):
    assert routes_of(read(CASES / f"other-workbooks/{name}.{ending}")) == routes
    said = [message for message in caplog.messages if "save it as .xlsx" in message]
    assert all(doubt in message for doubt, message in zip(doubts, said, strict=True))


def test_hidden_and_struck_rows_are_read_with_a_warning(tmp_path, caplog):
    made = book(Routing="job,machine,time / A,Saw,1 / B,Saw,2 / C,Saw,3 / D,Saw,4")
    sheet = made["Routing"]
    sheet["A2"].font, sheet["A3"].font = Font(bold=True), Font(strike=True)
    sheet.row_dimensions[4].hidden = sheet.row_dimensions[5].hidden = True
    assert routes_of(read_book(tmp_path, made)) == "A: Saw 1; B: Saw 2; C: Saw 3; D: Saw 4"
    assert "struck through are read like any other (row 3)" in caplog.text
    assert "hidden are read like any other (row 4 and 1 more)" in caplog.text
