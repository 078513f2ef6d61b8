"""Random shops by the recipe of the paper's section 3, with travel times fitted to a pror.

All arithmetic is on integers and fractions, and the only random source is `Random.random`, whose
sequence Python promises to keep. So a seed gives the same shops on every platform and version.
"""

import logging
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, pairwise
from math import ceil, floor
from random import Random
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from jsmh.experiments.design.config import Config, ConfigSource, Size, load_config
from jsmh.experiments.design.pror import format_pror
from jsmh.experiments.design.terms import with_terms
from jsmh.model import InputError, Instance, Job, Transport

Matrix: TypeAlias = NDArray[np.int64]

SHORTEST, LONGEST = 500, 1500
"""The range of the random loaded matrix before it is scaled."""
FULL_SCALE = 2048
"""The scale at which even the shortest loaded time has reached the mean processing time."""
FINE, COARSE = Fraction(1, 100), Fraction(7, 100)
"""How near a pror must be met where processing times are long, and where they are short."""
ATTEMPTS = 12
"""Random matrices to try. With few machines and short times, one may step over the target."""


def generate(
    config: ConfigSource = None,
    *,
    pror: float | str | Iterable[float] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
) -> list[Instance]:
    """Return the instances of an experiment config: a file, a dict, or by default the paper's.

    `pror`, `replicates` and `seed` override the config. `pror` may be a range such as "0:1".
    """
    return list(instances(load_config(config, pror=pror, replicates=replicates, seed=seed)))


def count(config: Config) -> int:
    """Count the instances of a config."""
    return len(config.sizes) * config.replicates * len(config.pror)


def instances(config: Config) -> Iterator[Instance]:
    """Make the instances one by one. A D that rules out a pror is refused before the first."""
    if config.D is not None:
        for replicate in _replicates(config):
            for pror in config.pror:
                replicate.choose_d(pror)
    return _instances(config)


def _instances(config: Config) -> Iterator[Instance]:
    missed = []
    for replicate in _replicates(config):
        for pror in config.pror:
            instance = replicate.instance(pror)
            reached = instance.meta["pror_actual"]
            if abs(reached - pror) > replicate.tolerance:
                missed.append((abs(reached - pror), instance.name, reached))
            yield instance
    if missed:
        _, name, reached = max(missed)
        logging.getLogger("jsmh").warning(
            f"{len(missed):,} of {count(config):,} instances cannot reach their pror and take the "
            f"nearest value, recorded as pror_actual; the furthest is {name}, at {reached:.2f}"
        )


def _replicates(config: Config) -> Iterator["_Replicate"]:
    numbers = range(1, config.replicates + 1)
    return (_Replicate(config, size, number) for size in config.sizes for number in numbers)


