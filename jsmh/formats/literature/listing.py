"""What the literature's formats share: lines of numbers under a line of counts."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from jsmh.formats.faults import quote
from jsmh.formats.limits import MAX_FAULTS, MAX_LINES, MAX_VALUES
from jsmh.formats.numbers import NUMBER
from jsmh.model import InputError, Instance, Job, Time, Transport
from jsmh.model.limits import MAX_OPERATIONS, MAX_OPTIONS, MAX_PLACES
from jsmh.model.times import format_time

STATION = "LU"

Steps: TypeAlias = list[dict[int, Time]]
"""A job's operations, with machines by their numbers in the file."""

# Commas part the numbers if one follows the first. In "0 4,5 1 6" it is a decimal comma.
_MARKED = re.compile(r"[\s(\[]*+[\d.]++ ?[,;][\d.,;()\[\]\s]*+$")
_MARKS = str.maketrans(",;()[]", " " * 6)
_RULER = re.compile(r"[-+=*]{3,}(EOF[-+=*]*)?")


class Row(NamedTuple):
    """A line that holds more than a comment."""

    line: int
    words: list[str]
    remark: str = ""
    """The last comment between this row and the one before."""


class Route(NamedTuple):
    """A job's operations, and the line that names their machines."""

    line: int
    steps: Steps


class MismatchError(Exception):
    """The faults that keep a file from being of one format."""

    def __init__(self, faults: "Faults") -> None:
        self.faults = faults


class Faults(list[tuple[int, str]]):
    """The lines and causes of the faults found so far in reading a file as one format."""

    def add(self, line: int, cause: str) -> None:
        """Note a fault. With more than are worth showing, give up."""
        self.append((line, cause))
        if len(self) > MAX_FAULTS:
            raise MismatchError(self)

    @contextmanager
    def on(self, line: int) -> Iterator[None]:
        """Note a ValueError as the fault of a line, and go on."""
        try:
            yield
        except ValueError as error:
            self.add(line, str(error))

    def stop_if_any(self) -> None:
        """Give up if a fault has been noted."""
        if self:
            raise MismatchError(self)


@dataclass(frozen=True)
class Listing:
    """A file's line of counts, and the rows below it."""

    name: str
    counts: Row
    jobs: int
    machines: int
    rows: list[Row]

    @classmethod
    def parse(cls, text: str, name: str) -> "Listing":
        """Split a file into rows, without its comments and any title above the counts."""
        rows = _rows(text)
        counts = next((row for row in rows if _mostly_numbers(row.words)), None)
        if counts is None:
            raise InputError("no line gives the numbers of jobs and machines")
        try:
            if not 2 <= len(counts.words) <= 6:
                found = quote(" ".join(counts.words[:20]))
                raise ValueError(f"expected the numbers of jobs and machines, not {found}")
            jobs = parse_count(counts.words[0], "jobs", MAX_OPERATIONS)
            machines = parse_count(counts.words[1], "machines", MAX_PLACES)
        except ValueError as error:
            raise InputError(str(error), place=f"line {counts.line}") from None
        return cls(name, counts, jobs, machines, list(rows))

    def check_counts_line(self, most: int, faults: Faults) -> None:
        """Note a line of counts with more than `most` numbers."""
        if (found := len(self.counts.words)) > most:
            faults.add(self.counts.line, f"expected at most {most} numbers here, not {found}")

    def check_rows(self, rows: Sequence[Row], expected: int, what: str, faults: Faults) -> None:
        """Note that there are more or fewer rows than the counts call for."""
        if len(rows) != expected:
            at = rows[min(expected, len(rows) - 1)] if rows else self.counts
            promise = f"the counts on line {self.counts.line} call for {expected:,} lines of {what}"
            faults.add(at.line, f"{promise}, but there are {len(rows):,}")

    def instance(
        self,
        routes: Sequence[Route],
        faults: Faults,
        *,
        usual_first: int,
        transport: Transport | None = None,
    ) -> Instance:
        """Return the shop with its jobs and machines named, or raise the faults noted."""
        first = self._first_machine(routes, usual_first, faults)
        faults.stop_if_any()
        machines = numbered("M", self.machines)
        jobs = [
            Job(name, [{machines[k - first]: time for k, time in step.items()} for step in steps])
            for name, (_, steps) in zip(numbered("J", self.jobs), routes, strict=True)
        ]
        return Instance(machines, jobs, transport, name=self.name)

    def _first_machine(self, routes: Sequence[Route], usual: int, faults: Faults) -> int:
        """Tell whether machines count from 0 or from 1, and note those that fit neither way."""
        lines: dict[int, list[int]] = {}
        for line, steps in routes:
            for machine in {machine for step in steps for machine in step}:
                lines.setdefault(machine, []).append(line)
        zeros, tops = len(lines.get(0, ())), len(lines.get(self.machines, ()))
        first = usual if zeros == tops else int(tops > zeros)
        last = first + self.machines - 1
        for machine, where in lines.items():
            if not first <= machine <= last:
                cause = f"there is no machine {machine}: the {self.machines} machines"
                faults.add(where[0], f"{cause} count from {first} to {last} in this file")
        return first


