"""Which column of a routing holds the time, and whether that is the whole job's or per piece."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import accumulate

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.notation import Notation
from jsmh.formats.tables.cells.sheet import Faults, Number
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.shops.headings import Table, titles
from jsmh.formats.tables.shops.routing.job_columns import filled_down, lines_by_job
from jsmh.formats.tables.shops.vocabulary import CYCLE_TIME, QUANTITY, RUN_TIME, SETUP, TIME, TOTAL
from jsmh.formats.tables.shops.wording import (
    Per,
    keys_of,
    plain,
    split_heading,
    split_per,
    words_of,
)
from jsmh.model.clock import SECONDS

_UNIT_WORDS = {"unit", "units", "uom", "um", "einheit", "zeiteinheit", "unite", "unidad", "单位"}
_SCALE = re.compile(r"[(\[].*(\d|h[.,]mm|m[.,]ss)")
_PER_PIECE = "'time per piece'"


def take_time_columns(table: Table, faults: Faults, *, by_product: bool) -> float | None:
    """Take the time and all that goes with it. Return how many pieces it is for, if not all."""
    spare = table.spare()
    names = {position: split_per(text)[0] for position, text in spare.items()}
    pers = {position: per for position, text in spare.items() if (per := split_per(text)[1])}
    whole = {position: name for position, name in names.items() if position not in pers}
    times = TIME.among(whole) or TIME.among(names)
    # "Run time" beside "Time" is a part of that, as it is of a total.
    plain = [position for position in times if not RUN_TIME.fits(names[position])]
    times = plain if plain and (QUANTITY.among(spare) or SETUP.among(spare)) else times
    totals = [p for p in TOTAL.among(whole) if not times or _is_total_of(table, p, times[0])]
    table.take_one("time", totals or times, faults)
    position = table.columns["time"]
    table.units["time"] = split_heading(names[position])[1]
    if totals:
        return None
    if not (per := pers.get(position) or _per_elsewhere(table, faults)):
        _doubt_whole_time(table, faults, by_product=by_product)
        return None
    _take_parts(table, per, faults, by_product=by_product)
    return per.number


def units_beside(table: Table, name: str) -> Mapping[int, str]:
    """Return what a column of units says in each row, for the times in a column beside it."""
    position = table.columns[name]
    for candidate in sorted(table.headings, key=lambda p: (p <= position, abs(p - position))):
        if candidate not in table.spare() and candidate != table.columns.get("unit"):
            continue
        texts = table.texts(candidate)
        typed = set(texts.values())
        is_headed = not _UNIT_WORDS.isdisjoint(words_of(table.headings[candidate]))
        # A lone S or H is more often a size or a class.
        if (
            (is_headed or any(len(text) > 1 for text in typed))
            and typed
            and all(map(unit_in, typed))
        ):
            table.take("unit", candidate)
            return texts
    return {}


def unit_in(text: str) -> str | None:
    """Return the unit of time in a cell such as "min" or "h/pc"."""
    unit = unit_named(split_per(text)[0].strip())
    return unit if unit in (*SECONDS, "days") else None


def _per_elsewhere(table: Table, faults: Faults) -> Per | None:
    """Find "min/pc" in a column of units, in the cells' format or in a title about the times."""
    shown = {c.shown for c in table.cells("time").values() if isinstance(c, Number) and c.shown}
    stated = {*units_beside(table, "time").values()} or {
        text.lstrip("0123456789.") for text in shown
    }
    if len(pers := {split_per(text)[1] for text in stated}) > 1:
        cause = "some times are per piece and others are not, or not for as many; state all alike"
        faults.add(table.sheet, cause, (table.header, table.columns["time"]))
    if per := next(filter(None, pers), None):
        return per
    about_times = (title for title in titles(table.sheet, table.header) if TIME.is_mentioned(title))
    pers = {split_per(title)[1] for title in about_times}
    return next((per for per in pers if per and per.thing == "piece"), None)


