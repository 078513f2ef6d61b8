import math
from collections import Counter
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest

import jsmh
from jsmh import InputError
from jsmh.experiments.design.config import load_config
from jsmh.experiments.design.generator import count, instances

ROOT = Path(__file__).parents[2]
SMALL = "{machines: 4, jobs: 4, processing: [1, 10]}"
MEDIUM = "{machines: 6, jobs: 5, processing: [1, 100]}"


@pytest.fixture(scope="module")
def paper():
    return jsmh.generate(ROOT / "configs" / "paper.yaml", pror="0:1")


@pytest.fixture
def config(tmp_path):
    def write(*sizes, settings="replicates: 2"):
        path = tmp_path / "study.yaml"
        path.write_text(f"sizes: [{', '.join(sizes)}]\n{settings}", encoding="utf-8")
        return path

    return write


def route(job):
    return [machine for options in job.operations for machine in options]


def times(instance):
    return [time for job in instance.jobs for step in job.operations for time in step.values()]


def pror_by_the_papers_formula(instance):
    trips = [trip for job in instance.jobs for trip in pairwise(route(job))]
    loaded = fmean(instance.transport.loaded_time(*trip) for trip in trips)
    empty = (0 + np.max(instance.transport.empty)) / 2
    return (loaded + empty) / fmean(times(instance))


def assert_sound_travel(instance):
    loaded, empty = np.array(instance.transport.loaded), np.array(instance.transport.empty)
    places = np.arange(len(instance.machines))
    assert (empty == instance.meta["D"] * abs(places[:, None] - places)).all()
    assert loaded.dtype.kind == "i"
    assert (loaded == loaded.T).all()
    assert (empty <= loaded).all()
    assert loaded.max() <= fmean(times(instance))
    assert (loaded <= (loaded[:, :, None] + loaded).min(axis=1)).all()


def test_the_papers_sweep_has_1100_instances_with_names_of_their_own(paper):
    assert len({instance.name for instance in paper}) == len(paper) == 5 * 20 * 11
    assert "m10-n5-pror0.2-r01" in {instance.name for instance in paper}
    assert count(load_config(ROOT / "configs" / "paper.yaml", pror="0:1")) == len(paper)


def test_each_job_visits_each_machine_once(paper):
    for instance in paper:
        assert all(sorted(route(job)) == sorted(instance.machines) for job in instance.jobs)


def test_travel_is_whole_metric_at_most_the_mean_time_and_never_below_empty(paper):
    for instance in paper:
        assert_sound_travel(instance)


def test_the_recorded_pror_is_that_of_the_papers_formula(paper):
    for instance in paper:
        reached = pror_by_the_papers_formula(instance)
        assert instance.meta["pror_actual"] == pytest.approx(reached, abs=6e-5)


def test_pror_is_met_within_its_tolerance_wherever_it_can_be(paper):
    for instance in paper:
        mean, pror = fmean(times(instance)), instance.meta["pror"]
        if mean < len(instance.machines) - 1:
            # D must be 0, so only loaded times count, and they are whole and at most the mean.
            pror = min(pror, math.floor(mean) / mean)
        tolerance = 0.07 if len(instance.machines) < 10 else 0.01
        assert abs(pror_by_the_papers_formula(instance) - pror) <= tolerance


def test_the_tolerance_holds_for_the_coarsest_shops_at_other_seeds(config):
    # Twelve trips among six pairs of machines: one time unit more moves the mean the most.
    for instance in jsmh.generate(config(SMALL), pror="0.1:0.2", replicates=400):
        assert abs(pror_by_the_papers_formula(instance) - instance.meta["pror"]) <= 0.07


@pytest.mark.parametrize("processing", ["[0, 1]", "1", "[1, 3]", "[1, 1000000000]"])
def test_extreme_sizes_and_times_give_sound_shops(config, processing):
    sizes = [f"{{machines: {m}, jobs: 1, processing: {processing}}}" for m in (2, 3, 30)]
    for instance in jsmh.generate(config(*sizes), pror="0:1.5:0.5", replicates=4):
        assert_sound_travel(instance)


def test_routes_and_times_are_uniform(config):
    size = "{machines: 3, jobs: 3000, processing: [1, 10]}"
    (instance,) = jsmh.generate(config(size), replicates=1)
    # Four standard deviations: 20 of 500 for each of 6 routes, 28 of 900 for each of 10 times.
    routes = Counter(tuple(route(job)) for job in instance.jobs)
    assert list(routes.values()) == pytest.approx([500] * 6, abs=80)
    assert [times(instance).count(p) for p in range(1, 11)] == pytest.approx([900] * 10, abs=114)


