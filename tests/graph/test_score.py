"""The graph's times and values under rules 12 to 17, against a recomputation without it."""

from itertools import product
from random import Random

import pytest

from jsmh import Instance, Job
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Shop
from jsmh.model import Setups
from jsmh.solvers.sequences import graph_of
from tests.plain_timing import random_plan
from tests.random_real_shops import random_real_shop


@pytest.mark.parametrize("calendars", [False, "common", "mixed"])
def test_every_operation_is_as_early_as_its_orders_allow(calendars):
    for seed in range(100):
        instance = random_real_shop(seed, calendars=calendars)
        sequences, quality, times = random_plan(instance, seed)
        shop = Shop(instance)
        graph = graph_of(shop, sequences)
        value, makespan = shop.score(graph)
        assert (shop.value(value), shop.time(makespan)) == quality, seed
        operations = shop.schedule(graph).operations
        assert {(each.job, each.step): (each.start, each.end) for each in operations} == times, seed
        # The graph's own makespan is what the bounds and the search for the makespan go by.
        own = shop.clock_time(evaluate(graph))
        assert own <= makespan if shop.mixed_calendars else own == makespan, seed


@pytest.mark.parametrize("seed", range(20))
def test_families_that_share_a_state_keep_their_setups(seed):
    random, families = Random(seed), list("abcdefg")

    def times(share):
        return {family: random.randint(0, 3) for family in families if random.random() < share}

    setups = Setups(times(0.7), {family: times(0.3) for family in random.sample(families, 2)})
    jobs = [Job(str(n), [{"A": 1}], family=random.choice(families)) for n in range(10)]
    first = random.choice([None, *families])
    floor = {"machines": {"A": {"family": first}}}
    shop = Shop(Instance(["A"], jobs, setups={"A": setups}, floor=floor))
    graph = shop.graph()
    tasks = list(zip(graph.nodes[shop.first_task :], (job.family for job in jobs), strict=True))
    for (before, old), (after, new) in product([(graph.nodes[1], first), *tasks], tasks):
        if before["job"] != after["job"]:
            assert graph.setups[before["destination"], after["origin"]] == setups.time(old, new)


def test_a_setup_for_each_order_does_not_need_orders_squared():
    jobs = [Job(str(number), [{"A": 1}]) for number in range(1000)]
    into = {job.name: 5 + number % 3 for number, job in enumerate(jobs)}
    assert Shop(Instance(["A"], jobs, setups={"A": {"into": into}})).graph().setups.size < 10
