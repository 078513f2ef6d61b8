"""Cells that mean something else than they seem to: marks, routes, crews and statuses."""

import pytest

from jsmh import read
from tests.formats.samples import saved
from tests.formats.tables.orders.book import from_files
from tests.formats.tables.routes import routes_of
from tests.formats.tables.shop import refusal

CHOICE = "A: M1 3|M3 4 > M2 2"
ROUTES = "A: M2 4 > M1 3; B: M1 5 > M2 2"
NOT_USED = "is read as a machine that is not used"
BRACKETS = "numbers in brackets are read as the times"

TABLES = [
    ("job,Op 1,Op 2,Op 3 / A,M2 (4),M1 (3),- / B,M1(5),M2(2),", ROUTES, BRACKETS),
    ('job,Routing / A,M2 (4) -> M1 (3) / B,"M1(5), M2(2)"', ROUTES, BRACKETS),
    ("job,route / A,M1 (3)/M3 (4) > M2 (2)", CHOICE, BRACKETS),
    ('job,Step 2,Step 1 / A,M2 (2),"M1 (3), M3 (4)"', CHOICE, BRACKETS),
    ("job,route / A,X-1 (30 min) - Y (1 h)", "A: X-1 30 > Y 60", BRACKETS),
    ("job,machine,time / A,Lathe (2),5", "A: Lathe (2) 5", None),
    ("job,step,machine,time / A,II,Y,4 / A,I,X,3", "A: Y 4 > X 3", "not of their names"),
    ("job,op,machine,time / A,Second,Y,4 / A,First,X,3", "A: Y 4 > X 3", "not of their names"),
    ("job,step,machine,time / A,I,X,3 / A,II,Y,4", "A: X 3 > Y 4", None),
    ("job,op,M1,M2,M3 / A,1,3,1000,4 / A,2,,2,1000", CHOICE, f"1000 {NOT_USED}"),
    ("job,op,M1,M2 / A,1,200,1000 / A,2,5,", "A: M1 200|M2 1000 > M1 5", None),
    ("job,op,M1,M2,M3 / A,1,3,9999,4 / A,2,9999,2,9999", CHOICE, f"cell D2: 9999 {NOT_USED}"),
    ("job,op,M1,M2,M3 / A,1,3,100000.0,4 / A,2,,2,100000.0", CHOICE, f"100000 {NOT_USED}"),
    ("job,M1,M2,M3 / A,3,999,4", "A: M1 3 > M3 4", f"999 {NOT_USED}"),
    ("job,op,M1,M2 / A,1,800,999 / A,2,5,", "A: M1 800|M2 999 > M1 5", None),
    ("job,op,machine,time / A,1,M1,3 / A,1,M2,9999", "A: M1 3|M2 9999", "if it cannot run it"),
    ("job,op,machine,time / A,1,M1,3 / A,2,M2,9999", "A: M1 3 > M2 9999", None),
    ("job,M1,M2,Sequence / A,3,4,M2-M1 / B,5,2,M1-M2", ROUTES, None),
    ("job,Seq,M1,M2 / A,M2 M1,3,4 / B,M1 M2,5,2", ROUTES, None),
    (
        "job,Seq,M1,M2 / A,1,3,4 / B,2,5,2",
        "A: M1 3|M2 4; B: M1 5|M2 2",
        "read as one step",
    ),
    ("job,M1,M2,Tardiness penalty / A,3,4,2", "A: M1 3 > M2 4", "not read: 'Tardiness penalty'"),
    ("job,machine,time / A,Saw,3 / A,Saw+Bob,1", "A: Saw 3 > Saw+Bob 1", "not keep 'Saw' busy"),
    ("job,machine,time / A,X & Al,3 / A,Y & Al,1", "A: X & Al 3 > Y & Al 1", "not keep 'Al' busy"),
    ("job,machine,time / A,Saw,3 / A,Wash & dry,1", "A: Saw 3 > Wash & dry 1", None),
    ("job,machine,time / A,X,1h 30m / A,Y,2h05 / A,Z,45 min", "A: X 90 > Y 125 > Z 45", None),
    (
        "job,machine,time,status / A,X,3,Open / B,X,1,Done",
        "A: X 3; B: X 1",
        "D3: rows marked 'Done'",
    ),
]


