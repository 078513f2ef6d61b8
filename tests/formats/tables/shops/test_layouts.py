"""Routings as planners, students, ERP exports and public repositories keep them.

A table is written with " / " between its lines. Each is read rightly in silence, or with a warning
that says what was assumed, or else it is refused.
"""

import pytest

from tests.formats.tables.routes import routes_of
from tests.formats.tables.shop import read_csv, refusal

CHOICE = "A: Saw 4|Laser 6 > Mill 5; B: Mill 3 > Saw 2|Laser 1"
CHAIN = "A: Saw 4 > Mill 5; B: Mill 3 > Saw 2"


def choice(headings, first="1", second="2"):
    rows = "A,{0},Saw,4 / A,{0},Laser,6 / A,{1},Mill,5 / B,{0},Mill,3 / B,{1},Saw,2 / B,{1},Laser,1"
    return f"{headings} / {rows.format(first, second)}"


def chain(headings, *extra):
    """The rows of CHAIN, each with one more cell after the job."""
    rows = "A,{},Saw,4 / A,{},Mill,5 / B,{},Mill,3 / B,{},Saw,2"
    return f"{headings} / {rows.format(*extra)}"


def read(folder, table):
    return read_csv(folder, table.replace(" / ", "\n"), travel=None)


def doubts(caplog):
    usual = ("has no transport", "columns that are not read")
    return [text for text in caplog.messages if not any(words in text for words in usual)]


