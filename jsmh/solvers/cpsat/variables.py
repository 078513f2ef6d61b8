"""A CP-SAT model in which each variable is hinted its value in the schedule to start from."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from jsmh.solvers.request import Request

Key = TypeVar("Key")
Choice: TypeAlias = dict[Key, IntVar]
"""A literal for each alternative, of which exactly one is true."""
Solution: TypeAlias = Callable[[LinearExprT], int]
"""Gives the value of each variable."""


class NoScheduleError(RuntimeError):
    """CP-SAT has no schedule to give. The text says why, for the user."""


class HintedModel:
    """Makes the variables. If the request has no start, their hints are left out."""

    def __init__(self, request: Request) -> None:
        self.request, self.shop = request, request.shop
        self.cp = CpModel()
        self.true = self.cp.new_constant(1)
        self._hint(self.true, 1)

    def in_time(self, items: Iterable[Key]) -> Iterator[Key]:
        """Yield items, but raise NoScheduleError once the request has expired."""
        for item in items:
            if self.request.expired():
                raise NoScheduleError("The time ran out before CP-SAT could start.")
            yield item

    def integer(self, least: int, most: int, hint: int) -> IntVar:
        variable = self.cp.new_int_var(int(least), int(most), "")
        self._hint(variable, hint)
        return variable

    def literal(self, hint: bool) -> IntVar:
        return self.integer(0, 1, hint)

    def choice(self, alternatives: list[Key], hint: Key) -> Choice[Key]:
        if len(alternatives) == 1:
            return {alternatives[0]: self.true}
        choice = {key: self.literal(key == hint) for key in alternatives}
        self.cp.add_exactly_one(choice.values())
        return choice

    def _hint(self, variable: IntVar, value: int) -> None:
        if self.request.start:
            self.cp.add_hint(variable, int(value))


def value_of(choice: Choice[Key], value: Callable[[Key], int]) -> LinearExpr:
    """Return the value of whichever alternative is chosen."""
    return LinearExpr.weighted_sum(list(choice.values()), [int(value(key)) for key in choice])
