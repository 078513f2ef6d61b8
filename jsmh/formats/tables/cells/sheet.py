"""A grid of cells, whichever file it came from, and the faults found in it."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, TypeAlias

from jsmh.formats.faults import combine, quote
from jsmh.formats.files import FilePath
from jsmh.formats.limits import MAX_FAULTS
from jsmh.model import InputError
from jsmh.model.errors import some_of
from jsmh.model.limits import MAX_PLACES

MAX_ROWS = 200_000
MAX_COLUMNS = MAX_PLACES + 1
"""Filled cells in a row: as many as the largest travel table has."""
MAX_CELLS = 2_500_000
MAX_TITLE_ROWS = 50
"""How far down the headings are looked for."""

RECALCULATE = (
    "to force that, press Ctrl+Alt+F9 in Excel or Ctrl+Shift+F9 in LibreOffice, and then save"
)
"""Saving alone is not enough: LibreOffice keeps the zeros that another program stored."""
DATE_IN_PLACE = "the cell holds a date; give it the format Number or Text and retype it"
NOT_CALCULATED = f"all formulas here give 0, as if they were not calculated; {RECALCULATE}"


class Number(NamedTuple):
    """A number, with the unit that its cell shows. `computed` marks the value of a formula."""

    value: float
    unit: str | None = None
    computed: bool = False
    shown: str | None = None
    """What the user sees, if the cell's format adds text to the number, as in WO-0001."""


class Date(NamedTuple):
    """A date, which has no time of day if it is at midnight and its format shows none."""

    value: datetime
    has_time: bool


class Unreadable(NamedTuple):
    """A cell with no usable value. It is a fault only in a column that is read."""

    cause: str


Cell: TypeAlias = str | Number | Date | Unreadable
Row: TypeAlias = dict[int, Cell]
Address: TypeAlias = tuple[int, int]
"""A row and a column, both counted from 1."""


@dataclass(frozen=True)
class Sheet:
    """The cells that are not blank, by row and column. Text is as it was typed."""

    source: FilePath
    rows: Mapping[int, Row]
    name: str | None = None
    comma_widths: Mapping[int, int] = field(default_factory=dict)
    """How many fields each row has, blank ones included, if commas separate them."""

    merged: Mapping[Address, Address] = field(default_factory=dict)
    """For each cell that a merged one covers, the cell that holds the value."""
    origins: Mapping[Address, tuple["Sheet", Address]] = field(default_factory=dict)
    """Where each cell stands in the user's file, if this sheet is a rearranged one."""
    set_aside: Mapping[int, str] = field(default_factory=dict)
    """The rows that are "hidden" or "struck through", which the user may take to be gone."""
    unread: list[str] = field(default_factory=list)
    """Sentences on what has been left aside."""

    def place(self, at: Address | None = None) -> str:
        """Name a cell as a spreadsheet does, or else the sheet."""
        if at and at in self.origins:
            origin, at = self.origins[at]
            return origin.place(at)
        sheet = f"sheet {self.name!r}" if self.name else ""
        return ", ".join(filter(None, (sheet, f"cell {cell_name(at)}" if at else "")))

    def cell_name(self, at: Address) -> str:
        """Name a cell of this sheet as it stands in the user's file."""
        return cell_name(self.origins[at][1] if at in self.origins else at)

    def error(self, cause: str, at: Address | None = None) -> InputError:
        """Return an error that names the file, the sheet and the cell."""
        return InputError(cause, source=self.source, place=self.place(at))

    def warn(self, remark: str, at: Address | None = None) -> None:
        """Tell the user how something that was open to doubt has been read."""
        logging.getLogger("jsmh").warning("%s", self.error(remark, at))

    def leave_unread(self, sentence: str) -> None:
        """Note something that is no part of the shop, for one warning and for the plan."""
        if sentence not in self.unread:
            self.unread.append(sentence)


class Faults:
    """Collects faults, so that the user can mend all of them before the next try."""

    def __init__(self) -> None:
        self._found: list[tuple[str, Address, InputError]] = []

    def add(self, sheet: Sheet, cause: str, at: Address | None = None) -> None:
        """Note a fault and go on, unless there are far too many to list."""
        self._found.append((sheet.name or "", at or (0, 0), sheet.error(cause, at)))
        if len(self._found) > 4 * MAX_FAULTS:
            self.stop_if_any()

    def stop_if_any(self) -> None:
        """Leave the block if what follows would only repeat the faults found so far."""
        if self._found:
            raise _FaultsFoundError

    @classmethod
    @contextmanager
    def collected(cls) -> Iterator["Faults"]:
        """Raise one error at the end of the block for the faults noted or raised within it."""
        faults = cls()
        try:
            with suppress(_FaultsFoundError):
                yield faults
        except InputError as error:
            faults._found.append(("", (0, 0), error))
        by_file = defaultdict(list)
        for *_, fault in sorted(faults._found, key=lambda found: found[:2]):
            by_file[fault.source].append(fault)
        errors = [combine(found) for found in by_file.values()]
        if len(errors) > 1:
            raise InputError("\n".join(map(str, errors)))
        if errors:
            raise errors[0] from None


class _FaultsFoundError(Exception):
    """Reading cannot go on until the faults already noted are mended."""


def cell_name(at: Address) -> str:
    """Return "D3" for row 3, column 4."""
    row, column = at
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def text_of(cell: Cell | None) -> str:
    """Return what a cell shows, or "" if that is nothing readable."""
    if isinstance(cell, Number):
        return f"{cell.value:.15g}"
    if isinstance(cell, Date):
        return cell.value.isoformat(" ") if cell.has_time else cell.value.date().isoformat()
    return cell.strip() if isinstance(cell, str) else ""


def uncalculated(sheet: Sheet, cells: Mapping[Address, Cell]) -> Address | None:
    """Return the first formula among some cells, if all the formulas of their sheet give 0."""
    formulas = [at for at, cell in cells.items() if isinstance(cell, Number) and cell.computed]
    everything = (cell for row in sheet.rows.values() for cell in row.values()) if formulas else ()
    if any(isinstance(cell, Number) and cell.computed and cell.value for cell in everything):
        return None
    return min(formulas, default=None)


def listed(texts: Iterable[str], most: int = 20) -> str:
    """Quote names for a message: all of them, or the first ones and how many more there are."""
    return some_of([*map(quote, texts)], most)


def check_width(row: Row, source: FilePath, place: str) -> None:
    """Refuse a row with too many filled cells."""
    if len(row) > MAX_COLUMNS:
        cause = f"a row is above the limit of {MAX_COLUMNS:,} columns ({MAX_PLACES:,} places)"
        raise InputError(cause, source=source, place=place)


def check_size(
    count: int, limit: int, what: str, source: FilePath, place: str | None = None
) -> None:
    """Refuse a table that has more of something than its limit."""
    if count > limit:
        cause = f"{count:,} {what} are above the limit of {limit:,}"
        raise InputError(cause, source=source, place=place)
