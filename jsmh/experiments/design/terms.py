"""Due dates, setups and an aim for a generated shop. They leave the rest of it as it was."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import floor
from random import Random

from jsmh.experiments.design.config import Terms
from jsmh.model import Instance, Job, Setups


def with_terms(shop: Instance, terms: Terms, seed: str) -> Instance:
    """Return one of the paper's shops with what the config adds to it."""
    jobs, setups = shop.jobs, {}
    if terms.tightness is not None:
        tightness = Fraction(str(terms.tightness))
        jobs = [replace(job, due=floor(tightness * _time_alone(shop, job))) for job in jobs]
    if terms.setup_ratio:
        families = [f"F{number + 1}" for number in range(min(terms.families, len(jobs)))]
        jobs = [replace(job, family=families[n % len(families)]) for n, job in enumerate(jobs)]
        setups = _setups(shop, families, Fraction(str(terms.setup_ratio)), seed)
    if jobs is shop.jobs and terms.objective == shop.objective:
        return shop
    return replace(shop, jobs=jobs, setups=setups, objective=terms.objective)


def _time_alone(shop: Instance, job: Job) -> int:
    """Return a job's work and loaded drives, so that a tightness means the same at every pror."""
    assert shop.transport
    route = [machine for options in job.operations for machine in options]
    drives = (shop.transport.loaded_time(*trip) for trip in pairwise(route))
    return _work(job) + int(sum(drives))


def _work(job: Job) -> int:
    return int(sum(time for options in job.operations for time in options.values()))


def _setups(shop: Instance, families: list[str], ratio: Fraction, seed: str) -> dict[str, Setups]:
    """Draw each machine's setups between half and one and a half times their mean."""
    mean = ratio * sum(map(_work, shop.jobs)) / (len(shop.jobs) * len(shop.machines))
    draw = Random(f"{seed} setups").random

    def times(others: list[str]) -> dict[str, int]:
        # Rounded up or down at random, even setups shorter than a unit keep their mean.
        return {
            family: floor(mean * (Fraction(1, 2) + Fraction(draw())) + Fraction(draw()))
            for family in others
        }

    return {
        machine: Setups(
            into=times(families),
            between={
                before: times([after for after in families if after != before])
                for before in families
                if len(families) > 1
            },
        )
        for machine in shop.machines
    }
