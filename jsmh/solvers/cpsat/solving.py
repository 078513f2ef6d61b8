"""Running CP-SAT within a request's limits."""

from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np
from ortools.sat.python import cp_model

from jsmh.graph.paths import evaluate
from jsmh.solvers.bounds.chains import Chains, follow_chains
from jsmh.solvers.cpsat.fleet import Assignment, add_fleet
from jsmh.solvers.cpsat.model import NoScheduleError, ShopModel
from jsmh.solvers.cpsat.reading import graph_of_solution
from jsmh.solvers.request import Outcome, Request

ITERATIONS_PER_UNIT = 1_000_000
"""Iterations to one unit of CP-SAT's deterministic time: seconds, as that many take in `search`."""
MOST_CONSTRAINTS = 500_000
"""A model of this size takes seconds to build, and CP-SAT needs about a gigabyte for it."""
_LONGEST_FOR_PRESOLVE = 2**31
"""With longer times, the presolve of OR-Tools 9.15 drops feasible schedules, optimal ones too."""
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.5


def run(request: Request) -> Outcome:
    """Improve on the request's start, or prove that nothing can.

    Without a start, raise NoScheduleError if no schedule is found.
    """
    start = request.start
    if start and request.shop.score(start).value <= request.target:
        return Outcome(start, request.bound)
    try:
        return _solve(request)
    except NoScheduleError as error:
        if start is None:
            raise
        return Outcome(start, request.bound, notes=(f"{error} This schedule is from search.",))


def _solve(request: Request) -> Outcome:
    shop = request.shop.instance
    if shop.objective != "makespan" or shop.setups or shop.calendars or shop.floor:
        raise NoScheduleError("CP-SAT has no model of aims, setups, calendars or a floor.")
    chains = follow_chains(request.start or request.shop.graph())
    if _constraints(chains) > MOST_CONSTRAINTS:
        raise NoScheduleError("The shop is too large for CP-SAT.")
    model = ShopModel(request, chains)
    best = _Run(model, add_fleet(model))
    best.complete()
    if best.graph is None:
        raise NoScheduleError("CP-SAT found no schedule in time.")
    if request.start and evaluate(best.graph) == model.horizon:
        return Outcome(request.start, best.bound)
    return Outcome(best.graph, best.bound)


def _constraints(chains: Chains) -> int:
    """Estimate the size of the model before any time or memory goes into it."""
    graph, trips = chains.graph, chains.trips
    places = np.maximum(1, np.diff(graph.first_option).astype(np.int64))
    origins, destinations = (places[graph.nodes[side][trips]] for side in ("job_prev", "job_next"))
    pairs = len(trips) * (origins.sum() + len(trips) * chains.vehicles) if graph.empty.any() else 0
    intervals = len(graph.options) + len(trips) * chains.vehicles
    return int(5 * intervals + origins @ destinations + pairs)


def _solver(model: ShopModel) -> cp_model.CpSolver:
    solver, request, graph = cp_model.CpSolver(), model.request, model.graph
    parameters = solver.parameters
    longest = max(times.max() for times in (graph.options["duration"], graph.loaded, graph.empty))
    parameters.cp_model_presolve = max(model.horizon, int(longest)) < _LONGEST_FOR_PRESOLVE
    parameters.catch_sigint_signal = False
    parameters.random_seed = request.seed % 2**31
    parameters.num_workers = request.workers
    # The linear relaxation of a disjunction costs more than it tells. With more than two workers
    # CP-SAT has a search without it anyway.
    parameters.linearization_level = 0
    if request.workers == 2:
        parameters.extra_subsolvers.append("no_lp")
    parameters.max_time_in_seconds = request.seconds_left()
    if request.iterations is not None:
        parameters.max_deterministic_time = request.iterations / ITERATIONS_PER_UNIT
        # Threads that race each other would not give the same schedule twice.
        parameters.interleave_search = request.workers > 1
    return solver


class _Run(cp_model.CpSolverSolutionCallback):
    """CP-SAT at work in another thread, since only this one sees Ctrl-C, and its best so far."""

    def __init__(self, model: ShopModel, assignment: Assignment) -> None:
        super().__init__()
        self.model, self.assignment, self.request = model, assignment, model.request
        self.graph, self.makespan = self.request.start, model.horizon
        self.bound = self.request.bound
        self.solver = _solver(model)
        self.solver.best_bound_callback = self.on_bound

    def on_solution_callback(self) -> None:
        self.graph = graph_of_solution(self.value, self.model, self.assignment)
        self.makespan = round(self.objective_value)
        if self.makespan <= self.request.target:
            self.stop_search()

    def on_bound(self, bound: float) -> None:
        self.bound = max(self.bound, round(bound))

    def complete(self) -> None:
        """Solve until a limit is reached."""
        pool = ThreadPoolExecutor(1)
        solving = pool.submit(self.solver.solve, self.model.cp, self)
        pool.shutdown(wait=False)
        try:
            self._report_on(solving)
        finally:
            self._stop(solving)
        if solving.done():
            self._conclude(solving.result())

    def _report_on(self, solving: Future[cp_model.CpSolverStatus]) -> None:
        reported, done = None, False
        while not done and not self.request.expired():
            done = bool(wait([solving], _POLL_SECONDS).done)
            progress = self.makespan, min(self.makespan, self.bound)
            if self.graph and progress != reported:
                self.request.report(*progress)
                reported = progress

    def _stop(self, solving: Future[cp_model.CpSolverStatus]) -> None:
        """Ask again and again, as a solver that has yet to begin does not hear.

        On a large shop CP-SAT can take seconds to wind up. It is left to do that on its own.
        """
        for _ in range(round(_GRACE_SECONDS / _POLL_SECONDS)):
            self.solver.stop_search()
            wait([solving], _POLL_SECONDS)

    def _conclude(self, status: cp_model.CpSolverStatus) -> None:
        if status == cp_model.MODEL_INVALID:
            raise NoScheduleError("The shop's times have too many digits for CP-SAT.")
        if status == cp_model.INFEASIBLE:
            raise NoScheduleError("CP-SAT wrongly denies that there is a schedule.")
        self.on_bound(self.solver.best_objective_bound)
        if status != cp_model.UNKNOWN:
            # Of equally good solutions, this one is the same in every run. The first need not be.
            self.graph = graph_of_solution(self.solver.value, self.model, self.assignment)