SETTLED = [
    # Steps
    (choice("JobId,OpNo,MachineName,ProcTime"), CHOICE),
    (choice("jobID,taskID,resourceID,durationMinutes", "0", "1"), CHOICE),
    (choice("Auftragsnr.,AVO,Arbeitsplatz,Dauer", "0010", "0020"), CHOICE),
    (choice("Pièce,Étape,Machine,Durée"), CHOICE),
    (choice("job,operation,machine,time", "O9", "O10"), CHOICE),
    (choice("job,step,machine,time", "S1", "S2"), CHOICE),
    (choice("job,order,machine,time"), CHOICE),
    ("job,op,machine,time / A,A-1,Saw,4 / A,A-1,Laser,6 / A,A-2,Mill,5", CHOICE.split(";")[0]),
    ("job,Op No,Op Name,machine,time / A,20,Bore,Mill,5 / A,10,Cut,Saw,4", "A: Saw 4 > Mill 5"),
    ("job,Sequence,Operation,machine,time / A,0,10,Saw,4 / A,0,20,Mill,5", "A: Saw 4 > Mill 5"),
    ("job,Operation,op_order,machine,time / A,7,2,Mill,5 / A,9,1,Saw,4", "A: Saw 4 > Mill 5"),
    (chain("job,Description,machine,time", "Hub", "Hub", "Rim", "Rim"), CHAIN),
    (chain("job,Operators,machine,time", 1, 1, 1, 2), CHAIN),
    ("job,op,machine,time / A,Turn,Lathe,4 / A,Turn,Lathe,5", "A: Lathe 4 > Lathe 5"),
    ("job,op,machine,time / A,20 Bore,Mill,5 / A,20 Bore,Laser,6", "A: Mill 5|Laser 6"),
    ("job,step,machine,time / A,2nd,Mill,5 / A,1st,Saw,4", "A: Saw 4 > Mill 5"),
    ("JobID,OperationID,machine,time / A,1,Saw,4 / A,1,Laser,6", "A: Saw 4|Laser 6"),
    # Jobs
    (chain("Order,Part,machine,time", "Hub", "", "Hub", "hub"), CHAIN),
    ("Order,Job,machine,time / S1,A,Saw,4 / S1,B,Mill,3", "A: Saw 4; B: Mill 3"),
    ("Part,Order,machine,time / Hub,1001,Saw,4 / Hub,1002,Saw,3", "1001: Saw 4; 1002: Saw 3"),
    ("job,Machine ID,Machine name,time / A,M1,Saw,4 / A,M2,Mill,5", "A: M1 4 > M2 5"),
    ("job,op,Work centre,Machine,time / A,1,Turning,L1,4 / A,1,Turning,L2,5", "A: L1 4|L2 5"),
    ("job,machine,time / #1,Saw,4 / #2,Saw,5", "#1: Saw 4; #2: Saw 5"),
    # Totals
    ("job,machine,time / A,Saw,4 / ,Mill,5 / ,Subtotal,9 / B,Mill,3 / ,Saw,2 / ,Итого,5", CHAIN),
    ("job,machine,time / A,Saw,4 / ,Mill,5 / A Total,,9 / B,Mill,3 / ,Saw,2 / Sum,all,14", CHAIN),
    (chain("job,note,machine,time", *"wxyz") + " / Total,,Saw,6 / Total,,Mill,8", CHAIN),
    ("job,machine,time / A,Saw,4 / Total Oil,Saw,4", "A: Saw 4; Total Oil: Saw 4"),
    # Lists of machines
    ('job,op,machine,time / A,1,"[1, 2]","[4, 6]" / A,2,[2],[5]', "A: 1 4|2 6 > 2 5"),
    ("job,op,eligible machines,time / A,1,M1 M2,4 / A,2,M3,5", "A: M1 4|M2 4 > M3 5"),
    ("job,op,machines,time / A,1,Saw;Laser,4;6", "A: Saw 4|Laser 6"),
    ('job,op,machines,time / A,1,"Saw, Mill or Laser",4', "A: Saw 4|Mill 4|Laser 4"),
    ("job;op;machines;time / A;1;M1,M2;4,5 / A;2;M1;2,5", "A: M1 4.5|M2 4.5 > M1 2.5"),
    ("job,machine,time / A,CNC Lathe,1 / A,CNC,2 / A,Lathe,3", "A: CNC Lathe 1 > CNC 2 > Lathe 3"),
    ("job,machine,time / A,Wash/Dry,1 / A,Cut & Bend,2", "A: Wash/Dry 1 > Cut & Bend 2"),
    # Quantities
    ("job,qty,machine,time per piece / A,10,Saw,0.1 / A,,Mill,0.7", "A: Saw 1 > Mill 7"),
    ("job,Menge,machine,Stückzeit (min) / A,10 Stk,Saw,2", "A: Saw 20"),
    ("job,qty,machine,min/pc / A,10,Saw,2 / A,9,Mill,2", "A: Saw 20 > Mill 18"),
    ("job,qty,machine,Time (min for one part) / A,10,Saw,2", "A: Saw 20"),
    ("job,qty,machine,UnitProcessingTime / A,10,Saw,2", "A: Saw 20"),
    ('job,qty,machine,"Hours per 1,000" / A,500,Saw,3', "A: Saw 1.5"),
    ("job,qty,machine,time / ,,,min/pc / A,10,Saw,2", "A: Saw 20"),
    ("Times in minutes per piece / job,qty,machine,time / A,10,Saw,2", "A: Saw 20"),
    ("job,qty,machine,time,unit / A,10,Saw,2,min/pc / A,10,Mill,30,s/pc", "A: Saw 20 > Mill 5"),
    ("job,machine,time,unit / A,Saw,30,min / A,Oven,2,h", "A: Saw 30 > Oven 120"),
    ("job,qty,machine,time / A,10,Saw,2", "A: Saw 2"),
    ("job,qty,machine,time per batch / A,10,Saw,2", "A: Saw 2"),
    ("job,qty,machine,time per piece,time / A,10,Saw,2,25", "A: Saw 25"),
    ("job,qty,machine,time per piece,total / A,10,Saw,2,20", "A: Saw 20"),
    ("job,qty,machine,time,total / A,10,Saw,2,99.5", "A: Saw 2"),
    ("job,qty,machine,time,total time / A,5,Saw,4,9 / A,5,Mill,5,9", "A: Saw 4 > Mill 5"),
    ("job,qty,machine,time,total time / A,5,Saw,4,4 / A,5,Mill,5,9", "A: Saw 4 > Mill 5"),
    ("job,machine,total time / A,Saw,4", "A: Saw 4"),
    # Wide layouts
    ("job,Route,Saw,Mill / A,Saw-Mill,4,5 / B,mill -> saw,2,3", CHAIN),
    ("job,op,M1,M2,Average,d_j / A,1,4,6,5,20 / Average,,4,6,5,", "A: M1 4|M2 6"),
    ("job,op,M1,M2,Total / A,1,4,6,10 / ,2,,5,5 / Total,,4,11,15", "A: M1 4|M2 6 > M2 5"),
    ("job,op,M1,M2 / A,O1,4,6 / ,O2,no,5", "A: M1 4|M2 6 > M2 5"),
    ("job,op,Saw (min),Oven (h) / A,Cut,4,x / A,Cut,n/a,2", "A: Saw 4 > Oven 120"),
    ("job,qty,op,M1 (min/pc),M2 (min/pc) / A,10,1,4,6", "A: M1 40|M2 60"),
    ("job,Machine 1,Time 1,Machine 2,Time 2 / A,Saw,4,Mill,5 / B,Mill,3,Saw,2", CHAIN),
    ("job,op1_machine,op1_time,op2_machine,op2_time / A,Saw,4,Mill,5 / B,Mill,3,,", CHAIN[:-8]),
    ("Time 2,Machine 2,Time 1,Machine 1,job / 5,Mill,4,Saw,A / 2,Saw,3,Mill,B", CHAIN),
    ("job,machine,time,machine,time / A,0,4,1,5", "A: 0 4 > 1 5"),
    ("job,step,M1,T1,M2,T2 / A,1,Saw,4,Laser,6 / A,2,Mill,5,-,-", CHOICE.split(";")[0]),
    ('job,route,times / A,Saw > Mill,"4, 5" / B,Mill > Saw,"3, 2"', CHAIN),
]


