"""The times of a travel table."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, permutations

from jsmh.formats.limits import MAX_FAULTS
from jsmh.formats.tables.cells.notation import Notation
from jsmh.formats.tables.cells.sheet import Address, Faults, Sheet
from jsmh.formats.tables.shops.durations import Durations
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.travel.layouts import Layout, Pair, filled, find_layout
from jsmh.model import Time
from jsmh.model.errors import hint


@dataclass(frozen=True)
class Travel:
    """The time between each two places of a table."""

    sheet: Sheet
    places: Sequence[str]
    times: Mapping[Pair, Time]

    def matrix(self, places: Sequence[str]) -> list[list[Time]]:
        """Return the times from rows to columns, in the order of `places`."""
        return [[0 if a == b else self.times[a, b] for b in places] for a in places]


def read_travel_table(
    sheet: Sheet, spelling: Spelling, durations: Durations, faults: Faults
) -> Travel | None:
    """Read a table of either shape. If it has each pair one way only, times are symmetric."""
    if not (layout := find_layout(sheet, spelling, faults)):
        return None
    cells = {at: cell for at in layout.cells.values() if (cell := filled(sheet, at))}
    notation = Notation(sheet, (column for _, column in cells))
    times = durations.read(sheet, cells, layout.unit, notation)
    given = {pair: at for pair, at in layout.cells.items() if at in cells}
    if not any((b, a) in given for a, b in given):
        given |= {(b, a): at for (a, b), at in given.items()}
    _find_gaps(sheet, layout, given, faults)
    usable = {pair: times[at] for pair, at in given.items() if at in times}
    travel = Travel(sheet, list(layout.places), usable)
    _warn_of_zero_triangle(travel)
    return travel


def _find_gaps(sheet: Sheet, layout: Layout, given: Mapping[Pair, Address], faults: Faults) -> None:
    """Note each pair with no time. If it has no cell either, its rarer place may be misspelt."""
    gaps = (pair for pair in permutations(layout.places, 2) if pair not in given)
    if not (listed := list(islice(gaps, MAX_FAULTS + 1))):
        return
    mentions = Counter(place for pair in given for place in pair)
    for a, b in listed:
        cause = f"there is no time from {a!r} to {b!r}"
        if at := layout.cells.get((a, b)):
            faults.add(sheet, cause, at)
        else:
            rarer = min(b, a, key=mentions.__getitem__)
            usual = (place for place in layout.places if mentions[place] > 2 * mentions[rarer])
            faults.add(sheet, cause + hint(rarer, usual), layout.places[rarer])


def _warn_of_zero_triangle(travel: Travel) -> None:
    ways = {
        (travel.times.get((a, b)) == 0, travel.times.get((b, a)) == 0)
        for a, b in combinations(travel.places, 2)
    }
    if len(travel.places) > 2 and ways in ({(True, False)}, {(False, True)}):
        travel.sheet.warn(
            "one triangle is all 0, so those drives take no time; blanks would mirror"
        )
