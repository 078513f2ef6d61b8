"""The labels that routings give their steps: 10, Op 20, O3, J1-O2 or Cut."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from jsmh.formats.tables.cells.notation import narrow
from jsmh.formats.tables.cells.sheet import Cell, text_of

_NUMBER = re.compile(r"(?:op|step)?[ .-]?(\d{1,15})(?:[.,]0{1,2})?", re.ASCII | re.IGNORECASE)
_DIGITS = re.compile(r"\d{1,15}", re.ASCII)
_FIRST_STEPS = (0, 1, 5, 10, 100)


@lru_cache(maxsize=4096)
def step_number(cell: Cell) -> int | None:
    """Return the number in a label that is no more than a number, such as 20 or Op 020."""
    match = _NUMBER.fullmatch(narrow(text_of(cell)))
    return int(match[1]) if match else None


def numbers_in(label: str) -> tuple[int, ...]:
    """Return 1 and 2 for J1-O2."""
    if (number := step_number(label)) is not None:
        return (number,)
    return tuple(map(int, _DIGITS.findall(narrow(label))))


def are_numbered_alike(labels: Iterable[str]) -> bool:
    """Tell whether some labels differ in their numbers only, as O1 and O2 do."""
    patterns = {"".join(_DIGITS.sub("\0", narrow(label)).casefold().split()) for label in {*labels}}
    return len(patterns) == 1 and "\0" in patterns.pop()


def is_in_order(labels: Iterable[str]) -> bool:
    """Tell whether the numbers in some labels never go down."""
    return all(before <= after for before, after in pairwise(map(numbers_in, labels)))


def by_number(headings: Mapping[int, str]) -> list[int]:
    """Return the positions of headings such as O2 and O1 in the order of their numbers, if any."""
    are_numbered = are_numbered_alike(headings.values())
    return sorted(headings, key=lambda p: numbers_in(headings[p]) if are_numbered else (p,))


def are_evenly_spaced(labels: Iterable[str]) -> bool:
    """Tell whether numbered labels leave no gap, as codes for kinds of work would."""
    numbers = sorted({numbers_in(label)[-1] for label in labels})
    return len({after - before for before, after in pairwise(numbers)}) <= 1


def counts_steps(runs: Sequence[Sequence[str]]) -> bool:
    """Tell whether each job's labels count up evenly from the same first step, in any order."""
    if not are_numbered_alike(label for run in runs for label in run):
        return False
    counts = [sorted({numbers_in(label)[-1] for label in run}) for run in runs]
    firsts = {count[0] for count in counts}
    strides = {after - before for count in counts for before, after in pairwise(count)}
    return len(firsts) == len(strides) == 1 and {*firsts, *strides} <= {*_FIRST_STEPS}