@pytest.mark.parametrize(("table", "routes"), SETTLED)
def test_what_the_table_settles_is_read_without_a_doubt(tmp_path, caplog, table, routes):
    assert routes_of(read(tmp_path, table)) == routes
    assert doubts(caplog) == []


ASSUMED = [
    (choice("job,step,machine,time", "Cut", "Bore"), CHOICE, "'Cut' are read as alternatives"),
    (
        "job,op,machine,time / A,Cut,Saw,4 / A,Bore,Mill,5 / A,Cut,Laser,6",
        "A: Saw 4 > Mill 5 > Laser 6",
        "each row for 'Cut' is read as another step",
    ),
    (
        "job,task,machine,time / A,1,Saw,4 / A,2a,Mill,5 / A,2b,Laser,6",
        "A: Saw 4 > Mill 5 > Laser 6",
        "'2a' and '2b' are read as two steps",
    ),
    ("job,stage,machine,time / A,2,Mill,5 / A,1,Saw,4", "A: Saw 4 > Mill 5", "order of 'stage'"),
    (
        "job,process,machine,time / A,70,Saw,4 / A,12,Mill,5 / A,31,Saw,1",
        "A: Saw 4 > Mill 5 > Saw 1",
        "in the order of the rows, not that of 'process'",
    ),
    (chain("job,Nr,machine,time", 2, 1, 1, 2), CHAIN, "order of the rows, not of 'Nr'"),
    (chain("job,Description,machine,time", *"xxyz"), CHAIN, "'Description' suggests alternatives"),
    (chain("job,Stage,machine,time", *["Open"] * 4), CHAIN, "'Stage' suggests alternatives"),
    (chain("job,Alt,machine,time", 1, 2, 1, 1), CHAIN, "'Alt' suggests alternatives"),
    (
        "job,step,description,machine,time / A,10,Cut,Saw,4 / A,10,Bore,Mill,5",
        "A: Saw 4|Mill 5",
        "'Cut' and 'Bore' under 'description' have the same step",
    ),
    (
        "job,Variant,step,machine,time / A,x,1,M1,1 / A,x,2,M2,2 / A,y,1,M3,3 / A,y,2,M4,4",
        "A: M1 1|M3 3 > M2 2|M4 4",
        "'x' and 'y' under 'Variant' have the same step",
    ),
    (
        "order,part,op,machine,time / S,Hub,10,Saw,4 / ,,20,Mill,5 / ,Rim,10,Mill,3 / T,X,10,Saw,1",
        "S Hub: Saw 4 > Mill 5; S Rim: Mill 3; T: Saw 1",
        "'S' holds both 'Hub' and 'Rim' under 'part', so each is read as a job",
    ),
    (
        "part,lot,op,machine,time / Hub,1,10,Saw,4 / Hub,2,10,Saw,5 / Rim,1,10,Saw,6",
        "Hub 1: Saw 4; Hub 2: Saw 5; Rim: Saw 6",
        "so each is read as a job",
    ),
    (chain("order,material,machine,time", "Bar", "Blank", "x", "x"), CHAIN, "is read as one job"),
    ("job,machine,time / A,M1/M2,4", "A: M1 4|M2 4", "read as a choice of 'M1' or 'M2'"),
    ('job,machine,time / A,"Laser, Saw",4 / A,Saw,1', "A: Laser 4|Saw 4 > Saw 1", "a choice of"),
    ('job,machine,time / A,"Saw, big",4 / A,Saw,1', "A: Saw, big 4 > Saw 1", "as one machine"),
    ("job,machine,time / A,Saw + Mill,4 / A,Saw,1", "A: Saw + Mill 4 > Saw 1", "as one machine"),
    ('job,machine,time / A,"M1\nM2",4', "A: M1 4|M2 4", "a choice of 'M1' or 'M2'"),
    (
        "job,op,machine,time / A,1,Saw,4 / A,2,Mill,5 / A,1,Mill,3 / A,2,Saw,2",
        "A: Saw 4|Mill 3 > Mill 5|Saw 2",
        "cell B4: the steps of 'A' begin again",
    ),
    ("job,machine,time / A,Saw,4 / ↑,Mill,5", "A: Saw 4; ↑: Mill 5", "'↑' is read as the name"),
    ("job,machine,time / A (cont.),Saw,4", "A (cont.): Saw 4", "is read as the name of a job"),
    ("job,machine,time / A,Saw,4 / #B,Saw,5", "A: Saw 4; #B: Saw 5", "if it is a comment"),
    ("job,op,machine,time / A,1,Saw,4 / Sum,1,Saw,4", "A: Saw 4; Sum: Saw 4", "name of a job"),
    ("job,machine,time / A,Saw,4 / A,Total,5", "A: Saw 4 > Total 5", "the name of a machine"),
    (
        "job,M1,M2 / A,1,2 / B,3,4 / Load,4,6",
        "A: M1 1 > M2 2; B: M1 3 > M2 4; Load: M1 4 > M2 6",
        "cell A4: 'Load' is read as a job, though its times are the sums",
    ),
    (
        "machine,job,time / Mill,A,5 / Mill,B,3 / Saw,A,4 / Saw,B,2",
        "A: Mill 5 > Saw 4; B: Mill 3 > Saw 2",
        "the rows are listed by machine",
    ),
    (
        "job,machine,time / A,Saw,4 / A,Mill,5 / B,Saw,1 / A,Saw,4 / A,Mill,5",
        "A: Saw 4 > Mill 5 > Saw 4 > Mill 5; B: Saw 1",
        "cell A5: the rows of 'A' are repeated",
    ),
    (
        "job,machine,time / A-1,Saw,4 / A-2,Mill,5 / B-1,Mill,3",
        "A-1: Saw 4; A-2: Mill 5; B-1: Mill 3",
        "is read as a job of one step",
    ),
    ("job,machine,time / A,M1-M3,4", "A: M1-M3 4", "'M1-M3' is read as one machine"),
    ("job,machine,time / A,Any,4", "A: Any 4", "'Any' is read as the name of a machine"),
    ("job,op,machine,time / A,1,Saw,4 / ,,Laser,6", "A: Saw 4|Laser 6", "alternative to the row"),
    ("job,op,machine,time / A,1,Saw,4 / A,1,Mill,0", "A: Saw 4|Mill 0", "this step in no time"),
    ("job,machine,time (h.mm) / A,Saw,1.30", "A: Saw 1.3", "read as they stand"),
    ("job,qty,machine,run time / A,10,Saw,2", "A: Saw 2", "head it 'time per piece' if"),
    ("job,machine,time / A,Saw,08:00 / A,Mill,09:30", "A: Saw 480 > Mill 570", "times of day"),
    ("job,machine,time,release / A,Saw,0:40,10:30", "A: Saw 40", "10:30 may be a time of day"),
    ("job,op,M1,M2 / A,1,4,0 / A,2,0,5", "A: M1 4 > M2 5", "a 0 is read as a machine that is not"),
    ("job,Saw,Mill / A,4,5 / B,,3", "A: Saw 4 > Mill 5; B: Mill 3", "visiting 'Saw', 'Mill' in"),
    ("job,op,Saw,Mill,Kg / A,1,4,,7 / A,2,,5,7", "A: Saw 4|Kg 7 > Mill 5|Kg 7", "every step: 'Kg'"),
    ('job,machines,times / A,"1,2,3","4,5,6"', "A: 1 4 > 2 5 > 3 6", "read as the job's steps"),
]


