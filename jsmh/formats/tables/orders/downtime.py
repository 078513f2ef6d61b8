"""The Downtime sheet, or Maintenance or Holidays: the periods in which something is closed."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from jsmh.formats.tables.cells.sheet import Sheet
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.date_cells import is_clock, is_dash
from jsmh.formats.tables.orders.resources import Resources
from jsmh.formats.tables.shops.headings import Table, find_header
from jsmh.formats.tables.shops.vocabulary import TIME
from jsmh.model import Time
from jsmh.model.calendars import Calendar, numbered_calendars
from jsmh.model.clock import Clock, Numbering
from jsmh.model.errors import FieldError

_OPTIONAL = (vocabulary.FROM_TIME, vocabulary.TO_TIME, vocabulary.RESOURCE, vocabulary.REASON)
_PERIODS = (vocabulary.FROM, vocabulary.TO, vocabulary.DATE, *_OPTIONAL)
_DAYS = (replace(vocabulary.DATE, required=True), vocabulary.RESOURCE, vocabulary.REASON)


def read_downtime(
    sheet: Sheet, reader: ColumnReader, resources: Resources, clock: Clock | None
) -> list[Calendar]:
    """Return an entry for each set of resources that is closed at some time.

    A row has a start and an end, or a date with or without two times of day.
    """
    lists_days = find_header(sheet, _DAYS)[1] and not any(
        find_header(sheet, (column,))[1] for column in (vocabulary.FROM, vocabulary.TO)
    )
    if not (table := reader.table(sheet, _DAYS if lists_days else _PERIODS)):
        return []
    days = reader.moments(table, "date", days={})
    starts = days | reader.moments(table, "from", days)
    ends = _read_ends(table, starts, reader)
    closed: dict[tuple[str, ...], list[Any]] = defaultdict(list)
    for line, names in resources.read(table).items():
        if line in starts and line in ends:
            try:
                numbered_calendars([{"closed": [(starts[line], ends[line])]}], Numbering(clock))
            except FieldError as error:
                reader.refuse(table, line, "to", error.cause)
            closed[names].append((starts[line], ends[line]))
    return [Calendar(names, closed=periods) for names, periods in closed.items()]


def _read_ends(
    table: Table, starts: Mapping[int, Time | date], reader: ColumnReader
) -> dict[int, Time | date]:
    """Return each row's end. A holiday may do without one, but a breakdown may not."""
    ends = reader.moments(table, "to", starts)
    has_length = any(map(TIME.is_mentioned, table.spare().values())) or any(
        map(vocabulary.DAYS.fits, table.spare().values())
    )
    for line, row in table.rows.items():
        cells = {n: row[p] for n, p in table.columns.items() if p in row and not is_dash(row[p])}
        start, end = starts.get(line), ends.get(line)
        if "from" not in cells and "date" not in cells:
            reader.refuse(table, line, "from", "the start is missing")
        elif "to" not in cells and start is not None:
            is_day = type(start) is date and not ("from" in cells and "resource" in cells)
            if is_day and not has_length:
                ends[line] = start
            else:
                reader.refuse(table, line, "to", "the end is missing; give it under 'To'")
        elif isinstance(start, datetime) and isinstance(end, datetime) and is_clock(cells["to"]):
            ends[line] = end if end > start else end + timedelta(days=1)
    return ends