def test_a_replicate_keeps_its_jobs_at_every_pror_and_differs_from_the_others(paper):
    drawn = {(each.meta["size"], each.meta["replicate"], repr(each.jobs)) for each in paper}
    assert len(drawn) == len({jobs for _, _, jobs in drawn}) == 5 * 20


def test_an_instance_does_not_depend_on_what_else_the_config_holds(config):
    (alone,) = jsmh.generate(config(MEDIUM), pror=0.5, replicates=1)
    settings = "replicates: 3\npror: 0:1\nsolvers: [search]\nsolver_seeds: [4, 5]"
    assert alone in jsmh.generate(config(SMALL, MEDIUM, settings=settings))


def test_another_seed_gives_other_shops(config):
    assert jsmh.generate(config(MEDIUM), seed=1)[0].jobs != jsmh.generate(config(MEDIUM))[0].jobs


def test_a_seed_gives_the_instance_that_the_first_release_stored():
    stored = ROOT / "tests" / "stored" / "format-1"
    assert jsmh.generate(stored / "config.yaml")[1] == jsmh.read(stored / "generated.yaml")


def test_fleets_serve_the_same_shop_under_names_of_their_own(config):
    one, two = jsmh.generate(config(MEDIUM, f"{MEDIUM[:-1]}, vehicles: 2}}"), replicates=1)
    assert (one.name, two.name) == ("m6-n5-v1-pror0.2-r01", "m6-n5-v2-pror0.2-r01")
    assert (one.jobs, one.with_vehicles(2).transport) == (two.jobs, two.transport)


def test_sizes_that_differ_only_in_their_times_are_told_apart(config):
    made = jsmh.generate(config(SMALL, SMALL.replace("10", "99")), replicates=1)
    assert [(instance.name, instance.meta["size"]) for instance in made] == [
        ("m4-n4-p1-10-pror0.2-r01", "4×4×1 p1-10"),
        ("m4-n4-p1-99-pror0.2-r01", "4×4×1 p1-99"),
    ]


@pytest.mark.parametrize(
    ("setting", "ds"), [("auto", {0, 1, 2, 3}), ("2", {2}), ("[2, 9]", {2, 3})]
)
def test_d_is_drawn_among_the_allowed_values_that_reach_the_pror(config, setting, ds):
    # Two machines: the loaded time is at least D and the mean empty one D / 2, so 1.5 D <= 5.
    path = config("{machines: 2, jobs: 2, processing: 10}", settings=f"D: {setting}")
    assert {each.meta["D"] for each in jsmh.generate(path, pror=0.5, replicates=50)} == ds


def test_an_unreachable_pror_takes_the_nearest_value_and_warns_once(config, caplog):
    # D is at most 4 // 5 = 0, so the most is loaded times of 4 over processing times of 4.
    path = config("{machines: 6, jobs: 2, processing: 4}")
    made = jsmh.generate(path, pror=[1, 1.2, 1.5])
    assert [instance.meta["pror_actual"] for instance in made] == [1] * 6
    (warning,) = caplog.messages
    assert warning.startswith("4 of 6 instances cannot reach their pror")


@pytest.mark.parametrize(
    ("d", "pror", "message"),
    [
        (4, [0.7, 0.5], "with D = 4, m2-n2-pror0.5-r01 can only have a pror from 0.60 to 1.20"),
        (0, [0.7, 1.2], "with D = 0, m2-n2-pror1.2-r01 can only have a pror from 0.00 to 1.00"),
        (11, [1.5], "D = 11 is too large for m2-n2-pror1.5-r01: above 10"),
    ],
)
def test_a_d_that_rules_out_a_pror_is_refused_before_any_instance(config, d, pror, message):
    path = config("{machines: 2, jobs: 2, processing: 10}", settings=f"D: {d}")
    with pytest.raises(InputError, match=rf"study\.yaml: D: {message}"):
        instances(load_config(path, pror=pror))


def test_a_d_of_0_may_go_up_to_pror_1_though_loaded_times_are_whole(config):
    for instance in jsmh.generate(config(SMALL, settings="D: 0"), pror=1):
        assert instance.transport.loaded[0][1] == math.floor(fmean(times(instance)))
