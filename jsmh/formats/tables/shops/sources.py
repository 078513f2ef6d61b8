"""Finding a shop's tables: one in a text file, or several among the sheets of a workbook."""

from contextlib import suppress
from difflib import get_close_matches
from itertools import islice

from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.delimited import read_delimited
from jsmh.formats.tables.cells.sheet import MAX_TITLE_ROWS, Sheet, listed, text_of
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.cells.workbooks import Workbook, open_workbook
from jsmh.formats.tables.shops.routing.columns import is_routing, names_jobs
from jsmh.formats.tables.shops.routing.wide import two_sheets
from jsmh.formats.tables.shops.wording import plain, split_heading
from jsmh.model import InputError
from jsmh.model.errors import hint

ROUTING, TRAVEL, EMPTY_TRAVEL = "Routing", "Travel", "Empty travel"
SETTINGS, MACHINES = "Settings", "Machine order"
ORDERS, SETUPS, SHIFTS = "Orders", "Setups", "Shifts"
DOWNTIME, MAINTENANCE, HOLIDAYS = "Downtime", "Maintenance", "Holidays"
PROGRESS, STATES = "Progress", "Resources now"

_ROLES = {
    spelling: role
    for role, spellings in {
        ROUTING: "routing routings 工艺路线",
        TRAVEL: "travel traveltime traveltimes loadedtravel transport transporttimes 运输时间",
        EMPTY_TRAVEL: "emptytravel emptytraveltime emptytraveltimes travelempty empty 空载时间",
        SETTINGS: "settings setting 设置",
        MACHINES: "machineorder",
    }.items()
    for spelling in spellings.split()
}
_ORDER_BOOK = {
    spelling: role
    for role, spellings in {
        ORDERS: "orders order orderbook orderlist openorders workorders productionorders "
        "shoporders customerorders salesorders auftrage commandes pedidos ordini 订单 工单",
        SETUPS: "setups setup setuptimes setuptime changeovers changeover changeovertimes "
        "rustzeiten 换型时间",
        SHIFTS: "shifts shift shiftplan shiftpattern shifttimes shiftcalendar working schichten "
        "turnos turni 班次",
        DOWNTIME: "downtime downtimes breakdowns outages closures stillstande 停机",
        MAINTENANCE: "maintenance plannedmaintenance wartung mantenimiento manutenzione 维护",
        HOLIDAYS: "holidays holiday publicholidays bankholidays feiertage festivos 假期 节假日",
        PROGRESS: "progress orderprogress wip workinprogress fortschritt 进度",
        STATES: "resourcesnow",
    }.items()
    for spelling in spellings.split()
}
_MAX_SHEETS_SEARCHED = 10


def shop_sheets(path: FilePath, encoding: str | None = None) -> dict[str, Sheet]:
    """Return the tables of a shop by their roles. There is always a routing."""
    if not (workbook := open_workbook(path)):
        sheet = read_delimited(path, encoding=encoding)
        if not is_routing(sheet) and _names_places_twice(sheet):
            raise sheet.error("this is a travel table, not a routing; give it with --travel")
        return {ROUTING: sheet}
    names = _names_by_role(workbook, path)
    others = [name for name in workbook.sheet_names if name not in names.values()]
    routing, used = _find_routing(workbook, names.pop(ROUTING, None), others, path)
    names = {role: name for role, name in names.items() if name not in used}
    sheets = {role: sheet for role, name in names.items() if (sheet := workbook.sheet(name)).rows}
    read = [*used, *names.values()]
    if hidden := [name for name in read if name in workbook.hidden]:
        Sheet(path, {}).warn(f"sheets that are read though they are hidden: {listed(hidden)}")
    book = _order_book(workbook, [name for name in workbook.sheet_names if name not in read])
    read += [str(sheet.name) for sheet in book.values()]
    sheets |= {role: sheet for role, sheet in book.items() if sheet.rows}
    if unread := [name for name in workbook.sheet_names if name not in read]:
        missing = [role for role in _ROLES.values() if role not in {ROUTING, *names}]
        _refuse_misnamed(unread, missing, path)
        routing.leave_unread(f"sheets that are not read: {listed(unread)}")
    return {ROUTING: routing, **sheets}


