"""The kinds of value that a config holds, as text from a file or as objects from Python."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Real
from unicodedata import normalize

from pydantic import BaseModel, ConfigDict

from jsmh.formats.faults import quote
from jsmh.model import limits

MAX_SEED = 2**32 - 1
MAX_PROCESSING = 10**9
"""Keeps the longest schedule of the largest shop within `limits.MAX_HORIZON`."""


class Strict(BaseModel):
    """A part of a config. It refuses unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True)


def whole(low: int, high: int) -> Callable[[object], int]:
    """Return a parser of whole numbers within limits."""

    def parse(given: object) -> int:
        text = str(given).strip() if isinstance(given, str | Real) else ""
        digits = re.fullmatch(r"\+?([0-9]{1,20})(\.0*)?", text.replace("_", ""))
        if not digits or not low <= int(digits[1]) <= high:
            raise ValueError(f"expected a whole number from {low} to {high:,}, not {quote(given)}")
        return int(digits[1])

    return parse


def factor(high: int) -> Callable[[object], float]:
    """Return a parser of numbers from 0 to a limit, with up to six decimals."""

    def parse(given: object) -> float:
        # Twelve digits drop the noise of binary arithmetic, as in 1.1 + 0.2.
        text = f"{given:.12g}" if isinstance(given, float) else str(given).strip()
        if not re.fullmatch(r"[0-9]{0,9}\.?[0-9]{1,6}", text) or float(text) > high:
            raise ValueError(f"expected a number from 0 to {high}, not {quote(given)}")
        return float(text)

    return parse


def span(given: object) -> tuple[int, int]:
    """Parse a whole number or [low, high]."""
    ends = given if isinstance(given, list | tuple) else [given, given]
    if len(ends) != 2 or re.search(r"\d\s*(-|:|,|\.\.)\s*\d", str(ends[0])):
        raise ValueError("expected a whole number or [low, high], such as [1, 10]")
    low, high = map(whole(0, MAX_PROCESSING), ends)
    if low > high:
        raise ValueError(f"the range [{low}, {high}] is reversed: write [{high}, {low}]")
    return low, high


def as_label(given: object) -> str:
    """Parse a name that tables and figures will show."""
    text = normalize("NFC", " ".join(given.split())) if isinstance(given, str) else ""
    if not text or not text.isprintable() or len(text) > limits.MAX_NAME_LENGTH:
        raise ValueError(f"expected 1 to {limits.MAX_NAME_LENGTH} printable characters")
    return text


def as_list(given: object) -> list[object]:
    """Take one entry as a list of one."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | BaseModel):
        return list(given)
    return [given]


def one_or_more(given: object) -> list[object]:
    """Take one entry as a list of one, and refuse none."""
    if (entries := as_list(given)) in ([], [None], [""]):
        raise ValueError("expected at least one entry")
    return entries


def refuse_repeats(what: str, keys: Iterable[Hashable], remedy: str = "") -> None:
    """Name the first two entries that have the same key."""
    first: dict[Hashable, int] = {}
    for entry, key in enumerate(keys, 1):
        if first.setdefault(key, entry) != entry:
            raise ValueError(f"entries {first[key]} and {entry} have the same {what}{remedy}")
