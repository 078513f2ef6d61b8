"""The Progress sheet."""

import pytest

from jsmh.model import Floor, JobState
from tests.formats.tables.orders.book import START, TRAVEL, from_files, from_sheets
from tests.formats.tables.shop import refusal

PROGRESS = "Order,Last step finished,Where it is,Time left (h)\nA,Op 10,mill,0.5\nB,20,,\n"
STATES = {"A": JobState(1, "Mill", left=30), "B": JobState(2)}


def test_a_now_in_the_settings_has_progress_read_and_says_how_old_it_is(tmp_path):
    sheets = {"Progress": PROGRESS, "Settings": [["plan start", START], ["now", "1 Mar 2027 9:00"]]}
    assert from_sheets(tmp_path, sheets).floor == Floor(180, STATES)
    assert from_sheets(tmp_path, sheets, now="2027-03-01 10:00").floor == Floor(180, STATES)


def test_without_a_now_progress_is_left_and_named(tmp_path, caplog):
    sheets = {"Progress": PROGRESS, "Settings": [["plan start", START]]}
    assert from_sheets(tmp_path, sheets, now="2027-03-01 10:00").floor == Floor(240, STATES)
    assert "Progress" not in caplog.text
    assert from_sheets(tmp_path, sheets).floor is None
    assert "the sheet 'Progress'; for that, add a row 'now'" in caplog.text


def test_a_file_of_progress_is_as_of_the_plan_start(tmp_path):
    floor = from_files(tmp_path, progress="Order,Steps done\nA,all\nB,1\n").floor
    assert floor == Floor(None, {"A": JobState(2), "B": JobState(1)})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("D,1,,,", "cell A2: there is no order 'D'"),
        ("A,1,,,\nA,1,,,", "cell A3: 'A' is in row 2 too"),
        ("A,10,,,", "cell B2: expected a count of steps from 0 to 2, not '10'"),
        ("A,,15,,", "cell C2: the order has no step '15', only '10', '20'"),
        ("B,1,20,,", "cell C2: that makes 2 steps done, and not 1"),
        ("A,1,,Saw,5", "cell D2: 'A': step 2 cannot be running at 'Saw'"),
        ("A,1,,,5", "cell D2: 'A': step 2 can run on 'Lathe' or 'Mill'"),
        ("A,1,,Dokc,", "cell D2: 'A': unknown place 'Dokc'"),
        ("A,0,,,5\nC,0,,,5", "cell E3: 'C': it cannot be running on 'Saw', because 'A' is"),
    ],
)
def test_a_floor_that_cannot_be_is_refused_at_its_cell(tmp_path, rows, message):
    progress = f"Order,Steps done,Last op finished,Where,Time left (min)\n{rows}\n"
    assert message in refusal(from_files, tmp_path, progress=progress, travel=TRAVEL)
