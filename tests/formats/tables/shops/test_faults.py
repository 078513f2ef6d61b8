"""What could be read in two ways is refused with its cell, or read with a warning."""

import pytest

from tests.formats.tables.shop import ROUTING, TRAVEL, read_csv, refusal

HEAD = "job,step,machine,time\n"


@pytest.mark.parametrize(
    ("routing", "message"),
    [
        (HEAD + 'A,1,Saw,"1,250"', "cell D2: '1,250' could be 1250 or 1.25"),
        ("job;machine;time\nA;Saw;1.250", "cell C2: '1.250' could be 1250 or 1.25"),
        ("job,machine,time,release\nA,Saw,1,\nB,Saw,12,5,", "cell E3: the row has 5 cells under 4"),
        (HEAD + "A,1,Saw,12,5", "cell E2: the row has 5 cells under 4 headings"),
        ("job,machine,time,duration\nA,Saw,1,2", "cell D1: both 'time' and 'duration' could be"),
        ("job,machin,time\nA,Saw,1", "no column 'machine' (did you mean 'machin'?)"),
        (HEAD + "A,1,Lathe,1\nA,2,lathe,1", "cell C3: 'lathe' is almost 'Lathe' in C2"),
        (HEAD + "Gear,1,Saw,1\nGEAR.,2,Saw,1", "cell A3: 'GEAR.' is almost 'Gear' in A2"),
        (HEAD + "A,1,Saw,1\nA,1,Saw,2", "cell C3: step 1 of 'A' already has a row for 'Saw'"),
        (HEAD + ",1,Saw,1", "cell A2: the job is missing"),
        (HEAD + "A,1,Saw,1\n,2,Mill,1\n,1,Lathe,1", "cell A4: the job is missing"),
        ("job,machine,time\nA,Saw,1\nA,Mill,1\n,Saw,1\nB,Mill,1", "cell A4: the job is missing"),
        (HEAD + "A,1,Saw,1\nA,,Mill,1", "cell B3: a step must be a whole number, not nothing"),
        (HEAD + "A,1,,1", "cell C2: the machine is missing"),
        (HEAD + "A,1,Saw,", "cell D2: the time is missing"),
        (HEAD + "A,1,Saw,-1", "cell D2: the time -1 is negative"),
        (HEAD + "A,1,Saw,NaN", "cell D2: 'NaN' is not a number"),
        (HEAD + "A,1,Saw,#REF!", "cell D2: the cell holds the error #REF!"),
        (HEAD + "A,1,Saw,0.1234567", "cell D2: the time 0.1234567 has more than 6 decimals"),
        (HEAD + "A,1,Saw,1:30\nA,2,Saw,2", "cell D3: 2 has no unit, beside times in h:mm"),
        ("job,machine,time (min)\nA,Saw,1:30", "cell C2: '1:30' could be h:mm or mm:ss"),
        ("job,machine,time (h),release (days)\nA,Saw,1,2", "cell D2: cannot convert 'days' to 'h'"),
        ("job,machine,time,release\nA,Saw,1,2\nA,Mill,1,3", "cell D3: a job has one release time"),
        (HEAD + "A\x1b,1,Saw,1", "cell A2: the name 'A\\x1b' holds a control character"),
        (HEAD + 'A,1,"Saw,1\nA,2,Mill,1', "line 2: a quote is out of place or never closed"),
        (HEAD + "A,1,Saw,1\nPage 1", "cell A3: 'Page 1' has no machine and no time"),
        (HEAD, "there are no operations"),
        ("", "the table is empty"),
    ],
)
def test_faults_of_a_routing(tmp_path, routing, message):
    found = refusal(read_csv, tmp_path, routing, travel=None)
    assert "routing.csv" in found
    assert message in found