@pytest.mark.parametrize(("table", "routes", "warning"), ASSUMED)
def test_what_is_assumed_is_said(tmp_path, caplog, table, routes, warning):
    assert routes_of(read(tmp_path, table)) == routes
    assert warning in "".join(doubts(caplog))


REFUSED = [
    (choice("job,Nr,machine,time"), "cell B1: 'Nr' repeats within a job like a step"),
    (choice("job,,machine,time"), "the column with no heading repeats"),
    (choice("part,order,machine,time"), "whether 'order' is the job or the step"),
    (chain("job,instance,machine,time", *"xyxy"), "several instances: 'A' is in 'x', 'y'"),
    ('job,op,machines,time / A,1,"M1,M2","4,6"', "'4,6' could be one time or two"),
    ("job,op,machines,time / A,1,M1|M2,4|6|8", "cell D2: '4|6|8' is not a number"),
    ("job,qty,machine,time (pcs/h) / A,10,Saw,2", "'time (pcs/h)' is per 'h'"),
    ("job,qty,machine,time (min/kg) / A,10,Saw,2", "is per 'kg'"),
    ("job,qty,machine,time each / A,,Saw,2", "cell B2: the quantity of 'A' is missing"),
    ("job,qty,machine,time each / A,-5,Saw,2", "cell B2: a quantity must be from 0"),
    ("job,qty,machine,time,unit / A,2,Saw,2,min/pc / A,2,Oven,9,min", "some times are per piece"),
    ("job,machine,time,release / A,Saw,4,2027-03-01", "the release is a date; say when"),
    ("job,op,M1,M2 / A,1,4,5 / A,2,-,-", "cell C3: the time is missing"),
    ("job,op,M1,M2 / A,1,4,5 / A,2,3,soon", "cell D3: 'soon' is not a number"),
    ("job,M1,M2,M3 / A,2,1,3 / B,3,1,2", "there is no column 'machine'"),
    ("job,machine,time,job,machine,time / A,Saw,4,B,Mill,5", "both 'job' and 'job' could be"),
    ("job,Route,M1,M2 / A,M2-M3,4,5", "cell B2: the route 'M2-M3' must name each of 'M1', 'M2'"),
    ("job,M1,M1 order,M2,M2 order / A,4,2,5,1", "there is no column 'machine'"),
    ("job,O1,O2 / A,4,5", "there is no column 'machine'"),
    ("job,Machine 1,Time 1,Machine 2,Time 2 / A,Saw,4,,5", "cell D2: the machine is missing"),
    ("job,route,times / A,Saw > Mill,4|5 / B,Saw > Mill,4", "cell C3: the time is missing"),
    (f"job,time,{','.join(f'c{k}' for k in range(30))}", "'c17' and 12 more"),
]


