"""What a schedule repeats of its shop, so that it can be drawn, listed and replanned alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from jsmh.model.calendars import Calendar, Resource
from jsmh.model.clock import SECONDS, Clock
from jsmh.model.instance import Instance
from jsmh.model.job import Job
from jsmh.model.limits import MAX_NAME_LENGTH
from jsmh.model.open_time import OpenTime, OpenTimes
from jsmh.model.times import Time


@dataclass(frozen=True)
class JobContext:
    """A job's terms, and the labels by which the planner knows it."""

    name: str
    release: Time = 0
    due: Time | None = None
    weight: Time = 1
    families: Sequence[str] = ()
    """One for each step, or none if the job's name is its family."""
    product: str | None = None
    quantity: Time | None = None
    steps: Sequence[str] = ()
    """The routing's own label of each step, or none if it counts 1, 2, 3."""
    running_time: Time | None = None
    """The whole time of its running step. With the floor's `left` it tells the work done."""

    def family_of(self, step: int) -> str:
        """Return the family of a step, counted from 1."""
        return self.families[step - 1] if 1 <= step <= len(self.families) else self.name

    def label_of(self, step: int) -> str:
        """Return what the routing calls a step."""
        return self.steps[step - 1] if 1 <= step <= len(self.steps) else str(step)


@dataclass(frozen=True)
class Context:
    """The clock, the calendars and the jobs' terms. Times may have a unit without a clock."""

    clock: Clock | None = None
    unit: str | None = None
    calendars: Sequence[Calendar] = ()
    jobs: Mapping[str, JobContext] = field(default_factory=dict)

    def job(self, name: str) -> JobContext:
        """Return what is known of a job, which may be nothing but its name."""
        return self.jobs.get(name) or JobContext(name)

    def open_time(self, resource: Resource) -> OpenTime:
        """Return when a machine, or the vehicle of that number, is open."""
        return self._open_times[resource]

    @cached_property
    def _open_times(self) -> OpenTimes:
        return OpenTimes(self.calendars, self.clock)


def context_of(instance: Instance) -> Context | None:
    """Return the context of a shop's schedules, or None for a plain shop without labels."""
    needed = not instance.is_plain or unit_of(instance) or _orders(instance)
    return full_context(instance) if needed else None


def full_context(instance: Instance) -> Context:
    """Return the context of any shop."""
    orders = _orders(instance)
    jobs = {job.name: _job_context(instance, job, orders.get(job.name)) for job in instance.jobs}
    return Context(instance.clock, unit_of(instance), instance.calendars, jobs)


def unit_of(instance: Instance) -> str | None:
    """Return the unit of a shop's times, if its clock or its `meta` tells it."""
    unit = instance.clock.unit if instance.clock else instance.meta.get("unit")
    return unit if isinstance(unit, str) and unit in SECONDS else None


def _orders(instance: Instance) -> Mapping[str, object]:
    # Anyone may write anything under `meta`, so what has another shape is not taken for a label.
    orders = instance.meta.get("orders")
    return orders if isinstance(orders, Mapping) else {}


def _job_context(instance: Instance, job: Job, order: object) -> JobContext:
    labels: Mapping[str, Any] = order if isinstance(order, Mapping) else {}
    product, quantity, steps = map(labels.get, ("product", "quantity", "steps"))
    count = len(job.operations)
    if not isinstance(steps, list | tuple) or len(steps) != count:
        steps = ()
    is_number = isinstance(quantity, int | float) and 0 <= quantity < 10**15
    rest = instance.remaining(job)
    return JobContext(
        job.name,
        job.release,
        job.due,
        job.weight,
        families=tuple(map(job.family_of, range(1, count + 1))) if job.family else (),
        product=None if product is None else _label(product),
        quantity=quantity if is_number else None,
        steps=tuple(map(_label, steps)),
        running_time=job.operations[rest.done][rest.at] if rest.running and rest.at else None,
    )


def _label(value: object) -> str:
    """Return a label as text that every output can show."""
    return "".join(c if c.isprintable() else " " for c in str(value)[:MAX_NAME_LENGTH])
