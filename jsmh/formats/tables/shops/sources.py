"""Finding a shop's tables: one in a text file, or several among the sheets of a workbook."""

from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from jsmh.formats.decoding import WORKBOOK_MARKS
from jsmh.formats.files import FilePath, read_bytes
from jsmh.formats.tables.cells.delimited import read_delimited
from jsmh.formats.tables.cells.sheet import MAX_TITLE_ROWS, Sheet, text_of
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.shops import routing
from jsmh.formats.tables.shops.headings import find_header, split_heading
from jsmh.model import InputError
from jsmh.model.errors import hint

if TYPE_CHECKING:
    from jsmh.formats.tables.cells.xlsx import Workbook

ROUTING, TRAVEL, EMPTY_TRAVEL = "Routing", "Travel", "Empty travel"
SETTINGS, MACHINES = "Settings", "Machine order"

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
_MAX_SHEETS_SEARCHED = 10


def shop_sheets(path: FilePath) -> dict[str, Sheet]:
    """Return the tables of a shop by their roles. There is always a routing."""
    if not (workbook := _open_workbook(path)):
        sheet = read_delimited(path)
        if not find_header(sheet, routing.COLUMNS)[1] and _names_places_twice(sheet):
            raise sheet.error("this is a travel table, not a routing; give it with --travel")
        return {ROUTING: sheet}
    names = _names_by_role(workbook, path)
    sheets = {role: workbook.sheet(name) for role, name in names.items()}
    others = [name for name in workbook.sheet_names if name not in names.values()]
    if ROUTING not in sheets:
        sheets[ROUTING] = _find_routing(workbook, others, path)
        others.remove(str(sheets[ROUTING].name))
    _check_other_sheets(others, [role for role in _ROLES.values() if role not in sheets], path)
    return {role: sheet for role, sheet in sheets.items() if sheet.rows or role == ROUTING}


def travel_sheet(path: FilePath, role: str) -> Sheet:
    """Return the travel table in a file given for just that."""
    if not (workbook := _open_workbook(path)):
        return read_delimited(path)
    if len(workbook.sheet_names) == 1:
        return workbook.sheet(workbook.sheet_names[0])
    if name := _names_by_role(workbook, path).get(role):
        return workbook.sheet(name)
    raise _no_sheet(role, workbook, path)


def _names_places_twice(sheet: Sheet) -> bool:
    """Tell whether a row lists names that also run down the first column."""
    rows = [[*map(text_of, row.values())] for row in islice(sheet.rows.values(), MAX_TITLE_ROWS)]
    names = {row[0] for row in rows if row[0][:1].isalpha()}
    return any(len(names.intersection(row[1:])) > 1 for row in rows)


def _open_workbook(path: FilePath) -> "Workbook | None":
    if Path(path).suffix.lower() != ".xlsx" and not read_bytes(path).startswith(WORKBOOK_MARKS):
        return None
    from jsmh.formats.tables.cells.xlsx import Workbook  # openpyxl is slow to import

    return Workbook(path)


def _names_by_role(workbook: "Workbook", path: FilePath) -> dict[str, str]:
    names: dict[str, str] = {}
    for name in workbook.sheet_names:
        spelling, remark = split_heading(name)
        if remark and not unit_named(remark):
            spelling += remark
        if (role := _ROLES.get(spelling)) and names.setdefault(role, name) != name:
            cause = f"both {names[role]!r} and {name!r} could be the sheet {role}; rename one"
            raise InputError(cause, source=path)
    return names


def _find_routing(workbook: "Workbook", names: list[str], path: FilePath) -> Sheet:
    sheets = [workbook.sheet(name) for name in names[:_MAX_SHEETS_SEARCHED]]
    found = [sheet for sheet in sheets if find_header(sheet, routing.COLUMNS)[1]] or sheets
    if len(found) != 1:
        raise _no_sheet(ROUTING, workbook, path)
    return found[0]


def _check_other_sheets(names: list[str], missing: list[str], path: FilePath) -> None:
    """See that a misnamed sheet does not turn the shop into another one in silence."""
    for name in names:
        if near := get_close_matches(name.capitalize(), missing, n=1, cutoff=0.75):
            cause = f"unknown sheet {name!r} (did you mean {near[0]!r}?)"
            raise InputError(cause, source=path)
    if names:
        listed = ", ".join(map(repr, names[:10]))
        Sheet(path, {}).warn(f"sheets that are not read: {listed}")


def _no_sheet(role: str, workbook: "Workbook", path: FilePath) -> InputError:
    listed = ", ".join(map(repr, workbook.sheet_names[:10]))
    cause = f"there is no sheet {role!r}{hint(role, workbook.sheet_names)} among {listed or 'none'}"
    return InputError(cause, source=path)
