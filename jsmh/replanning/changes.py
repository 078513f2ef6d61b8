"""How a new plan differs from the old one."""

from collections.abc import Iterable, Iterator, Mapping

from jsmh.model import Instance, JobContext, Schedule, Time, timeline
from jsmh.model.aims import tardiness, value_of
from jsmh.model.changes import Changes, Move
from jsmh.model.context import full_context
from jsmh.replanning.old_plan import OldPlan

_Step = tuple[str, int]


def changes(
    instance: Instance, plan: OldPlan, cancelled: Iterable[str], patched: Time, new: Schedule
) -> Changes:
    """Compare two plans. The old one is judged by the due dates that it was made for."""
    completions = {job: route[-1].end for job, route in timeline.job_routes(new).items()}
    planned = {task.job: task.end for task in plan.tasks}
    terms = full_context(instance).jobs
    was = {**terms, **plan.terms}
    was_late = {job for job, end in planned.items() if job in was and tardiness(was[job], end)}
    is_late = {job for job, end in completions.items() if tardiness(terms[job], end)}
    cancelled = tuple(cancelled)
    remaining = [was.get(name) or JobContext(name) for name in (*completions, *cancelled)]
    return Changes(
        planned=value_of(instance.objective, remaining, planned),
        patched=patched,
        added=tuple(job for job in terms if job in completions and job not in plan.floor.jobs),
        cancelled=cancelled,
        newly_late=tuple(job for job in terms if job in is_late and job not in was_late),
        on_time_again=tuple(
            job for job in terms if job in completions and job in was_late and job not in is_late
        ),
        moved=tuple(moves(plan, new)),
    )


def moves(plan: OldPlan, new: Schedule) -> Iterator[Move]:
    """Yield the operations that have another machine or predecessor, in the old plan's order."""
    old = {(task.job, task.step): task for task in plan.tasks if not task.is_trip}
    queues = timeline.machine_queues(new)
    machine_now = {(item.job, item.step): name for name, queue in queues.items() for item in queue}
    in_both = {step: task.origin for step, task in old.items() if step in machine_now}
    before = _predecessors(in_both)
    after = _predecessors({step: name for step, name in machine_now.items() if step in in_both})
    for step, machine in in_both.items():
        if (machine, before[step]) != (machine_now[step], after[step]):
            yield Move(*step, machine, before[step], old[step].start)


def _predecessors(machine_of: Mapping[_Step, str]) -> dict[_Step, _Step | None]:
    """Return what each operation follows, given all of them in the order run."""
    last: dict[str, _Step] = {}
    predecessors = {}
    for step, machine in machine_of.items():
        predecessors[step], last[machine] = last.get(machine), step
    return predecessors
