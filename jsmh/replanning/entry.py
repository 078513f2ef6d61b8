"""`replan`: from the plan that was being followed, and the shop as it is now, to a new plan."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from jsmh.graph.arrays import Graph
from jsmh.graph.shop import Shop
from jsmh.model import Instance, Job, Moment, Result, Schedule, Time, Transport
from jsmh.replanning.calm import calm
from jsmh.replanning.changes import changes
from jsmh.replanning.fitting import check_fit, time_now, warn_of_renamed_orders
from jsmh.replanning.floor import floor_at
from jsmh.replanning.old_plan import OldPlan, old_plan
from jsmh.replanning.patch import old_orders, patch
from jsmh.replanning.replay import replay
from jsmh.replanning.starts import search_from
from jsmh.solvers.arguments import check_kinds, check_plan
from jsmh.solvers.compiling import compile_notice
from jsmh.solvers.entry import checked_result, ctrl_c_sets, name_of, prepare
from jsmh.solvers.own import OwnSolver
from jsmh.solvers.request import Outcome, Request

_SECONDS_TO_CALM = 2e-7
"""Kept back from the search for each pair of tasks, since each try times the whole schedule."""
_MOST_TO_CALM = 0.2
"""The greatest share of the time that is kept back."""
_LEAST_TO_CALM = 0.05
"""In seconds."""


def replan(
    instance: Instance,
    plan: Schedule | Result,
    now: Moment,
    solver: str | OwnSolver = "search",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    *,
    workers: int = 1,
    target: Time | None = None,
    on_progress: Callable[[Time, Time], None] | None = None,
) -> Result:
    """Plan the work that remains at `now`, changing no more of the old plan than pays.

    Args:
        instance: The shop as it is now. Its own floor, if of this moment, overrides the replay.
        plan: The plan that was being followed.
        now: A number on the shop's clock, or a date and time.

    The other arguments are those of `solve`. With `iterations=0` the old plan is only patched, and
    no result is worse than that. The schedule's `floor` says where the work stood, and its
    `changes` how it differs from the old plan.
    """
    check_kinds(instance, solver, None)
    check_plan(plan)
    return situation(instance, plan.schedule if isinstance(plan, Result) else plan, now).replan(
        solver,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        target=target,
        on_progress=on_progress,
    )


@dataclass(frozen=True)
class Situation:
    """The shop on its floor at `now`, and the plan that led there."""

    instance: Instance
    plan: OldPlan
    cancelled: tuple[str, ...]
    """The jobs that have left the shop with work still to do."""

    def replan(
        self,
        solver: str | OwnSolver,
        *,
        time_limit: float | None,
        iterations: int | None,
        seed: int,
        workers: int,
        target: Time | None,
        on_progress: Callable[[Time, Time], None] | None,
    ) -> Result:
        """Patch the old plan, and improve on that with one solver."""
        _warm_up()
        request = prepare(
            self.instance,
            solver,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            target=target,
            on_progress=on_progress,
        )
        shop = request.shop
        with ctrl_c_sets(request.interrupt):
            old = old_orders(shop, self.plan)
            patched = patch(shop, old)
        if request.iterations == 0:
            outcome = Outcome(patched, iterations=0)
        else:
            outcome = _improved(request, solver, old, patched)
        result = checked_result(request, name_of(solver), outcome)
        value = shop.value(shop.score(patched).value)
        changed = changes(self.instance, self.plan, self.cancelled, value, result.schedule)
        return replace(result, schedule=replace(result.schedule, changes=changed))


def situation(instance: Instance, schedule: Schedule, now: Moment) -> Situation:
    """Work out where the shop stands, or refuse a plan or a moment that does not belong to it."""
    plan = old_plan(instance, schedule)
    check_fit(instance, schedule, plan)
    replayed = replay(instance, plan, time_now(instance, plan, now))
    kept = {job.name for job in instance.jobs}
    last_tasks = {task.job: task for task in plan.tasks if task.job not in kept}
    cancelled = tuple(
        job
        for job, last in last_tasks.items()
        if (state := replayed.jobs[job]).done < last.step - last.is_trip
        or state.at != last.destination
    )
    begun = (job for job in cancelled if replayed.jobs[job].done or replayed.jobs[job].left)
    warn_of_renamed_orders(instance, plan, begun)
    return Situation(replace(instance, floor=floor_at(instance, plan, replayed)), plan, cancelled)


def _improved(request: Request, solver: str | OwnSolver, old: Graph, patched: Graph) -> Outcome:
    """Search from the patched plan, and keep of the result's changes only those that pay."""
    shop, search = request.shop, replace(request, stay_near=patched)
    if request.time_limit is not None:
        kept_back = min(_SECONDS_TO_CALM * len(shop.tasks) ** 2, _MOST_TO_CALM * request.time_limit)
        search = replace(search, deadline=request.deadline - kept_back)
    outcome = search_from(search, solver, old, patched)
    if shop.score(patched) <= shop.score(outcome.graph):
        return replace(outcome, graph=patched)
    # A search that ends a little late must not cost a small shop its few milliseconds of calming.
    deadline = max(request.deadline, time.perf_counter() + _LEAST_TO_CALM)
    with ctrl_c_sets(request.interrupt):
        graph = calm(shop, outcome.graph, old, replace(request, deadline=deadline).expired)
    return replace(outcome, graph=graph)


@cache
def _warm_up() -> None:
    """Compile or load the kernels before the clock starts."""
    jobs = [Job("1", [{"A": 1}, {"B": 1}])]
    shop = Shop(Instance(["A", "B"], jobs, Transport(["A", "B"], [[0, 1], [1, 0]])))
    with compile_notice():
        graph = patch(shop, shop.graph())
        calm(shop, graph, graph, lambda: False)
