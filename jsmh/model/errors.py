"""The one error that bad input raises, and the phrases that messages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from os import PathLike
from types import UnionType


class InputError(ValueError):
    """Input that jsmh cannot use. The message names the file, the place and the cause."""

    def __init__(
        self, cause: str, *, source: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.source = source
        self.place = place

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.source, self.place, self.cause) if part)


class FieldError(InputError):
    """A fault in an instance, with the keys that lead to it, so a reader can add the line."""

    def __init__(self, cause: str, *keys: str | int, place: str | None = None) -> None:
        super().__init__(cause, place=place)
        self.keys = keys


def expect(argument: object, kind: type | UnionType, expected: str, place: str) -> None:
    """Refuse an argument of another type, before it can cause a TypeError somewhere inside."""
    if not isinstance(argument, kind):
        raise InputError(f"expected {expected}, not {type(argument).__name__}", place=place)


def hint(name: str, known: Iterable[str]) -> str:
    """Return " (did you mean 'Lathe'?)" for the nearest known name, or "" if none is near."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name[:100].casefold(), by_folded, n=1)
    return f" (did you mean {by_folded[nearest[0]]!r}?)" if nearest else ""


def some_of(texts: Sequence[str], most: int = 5) -> str:
    """Return "a, b and 3 more": a list for a message, which says so if it is cut."""
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
