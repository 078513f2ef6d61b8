"""Finding a table's columns by their headings, under any title and in any usual wording."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.delimited import find_shifted_rows
from jsmh.formats.tables.cells.sheet import (
    MAX_TITLE_ROWS,
    Address,
    Cell,
    Faults,
    Number,
    Row,
    Sheet,
    listed,
    text_of,
)
from jsmh.formats.tables.cells.units import unit_named, units_in_titles
from jsmh.formats.tables.shops.wording import keys_of, split_heading, split_per, words_of
from jsmh.model.errors import hint

_NO_UNIT = ("-", "(-)", "[-]", "#", "pcs", "(pcs)", "[pcs]")


@dataclass(frozen=True)
class Column:
    """A column's usual headings. `vague` ones count only without those, and `rare` ones last."""

    name: str
    synonyms: str
    vague: str = ""
    required: bool = True
    rare: str = ""

    @cached_property
    def ranks(self) -> list[set[str]]:
        """The headings, from the surest to the least sure."""
        return [
            {*names.split()} for names in (f"{self.name} {self.synonyms}", self.vague, self.rare)
        ]

    def among(self, headings: Mapping[int, str]) -> list[int]:
        """Return the positions of the headings that fit best."""
        return next(self.ranked(headings), [])

    def ranked(self, headings: Mapping[int, str]) -> Iterator[list[int]]:
        """Yield the positions of the headings that fit, in groups that fit equally well."""
        keys = {position: keys_of(text) for position, text in headings.items()}
        for names in self.ranks:
            exact = [position for position, (key, _) in keys.items() if key in names]
            loose = [p for p, (key, others) in keys.items() if key not in names and others & names]
            yield from filter(None, (exact, loose))

    def fits(self, heading: str) -> bool:
        """Tell whether a heading is one of this column's."""
        return bool(self.among({1: heading}))

    def is_mentioned(self, heading: str) -> bool:
        """Tell whether a heading, or one of its words, is one of this column's."""
        return any(map(self.fits, (heading, *words_of(heading))))


@dataclass(frozen=True)
class Table:
    """The part of a sheet below a header, with the position and unit of each column found."""

    sheet: Sheet
    header: int
    rows: Mapping[int, Row]
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str | None] = field(default_factory=dict)
    headings: Mapping[int, str] = field(default_factory=dict)
    """The text above each column, which may have stood on two lines."""
    _texts: dict[int, dict[int, str]] = field(default_factory=dict, init=False, repr=False)

    def cells(self, name: str) -> dict[Address, Cell]:
        """Return the cells of a column that are not blank."""
        column = self.columns.get(name, 0)
        return {(line, column): row[column] for line, row in self.rows.items() if column in row}

    def texts(self, position: int) -> Mapping[int, str]:
        """Return what each row shows in a column, unless it is blank."""
        if position not in self._texts:
            rows = self.rows.items()
            self._texts[position] = {
                n: text_of(row[position]) for n, row in rows if position in row
            }
        return self._texts[position]

    def heading(self, name: str) -> str:
        """Return the heading of a column that has been found, quoted for a message."""
        return quote(self.headings[self.columns[name]])

    def spare(self) -> dict[int, str]:
        """Return the headings of the columns that have not been taken."""
        return {p: text for p, text in self.headings.items() if p not in self.columns.values()}

    def spare_for(self, column: Column) -> list[int]:
        """Return the positions of all spare columns that fit, the surest first."""
        groups = column.ranked(self.spare())
        return list(dict.fromkeys(position for group in groups for position in group))

    def take(self, name: str, position: int) -> None:
        """Read the column at a position under a name."""
        self.columns[name] = position
        self.units[name] = split_heading(self.headings[position])[1]

    def take_one(self, name: str, positions: list[int], faults: Faults) -> None:
        """Take the first of some columns, and note a fault if there are more."""
        for other in positions[1:]:
            pair = f"{quote(self.headings[positions[0]])} and {quote(self.headings[other])}"
            cause = f"both {pair} could be the {name}; rename or remove one"
            faults.add(self.sheet, cause, (self.header, other))
        if positions:
            self.take(name, positions[0])

    def without_merged_rows(self) -> "Table":
        """Drop the rows that, in the columns taken, only go on with merged cells above them."""
        if not (merged := self.sheet.merged):
            return self
        taken = set(self.columns.values())
        rows = {
            line: row
            for line, row in self.rows.items()
            if not all((line, column) in merged for column in (taken & row.keys()) or row)
        }
        return replace(self, rows=rows)


def find_header(sheet: Sheet, wanted: tuple[Column, ...]) -> tuple[int, bool]:
    """Return the row that looks most like the header, and whether it has all that is required."""
    header, headings, _ = _likeliest_header(sheet, wanted)
    return header, not missing_columns(headings, wanted)


