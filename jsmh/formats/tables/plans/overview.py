"""The sheets about the whole plan: its orders, its summary, and what replanning has changed."""

from collections.abc import Iterator, Sequence

from jsmh.formats.tables.plans.lists import WorkList
from jsmh.formats.tables.plans.plan import Plan
from jsmh.formats.tables.writers.xlsx_writer import Alert, Faint, Heading, Remark, Share, Value
from jsmh.model import Operation, Trip, timeline
from jsmh.model.changes import Changes
from jsmh.model.orders import Order
from jsmh.model.wording import AIM_NAMES

RESOURCE_HEADINGS = ("Machine or vehicle", "Sheet")

_Rows = Iterator[Sequence[Value]]


def job_rows(plan: Plan) -> _Rows:
    """Yield a plain shop's jobs, as they are listed."""
    yield Heading(("Job", "Release", "Start", "Completion", "On machines", "In transit", "Waiting"))
    for name, order in plan.analysis.orders.items():
        yield name, order.job.release, order.start, order.completion, *_time_spent(order)


def order_rows(plan: Plan) -> _Rows:
    """Yield the late orders, then the others as they complete, then those that need no work."""
    orders, jobs = plan.analysis.orders, plan.context.jobs.values()
    weights = ["Weight"] if any(job.weight != 1 for job in jobs) else []
    first = *plan.job_headings("Order"), *plan.moments("Due", "Complete"), *plan.lengths("Late by")
    spent = plan.lengths("On machines", "In transit", "Waiting")
    yield Heading((*first, *weights, *plan.moments("Start"), *spent))
    for order in sorted(orders.values(), key=lambda order: (-order.late_by, order.completion)):
        job = order.job
        row = *plan.job(job.name), *_lateness(plan, order), *[job.weight] * len(weights)
        row = *row, plan.moment(order.start), *_time_spent(order)
        yield Alert(row) if order.late_by else row
    for job in (job for job in jobs if job.name not in orders):
        yield Faint((*plan.job(job.name), plan.due(job.due), "no work left"))


def _lateness(plan: Plan, order: Order) -> tuple[Value, ...]:
    return plan.due(order.job.due), plan.moment(order.completion), order.late_by or None


def _time_spent(order: Order) -> tuple[Value, ...]:
    return order.working, order.moving, order.waits.total


def summary_rows(plan: Plan, lists: Sequence[WorkList], sheets: Sequence[str]) -> _Rows:
    """Yield the plan's figures, how each resource spends its time, and what was left unread."""
    yield from _figures(plan)
    yield ()
    if plan.is_plain:
        yield Heading((*RESOURCE_HEADINGS, "Tasks", "Busy", "Use", "Driving empty"))
    else:
        spent = plan.lengths("Working", "Setups", "Driving empty", "Closed", "Idle")
        yield Heading((*RESOURCE_HEADINGS, "Tasks", *spent, "Use", "Longest queue"))
    for work_list, sheet in zip(lists, sheets, strict=True):
        tasks = sum(isinstance(line.activity, Operation | Trip) for line in work_list.lines)
        yield work_list.name, sheet, tasks, *_use(plan, work_list)
    unread = plan.instance.meta.get("unread")
    if isinstance(unread, list | tuple) and unread:
        yield ()
        yield Alert(("Left unread",))
        yield from (Remark((str(sentence),)) for sentence in unread[:100])


def _figures(plan: Plan) -> _Rows:
    result, orders = plan.result, plan.analysis.orders
    if not plan.is_plain:
        begins, ends = plan.moments("Begins", "Ends")
        yield begins, plan.moment(timeline.beginning(plan.schedule))
        yield ends, plan.moment(max(result.makespan, timeline.beginning(plan.schedule)))
        yield "Orders", len(orders)
        if any(job.due is not None for job in plan.instance.jobs):
            yield "Late orders", len(plan.analysis.late)
    if result.objective != "makespan":
        yield _aim(plan), result.value
        yield "Its lower bound", result.value_bound
    makespan, bound = plan.lengths("Makespan", "Lower bound")
    yield makespan, result.makespan
    yield bound, result.lower_bound
    yield "Status", result.status
    yield "Solver", result.solver


def _aim(plan: Plan) -> str:
    name = AIM_NAMES[plan.schedule.objective].capitalize()
    return name if plan.schedule.objective == "late-jobs" else plan.wording.heading(name)


def _use(plan: Plan, work_list: WorkList) -> tuple[Value, ...]:
    analysis, resource = plan.analysis, work_list.resource
    if isinstance(resource, str):
        use = analysis.machines[resource]
        setup, empty, queue = use.setup, None, analysis.longest_queues[resource]
    else:
        use = analysis.vehicles[resource]
        setup, empty, queue = None, use.empty, None
    if plan.is_plain:
        return use.busy, Share(use.share), empty
    return use.working, setup, empty, use.closed, use.idle, Share(use.share), queue


def change_rows(plan: Plan, changes: Changes) -> _Rows:
    """Yield the aim before and after, the orders that fare otherwise, and what has moved."""
    yield Heading(("Work that remains", _aim(plan)))
    yield "as planned", changes.planned
    yield "as patched", changes.patched
    yield "as replanned", plan.result.value
    if any(changes.jobs.values()):
        yield ()
        lateness = *plan.moments("Due", "Complete"), *plan.lengths("Late by")
        yield Heading(("Order", "Change", *lateness))
    for change, names in changes.jobs.items():
        for name in names:
            order = plan.analysis.orders.get(name)
            row = name, change, *(_lateness(plan, order) if order else ())
            yield Alert(row) if names is changes.newly_late else row
    yield ()
    if not (moved := timeline.moved_operations(plan.schedule)):
        yield Remark(("No operation has changed its machine or its place in a queue.",))
        return
    starts = plan.moments("Old start", "New start")
    yield Heading(("Order", "Change", *starts, "Step", "Old machine", "New machine"))
    for move, operation in moved:
        change = "place in the queue" if move.machine == operation.machine else "machine"
        times = plan.moment(move.start), plan.moment(operation.start)
        step = plan.step(move.job, move.step)
        yield move.job, change, *times, step, move.machine, operation.machine
