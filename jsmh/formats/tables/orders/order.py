"""An order, between the tables that describe it and the job that it becomes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jsmh.model import Job, Time


@dataclass(frozen=True)
class Step:
    """A step of an order, with the whole quantity's time and the setup on each of its machines."""

    label: str
    times: Mapping[str, Time]
    setups: Mapping[str, Time] = field(default_factory=dict)
    family: str | None = None


@dataclass(frozen=True)
class Order:
    """`terms` holds whichever of a job's `release`, `due` and `weight` are given."""

    name: str
    steps: Sequence[Step]
    product: str | None = None
    quantity: Time | None = None
    terms: Mapping[str, Any] = field(default_factory=dict)

    def job(self, families: Sequence[str] | None = None) -> Job:
        """Return the order as the model has it, given the family of each step if it matters."""
        family = families[0] if families and len(set(families)) == 1 else families
        operations = [step.times for step in self.steps]
        return Job(
            self.name, operations, family=None if family == self.name else family, **self.terms
        )

    def labels(self) -> dict[str, object]:
        """Return what a plan shows of the order, but no solver needs."""
        steps = [step.label for step in self.steps]
        is_counted = steps == [str(number + 1) for number in range(len(steps))]
        labels = {
            "product": self.product,
            "quantity": self.quantity,
            "steps": None if is_counted else steps,
        }
        return {key: label for key, label in labels.items() if label is not None}
