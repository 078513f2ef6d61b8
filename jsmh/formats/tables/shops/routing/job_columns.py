"""Which job each row of a routing belongs to, where orders, parts and lots all have a column."""

from collections import defaultdict
from collections.abc import Mapping

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Faults
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.names import Spelling, first_cells
from jsmh.formats.tables.shops.routing.step_labels import counts_steps, step_number
from jsmh.formats.tables.shops.vocabulary import JOB, LOT, OPERATION, ORDER, PRODUCT, SEQUENCE
from jsmh.formats.tables.shops.wording import words_of
from jsmh.model.limits import MAX_NAME_LENGTH

_ORDER_OR_SEQUENCE = {"order", "orden", "ordre", "ordem", "ordine"}


def take_job_column(table: Table, faults: Faults, *, by_product: bool) -> None:
    """Take the column that names the jobs. Of several, it is the one that tells most apart."""
    if by_product:
        table.take_one(
            "job", (PRODUCT.among(table.spare()) or JOB.among(table.spare()))[:1], faults
        )
        return
    _take_order_as_step(table, faults)
    candidates = JOB.among(table.spare())
    orders = [p for p in candidates if ORDER.fits(table.headings[p])]
    best = max(orders or candidates, key=lambda p: len({*table.texts(p).values()}))
    # Two tables side by side have each heading twice.
    twins = [p for p in candidates if table.headings[p] == table.headings[best] and p != best]
    table.take_one("job", [best, *twins], faults)


def filled_down(table: Table, position: int) -> dict[int, str]:
    """Return what each row shows in a column, where a blank repeats the row above."""
    texts, last = table.texts(position), ""
    return {line: (last := texts.get(line, last)) for line in table.rows}


def lines_by_job(jobs: Mapping[int, str]) -> dict[str, list[int]]:
    """Return the rows of each job, from the top down."""
    lines = defaultdict(list)
    for line, job in jobs.items():
        lines[job].append(line)
    return dict(lines)


def read_jobs(table: Table, spelling: Spelling, faults: Faults) -> dict[int, str]:
    """Return each row's job. A blank continues the job above, unless it looks forgotten."""
    column, cells = table.columns["job"], table.cells("job")
    names = spelling.read(table.sheet, cells, faults)
    spelling.check_distinct(table.sheet, first_cells(names), faults)
    named_once = len(set(names.values())) == len(names)
    numbers = {line: step_number(cell) for (line, _), cell in table.cells("step").items()}
    is_numbered = any(number is not None for number in numbers.values())
    parts = [table.texts(position) for position in _part_columns(table)]
    jobs: dict[int, str] = {}
    job, previous, seen = None, 0, set()
    for line in table.rows:
        step = previous if (number := numbers.get(line)) is None else number
        if (line, column) in cells:
            job = names.get((line, column), "")
        elif not is_numbered:
            job = job if named_once else None
        elif step < previous and ((job, step) in seen or not named_once):
            is_next_part = named_once and any(line in part for part in parts)
            job = job if is_next_part else None
        if job is None:
            faults.add(table.sheet, "the job is missing", (line, column))
            job = ""
        elif job:
            jobs[line] = job
        previous = step
        seen.add((job, step))
    return jobs


def split_by_part(
    table: Table, jobs: Mapping[int, str], spelling: Spelling, faults: Faults
) -> dict[int, str]:
    """Make a job of each part or lot on an order, if each has a route of its own."""
    jobs = dict(jobs)
    for position in _part_columns(table):
        parts = labels_by_line(table, position, jobs, spelling)
        mixed = {
            job: lines
            for job, lines in lines_by_job(jobs).items()
            if len({parts[line] for line in lines}) > 1
        }
        if not mixed:
            continue
        job, lines = next(iter(mixed.items()))
        second = next(line for line in lines if parts[line] != parts[lines[0]])
        heading, at = quote(table.headings[position]), (second, position)
        holds = f"{job!r} holds both {parts[lines[0]]!r} and {parts[second]!r} under {heading}"
        if not any(_have_own_routes(table, lines, parts) for lines in mixed.values()):
            advice = "if each is made by itself, give each a name of its own"
            table.sheet.warn(f"{holds}, and is read as one job; {advice}", at)
            continue
        renamed = {
            line: f"{job} {parts[line]}"[:MAX_NAME_LENGTH]
            for job, lines in mixed.items()
            for line in lines
        }
        if taken := {*renamed.values()} & {*jobs.values()}:
            faults.add(table.sheet, f"{holds}, and {min(taken)!r} is another job; rename it", at)
        table.sheet.warn(f"{holds}, so each is read as a job, such as {renamed[second]!r}", at)
        jobs |= renamed
    return jobs


def labels_by_line(
    table: Table, position: int, jobs: Mapping[int, str], spelling: Spelling
) -> dict[int, str]:
    """Return a column's name for each row. A blank has that of the nearest row of its job."""
    labels: dict[int, str] = {}
    spelt: dict[str, str] = {}
    for lines in lines_by_job(jobs).values():
        names = [spelling.name(table.rows[line].get(position)) for line in lines]
        last = next(filter(None, names), "")
        for line, name in zip(lines, names, strict=True):
            labels[line] = last = spelt.setdefault(spelling.key(name), name) if name else last
    return labels


def _part_columns(table: Table) -> list[int]:
    kinds = (PRODUCT, LOT, ORDER)
    return list(dict.fromkeys(position for kind in kinds for position in table.spare_for(kind)))


def _have_own_routes(table: Table, lines: list[int], parts: Mapping[int, str]) -> bool:
    """Tell parts that are made side by side from what one job uses or becomes on its way."""
    steps = [table.rows[line].get(table.columns.get("step", 0)) for line in lines]
    pairs = {(step, parts[line]) for step, line in zip(steps, lines, strict=True)}
    if None not in steps and len(pairs) > len(set(steps)):
        return True
    is_numbered = any(step is not None and step_number(step) is not None for step in steps)
    return not is_numbered and 2 * len({parts[line] for line in lines}) <= len(lines)


def _take_order_as_step(table: Table, faults: Faults) -> None:
    """Find a column "Order" that counts the steps of each job or part."""
    spare = table.spare()
    orders = [p for p, text in spare.items() if "".join(words_of(text)) in _ORDER_OR_SEQUENCE]
    others = JOB.among({p: text for p, text in spare.items() if p not in orders})
    if not (orders and others) or SEQUENCE.among(spare):
        return
    order, other = orders[0], others[0]
    texts = table.texts(order)
    parts = {line: part for line, part in filled_down(table, other).items() if line in texts}
    runs = [[texts[line] for line in lines] for lines in lines_by_job(parts).values()]
    if not counts_steps(runs) or _has_numbered_operations(table):
        return
    heading, part = quote(spare[order]), quote(spare[other])
    doubt = f"it is open whether {heading} is the job or the step of each {part}"
    advice, at = "head it 'job' or 'step'", (table.header, order)
    if ORDER.fits(spare[other]):
        table.take("step", order)
    elif len(runs) == 1:
        table.sheet.warn(f"{doubt}, and it is read as the job; {advice}", at)
    elif all(len(set(run)) == len(run) for run in runs):
        table.sheet.warn(f"{doubt}, and it is read as the step; {advice}", at)
        table.take("step", order)
    else:
        faults.add(table.sheet, f"{doubt}; {advice}", at)


def _has_numbered_operations(table: Table) -> bool:
    texts = (text for p in table.spare_for(OPERATION) for text in table.texts(p).values())
    return any(step_number(text) is not None for text in texts)
