"""What the checker finds."""

from dataclasses import dataclass

from jsmh.model.schedule import Operation, Trip


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A broken rule, with the job, step and place that it concerns."""

    rule: int
    cause: str
    job: str | None = None
    step: int | None = None
    place: str | None = None

    def __str__(self) -> str:
        where = f"job {self.job}, step {self.step}" if self.job else "the schedule"
        return (
            f"rule {self.rule}: {where}{f', at {self.place}' if self.place else ''}: {self.cause}"
        )


def broken(rule: int, item: Operation | Trip, cause: str) -> Violation:
    """Return the violation of a rule by an operation or a trip."""
    place = item.machine if isinstance(item, Operation) else item.origin
    return Violation(rule=rule, cause=cause, job=item.job, step=item.step, place=place)
