"""`jsmh replan`."""

import pytest

from jsmh import Instance, Job, read_schedule, write, write_schedule
from tests.commands import ROOT, jsmh
from tests.replanning.cell import down, plan, shop

NOW = "--now", "2027-03-01 07:10"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(down("Lathe", 70, 400), "shop.yaml")
    write_schedule(shop(), plan(), "plan.json")


def test_it_says_what_has_changed_and_writes_a_plan_that_check_accepts():
    flags = "--iterations", 20_000, "--schedule", "new.json"
    lines = jsmh("replan", "shop.yaml", "plan.json", *NOW, *flags).stdout.splitlines()
    words = [line.split() for line in lines]
    assert ["as", "planned", "0", "min"] in words
    assert ["as", "patched", "645", "min"] in words
    assert ["as", "replanned", "355", "min"] in words
    assert "Newly late: Shaft, Gear." in lines
    assert "Gear 2 Lathe Mon 2027-03-01 07:55 Mill Mon 2027-03-01 07:15" in map(" ".join, words)
    jsmh("check", "shop.yaml", "new.json")


def test_the_workbook_gives_the_same_plan_as_the_json_file_and_can_be_replanned_in_turn():
    write_schedule(shop(), plan(), "plan.xlsx")
    for ending in ("json", "xlsx"):
        flags = "--iterations", 0, "--schedule", f"new.{ending}"
        jsmh("replan", "shop.yaml", f"plan.{ending}", *NOW, *flags)
        jsmh("replan", "shop.yaml", f"new.{ending}", "--now", 80, *flags)
    assert read_schedule("new.xlsx") == read_schedule("new.json")
    assert read_schedule("new.json").floor.now == 80


def test_the_old_plan_stays_unless_it_is_named(tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = jsmh("replan", "shop.yaml", "plan.json", *NOW, "--iterations", 0)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert "give --schedule" in result.stdout


def test_the_shop_is_never_overwritten():
    write(shop(), "shop.json")
    result = jsmh("replan", "shop.json", "plan.json", *NOW, "--schedule", "shop.json", status=2)
    assert "this is an input" in result.stderr


def test_a_plan_for_another_shop_is_refused_by_its_file():
    write(Instance(["A"], [Job("J", [{"A": 1}])], clock=shop().clock), "other.yaml")
    result = jsmh("replan", "other.yaml", "plan.json", *NOW, status=2)
    assert result.stderr.startswith("Error: plan.json: it is for another shop")


@pytest.mark.parametrize("now", ["10:30", "tomorrow", "2027-02-30 10:00", "nan", "1e99"])
def test_a_moment_that_is_none_is_refused(now):
    assert "now: " in jsmh("replan", "shop.yaml", "plan.json", "--now", now, status=2).stderr


def test_an_aim_that_differs_from_the_old_plans_is_pointed_out():
    flags = "--iterations", 0, "--objective", "makespan"
    assert "made for tardiness" in jsmh("replan", "shop.yaml", "plan.json", *NOW, *flags).stderr


@pytest.mark.parametrize("old", ["schedule.json", "plan.xlsx"])
def test_the_plans_of_the_first_release_can_be_replanned(old):
    stored = ROOT / "tests/stored/format-1"
    flags = "--now", 10, "--iterations", 0, "--schedule", "new.json"
    jsmh("replan", stored / "instance.yaml", stored / old, *flags)
    new, planned = read_schedule("new.json"), read_schedule(stored / old)
    to_come = {operation for operation in planned.operations if operation.start >= 10}
    assert to_come
    assert to_come <= set(new.operations)
