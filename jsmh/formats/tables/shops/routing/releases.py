"""The release times in a routing, counted from the start of the plan."""

import re

from jsmh.formats.tables.cells.sheet import Date, Faults, text_of
from jsmh.formats.tables.shops.durations import Durations, clock_seconds
from jsmh.formats.tables.shops.routing.rows import Routing
from jsmh.formats.tables.shops.routing.work import read_durations
from jsmh.model import Time

_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b")
_PLAN_START = "say when the plan begins with --plan-start"
_DAY = 24 * 3600


def read_releases(routing: Routing, durations: Durations, faults: Faults) -> dict[str, Time]:
    """Return each job's release time. Dates and times of day need a plan start."""
    table = routing.table
    cells = table.cells("release")
    for at, cell in cells.items():
        if isinstance(cell, Date) or _DATE.match(text_of(cell)):
            faults.add(table.sheet, f"the release is a date; {_PLAN_START}", at)
            return {}
    clocks = {at: seconds for at, cell in cells.items() if (seconds := clock_seconds(cell))}
    if clocks and max(clocks.values()) < _DAY:
        at = max(clocks, key=clocks.__getitem__)
        hours, minutes = divmod(int(clocks[at]) // 60, 60)
        doubt = f"{hours}:{minutes:02} may be a time of day"
        is_duration = table.units["release"] or any(
            map(clock_seconds, table.cells("time").values())
        )
        if is_duration or hours < 5:
            remark = f"{doubt}, but is read as that long after the start"
            table.sheet.warn(f"{remark}; for a time of day, {_PLAN_START}", at)
        else:
            advice = f"if so, {_PLAN_START}, and if not, head the column 'release (h:mm)'"
            faults.add(table.sheet, f"{doubt}; {advice}", at)
    return routing.by_job(read_durations(table, "release", durations), "release time", faults)