@pytest.mark.parametrize(("table", "routes", "warning"), TABLES)
def test_routes_and_what_is_said_of_them(tmp_path, caplog, table, routes, warning):
    assert routes_of(read(saved(tmp_path, table.replace(" / ", "\n"), "shop.csv"))) == routes
    said = [message for message in caplog.messages if "has no transport" not in message]
    assert warning in "\n".join(said) if warning else not said


def test_a_cancelled_order_is_pointed_out(tmp_path, caplog):
    from_files(tmp_path, orders="Order,Product,Open qty,Status\nA,Bush,1,New\nB,Bush,2,Cancelled\n")
    assert "cell D3: rows marked 'Cancelled' are read like any other" in caplog.text


@pytest.mark.parametrize(
    ("matrix", "machine"),
    [
        ("From/To,Shaft,Bush / Shaft,0,45 / Bush,30,0", ""),
        ("Changeovers / ,Bush,Shaft / Shaft,45,- / Bush,,30", ""),
        ("From (h),Shaft,Bush / Shaft,x,0.75 / Bush,0.5,x", ""),
        ("Machine,From,Shaft,Bush / Saw,Shaft,0,45 / Saw,Bush,30,0", "Saw"),
    ],
)
def test_a_matrix_of_setups_is_the_same_as_their_list(tmp_path, caplog, matrix, machine):
    rows = f"Machine,From,To,Time\n{machine},Shaft,Bush,45\n{machine},Bush,Shaft,30\n"
    expected = from_files(tmp_path, setups=rows)
    assert from_files(tmp_path, setups=matrix.replace(" / ", "\n")).setups == expected.setups
    assert "from the row's product to the column's" in caplog.text


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ("To/From,Shaft,Bush / Shaft,0,4 / Bush,2,0", "A1: 'To/From' leaves the direction open"),
        (",Shaft,Bush / Shaft,0,4 / Bush,long,0", "cell B3"),
        (",Shaft,Bush / Shaft,0,4,5 / Bush,2,0", "D2: this time has no product"),
        (",Shaft,Bush / Shaft,0,4 / Bush,2,0 / Bush,3,0", "B4: B3 gives this setup another time"),
        ("Saw / ,Shaft,Bush / Shaft,0,4 / Bush,2,0 / Mill", "A5: this row is no part"),
        ("Machine,,Shaft,Bush / Saw,Shaft,0,4 / ,Bush,2,0", "A3: the machine is missing"),
    ],
)
def test_a_faulty_matrix_of_setups_is_refused_at_its_cell(tmp_path, matrix, cause):
    assert cause in refusal(from_files, tmp_path, setups=matrix.replace(" / ", "\n"))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("job,Op 1,Op 2 / A,Saw (3),Mill", "cell C2"),
        ("job,route / A,Saw (3) Mill (4)", "cell B2"),
        ("job,machine / A,Lathe (2)", "no column 'time'"),
        ("job,Op 1,Op 2,Note / A,Saw (3),Mill (4),Drawing (2)", "no column 'machine'"),
    ],
)
def test_brackets_that_may_hold_no_time_are_refused(tmp_path, table, cause):
    assert cause in refusal(read, saved(tmp_path, table.replace(" / ", "\n"), "shop.csv"))


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Пила"), ("cp949", "선반")])
def test_yaml_in_another_code_page_names_the_flag(tmp_path, caplog, encoding, name):
    text = f"machines: [{name}]\njobs:\n  - name: A\n    operations: [{{{name}: 3}}]\n"
    path = saved(tmp_path, text.encode(encoding), "shop.yaml")
    read(path)
    assert "--encoding" in caplog.text
    assert read(path, encoding=encoding).machines == (name,)