@pytest.mark.parametrize(("table", "message"), REFUSED)
def test_what_stays_open_is_refused(tmp_path, table, message):
    assert message in refusal(read, tmp_path, table)


def test_a_place_of_the_travel_table_is_never_a_list(tmp_path):
    routing = "job,machine,time\nA,M1/M2,4\nA,M1,5\nA,M2,6"
    shop = read_csv(tmp_path, routing, ",M1/M2,M1,M2\nM1/M2,0,1,1\nM1,1,0,1\nM2,1,1,0")
    assert routes_of(shop) == "A: M1/M2 4 > M1 5 > M2 6"


@pytest.mark.parametrize(("corner", "is_doubted"), [("Distance", True), ("Distance (min)", False)])
def test_distances_with_no_unit_are_pointed_out(tmp_path, caplog, corner, is_doubted):
    read_csv(
        tmp_path, "job,machine,time\nA,Saw,1\nA,Mill,1", f"{corner},Saw,Mill\nSaw,0,6\nMill,6,0"
    )
    assert ("distances are read as travel times" in caplog.text) == is_doubted


def test_labels_and_what_was_left_unread_travel_in_meta(tmp_path):
    meta = read(tmp_path, "job,part,qty,op,machine,time (h),Tool\nA,Hub,5,10,Saw,4,T1").meta
    assert meta == {
        "unit": "h",
        "orders": {"A": {"product": "Hub", "quantity": 5, "steps": ["10"]}},
        "unread": ["Columns that are not read: 'qty', 'Tool'."],
    }


@pytest.mark.parametrize("matrix", ["0 1 2\n3 0 4\n5 6 0", "# from, to\n0;1;2\n3;-;4\n5;6;0"])
def test_a_bare_matrix_follows_the_numbers_of_the_machines(tmp_path, matrix):
    transport = read_csv(tmp_path, "job,machine,time\nA,M10,1\nA,M2,1", matrix).transport
    assert (transport.station, transport.locations) == ("LU", ("LU", "M2", "M10"))
    assert transport.loaded == ((0, 1, 2), (3, 0, 4), (5, 6, 0))


def test_a_matrix_whose_first_row_names_the_machines_is_not_bare(tmp_path):
    shop = read_csv(tmp_path, "job,machine,time\nA,1,1\nA,2,1", "0,1,2\n1,0,7\n2,8,0")
    assert shop.transport.loaded == ((0, 7), (8, 0))


def test_a_bare_matrix_of_another_size_is_refused(tmp_path):
    found = refusal(read_csv, tmp_path, "job,machine,time\nA,M1,1", "0 1 2\n3 0 4\n5 6 0")
    assert "no names and 3 rows, but the shop has 1 machines" in found
