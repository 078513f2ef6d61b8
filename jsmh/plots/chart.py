"""What a Gantt chart shows, whether it becomes a picture or a page."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal, TypeAlias

from jsmh.model import Result, Schedule, timeline
from jsmh.model.analysis import analyse
from jsmh.model.calendars import Span
from jsmh.model.clock import SECONDS
from jsmh.model.orders import Order
from jsmh.model.timeline import Activity
from jsmh.model.times import Time
from jsmh.model.wording import Wording
from jsmh.plots.colours import FILLS, LATE_FILLS, ON_TIME_FILLS, fills
from jsmh.plots.lanes import lanes, schedule_of, title

Change: TypeAlias = Literal["moved", "new"]


class Chart:
    """The rows of a schedule, the time that they span, and what is marked in them."""

    def __init__(self, solved: Schedule | Result) -> None:
        self.schedule = schedule_of(solved)
        self.title = title(solved)
        self.analysis = analyse(self.schedule)
        self.lanes = lanes(self.analysis)
        self.wording = Wording.of(self.schedule)
        self.context = timeline.context(self.schedule)
        self.now = timeline.floor(self.schedule).now
        self.start = timeline.beginning(self.schedule)
        self.end = max(self.start, self.schedule.makespan)
        self.has_due_dates = any(job.due is not None for job in self.context.jobs.values())

    @property
    def late(self) -> Sequence[Order]:
        """The late orders, the latest first."""
        return self.analysis.late if self.has_due_dates else ()

    @property
    def critical_path(self) -> Sequence[Activity]:
        """The critical path explains the makespan, so beside another aim it would mislead."""
        return self.analysis.critical_path if self.schedule.objective == "makespan" else ()

    @cached_property
    def colours(self) -> dict[str, str]:
        """The colour of each job. Where there are due dates, only the late ones are warm."""
        tasks = self.schedule.operations, self.schedule.trips
        jobs = [task.job for kind in tasks for task in kind]
        if not self.has_due_dates:
            # The last fill is a grey, which would pass for closed time.
            return fills(jobs, FILLS[:-1] if self.context.calendars else FILLS)
        late = fills((order.job.name for order in self.late), LATE_FILLS)
        on_time = fills((job for job in jobs if job not in late), ON_TIME_FILLS)
        return {job: late.get(job) or on_time[job] for job in jobs}

    @cached_property
    def changes(self) -> dict[Activity, Change]:
        """The operations that replanning moved or put in."""
        if not (changes := self.schedule.changes):
            return {}
        moved, added = {(move.job, move.step) for move in changes.moved}, set(changes.added)
        return {
            operation: "new" if operation.job in added else "moved"
            for operation in self.schedule.operations
            if operation.job in added or (operation.job, operation.step) in moved
        }

    @property
    def summary(self) -> str:
        """The line under the title, which for a plain shop is empty."""
        parts, moment = [], self.wording.moment
        if self.wording.clock or self.start or self.schedule.objective != "makespan":
            parts.append(f"From {moment(self.start)} to {moment(self.end)}.")
        if self.has_due_dates:
            late, orders = len(self.late), len(self.colours)
            parts.append(f"Late orders: {late:,} of {orders:,}." if late else "No order is late.")
        if self.schedule.changes:
            parts.append(f"Operations moved: {len(self.schedule.changes.moved):,}.")
        return " ".join(parts)

    def pieces(self, activity: Activity) -> list[Span]:
        """Return the stretches of an activity between its pauses."""
        if not self.context.calendars:
            return [(activity.start, activity.end)]
        return timeline.pieces(self.schedule, activity)

    def delay(self, time: Time) -> str:
        """Write how late an order is. With a clock, 1570 min is "1 d 2 h 10 min"."""
        clock = self.wording.clock
        seconds, parts = round(time * SECONDS[clock.unit]) if clock else 0, []
        # Beside hours, seconds are only noise.
        seconds -= seconds % 60 if seconds >= 3600 else 0
        for unit, size in ("d", 86_400), *reversed(SECONDS.items()):
            count, seconds = divmod(seconds, size)
            parts += [f"{count} {unit}"] if count else []
        return " ".join(parts) or self.wording.length(time)
