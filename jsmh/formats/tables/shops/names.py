"""Names of jobs and places, as people type them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import (
    DATE_IN_PLACE,
    NOT_CALCULATED,
    Address,
    Cell,
    Date,
    Faults,
    Number,
    Sheet,
    Unreadable,
    text_of,
    uncalculated,
)
from jsmh.model.limits import MAX_NAME_LENGTH

_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff]")
_ODD_SPACES = re.compile(r" *+[^\S ]\s*+")
_CONTROL = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Spelling:
    """How names are compared. Unless `exact`, `Lathe` and `lathe ` cannot be two machines."""

    exact: bool = False
    lists: bool = True
    """Whether "Saw, Laser" may be two machines."""

    def name(self, cell: Cell | None) -> str:
        """Return the name in a cell, without what the user cannot see."""
        if self.exact and isinstance(cell, str):
            return cell
        shown = cell.shown if isinstance(cell, Number) else None
        text = _INVISIBLE.sub("", (shown or text_of(cell))[: 2 * MAX_NAME_LENGTH])
        return unicodedata.normalize("NFC", _ODD_SPACES.sub(" ", text).strip())

    def key(self, name: str) -> str:
        """Return what is left of a name without the differences that a slip could make."""
        if self.exact:
            return name
        return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".") or name

    def read(
        self, sheet: Sheet, cells: Mapping[Address, Cell], faults: Faults
    ) -> dict[Address, str]:
        """Return the name in each cell that has a usable one."""
        if formula := uncalculated(sheet, cells):
            faults.add(sheet, NOT_CALCULATED, formula)
        known: dict[Cell, str] = {}
        for at, cell in cells.items():
            if cell not in known:
                known[cell] = name = self.name(cell)
                if cause := _fault_in(cell, name):
                    faults.add(sheet, cause, at)
                    known[cell] = ""
        return {at: known[cell] for at, cell in cells.items() if known[cell]}

    def check_distinct(self, sheet: Sheet, names: Mapping[str, Address], faults: Faults) -> None:
        """Note names that may or may not be meant as the same. Each comes with its first cell."""
        first: dict[str, tuple[str, Address]] = {}
        for name, at in names.items():
            other, other_at = first.setdefault(self.key(name), (name, at))
            if other != name:
                cause = f"{name!r} is almost {other!r} in {sheet.cell_name(other_at)}"
                faults.add(sheet, f"{cause}; spell them alike, or further apart", at)


def first_cells(names: Mapping[Address, str]) -> dict[str, Address]:
    """Return each name once, with the cell where it first stands."""
    first: dict[str, Address] = {}
    for at, name in names.items():
        first.setdefault(name, at)
    return first


def _fault_in(cell: Cell, name: str) -> str | None:
    if isinstance(cell, Unreadable | Date):
        return cell.cause if isinstance(cell, Unreadable) else DATE_IN_PLACE
    if not name.strip():
        return "the name has only invisible characters"
    if len(name) > MAX_NAME_LENGTH:
        return f"the name {quote(name)} is longer than {MAX_NAME_LENGTH} characters"
    return f"the name {quote(name)} holds a control character" if _CONTROL.search(name) else None
