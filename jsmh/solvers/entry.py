"""`solve`: the one way into every solver, and the one way out, past the checker.

It has three steps: `prepare`, `run_solver` and `checked_result`. Replanning takes the same three,
and works on the request and the outcome between them.
"""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from jsmh.graph.arrays import NEVER, Graph
from jsmh.graph.paths import CYCLE
from jsmh.graph.shop import Shop
from jsmh.model import InputError, Instance, Result, Schedule, Sequences, Status, Time, check
from jsmh.solvers import own
from jsmh.solvers.arguments import check_kinds, check_settings
from jsmh.solvers.bounds import lower_bound, value_bound
from jsmh.solvers.compiling import warm_up
from jsmh.solvers.registry import BUILT_IN, solver_version
from jsmh.solvers.request import OVERSHOT, Outcome, Request, overshoot
from jsmh.solvers.sequences import SequenceError, graph_of


class SolverError(RuntimeError):
    """A solver returned something that is not a feasible schedule."""


def solve(
    instance: Instance,
    solver: str | own.OwnSolver = "search",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    *,
    workers: int = 1,
    target: Time | None = None,
    start_from: Schedule | Result | None = None,
    on_progress: Callable[[Time, Time], None] | None = None,
) -> Result:
    """Schedule a shop. The schedule is checked, and starts everything as early as its orders allow.

    Args:
        instance: The shop.
        solver: "search", "cpsat", "heuristic", "msbh", "msbh-plain", or your own function from an
            instance to its `Sequences` or a `Schedule`, itself or as "package.module:function".
        time_limit: Seconds for the whole solve, compiling left out.
        iterations: An amount of work for `search` or `cpsat`, which gives the same schedule on
            every machine. With no limit and no target, `search` works for about a second.
        seed: Of the solver's random choices.
        workers: Threads for `search` and `cpsat`.
        target: A value of the aim that is good enough to stop at.
        start_from: A feasible schedule for `search` or `cpsat` to improve on.
        on_progress: Called with the best value and the bound on it as they change.

    Ctrl-C ends a built-in solver early: it returns its best schedule, as "interrupted".
    The result's `runtime_s` leaves out the lower bound, which is the same work for every solver.
    The time limit covers it.
    """
    check_kinds(instance, solver, start_from)
    request = prepare(
        instance,
        solver,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        target=target,
        on_progress=on_progress,
    )
    if start_from is not None:
        request = replace(request, start=_start(request.shop, start_from))
    return checked_result(request, name_of(solver), run_solver(request, solver))


def prepare(
    instance: Instance,
    solver: str | own.OwnSolver,
    *,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    workers: int,
    target: Time | None,
    on_progress: Callable[[Time, Time], None] | None,
) -> Request:
    """Get a solver ready, start the clock, and work out the bounds."""
    check_settings(time_limit, iterations, seed, workers, target, on_progress)
    if isinstance(solver, str):
        solver_version(solver)
    warm_up([name_of(solver)], instance)

    began = time.perf_counter()
    shop = Shop(instance)
    bounding_began = time.perf_counter()
    makespan_bound = lower_bound(shop)
    bound = value_bound(shop, makespan_bound)
    # Fifteen digits drop the noise of binary arithmetic, so that 0.1 + 0.7 is 0.8.
    goal = -1 if target is None else shop.value_ticks(float(f"{float(target):.15g}"))

    def report(value: int, bound: int) -> None:
        if on_progress:
            on_progress(shop.value(value), shop.value(bound))

    return Request(
        shop=shop,
        bound=bound,
        makespan_bound=shop.clock_time(makespan_bound),
        target=max(bound, min(goal, NEVER)),
        until_target=goal >= bound,
        began=began + time.perf_counter() - bounding_began,  # as if the bounds took no time
        time_limit=time_limit,
        deadline=began + (math.inf if time_limit is None else float(time_limit)),
        iterations=None if iterations is None else int(iterations),
        seed=int(seed),
        workers=int(workers),
        report=report,
    )