class _Replicate:
    """The random part of a shop, which stays the same at every pror and for every fleet."""

    def __init__(self, config: Config, size: Size, number: int) -> None:
        self.config, self.size, self.number = config, size, number
        low, high = size.processing
        self.seed = f"{config.seed} {size.machines} {size.jobs} {low} {high} {number}"
        draw = Random(self.seed).random
        places = range(size.machines)
        routes = [sorted(places, key=lambda _: draw()) for _ in range(size.jobs)]
        times = [[low + int(draw() * (high - low + 1)) for _ in places] for _ in routes]
        self.d_quantile = draw()

        self.machines = [f"M{place + 1}" for place in places]
        self.jobs = _jobs(self.machines, routes, times)
        self.trips = tuple(np.array([trip for route in routes for trip in pairwise(route)]).T)
        self.distance = np.abs(np.subtract.outer(places, places), dtype=np.int64)
        self.mean_distance = self._mean_over_trips(self.distance)
        self.mean_p = Fraction(sum(map(sum, times)), size.machines * size.jobs)
        self.longest_trip = floor(self.mean_p)
        self.largest_d = self.longest_trip // (size.machines - 1)
        self.empty_per_d = Fraction(size.machines - 1, 2)
        # A fifth of a time unit is as near as a mean of a few whole numbers can be expected to get.
        self.tolerance = min(max(Fraction(1, 5) / (self.mean_p or 1), FINE), COARSE)

    def instance(self, pror: float) -> Instance:
        """Return the shop with the travel times that come nearest to a pror."""
        d = self.choose_d(pror)
        empty, mean_empty = d * self.distance, d * self.empty_per_d
        loaded = self._fit_loaded(self._travel(pror) - mean_empty, empty)
        reached = (self._mean_over_trips(loaded) + mean_empty) / (self.mean_p or 1)
        meta = {
            **({"group": self.size.group} if self.size.group else {}),
            "size": self.config.size_label(self.size),
            "replicate": self.number,
            "pror": pror,
            "pror_actual": float(round(reached, 4)),
            "D": d,
        }
        fleet = self.size.vehicles
        transport = Transport(self.machines, loaded.tolist(), empty.tolist(), vehicles=fleet)
        shop = Instance(self.machines, self.jobs, transport, name=self._name(pror), meta=meta)
        return with_terms(shop, self.size, self.seed)

    def choose_d(self, pror: float) -> int:
        """Draw D among the values that reach a pror, or take the one that comes nearest."""
        low, high = self._best_ds(pror)
        if self.config.D is not None:
            least, most = self.config.D[0], min(self.config.D[1], self.largest_d)
            if least > most or least > high or most < low:
                return self._insist_on_d(pror, least if least > min(most, high) else most)
            low, high = max(low, least), min(high, most)
        return low + int(self.d_quantile * (high - low + 1))

    def _best_ds(self, pror: float) -> tuple[int, int]:
        """Solve for D at both extremes: loaded times all at their cap, or all as fast as empty."""
        travel = self._travel(pror)
        low = max(0, ceil((travel - self.longest_trip) / self.empty_per_d))
        high = min(self.largest_d, floor(travel / (self.mean_distance + self.empty_per_d)))
        if low <= high:
            return low, high
        nearest = min(high, min(low, self.largest_d), key=lambda d: self._miss(pror, d))
        return nearest, nearest

    def _insist_on_d(self, pror: float, d: int) -> int:
        """Accept a D of the user's that misses the pror only because times are whole numbers."""
        least = d * (self.mean_distance + self.empty_per_d)
        most = self.mean_p + d * self.empty_per_d
        slack = FINE * self.mean_p
        if d > self.largest_d:
            cause = (
                f"D = {d} is too large for {self._name(pror)}: above {self.largest_d}, an empty "
                f"drive would outlast the mean processing time of {float(self.mean_p):.2f}"
            )
        elif not least - slack <= self._travel(pror) <= most + slack:
            reach = f"{float(least / self.mean_p):.2f} to {float(most / self.mean_p):.2f}"
            cause = f"with D = {d}, {self._name(pror)} can only have a pror from {reach}"
        else:
            return d
        raise InputError(
            f"{cause}; change D or use `D: auto`", source=self.config.source, place="D"
        )

    def _fit_loaded(self, mean: Fraction, empty: Matrix) -> Matrix:
        """Return loaded times with this mean over the trips, or the nearest to it."""
        mean = min(max(mean, self._mean_over_trips(empty)), Fraction(self.longest_trip))
        fits = []
        for attempt in range(ATTEMPTS):
            unscaled = _random_matrix(f"{self.seed} {attempt}", self.size.machines)
            loaded = self._scale(unscaled, mean, empty)
            miss = abs(self._mean_over_trips(loaded) - mean)
            if miss <= self.tolerance * self.mean_p:
                return loaded
            fits.append((miss, attempt, loaded))
        return min(fits)[-1]

    def _scale(self, unscaled: Matrix, mean: Fraction, empty: Matrix) -> Matrix:
        """Find the scale by bisection: no loaded time falls as it rises."""

        @cache
        def scaled(scale: int) -> Matrix:
            times = unscaled * (scale * self.longest_trip) // (SHORTEST * FULL_SCALE)
            return _shortest_paths(np.maximum(np.minimum(times, self.longest_trip), empty))

        numerator, denominator = (mean * len(self.trips[0])).as_integer_ratio()

        @cache
        def excess(scale: int) -> int:
            """A multiple of the mean's excess. With fractions, this would be much slower."""
            return int(scaled(scale)[self.trips].sum()) * denominator - numerator

        above = bisect_left(range(FULL_SCALE), 0, lo=1, key=excess)
        return scaled(min(above - 1, above, key=lambda scale: abs(excess(scale))))

    def _miss(self, pror: float, d: int) -> Fraction:
        loaded = self._travel(pror) - d * self.empty_per_d
        return max(d * self.mean_distance - loaded, loaded - self.longest_trip, Fraction(0))

    def _travel(self, pror: float) -> Fraction:
        """Return the sum of the mean loaded and the mean empty time that a pror asks for."""
        return Fraction(round(pror * 10**6), 10**6) * self.mean_p

    def _mean_over_trips(self, times: Matrix) -> Fraction:
        return Fraction(int(times[self.trips].sum()), len(self.trips[0]))

    def _name(self, pror: float) -> str:
        return f"{self.config.size_stem(self.size)}-pror{format_pror(pror)}-r{self.number:02}"


def _jobs(
    machines: Sequence[str], routes: Sequence[Sequence[int]], times: Sequence[Sequence[int]]
) -> list[Job]:
    return [
        Job(f"J{number}", [{machines[place]: time} for place, time in zip(route, row, strict=True)])
        for number, (route, row) in enumerate(zip(routes, times, strict=True), 1)
    ]


@lru_cache(maxsize=ATTEMPTS)
def _random_matrix(seed: str, size: int) -> Matrix:
    draw = Random(seed).random
    lengths = np.zeros((size, size), dtype=np.int64)
    for here, there in combinations(range(size), 2):
        lengths[here, there] = lengths[there, here] = SHORTEST + int(draw() * (LONGEST - SHORTEST))
    return lengths


def _shortest_paths(times: Matrix) -> Matrix:
    """Enforce the triangle inequality in place (Floyd and Warshall).

    No time falls below the empty drive, because the empty times are a metric themselves.
    """
    for via in times:
        np.minimum(times, via[:, None] + via, out=times)
    return times
