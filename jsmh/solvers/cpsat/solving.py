"""Running CP-SAT within a request's limits."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

from ortools.sat.python import cp_model

from jsmh.graph.arrays import Graph
from jsmh.graph.shop import Quality
from jsmh.solvers.cpsat.aim import add_aim
from jsmh.solvers.cpsat.fleet import Assignment, add_fleet
from jsmh.solvers.cpsat.machines import add_machine_setups
from jsmh.solvers.cpsat.model import ShopModel
from jsmh.solvers.cpsat.reading import graph_of_solution
from jsmh.solvers.cpsat.scope import Scope
from jsmh.solvers.cpsat.variables import NoScheduleError
from jsmh.solvers.request import Outcome, Request

ITERATIONS_PER_UNIT = 1_000_000
"""Iterations to one unit of CP-SAT's deterministic time: seconds, as that many take in `search`."""
_LONGEST_FOR_PRESOLVE = 2**31
"""With longer times, the presolve of OR-Tools 9.15 drops feasible schedules, optimal ones too."""
_HIGHEST_VALUE = 2**53
"""CP-SAT reports values and bounds as floats, which hold no higher whole number exactly."""
_TOO_MANY_DIGITS = "The shop's times have too many digits for CP-SAT."
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.5


def run(request: Request) -> Outcome:
    """Improve on the request's start, or prove that nothing can: in the aim, then the makespan.

    Without a start, raise NoScheduleError if no schedule is found.
    """
    shop, bound = request.shop, request.bound
    graph, iterations = request.start, request.iterations
    try:
        if graph is None or shop.score(graph).value > request.target:
            first = _improve(request)
            graph, bound, iterations = first.best(), first.bound, first.iterations_left()
        if _may_be_shorter(request, shop.score(graph), bound):
            rest = replace(request, start=graph, bound=bound, iterations=iterations)
            graph = _improve(rest, breaking_ties=True).best()
    except NoScheduleError as error:
        if graph is None:
            raise
        if graph is request.start:
            return Outcome(graph, bound, notes=(f"{error} This schedule is from search.",))
    return Outcome(graph, bound)


def build(request: Request, *, breaking_ties: bool = False) -> tuple[ShopModel, Assignment]:
    """Return the whole model, and how to read the vehicles off a solution."""
    known = request.shop.score(request.start) if request.start else None
    scope = Scope(request.shop, known, breaking_ties=breaking_ties)
    if scope.is_too_large():
        raise NoScheduleError("The shop is too large for CP-SAT.")
    if scope.most_value > _HIGHEST_VALUE:
        raise NoScheduleError(_TOO_MANY_DIGITS)
    model = ShopModel(request, scope)
    add_machine_setups(model)
    assignment = add_fleet(model)
    add_aim(model)
    return model, assignment


def _improve(request: Request, *, breaking_ties: bool = False) -> "_Run":
    model, assignment = build(request, breaking_ties=breaking_ties)
    if breaking_ties:
        # This run's figures are makespans, and its bound holds only at this value.
        least = request.makespan_bound
        request = replace(request, bound=least, target=least, report=lambda *_: None)
    attempt = _Run(request, model, assignment)
    attempt.complete()
    return attempt


def _may_be_shorter(request: Request, quality: Quality, bound: int) -> bool:
    """Tell whether the value is proven, and a shorter schedule with it is wanted and possible."""
    if request.shop.instance.objective == "makespan" or request.until_target:
        return False
    return quality.value == bound and quality.makespan > request.makespan_bound


def _largest_number(model: ShopModel) -> int:
    graph, scope = model.graph, model.scope
    tables = graph.options["duration"], graph.loaded, graph.setups
    longest = max(int(times.max(initial=0)) for times in tables)
    return max(longest, scope.clock_horizon, scope.costs.given_all(scope.clock_horizon))


def _solver(request: Request, model: ShopModel) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.cp_model_presolve = _largest_number(model) < _LONGEST_FOR_PRESOLVE
    if request.shop.instance.calendars:
        # Both spend longer on the literals of the pauses than they save in the search.
        parameters.cp_model_presolve, parameters.cp_model_probing_level = False, 0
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

    def __init__(self, request: Request, model: ShopModel, assignment: Assignment) -> None:
        super().__init__()
        self.model, self.assignment, self.request = model, assignment, request
        self.graph, self.reached, self.bound = request.start, model.scope.most_value, request.bound
        self.work = 0.0
        self.solver = _solver(request, model)
        self.solver.best_bound_callback = self.on_bound

    def on_solution_callback(self) -> None:
        self.graph = graph_of_solution(self.value, self.model, self.assignment)
        self.reached = round(self.objective_value)
        if self.reached <= self.request.target:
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

    def best(self) -> Graph:
        """Return the best schedule, which is the start unless another is better."""
        if self.graph is None:
            raise NoScheduleError("CP-SAT found no schedule in time.")
        return min(self.request.start or self.graph, self.graph, key=self.request.shop.score)

    def iterations_left(self) -> int | None:
        given = self.request.iterations
        return None if given is None else max(0, given - round(self.work * ITERATIONS_PER_UNIT))

    def _report_on(self, solving: Future[cp_model.CpSolverStatus]) -> None:
        reported, done = None, False
        while not done and not self.request.expired():
            done = bool(wait([solving], _POLL_SECONDS).done)
            progress = self.reached, min(self.reached, self.bound)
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
            raise NoScheduleError(_TOO_MANY_DIGITS)
        if status == cp_model.INFEASIBLE:
            raise NoScheduleError("CP-SAT wrongly denies that there is a schedule.")
        self.work = self.solver.deterministic_time
        self.on_bound(self.solver.best_objective_bound)
        if status != cp_model.UNKNOWN:
            # Of equally good solutions, this one is the same in every run. The first need not be.
            self.graph = graph_of_solution(self.solver.value, self.model, self.assignment)
