"""Rules 4 and 13 as one matrix: the time that a resource needs between two tasks.

A row is the state in which a task leaves its resource, and a column the state that the next one
needs. The first rows and columns are the places, and hold the empty drives. Then each machine with
setups has rows of its own for its families, and numbers the columns for itself.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from jsmh.graph.arrays import NOWHERE, Ticks
from jsmh.model import InputError, Setups, Time

_MOST_STATES, _MOST_CELLS = 2**16, 2**27


class MachineStates:
    """The rows and columns of one machine. Families that its setups treat alike share theirs."""

    def __init__(self, setups: Setups, families: Iterable[str | None], first_row: int) -> None:
        """Take the family that the machine starts with, and that of each operation it may run."""
        self._setups, self._first_row = setups, first_row
        counts = {family: n for family, n in Counter(families).items() if family is not None}
        # A family with one operation never follows itself, so `into` alone gives it no row.
        apart = [
            family
            for family, count in counts.items()
            if family in setups.between or (count > 1 and setups.into.get(family))
        ]
        self._rows: dict[str | None, int] = {
            family: row for row, family in enumerate([None, *apart], first_row)
        }
        named = {after for family in apart for after in setups.between.get(family, ())}
        self._columns: dict[str, int] = {}
        alike: dict[str | Time, int] = {0: NOWHERE}
        for family in counts:
            special = family in named or family in self._rows
            key = family if special else setups.into.get(family, 0)
            self._columns[family] = alike.setdefault(key, len(alike))
        self.height, self.width = len(self._rows), len(alike)

    def after(self, family: str | None) -> int:
        """Return the state in which a family leaves the machine."""
        return self._rows.get(family, self._first_row)

    def before(self, family: str) -> int:
        """Return the state that a family needs."""
        return self._columns[family]

    def fill(self, matrix: Ticks, ticks: Callable[[Time], int]) -> None:
        """Write the machine's rows."""
        rows = matrix[self._first_row : self._first_row + self.height]
        for family, column in self._columns.items():
            rows[:, column] = ticks(self._setups.into.get(family, 0))
        for before, row in self._rows.items():
            if before is not None:
                for after, time in {before: 0, **self._setups.between.get(before, {})}.items():
                    if after in self._columns:
                        matrix[row, self._columns[after]] = ticks(time)


def setup_matrix(
    empty: Ticks,
    setups: Mapping[str, Setups],
    families: Mapping[str, Iterable[str | None]],
    ticks: Callable[[Time], int],
) -> tuple[Ticks, dict[str, MachineStates]]:
    """Return the matrix, and the states of each machine that has setups."""
    states, (height, width) = {}, empty.shape
    for machine, table in setups.items():
        states[machine] = its = MachineStates(table, families[machine], height)
        height, width = height + its.height, max(width, its.width)
    if max(height, width) > _MOST_STATES or height * width > _MOST_CELLS:
        cause = f"{height:,} pairs of a machine and a family are too many to plan with"
        raise InputError(f"{cause}; put similar products into one family", place="setups")
    matrix = np.zeros((height, width), np.int64)
    matrix[: len(empty), : len(empty)] = empty
    for its in states.values():
        its.fill(matrix, ticks)
    return matrix, states