def sheet_in(path: FilePath, role: str, encoding: str | None = None) -> Sheet:
    """Return the table in a file given for just that."""
    if not (workbook := open_workbook(path)):
        return read_delimited(path, encoding=encoding)
    if len(workbook.sheet_names) == 1:
        return workbook.sheet(workbook.sheet_names[0])
    if role in _ORDER_BOOK.values():
        if sheet := _order_book(workbook, workbook.sheet_names).get(role):
            return sheet
        raise _no_sheet(role, workbook, path)
    if not (name := _names_by_role(workbook, path).get(role)):
        raise _no_sheet(role, workbook, path)
    if name in workbook.hidden:
        Sheet(path, {}, name).warn("this sheet is read though it is hidden")
    return workbook.sheet(name)


def _order_book(workbook: Workbook, names: list[str]) -> dict[str, Sheet]:
    """Return the visible sheets of the order book. Of two for a role, the shorter name counts.

    They may never be asked for, so one that cannot be opened is only left unread.
    """
    sheets = {}
    for name in sorted((name for name in names if name not in workbook.hidden), key=len):
        spelling, remark = split_heading(plain(name))
        role = _ORDER_BOOK.get(spelling.strip("0123456789"))
        if role and role not in sheets and (not remark or unit_named(remark)):
            with suppress(InputError):
                sheets[role] = workbook.sheet(name)
    return sheets


def _names_places_twice(sheet: Sheet) -> bool:
    """Tell whether a row lists names that also run down the first column."""
    rows = [[*map(text_of, row.values())] for row in islice(sheet.rows.values(), MAX_TITLE_ROWS)]
    names = {row[0] for row in rows if row[0][:1].isalpha()}
    return any(len(names.intersection(row[1:])) > 1 for row in rows)


def _names_by_role(workbook: Workbook, path: FilePath) -> dict[str, str]:
    """Return the sheet for each role. A hidden one gives way to one that the user sees."""
    names: dict[str, str] = {}
    for name in sorted(workbook.sheet_names, key=workbook.hidden.__contains__):
        spelling, remark = split_heading(name)
        if remark and not unit_named(remark):
            spelling += remark
        if not (role := _ROLES.get(spelling)):
            continue
        first = names.setdefault(role, name)
        if first != name and (first in workbook.hidden) == (name in workbook.hidden):
            cause = f"both {first!r} and {name!r} could be the sheet {role}; rename one"
            raise InputError(cause, source=path)
    return names


def _find_routing(
    workbook: Workbook, named: str | None, others: list[str], path: FilePath
) -> tuple[Sheet, list[str]]:
    """Return the routing, and the names of the sheets that it stands on."""
    visible = [name for name in others if name not in workbook.hidden]
    # Last year's routing is often hidden, and this year's named after it.
    newer = [n for n in visible if named in workbook.hidden and n.casefold().startswith("routing")]
    for names in (newer, [named]) if named else (visible, [n for n in others if n not in visible]):
        sheets = [workbook.sheet(name) for name in names[:_MAX_SHEETS_SEARCHED]]
        if len(found := [sheet for sheet in sheets if is_routing(sheet)]) == 1:
            return found[0], [str(found[0].name)]
        if found and not named:
            several = listed(str(sheet.name) for sheet in found)
            cause = f"there is no sheet {ROUTING!r}, and each of {several} could be it"
            raise InputError(f"{cause}; rename one, or put all their rows on one", source=path)
    if pair := two_sheets.find_pair(workbook.sheet_names):
        return two_sheets.joined(*map(workbook.sheet, pair)), [*pair]
    sheets = [
        workbook.sheet(name) for name in ([named] if named else others[:_MAX_SHEETS_SEARCHED])
    ]
    if len(found := [*filter(names_jobs, sheets)] or [s for s in sheets if s.rows] or sheets) != 1:
        raise _no_sheet(ROUTING, workbook, path)
    return found[0], [str(found[0].name)]


def _refuse_misnamed(names: list[str], missing: list[str], path: FilePath) -> None:
    """See that a misnamed sheet does not turn the shop into another one in silence."""
    for name in names:
        if near := get_close_matches(name.capitalize(), missing, n=1, cutoff=0.75):
            cause = f"unknown sheet {name!r} (did you mean {near[0]!r}?)"
            raise InputError(cause, source=path)


def _no_sheet(role: str, workbook: Workbook, path: FilePath) -> InputError:
    names = workbook.sheet_names
    cause = f"there is no sheet {role!r}{hint(role, names)} among {listed(names) or 'none'}"
    return InputError(cause, source=path)
