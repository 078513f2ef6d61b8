"""Rule 14: the clock time of a start or an end, as a step function of its open time."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice

from ortools.sat.python.cp_model import LinearExpr

from jsmh.graph.calendars import ALWAYS_OPEN, time_work, to_open_time
from jsmh.graph.shop import Shop
from jsmh.solvers.cpsat.variables import HintedModel

MOST_PAUSES = 2_000
"""With more in one calendar, a shop is too large for CP-SAT."""
CONSTRAINTS_PER_PAUSE = 6


class Pauses:
    """The stretches of closed time in one calendar, as far as a horizon on the clock."""

    def __init__(self, shop: Shop, calendar: int, horizon: int) -> None:
        self._calendars, self._calendar, self._horizon = shop.calendars, calendar, horizon
        self.pauses = [] if calendar == ALWAYS_OPEN else list(islice(self._find(), MOST_PAUSES + 1))
        """The open time before each, and its length."""

    def open_time(self, clock_time: int) -> int:
        """Return the open time up to a clock time."""
        if self._calendar == ALWAYS_OPEN:
            return int(clock_time)
        return to_open_time(self._calendars, self._calendar, int(clock_time))

    def end_of(self, open_time: int) -> int:
        """Return the first clock time with this open time."""
        if self._calendar == ALWAYS_OPEN:
            return int(open_time)
        return time_work(self._calendars, self._calendar, 0, int(open_time))[1]

    def start_at(self, model: HintedModel, open_time: LinearExpr, hint: int) -> LinearExpr:
        """Return the last clock time with this open time: the next morning, not the evening."""
        return self._clock_time(model, open_time, hint, margin=0)

    def end_at(self, model: HintedModel, open_time: LinearExpr, hint: int) -> LinearExpr:
        """Return `end_of` for a variable: the evening, not the next morning."""
        return self._clock_time(model, open_time, hint, margin=1)

    def _clock_time(
        self, model: HintedModel, open_time: LinearExpr, hint: int, margin: int
    ) -> LinearExpr:
        """Add to an open time each pause that it has passed by at least the margin."""
        if not self.pauses:
            return open_time
        cp, steps = model.cp, [(at + margin, length) for at, length in self.pauses]
        closed, most_closed = 0, sum(length for _, length in steps)
        clock_hint = hint + sum(length for at, length in steps if hint >= at)
        clock = model.integer(0, self._horizon + most_closed, clock_hint)
        cp.add_linear_constraint(clock - open_time, 0, most_closed)
        for at, length in model.in_time(steps):
            passed = model.literal(hint >= at)
            # The bound on the clock alone is implied, but lets a clock time decide the literal.
            for before in (open_time < at, clock < at + closed, clock <= open_time + closed):
                cp.add(before).only_enforce_if(~passed)
            closed += length
            for after in (open_time >= at, clock >= at + closed, clock >= open_time + closed):
                cp.add(after).only_enforce_if(passed)
        return clock

    def _find(self) -> Iterator[tuple[int, int]]:
        time = worked = 0
        while time <= self._horizon:
            opens, _ = time_work(self._calendars, self._calendar, time, 1)
            if opens > time:
                yield worked, opens - time
            time = self._closing_after(opens)
            worked += time - opens

    def _closing_after(self, opens: int) -> int:
        """Return when the calendar closes after an open moment, or a time past the horizon."""
        closed = opens - self.open_time(opens)
        later = range(opens, self._horizon + 1)
        return opens + bisect_left(
            later, True, key=lambda t: t + 1 - self.open_time(t + 1) > closed
        )
