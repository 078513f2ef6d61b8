"""A grid of cells, whichever file it came from, and the faults found in it."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from jsmh.formats.faults import combine
from jsmh.formats.files import FilePath
from jsmh.formats.limits import MAX_FAULTS
from jsmh.model import InputError
from jsmh.model.limits import MAX_PLACES

MAX_ROWS = 200_000
MAX_COLUMNS = MAX_PLACES + 1
"""Filled cells in a row: as many as the largest travel table has."""
MAX_CELLS = 2_500_000
MAX_TITLE_ROWS = 50
"""How far down the headings are looked for."""


class Number(NamedTuple):
    """A number, with the unit that its cell shows. `computed` marks the value of a formula."""

    value: float
    unit: str | None = None
    computed: bool = False


class Unreadable(NamedTuple):
    """A cell with no usable value. It is a fault only in a column that is read."""

    cause: str


Cell: TypeAlias = str | Number | Unreadable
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

    def place(self, at: Address | None = None) -> str:
        """Name a cell as a spreadsheet does, or else the sheet."""
        sheet = f"sheet {self.name!r}" if self.name else ""
        return ", ".join(filter(None, (sheet, f"cell {cell_name(at)}" if at else "")))

    def error(self, cause: str, at: Address | None = None) -> InputError:
        """Return an error that names the file, the sheet and the cell."""
        return InputError(cause, source=self.source, place=self.place(at))

    def warn(self, remark: str, at: Address | None = None) -> None:
        """Tell the user how something that was open to doubt has been read."""
        logging.getLogger("jsmh").warning("%s", self.error(remark, at))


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
    return cell.strip() if isinstance(cell, str) else ""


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
