"""Due dates, setups and aims in generated shops."""

from dataclasses import replace
from itertools import pairwise
from statistics import fmean

import pytest

import jsmh

SIZE = {"machines": 5, "jobs": 6, "processing": [1, 99]}


def generate(*sizes, **keys):
    return jsmh.generate({"replicates": 1, "pror": 0.5, "sizes": sizes or SIZE} | keys)


def test_the_terms_leave_the_routes_and_the_travel_times_as_they_were():
    [plain], [dated] = generate(), generate(tightness=1.3, setup_ratio=0.5, objective="tardiness")
    assert [replace(job, due=None, family=None) for job in dated.jobs] == list(plain.jobs)
    assert dated.transport == plain.transport
    assert (dated.name, dated.objective) == (
        "m5-n6-due1.3-setup0.5x4-tardiness-pror0.5-r01",
        "tardiness",
    )
    assert generate(setup_ratio=0) == [plain]


def test_a_job_is_due_at_a_multiple_of_its_work_and_its_drives():
    [shop] = generate(tightness=1.3)
    for job in shop.jobs:
        route, times = zip(*(options.copy().popitem() for options in job.operations), strict=True)
        alone = sum(times) + sum(shop.transport.loaded_time(*trip) for trip in pairwise(route))
        assert job.due == alone * 13 // 10


@pytest.mark.parametrize(("processing", "ratio"), [(100, 0.5), (2, 0.1)])
def test_setups_have_the_mean_that_the_ratio_asks_for(processing, ratio):
    [shop] = generate(SIZE | {"jobs": 40, "processing": processing}, setup_ratio=ratio, families=30)
    times = [time for setups in shop.setups.values() for time in setups.times()]
    assert len(times) == 5 * 30 * 30
    assert fmean(times) == pytest.approx(ratio * processing, rel=0.1)
    assert [job.family for job in shop.jobs[29:32]] == ["F30", "F1", "F2"]


def test_a_size_overrides_the_configs_terms_and_is_labelled_by_them():
    shops = generate(SIZE, SIZE | {"tightness": 2}, tightness=1.5)
    assert [shop.meta["size"] for shop in shops] == ["5×6×1 due1.5", "5×6×1 due2"]
