from tests.commands import jsmh
from tests.formats.samples import DAT, STORED, saved
from tests.model import morning

SHOP, PLAN = STORED / "instance.yaml", STORED / "schedule.json"


def check(*arguments, status=0):
    return jsmh("check", *arguments, status=status)


def test_an_instance_is_described_as_it_was_understood():
    lines = check(SHOP).stdout.splitlines()
    assert lines[0] == "cell: 2 jobs, 2 machines, 3 operations, 1 with a choice of machine"
    assert "Transport: 2 vehicles, starting at Saw" in lines
    assert "Station: Dock, where the jobs start and end" in lines
    assert "  Shaft (released at 5): Saw 3 -> Saw 5 or 007 7.5" in lines
    assert ["Saw", "2", "0", "2.5"] in [line.split() for line in lines]


def test_the_description_names_the_format_and_follows_the_flags(tmp_path):
    lines = check(saved(tmp_path, DAT), "--vehicles", 3).stdout.splitlines()
    assert {"Format: FJSPLIB with travel", "Transport: 3 vehicles, starting at LU"} <= set(lines)


def test_a_long_description_says_what_it_leaves_out(tmp_path):
    assert "  and 30 more" in check(saved(tmp_path, "50 1\n" + "0 1\n" * 50)).stdout


def test_a_feasible_schedule_passes():
    assert check(SHOP, PLAN).stdout == "The schedule is feasible, with makespan 17.\n"


def test_every_broken_rule_is_named():
    result = check(SHOP, PLAN, "--vehicles", 1, status=1)
    # Both trips of the second vehicle are now without one.
    assert result.stdout.count("rule 4: job 齿轮, step") == 2
    assert "give --vehicles 2" in result.stderr


def test_an_unreadable_schedule_is_bad_input_and_not_infeasible(tmp_path):
    result = check(SHOP, saved(tmp_path, '{"operations": [', "plan.json"), status=2)
    assert result.stdout == ""
    assert "plan.json: line 1" in result.stderr


DATED_SHOP, DATED_PLAN = morning.STORED / "instance.yaml", morning.STORED / "schedule.json"


def test_a_real_shop_is_described_with_its_dates():
    assert {
        "Clock: time 0 is Mon 2027-03-01 06:00, and times are in min",
        "Aim: tardiness, the least weighted tardiness",
        "Due dates: 3 of 3 jobs, Mon 2027-03-01 06:00 to Mon 2027-03-01 09:20",
        "  Saw, vehicle 1: Mon-Fri 06:00-08:00, Mon-Fri 08:30-14:00",
        "    closed from Tue 2027-03-02 00:00 to Tue 2027-03-02 24:00",
        "  Lathe: 5 min to 20 min for 2 families, with 1 time for a pair of them",
        "The floor at Mon 2027-03-01 07:00:",
        "  Shaft: 0 of 2 steps done, running on Saw with 30 min left",
        "  vehicle 1: at Lathe, free from Mon 2027-03-01 07:10",
        "  Gear (due Mon 2027-03-01 09:00, weight 2): Saw 20 -> Lathe 30",
    } <= set(check(DATED_SHOP).stdout.splitlines())


def test_an_overload_is_plain_before_solving(tmp_path):
    assert "Overloaded" not in check(DATED_SHOP).stdout
    text = DATED_SHOP.read_text(encoding="utf-8").replace("Lathe: 30", "Lathe: 112")
    lines = check(saved(tmp_path, text)).stdout.splitlines()
    # From 07:00 to 09:20 without the break there are 110 minutes, for 152 of work and 13 of setups.
    assert ["Lathe", "2.5", "0.2", "1.8", "150%"] in map(str.split, lines)
    assert (
        "Overloaded: Lathe. The work due by Mon 2027-03-01 09:20 needs at least 2.8 h, "
        "with 1.8 h open."
    ) in lines


def test_a_plan_is_valued_in_its_own_aim_and_in_the_shops():
    assert check(DATED_SHOP, DATED_PLAN, "--objective", "late-jobs").stdout == (
        "The schedule is feasible, with weighted tardiness 56 min and weight of late jobs 2 "
        "and makespan 208 min.\n"
    )


def test_a_plan_for_another_start_is_told_as_such():
    result = check(DATED_SHOP, DATED_PLAN, "--plan-start", "2027-03-01 05:00", status=1)
    assert 'give --plan-start "2027-03-01 06:00"' in result.stderr
