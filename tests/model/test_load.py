from jsmh import Instance, Job
from jsmh.model.load import Load, Overload, loads, overloads
from tests.brute_force import best
from tests.model.morning import shop
from tests.random_real_shops import random_real_shop


def test_a_load_counts_what_remains_and_no_setup_that_is_in_place():
    # The saw is set up for steel. The lathe's quickest way to Gear is from steel.
    assert loads(shop()) == {"Saw": Load(30 + 20, 15), "Lathe": Load(40 + 30, 5 + 8)}


def test_alternatives_are_overloaded_together_by_an_early_due_date():
    either = [{"Lathe 1": 4, "Lathe 2": 6}]
    jobs = [*(Job(name, either, due=5) for name in "ABC"), Job("D", either, due=100)]
    lathes = Instance(["Lathe 1", "Lathe 2"], jobs)
    assert loads(lathes)["Lathe 2"] == Load(12, 0)
    assert overloads(lathes) == [Overload(("Lathe 1", "Lathe 2"), due=5, needed=12, available=10)]


def test_an_overload_means_that_some_job_is_late_in_every_schedule():
    shops = (random_real_shop(seed, objective="max-tardiness") for seed in range(150))
    overloaded = list(filter(overloads, shops))
    assert len(overloaded) > 20
    assert [each.name for each in overloaded if not best(each)[0]] == []
