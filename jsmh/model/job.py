"""A job: its steps, and what the aims and setups need to know of it."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass

from jsmh.model.clock import Numbering, moment_field
from jsmh.model.errors import FieldError
from jsmh.model.fields import check_name, listed, short_repr, store, time_field, within
from jsmh.model.times import Time, as_time


@dataclass(frozen=True)
class Job:
    """A chain of operations. Each maps the machines that can run it to the time it takes there.

    `release` and `due` may be dates, which an instance with a clock turns into numbers. `family`
    decides the setups. It is one name, or a list with one for each step.
    """

    name: str
    operations: Sequence[Mapping[str, Time]]
    release: Time = 0
    _: KW_ONLY
    due: Time | None = None
    weight: Time = 1
    family: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        check_name(self.name, "job", "name")
        place = f"job {self.name!r}"
        store(self, operations=listed(self.operations, f"{place}, operations", "operations"))
        if not self.operations:
            raise FieldError("it has no operations", "operations", place=place)
        store(self, operations=tuple(map(self._options, range(len(self.operations)))))
        store(self, release=moment_field(self.release, f"{place}, release", "release"))
        if self.due is not None:
            store(self, due=moment_field(self.due, f"{place}, due", "due", signed=True))
        try:
            store(self, weight=as_time(self.weight))
        except ValueError as error:
            cause = str(error).replace("time", "weight", 1)
            raise FieldError(cause, "weight", place=f"{place}, weight") from None
        if self.family is not None:
            with within(f"{place}, family", "family"):
                store(self, family=self._family())

    def __repr__(self) -> str:
        return short_repr(self, "due", "weight", "family")

    def family_of(self, step: int) -> str:
        """Return the family of a step, counted from 1. Without one it is the job's name."""
        if self.family is None:
            return self.name
        return self.family if isinstance(self.family, str) else self.family[step - 1]

    def _options(self, index: int) -> dict[str, Time]:
        options, place = self.operations[index], f"job {self.name!r}, step {index + 1}"
        if not isinstance(options, Mapping) or not options:
            cause = "an operation needs a machine and its time, such as {'Saw': 3}"
            raise FieldError(cause, "operations", index, place=place)
        return {
            machine: time_field(time, place, "operations", index, machine)
            for machine, time in options.items()
        }

    def _family(self) -> str | tuple[str, ...]:
        if isinstance(self.family, str | int | float):
            check_name(self.family, "family")
            return str(self.family)
        families = listed(self.family, "")
        if len(families) != len(self.operations):
            counts = f"the list has {len(families)} for {len(self.operations)} steps"
            raise FieldError(f"{counts}; give one family for the job, or one for each step")
        for index, family in enumerate(families):
            check_name(family, "family", index)
        return tuple(map(str, families))


def number_job(job: Job, numbering: Numbering, *keys: str | int) -> Job:
    """Return a job with numbers in place of its dates."""
    place, due = f"job {job.name!r}", job.due
    release = numbering.not_before_start(job.release, f"{place}, release", *keys, "release")
    if due is not None:
        due = numbering.time(due, f"{place}, due", *keys, "due", end_of_day=True)
    if (release, due) != (job.release, job.due):
        job = copy(job)
        store(job, release=release, due=due)
    return job
