"""How a plan differs from the one that it replaces."""

from collections.abc import Sequence
from dataclasses import dataclass

from jsmh.model.times import Time


@dataclass(frozen=True, slots=True)
class Move:
    """An operation that has changed its machine or its predecessor, and where it used to be.

    Only operations that remain in both plans count as predecessors, so an order that is put in or
    taken out moves nothing by itself.
    """

    job: str
    step: int
    machine: str
    after: tuple[str, int] | None
    """The job and step that it followed, or None if it was first in the queue."""
    start: Time


@dataclass(frozen=True, kw_only=True)
class Changes:
    """What replanning did. The values are those of the aim, over the work that remained."""

    planned: Time
    """Had everything gone by the old plan."""
    patched: Time
    """With the old orders kept, new work put in and cancelled work taken out."""
    added: Sequence[str] = ()
    cancelled: Sequence[str] = ()
    newly_late: Sequence[str] = ()
    on_time_again: Sequence[str] = ()
    moved: Sequence[Move] = ()

    @property
    def jobs(self) -> dict[str, Sequence[str]]:
        """The four lists of jobs, by what became of them."""
        return {
            "added": self.added,
            "cancelled": self.cancelled,
            "newly late": self.newly_late,
            "on time again": self.on_time_again,
        }