def _take_parts(table: Table, per: Per, faults: Faults, *, by_product: bool) -> None:
    """Take the setup and the quantity, which make a whole time of one per piece."""
    heading, at = table.heading("time"), (table.header, table.columns["time"])
    if per.thing != "piece" or not per.number:
        cause = f"{heading} is per {quote(per.thing)}, which cannot be made a duration"
        faults.add(table.sheet, f"{cause}; give a {_PER_PIECE} or a 'total time'", at)
        return
    whole = {p: split_per(text)[0] for p, text in table.spare().items() if not split_per(text)[1]}
    table.take_one("setup", SETUP.among(whole), faults)
    if not by_product:
        table.take_one("quantity", QUANTITY.among(whole), faults)
        if "quantity" not in table.columns:
            cause = f"{heading} is a time for each piece, which needs a quantity"
            advice = "add a column 'quantity' or a sheet Orders, or give the whole job's 'time'"
            faults.add(table.sheet, f"{cause}; {advice}", at)


def _doubt_whole_time(table: Table, faults: Faults, *, by_product: bool) -> None:
    """A run time is often per piece without saying so."""
    heading, at = table.headings[table.columns["time"]], (table.header, table.columns["time"])
    if _SCALE.search(plain(heading)):
        remark = f"the times under {quote(heading)} are read as they stand, as decimal numbers"
        table.sheet.warn(f"{remark}; convert them if they are not", at)
    advice = f"head it {_PER_PIECE} if it is for each piece, and 'total time' if it is not"
    if by_product and RUN_TIME.fits(heading):
        cause = f"{quote(heading)} may be for each piece or for the whole order"
        faults.add(table.sheet, f"{cause}; {advice}", at)
    elif by_product or QUANTITY.among(table.spare()):
        is_open = RUN_TIME.fits(heading) or CYCLE_TIME.fits(heading)
        if is_open or by_product:
            remark = f"{quote(heading)} is read as the whole job's time, whatever the quantity"
            table.sheet.warn(f"{remark}; {advice}", at)


def _is_total_of(table: Table, total: int, part: int) -> bool:
    """Tell a step's total from that of a whole job, a running one, and a total of money."""
    heading, part_heading = table.headings[total], table.headings[part]
    if not table.texts(part).keys() <= table.texts(total).keys():
        return False
    is_part = RUN_TIME.fits(part_heading) or bool(split_per(part_heading)[1])
    if not (is_part or QUANTITY.among(table.spare()) or SETUP.among(table.spare())):
        return False
    totals, parts = plain_numbers(table, total), plain_numbers(table, part)
    if _sums_jobs(table, totals, parts):
        return False
    is_bare = keys_of(heading)[0] in TOTAL.ranks[1] and split_heading(heading)[1] not in SECONDS
    return not is_bare or _adds_up(table, totals, parts)


def _adds_up(table: Table, totals: Mapping[int, float], parts: Mapping[int, float]) -> bool:
    quantities = plain_numbers(table, *QUANTITY.among(table.spare())[:1])
    setups = plain_numbers(table, *SETUP.among(table.spare())[:1])
    sums = {n: setups.get(n, 0) + quantities.get(n, 1) * time for n, time in parts.items()}
    return all(math.isclose(totals.get(line, -1), sums[line], rel_tol=0.01) for line in sums)


def _sums_jobs(table: Table, totals: Mapping[int, float], parts: Mapping[int, float]) -> bool:
    jobs = filled_down(table, table.columns["job"])
    routes = lines_by_job(
        {line: job for line, job in jobs.items() if line in parts and line in totals}
    )
    runs = [([totals[n] for n in lines], [parts[n] for n in lines]) for lines in routes.values()]
    telling = [(given, times) for given, times in runs if len(times) > 1]
    return bool(telling) and all(
        (len(set(given)) == 1 and (len(set(times)) > 1 or math.isclose(given[0], sum(times))))
        or all(map(math.isclose, given, accumulate(times)))
        for given, times in telling
    )


def means_never(time: float, real: float) -> bool:
    """Tell whether a time is one such as 9999, which says "cannot run" far above a `real` one."""
    digits = f"{time:.15g}"
    # A round number is more often a real time than a row of nines is.
    factor = 3 if digits.startswith("9") else 9
    return 0 < factor * real < time and bool(re.fullmatch("9{3,}|10{3,}", digits))


def plain_numbers(table: Table, position: int = 0) -> dict[int, float]:
    """Return the plain numbers in a column, as evidence: the rest is passed over."""
    notation, numbers = Notation(table.sheet, [position]), {}
    for line, text in table.texts(position).items():
        with suppress(ValueError):
            numbers[line] = notation.number(text)
    return numbers
