"""A walk for any aim: a founder anneals the order of whole jobs, and every walk single tasks."""

from dataclasses import replace
from functools import partial
from threading import Event

import numpy as np

from jsmh.graph.aim import time_tasks
from jsmh.graph.arrays import Graph, duplicate
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Quality
from jsmh.solvers.request import Request
from jsmh.solvers.search.aims.annealing import anneal_tasks, annealer_on
from jsmh.solvers.search.aims.energy import ENERGY_STATE, lump_sum
from jsmh.solvers.search.aims.job_order import anneal_jobs, job_order_on
from jsmh.solvers.search.aims.problem import Problem
from jsmh.solvers.search.recipes import Annealing
from jsmh.solvers.search.walk import Walk

_JOBS_START_TEMPERATURE, _JOBS_END_TEMPERATURE = 8, 1.5
_STRAY_PRICE = 0.07
"""All three in typical times of a task."""


class CompletionWalk(Walk):
    """A walk that lowers the aim's value, and then the makespan."""

    def __init__(
        self, problem: Problem, graph: Graph, annealing: Annealing, seed: int, job_share: float = 0
    ) -> None:
        evaluate(graph)
        super().__init__(graph, annealing, seed, ENERGY_STATE)
        self._problem, self._graph, self._job_share = problem, graph, job_share
        self._best = duplicate(graph)
        state, (starts, self._ends) = self._state, np.empty((2, len(graph.nodes)), np.int64)
        state["best"], state["best_makespan"] = time_tasks(graph, problem.aim, starts, self._ends)
        state["lump_sum"], state["stiffness"] = lump_sum(problem, self._unit), 1
        state["slack_price"], state["holds_value"] = annealing.slack_price, annealing.holds_value
        state["stray_price"] = _STRAY_PRICE * self._unit * problem.calm
        state["tabu_work"] = 0 if problem.mixed else annealing.tabu_work  # it needs true tails
        state["exact"] = problem.mixed and annealing.exact

    @property
    def best(self) -> Graph:
        anchors = slice(self._best.first_task)  # the annealer counts their heads in its own time
        for field in ("head", "tail"):
            self._best.nodes[field][anchors] = self._graph.nodes[field][anchors]
        return self._best

    @property
    def quality(self) -> Quality:
        return Quality(int(self._state["best"][0]), int(self._state["best_makespan"][0]))

    def run(self, request: Request, stop: Event) -> None:
        if self._job_share and self._graph.first_task > self._graph.first_job + 1:
            self._anneal_jobs(request, stop)
        advance = partial(
            anneal_tasks, annealer_on(self._graph, self._problem, self._best.nodes), self._state
        )
        advance(0)  # keeps what the moves of jobs have found, even if no time is left
        self._anneal(advance, self._annealing.end_temperature, request, stop)

    def _anneal_jobs(self, request: Request, stop: Event) -> None:
        graph, state, share = self._graph, self._state, self._job_share
        anchors = np.arange(graph.first_job, graph.first_task)
        ends = self._ends[graph.nodes["job_prev"][anchors]]
        order = job_order_on(graph, self._problem, anchors[np.argsort(ends, kind="stable")])
        work = None if request.iterations is None else int(share * request.iterations)
        part = replace(request.share(share), iterations=work)
        temperature = state["temperature"][0]
        state["temperature"] = _JOBS_START_TEMPERATURE * self._unit
        self._anneal(partial(anneal_jobs, order, state), _JOBS_END_TEMPERATURE, part, stop)
        state["temperature"], state["next_rank"] = temperature, 0
        evaluate(graph)
