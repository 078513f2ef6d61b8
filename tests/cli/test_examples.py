from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from jsmh import read
from jsmh.cli import main
from jsmh.formats import instance_files

FOLDER = Path("instances/examples")


@pytest.fixture(autouse=True)
def copied(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(main, ["examples"]).exit_code == 0


def test_every_example_reads_without_a_warning(caplog):
    shops = [read(path) for path in instance_files(FOLDER)]
    shops.append(
        read(FOLDER / "pump-routing.csv", travel=FOLDER / "pump-travel.csv", station="Dock")
    )
    names = ["bracket-line", "gearbox-cell", "order-book", "pump-routing"]
    assert [shop.name for shop in shops] == names
    assert not caplog.text


def test_the_order_book_has_a_note_on_each_heading_and_takes_progress():
    book = openpyxl.load_workbook(FOLDER / "order-book.xlsx")
    assert {"Orders", "Routing", "Setups", "Shifts", "Downtime", "Progress"} < {*book.sheetnames}
    assert all(cell.comment for sheet in book for cell in sheet[1])
    book["Progress"].append(["WO-2101", 10, "Lathe 1", 90])
    book.save("mine.xlsx")
    shop = read("mine.xlsx", now="2027-03-01 12:00")
    assert shop.remaining(shop.jobs[0]).operations[0] == {"Lathe 1": 90}


def test_an_edited_file_is_kept_and_a_missing_one_comes_back():
    (FOLDER / "pump-routing.csv").write_text("mine", encoding="utf-8")
    (FOLDER / "gearbox-cell.xlsx").unlink()
    run = CliRunner().invoke(main, ["examples"])
    assert (FOLDER / "pump-routing.csv").read_text(encoding="utf-8") == "mine"
    assert "pump-routing.csv differs from the example and is kept" in run.stderr
    assert (FOLDER / "gearbox-cell.xlsx").exists()


def test_out_names_another_folder():
    CliRunner().invoke(main, ["examples", "--out", "my shops"])
    assert Path("my shops/gearbox-cell.xlsx").exists()