@pytest.mark.parametrize(
    ("travel", "message"),
    [
        (TRAVEL.replace("Saw,1.5,0,1.5", "Saw,1.5,0,"), "cell D3: there is no time from 'Saw' to"),
        (TRAVEL.replace("\nLathe", "\nLaethe"), "A4: 'Laethe' has no column (did you mean 'Lathe'"),
        (TRAVEL.replace("\nDock", "\nDok"), "cell A2: 'Dok' has no column"),
        (TRAVEL + "saw,1,1,1,1,1\n", "cell A7: 'saw' repeats 'Saw' in A3"),
        (TRAVEL.replace("from/to", "to/from"), "cell A1: 'to/from' leaves the direction open"),
        (TRAVEL.replace("from/to", "Distance (m)"), "the unit 'm' is a distance"),
        (TRAVEL.replace("2.5,3,4", "2,5,3,4"), "cell G2: the row has 7 cells under 6 headings"),
        (
            TRAVEL.replace("Dock", "Docks"),
            "station 'Dock' has no travel times (did you mean 'Docks'",
        ),
        ("from,to,time\nSaw,Mill,1\nSaw,Mill,2", "cell C3: C2 has another time from 'Saw' to"),
        ("from,to,time\nA,B,1\nB,A,2\nA,C,1\nB,C,1", "there is no time from 'C' to 'A'"),
        (
            "from,to,time\nSaw,Mill,1\nSaw,Dock,1\nMill,Dock,1\nMill,Saw,1\nDock,Mill,1\nDock,Sav,1",
            "cell B7: there is no time from 'Mill' to 'Sav' (did you mean 'Saw'?)",
        ),
        ("0,7,5\n7,0,6\n5,6,0", "the matrix has no names; put the places in its first row"),
        (",A,B\nA,0,1\nB,1,0", "no machine of the routing, such as 'Grinder'; its places are 'A'"),
        ("from,to,time\nA,,1", "cell B2: the place is missing"),
        (
            "a,b\nc,d",
            "a travel table needs the same place names along its first row and column",
        ),
    ],
)
def test_faults_of_a_travel_table(tmp_path, travel, message):
    assert message in refusal(read_csv, tmp_path, travel=travel)


def test_an_unknown_machine_gets_the_nearest_as_a_hint(tmp_path):
    found = refusal(read_csv, tmp_path, ROUTING.replace("1,Lathe", "1,Lahte"))
    assert "cell C12: the machine 'Lahte' has no travel times (did you mean 'Lathe'?)" in found


def test_all_faults_of_both_files_come_at_once_and_in_order(tmp_path):
    routing = ROUTING.replace("12.5", "x").replace("Shaft,1,Saw", "Shaft,1,Sw").replace(",9", ",")
    found = refusal(read_csv, tmp_path, routing, TRAVEL.replace("Mill,3", "Mill,?"))
    landmarks = ["routing.csv: 3 faults", "cell C2", "cell D3", "cell D10", "travel.csv: cell B5"]
    positions = [found.index(landmark) for landmark in landmarks]
    assert positions == sorted(positions)


def test_a_flood_of_faults_is_cut_short(tmp_path):
    found = refusal(read_csv, tmp_path, HEAD + "".join(f"A,{i},Saw,x\n" for i in range(500)))
    assert found.count("is not a number") == 10


def test_times_without_a_unit_are_refused_beside_two_units(tmp_path):
    found = refusal(read_csv, tmp_path, "job,machine,time (h),release (min)\nA,Saw,1,30")
    assert "travel.csv: cell C2: these times have no unit, and others are in h and min" in found


def test_empty_times_must_cover_the_loaded_ones(tmp_path):
    found = refusal(read_csv, tmp_path, empty=TRAVEL.replace("Mill", "Mil"))
    assert "empty_travel.csv: 'Mill' is missing (did you mean 'Mil'?)" in found


@pytest.mark.parametrize("flags", [{"vehicles": 2}, {"station": "Dock"}, {"empty": TRAVEL}])
def test_flags_for_vehicles_need_travel_times(tmp_path, flags):
    assert "there are no travel times" in refusal(read_csv, tmp_path, travel=None, **flags)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"routing": "job,machine,time,Setup\nA,Saw,1,5"}, "columns that are not read: 'Setup'"),
        ({"routing": "job,machine,time (h)\nA,Saw,1"}, "have no unit, and are read as h"),
        ({"routing": HEAD + "A,1,saw,1"}, "cell C2: 'saw' is read as 'Saw'"),
        ({"routing": "job,machine,time (h),release (s)\nA,Saw,1,1", "travel": None}, "rounded"),
        ({"routing": ROUTING.replace("Shaft,3", "Shafts,3")}, "step 3 (did you mean 'Shaft'?)"),
        ({"station": None}, "no job visits 'Dock'"),
        (
            {"routing": HEAD + "J,1,A,1", "travel": ",A,B,C\nA,0,1,2\nB,0,0,3\nC,0,0,0"},
            "one triangle is all 0",
        ),
    ],
)
def test_what_is_assumed_is_said(tmp_path, caplog, changes, warning):
    read_csv(tmp_path, **changes)
    assert warning in caplog.text


def test_clean_tables_give_no_warning(tmp_path, caplog):
    read_csv(tmp_path)
    assert not caplog.text
