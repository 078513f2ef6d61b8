"""The search loop: which walk runs next, on which thread, and for how long."""

import math
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from random import Random
from threading import Event

from jsmh.graph.arrays import duplicate
from jsmh.solvers.request import Request
from jsmh.solvers.search.judge import Judge
from jsmh.solvers.search.population import Member, Population
from jsmh.solvers.search.recipes import Recipe
from jsmh.solvers.search.walk import NOMINAL_SPEED, Walk, goal_of

_SECONDS_BETWEEN_REPORTS = 0.05


def expected_iterations(request: Request) -> float:
    """Return about how much work fits into a request."""
    in_time = request.seconds_left() * NOMINAL_SPEED * request.workers
    return in_time if request.iterations is None else min(in_time, request.iterations)


class Evolution:
    """Walks that share a request's time or work, and the population that they start from.

    Threads only run walks. All choices are made here, and under a limit on work the walks are
    taken back in the order that they started, so the result does not depend on timing.
    """

    def __init__(
        self, request: Request, judge: Judge, recipe: Recipe, start: Member, random: Random
    ) -> None:
        self.iterations = 0
        self._request, self._recipe, self._random = request, recipe, random
        self._judge, self._goal = judge, goal_of(request)
        self._best, self._reported = start, start.quality.value
        walks = recipe.walks(len(start.graph.order), expected_iterations(request))
        self._walks = request.workers * max(1, round(walks / request.workers))
        self._started = 0
        members = recipe.members(self._walks)
        self._population = Population(members)
        founders = members + request.workers
        self._founder_length = max(1, int(recipe.founding * self._walks / founders))
        """How many walks' worth of work a founder gets."""
        self._running: dict[Future[None], Walk] = {}
        self._stop = Event()

    def run(self) -> Member:
        """Run the walks, and return the best schedule seen."""
        request = self._request
        with ThreadPoolExecutor(request.workers) as threads:
            try:
                while self._best.quality > self._goal and not request.expired():
                    while len(self._running) < request.workers and self._started < self._walks:
                        self._start_walk(threads)
                    if not self._running:
                        break
                    self._wait()
            finally:
                self._stop.set()
        if self._best.quality > self._goal:
            for future in list(self._running):
                self._take_back(future)
        self._report()
        return self._best

    def _start_walk(self, threads: ThreadPoolExecutor) -> None:
        request, number, walk = self._request, self._started, self._next_walk()
        left = self._walks - number
        length = 1 if self._population.is_founded() else min(self._founder_length, left)
        part = request.share(min(1, length / math.ceil(left / request.workers)))
        if request.iterations is not None:
            work = (length * request.iterations + number) // self._walks
            part = replace(part, iterations=work)
        self._running[threads.submit(walk.run, part, self._stop)] = walk
        self._started += length

    def _next_walk(self) -> Walk:
        judge, random, annealings = self._judge, self._random, self._recipe.annealings
        if self._population.can_breed():
            child = self._population.breed(random)
            return judge.walk(child, annealings[self._started % len(annealings)], random)
        if self._recipe.explores:
            first = self._started < self._request.workers
            return judge.explore(self._best, annealings[0], random, first)
        return judge.walk(duplicate(self._best.graph), annealings[0], random)

    def _wait(self) -> None:
        futures = list(self._running)
        awaited = futures if self._request.iterations is None else futures[:1]
        for future in wait(awaited, _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED).done:
            self._take_back(future)
        self._report()

    def _take_back(self, future: Future[None]) -> None:
        future.result()
        walk = self._running.pop(future)
        self.iterations += walk.iterations
        child = self._judge.member(walk.best)
        self._population.admit(child, progress=self._started / self._walks)
        if child.quality < self._best.quality:
            self._best = child

    def _report(self) -> None:
        value = self._best.quality.value
        if self._best.quality > self._goal:  # else the walks still running are dropped
            value = min([value, *(walk.quality.value for walk in self._running.values())])
        if value < self._reported:
            self._reported = value
            self._request.report(value, self._request.bound)