def run_solver(request: Request, solver: str | own.OwnSolver) -> Outcome:
    """Run a built-in solver, or a user's own."""
    shop, name = request.shop, name_of(solver)
    if name in BUILT_IN:
        with ctrl_c_sets(request.interrupt):
            return BUILT_IN[name].run(request) if shop.tasks else Outcome(shop.graph())
    function = own.load(solver) if isinstance(solver, str) else solver
    answer = own.call(
        function,
        shop.instance,
        seed=request.seed,
        time_limit=request.time_limit,
        iterations=request.iterations,
    )
    return Outcome(_graph_of_answer(shop, name, answer))


def checked_result(request: Request, solver: str, outcome: Outcome) -> Result:
    """Time a solver's graph afresh, and let the schedule out only if the checker accepts it."""
    shop = request.shop
    value, makespan = shop.score(outcome.graph)
    if makespan == CYCLE:
        raise SolverError(f"{solver} returned orders that form a cycle")
    schedule = shop.schedule(outcome.graph)
    runtime = time.perf_counter() - request.began
    _require_feasible(shop.instance, solver, schedule)
    bound = max(request.bound, outcome.bound)
    makespan_bound = max(request.makespan_bound, outcome.makespan_bound)
    if shop.instance.objective == "makespan":
        bound = makespan_bound = max(bound, makespan_bound)
    if bound > value or makespan_bound > makespan:
        raise SolverError(f"{solver} claims a lower bound above its own schedule")
    status: Status = "optimal" if value == bound else "feasible"
    overshot = [OVERSHOT] if overshoot(runtime, request.time_limit) else []
    return Result(
        instance=shop.instance.name,
        solver=solver,
        seed=request.seed,
        status="interrupted" if request.interrupt.is_set() else status,
        schedule=schedule,
        lower_bound=shop.time(makespan_bound),
        value_bound=shop.value(bound),
        runtime_s=runtime,
        iterations=outcome.iterations,
        stage_one_makespan=None if outcome.stage_one is None else shop.time(outcome.stage_one),
        notes=(*outcome.notes, *overshot),
    )


def name_of(solver: str | own.OwnSolver) -> str:
    """Return the name by which a result calls its solver."""
    return solver if isinstance(solver, str) else own.name_of(solver)


def why_no_start(instance: Instance, schedule: Schedule) -> str | None:
    """Say why no solver can start from a schedule, if none can."""
    if not (violations := check(instance, _without_claims(schedule))):
        return None
    cause = violations[0] if schedule.floor in (None, instance.floor) else "it has another floor"
    return f"it does not fit {instance.name}: {cause}. If the shop has changed since, use replan"


def _require_feasible(instance: Instance, solver: str, schedule: Schedule) -> None:
    if violations := check(instance, schedule):
        raise SolverError(f"{solver} returned an infeasible schedule: {violations[0]}")


def _graph_of_answer(shop: Shop, solver: str, answer: object) -> Graph:
    if isinstance(answer, Result):
        answer = answer.schedule
    if isinstance(answer, Schedule):
        _require_feasible(shop.instance, solver, _without_claims(answer))
    elif not isinstance(answer, Sequences):
        raise SolverError(f"{solver} returned {type(answer).__name__}, not Sequences or a Schedule")
    try:
        return graph_of(shop, answer)
    except SequenceError as error:
        raise SolverError(f"{solver} returned faulty sequences: {error}") from None


def _start(shop: Shop, start_from: Schedule | Result) -> Graph:
    schedule = start_from.schedule if isinstance(start_from, Result) else start_from
    try:
        if cause := why_no_start(shop.instance, schedule):
            raise SequenceError(cause)
        return graph_of(shop, schedule)
    except SequenceError as error:
        raise InputError(str(error), place="the schedule to start from") from None


def _without_claims(schedule: Schedule) -> Schedule:
    """Drop a schedule's own aim and floor. Only its orders are wanted, and for this shop."""
    return replace(schedule, objective="makespan", value=None, floor=None)


@contextmanager
def ctrl_c_sets(interrupt: threading.Event) -> Iterator[None]:
    """Turn Ctrl-C into an event, unless the program has made its own arrangements."""
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, lambda *_: interrupt.set())
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