def count_listings(text: str) -> int:
    """Count the instances in a text that is all lines of counts, each with a line for each job."""
    rows = [row.words for row in _rows(text) if _mostly_numbers(row.words)]
    count = start = 0
    while start < len(rows) and 2 <= len(rows[start]) <= 3 and _is_whole(rows[start][0]):
        end = start + 1 + int(rows[start][0])
        if end == start + 1 or any(len(words) <= 3 for words in rows[start + 1 : end]):
            return 0
        count, start = count + 1, end
    return count if start == len(rows) else 0


def parse_count(word: str, what: str, limit: int) -> int:
    """Return a count from 1 to `limit`, or raise ValueError."""
    if not _is_whole(word) or int(word) == 0:
        raise ValueError(f"the number of {what} must be a whole number above 0, not {quote(word)}")
    if int(word) > limit:
        raise ValueError(f"{int(word):,} {what} are above the limit of {limit:,}")
    return int(word)


def parse_machine(word: str) -> int:
    """Return a machine's number, or raise ValueError."""
    if not _is_whole(word):
        raise ValueError(f"expected a machine's number, not {quote(word)}")
    return int(word)


def check_size(operations: int, options: int = 0) -> None:
    """Refuse too large a shop before the seconds that building it would take."""
    if operations > MAX_OPERATIONS:
        raise InputError(f"the operations are above the limit of {MAX_OPERATIONS:,}")
    if options > MAX_OPTIONS:
        raise InputError(f"the choices of machine are above the limit of {MAX_OPTIONS:,}")


def numbered(letter: str, count: int) -> list[str]:
    """Return names such as M1, M2, M3."""
    return [f"{letter}{number}" for number in range(1, count + 1)]


def machine_numbers(instance: Instance, *, first: int) -> dict[str, int]:
    """Number a shop's machines in their order."""
    return {machine: number for number, machine in enumerate(instance.machines, first)}


def join_rows(rows: Iterable[Iterable[Time]]) -> str:
    """Write lines of numbers."""
    return "".join(" ".join(map(format_time, row)) + "\n" for row in rows)


def _is_whole(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) <= 30


def _mostly_numbers(words: list[str]) -> bool:
    """Tell a line of data, even a faulty one, from a title such as "10 x 10 instance"."""
    numbers = [bool(NUMBER.fullmatch(word)) for word in words[:20]]
    return numbers[0] and (len(words) == 2 or 2 * sum(numbers) > len(numbers))


def _rows(text: str) -> Iterator[Row]:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file has more than the limit of {MAX_LINES:,} lines")
    room, remark = MAX_VALUES, ""
    for number, line in enumerate(text.split("\n"), 1):
        line, _, comment = line.partition("#")
        is_marked = ("," in line or ";" in line) and _MARKED.match(line[:1000])
        words = (line.translate(_MARKS) if is_marked else line).split(maxsplit=room)
        if (room := room - len(words)) < 0:
            raise InputError(f"the file holds more than the limit of {MAX_VALUES:,} values")
        if words and (words[0].isdecimal() or not _RULER.fullmatch("".join(words))):
            yield Row(number, words, remark)
            remark = ""
        elif comment:
            remark = comment