def find_table(sheet: Sheet, wanted: tuple[Column, ...]) -> Table:
    """Return the rows under the likeliest header, with no column taken yet."""
    header, headings, last = _likeliest_header(sheet, wanted)
    repeated = [sheet.rows.get(header), sheet.rows.get(last)]
    rows = {line: row for line, row in sheet.rows.items() if line > last and row not in repeated}
    return Table(sheet, header, rows, headings=headings)


def read_table(sheet: Sheet, wanted: tuple[Column, ...], faults: Faults) -> Table | None:
    """Find the wanted columns, or note why that cannot be done."""
    table = find_table(sheet, wanted)
    if missing := [c for c in wanted if c.required and not c.among(table.headings)]:
        faults.add(sheet, what_is_missing(table, missing, wanted))
        return None
    for column in wanted:
        table.take_one(column.name, column.among(table.headings), faults)
    find_shifted_rows(sheet, table.header, faults)
    return table.without_merged_rows()


def missing_columns(headings: Mapping[int, str], wanted: tuple[Column, ...]) -> list[Column]:
    """Return the required columns that no heading fits, whatever its unit may be per."""
    names = {position: split_per(text)[0] for position, text in headings.items()}
    return [c for c in wanted if c.required and not (c.among(headings) or c.among(names))]


def what_is_missing(table: Table, missing: list[Column], wanted: tuple[Column, ...]) -> str:
    """Say which columns a table lacks, and which it has."""
    expected = f"expected the headings {', '.join(c.name for c in wanted if c.required)}"
    if not table.header:
        return f"the table is empty; {expected}"
    texts = table.headings.values()
    names = ", ".join(f"{column.name!r}{hint(column.name, texts)}" for column in missing)
    return f"there is no column {names}; {expected}, but row {table.header} has {listed(texts)}"


def unit_above(sheet: Sheet, header: int) -> str | None:
    """Return the unit that the sheet's name or its title states, if they state just one."""
    units = units_in_titles(titles(sheet, header))
    return units.pop() if len(units) == 1 else None


def titles(sheet: Sheet, header: int) -> Iterator[str]:
    """Yield the sheet's name and the rows above its header."""
    yield sheet.name or ""
    for line, row in islice(sheet.rows.items(), MAX_TITLE_ROWS):
        if line < header:
            yield " ".join(map(text_of, row.values()))


def _likeliest_header(sheet: Sheet, wanted: tuple[Column, ...]) -> tuple[int, dict[int, str], int]:
    """Return the header's first row, its headings and its last row."""
    lines = list(islice(sheet.rows, MAX_TITLE_ROWS + 1))
    headers = [
        (line, *_headings(sheet, line, below))
        for line, below in zip(lines[:MAX_TITLE_ROWS], [*lines[1:], 0], strict=False)
    ]

    def fit(header: tuple[int, dict[int, str], int]) -> tuple[int, bool]:
        _, headings, _ = header
        return -len(missing_columns(headings, wanted)), len(headings) > 1

    return max(headers, key=fit, default=(0, {}, 0))


def _headings(sheet: Sheet, line: int, below: int) -> tuple[dict[int, str], int]:
    """Return a row as headings, with the next row if that goes on with them or gives units."""
    upper = {position: text_of(cell) for position, cell in sheet.rows[line].items()}
    next_row = sheet.rows.get(below, {})
    lower = {p: text_of(cell) for p, cell in next_row.items() if (below, p) not in sheet.merged}
    # A title or a remark at the side may be merged downwards too, over rows that hold numbers.
    spanned = {p for p in upper if (line, p + 1) in sheet.merged}
    is_merged = any(sheet.merged.get((below, p)) == (line, p) for p in next_row) and all(
        p in spanned or (line, p) in sheet.merged for p in lower if isinstance(next_row[p], Number)
    )
    if not (is_merged or (lower and all(map(_is_unit, lower.values())))):
        return upper, line
    headings = dict(upper)
    for position, text in lower.items():
        above = upper.get(sheet.merged.get((line, position), (line, position))[1], "")
        if text in _NO_UNIT:
            continue
        if _is_unit(text):
            headings[position] = f"{above} ({text.strip('()[]（）')})".strip()
        else:
            # "Time (min)" over "Setup" is a setup time, but "Setup" over "time" is one too.
            is_kind = keys_of(above)[0] in ("time", "times") and not split_per(text)[1]
            headings[position] = (f"{text} {above}" if is_kind else f"{above} {text}").strip()
    return dict(sorted(headings.items())), below


def _is_unit(text: str) -> bool:
    return text in _NO_UNIT or bool(unit_named(split_per(text)[0].strip()))
