"""The Shifts sheet: the hours at which machines and vehicles work, week after week."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Sheet, text_of
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.date_cells import as_time_of_day
from jsmh.formats.tables.orders.resources import Resources
from jsmh.formats.tables.orders.typed_dates import WEEKDAYS
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.wording import plain
from jsmh.model.calendars import Calendar, Shift

COLUMNS = (vocabulary.FROM, vocabulary.TO, vocabulary.DAYS, vocabulary.RESOURCE, vocabulary.SHIFT)

_RUNS_OF_DAYS = {
    spelling: days
    for days, spellings in {
        (0, 4): "weekday weekdays workdays workingdays m-f werktags 工作日",
        (5, 6): "weekend weekends wochenende 周末",
        (0, 6): "daily everyday all alldays allweek taglich 每天",
    }.items()
    for spelling in spellings.split()
}
_THROUGH = re.compile(r"\s*(?:[-–—~至到]|\.\.+|\b(?:to|through|thru|bis|a|au)\b)\s*")
_BREAK = re.compile(r"(\w+ )?break( \d)?|lunch|(mittags|fruhstucks)?pause|午休")
_CLOSED = {"closed", "off", "none"}
_DAY, _NOON = 24 * 60, 12 * 60


def read_shifts(sheet: Sheet, reader: ColumnReader, resources: Resources) -> list[Calendar]:
    """Return an entry for each set of resources that has shifts."""
    if not (table := reader.table(sheet, COLUMNS)):
        return []
    _refuse_other_days(table, reader)
    _refuse_breaks(table, reader)
    days, named = _read_days(table, reader), resources.read(table)
    general = resources.rows_for_all_machines(table)
    with_own = {name for line, names in named.items() if line not in general for name in names}
    for line in general & named.keys():
        if others := tuple(name for name in named.pop(line) if name not in with_own):
            named[line] = others
    off = [line for line in table.rows if line in days and _is_day_off(table, line)]
    working = replace(table, rows={n: row for n, row in table.rows.items() if n not in off})
    starts, ends = (_read_minutes(working, name, reader) for name in ("from", "to"))
    if unstated := [line for line in working.rows if line not in days]:
        at = (unstated[0], table.columns["days"]) if "days" in table.columns else None
        sheet.warn("shifts with no days are worked Mon-Fri; a column 'Days' can say otherwise", at)
    shifts: dict[tuple[str, ...], list[Shift]] = defaultdict(list)
    for line in sorted(named.keys() & starts.keys() & ends.keys()):
        start, end = starts[line] % _DAY, ends[line]
        shifts[named[line]] += [Shift(*run, start, end) for run in days.get(line, [(0, 4)])]
        if 0 < end < start <= _NOON:
            remark = "this shift runs into the next day; for the afternoon, type 17:00 or 5 pm"
            sheet.warn(remark, (line, table.columns["to"]))
    for line in (line for line in off if line in named):
        worked = {
            day for s in shifts.get(named[line], ()) for day in _each(s.first_day, s.last_day)
        }
        if not worked or any(day in worked for run in days[line] for day in _each(*run)):
            cause = "a row cannot take days away; list the shifts that are worked instead"
            reader.refuse(table, line, "from", cause)
    return [Calendar(names, its_shifts) for names, its_shifts in shifts.items()]


def _refuse_other_days(table: Table, reader: ColumnReader) -> None:
    """Left unread, dates or a column for each day would turn into shifts from Monday to Friday."""
    for position, heading in table.spare().items():
        if plain(heading).strip(". ") in WEEKDAYS or vocabulary.DATE.fits(heading):
            cause = f"the column {quote(heading)} cannot be read; shifts repeat each week, on the"
            advice = "days in one column 'Days', such as Mon-Fri"
            reader.faults.add(table.sheet, f"{cause} {advice}", (table.header, position))
            return


def _refuse_breaks(table: Table, reader: ColumnReader) -> None:
    for line, row in table.rows.items():
        cells = (cell for p, cell in row.items() if p != table.columns.get("resource"))
        if any(_BREAK.fullmatch(plain(text_of(cell))) for cell in cells):
            cause = (
                "a break would be read as a shift; end a shift before it, and begin one after it"
            )
            reader.refuse(table, line, "shift", cause)


def _is_day_off(table: Table, line: int) -> bool:
    texts = (text_of(table.rows[line].get(table.columns[name])) for name in ("from", "to"))
    return all(text.casefold() in _CLOSED or not text.strip("-–—") for text in texts)


def _read_minutes(table: Table, name: str, reader: ColumnReader) -> dict[int, int]:
    reader.require(table, name, "the time of day")
    minutes = {}
    for (line, _), cell in table.cells(name).items():
        try:
            minutes[line] = round(as_time_of_day(cell) / timedelta(minutes=1))
        except ValueError as error:
            reader.refuse(table, line, name, str(error))
    return minutes


def _read_days(table: Table, reader: ColumnReader) -> dict[int, list[tuple[int, int]]]:
    days = {}
    for (line, _), cell in table.cells("days").items():
        try:
            days[line] = list(_runs_of_days(text_of(cell)))
        except KeyError:
            days[line] = []
        if not days[line]:
            cause = f"expected days such as Mon-Fri or 'Mon, Wed', not {quote(text_of(cell))}"
            reader.refuse(table, line, "days", cause)
    return days


def _runs_of_days(text: str) -> Iterator[tuple[int, int]]:
    """Yield the first and last day of each run. A word that is no day raises KeyError."""
    words = _THROUGH.sub("-", plain(text)).replace(".", "")
    if run := _RUNS_OF_DAYS.get(words.replace(" ", "")):
        yield run
        return
    for word in filter(None, re.split(r"[\s,;/&+、]+(?:(?:and|und) )?", words)):
        first, _, last = word.partition("-")
        yield _RUNS_OF_DAYS.get(word) or (WEEKDAYS[first], WEEKDAYS[last or first])


def _each(first: int, last: int) -> list[int]:
    return [(first + day) % 7 for day in range((last - first) % 7 + 1)]
