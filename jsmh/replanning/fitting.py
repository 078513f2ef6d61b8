"""Whether an old plan and a moment belong to the shop, and what is doubtful if they do."""

import logging
from collections.abc import Iterable
from datetime import date
from itertools import product

from jsmh.model import InputError, Instance, Moment, Schedule, Time, timeline
from jsmh.model.clock import as_moment, format_date
from jsmh.model.wording import Wording
from jsmh.replanning.errors import OldPlanError
from jsmh.replanning.old_plan import OldPlan

_log = logging.getLogger("jsmh")


def time_now(instance: Instance, plan: OldPlan, now: Moment) -> Time:
    """Return a moment as a number, or refuse one from which the plan cannot go on."""
    clock, show = instance.clock, Wording.of(instance).moment
    try:
        time = clock.time(now) if clock else as_moment(now)
    except ValueError as error:
        raise InputError(str(error), place="now") from None
    if not isinstance(time, int | float):
        cause = f"{instance.name} has no clock, so give a number, or set one with --plan-start"
    elif time < plan.beginning:
        cause = f"{show(time)} is before the old plan's own beginning, {show(plan.beginning)}"
    elif time < 0 and clock:
        cause = f"{show(time)} is before the shop's plan start, {format_date(clock.start)}"
    else:
        if clock and isinstance(as_moment(now), date) and not clock.is_whole_second(time):
            _log.warning(f"six decimals of the unit {clock.unit} cannot hold {now}: it is rounded")
        return time
    raise InputError(cause, place="now")


def check_fit(instance: Instance, schedule: Schedule, plan: OldPlan) -> None:
    """Refuse the plan of quite another shop, and warn of changes that may be a slip."""
    steps = {
        (job.name, step): options
        for job in instance.jobs
        for step, options in enumerate(job.operations, 1)
    }
    jobs, machines = {job.name for job in instance.jobs}, set(instance.machines)
    shared = [task for task in plan.tasks if not task.is_trip and task.job in jobs]
    here = [task for task in shared if task.origin in machines]
    possible = [task for task in here if task.origin in steps.get((task.job, task.step), ())]
    if plan.floor.jobs and jobs.isdisjoint(plan.floor.jobs):
        cause = "none of its jobs is there"
    elif shared and machines.isdisjoint(task.origin for task in plan.tasks):
        cause = "none of its machines is there"
    elif 2 * len(possible) < len(here):
        misplaced = f"{len(here) - len(possible):,} of {len(here):,} operations"
        cause = f"{misplaced} are on machines that their routings do not allow"
    else:
        changed = sum(
            task.worked is None and task.length != steps[task.job, task.step][task.origin]
            for task in possible
        )
        if 2 * changed > len(possible) and len(jobs.intersection(plan.floor.jobs)) > 2:
            counts = f"{changed:,} of {len(possible):,} operations"
            _log.warning(f"{counts} now take another time than in the old plan; is it this shop's?")
        _warn_of_other_flags(instance, schedule)
        _warn_of_lost_tables(instance, schedule)
        return
    cause = f"it is for another shop than {instance.name}: {cause}. To plan afresh, use solve"
    raise OldPlanError(cause)


def _warn_of_other_flags(instance: Instance, schedule: Schedule) -> None:
    """A plan's aim and fleet may have come from flags, which are easily left out the next time."""
    if schedule.objective not in ("makespan", instance.objective):
        aims = f"{schedule.objective}, but the new one is for {instance.objective}"
        _log.warning(f"the old plan was made for {aims}; --objective names the aim")
    if schedule.vehicles and schedule.vehicles != instance.vehicles:
        sizes = f"from {schedule.vehicles} to {instance.vehicles}"
        _log.warning(f"The fleet has gone {sizes}.", extra={"notice": True})


def _warn_of_lost_tables(instance: Instance, schedule: Schedule) -> None:
    """Shifts, downtime and setups may have come from files of their own, and been left out now."""
    old = timeline.context(schedule)
    lost = []
    if any(it.shifts for it in old.calendars) and not any(it.shifts for it in instance.calendars):
        lost.append("shifts")
    if old.clock == instance.clock:
        periods = [period for entry in instance.calendars for period in entry.closed]
        beginning = timeline.beginning(schedule)
        if any(
            end > beginning and not any(start < to and since < end for since, to in periods)
            for entry in old.calendars
            for start, end in entry.closed
        ):
            lost.append("downtime")
    if not instance.setups and any(operation.setup for operation in schedule.operations):
        lost.append("setups")
    for table in lost:
        _log.warning(f"the old plan had {table} that the shop now lacks; was --{table} left out?")


def warn_of_renamed_orders(instance: Instance, plan: OldPlan, begun: Iterable[str]) -> None:
    """An order book names a job after its product only while its order holds several."""
    added = [job.name for job in instance.jobs if job.name not in plan.floor.jobs]
    for old, new in product(begun, added):
        if new.startswith(f"{old} ") or old.startswith(f"{new} "):
            _log.warning(
                f"{old!r} had begun and is taken as cancelled, and {new!r} starts from its first "
                "step; if they are one, call it by its old name or say on the floor how far it is"
            )
