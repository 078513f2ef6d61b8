"""Checks that the parts of a shop share. Each returns the value to store, or names the fault.

`place` says where the value is in the user's terms, and `keys` lead to it in the file.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import MISSING, fields
from numbers import Integral
from reprlib import repr as brief
from typing import Any, TypeVar

from jsmh.model import limits
from jsmh.model.errors import FieldError, hint
from jsmh.model.times import Time, as_time

_Part = TypeVar("_Part")


def store(frozen: object, **values: object) -> None:
    """Set fields of a frozen dataclass while it is being built."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def short_repr(value: Any, *optional: str) -> str:
    """Return a dataclass's repr, without those of the `optional` fields that say nothing."""
    shown = (
        f"{field.name}={getattr(value, field.name)!r}"
        for field in fields(value)
        if field.name not in optional or getattr(value, field.name) not in (field.default, {})
    )
    return f"{type(value).__qualname__}({', '.join(shown)})"


@contextmanager
def within(place: str, *keys: str | int) -> Iterator[None]:
    """Say of a fault in a part of the shop which part that is."""
    try:
        yield
    except FieldError as error:
        inner = ", ".join(filter(None, (place, error.place)))
        raise FieldError(error.cause, *keys, *error.keys, place=inner or None) from None


def part(kind: type[_Part], value: object, place: str, *keys: str | int) -> _Part:
    """Return a dataclass as it is, or build it from a mapping such as the file holds."""
    if isinstance(value, kind):
        return value
    given = mapping(value, place, *keys)
    known = {field.name: field for field in fields(kind)}  # type: ignore[arg-type]
    with within(place, *keys):
        for key in given:
            if key not in known:
                advice = hint(str(key), known) or f" (known keys: {', '.join(known)})"
                raise FieldError(f"unknown key {brief(key)}{advice}", key)
        given = {key: item for key, item in given.items() if item is not None}
        for key, field in known.items():
            if key not in given and field.default is field.default_factory is MISSING:
                raise FieldError(f"{key!r} is missing")
        return kind(**given)


def mapping(value: object, place: str, *keys: str | int) -> dict[Any, Any]:
    """Return a copy of a mapping."""
    if not isinstance(value, Mapping):
        raise FieldError(f"expected a mapping, not {brief(value)}", *keys, place=place)
    return dict(value)


def listed(value: object, place: str, *keys: str | int) -> tuple[Any, ...]:
    """Return the items of a list, or of anything like one."""
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        raise FieldError(f"expected a list, not {brief(value)}", *keys, place=place)
    return tuple(value)


def whole(value: object, least: int, most: int, place: str, *keys: str | int) -> int:
    """Return a whole number within its range."""
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    cause = f"expected a whole number from {least:,} to {most:,}, not {brief(value)}"
    raise FieldError(cause, *keys, place=place)


def time_field(value: object, place: str, *keys: str | int) -> Time:
    """Return a length of time."""
    try:
        return as_time(value)
    except ValueError as error:
        raise FieldError(str(error), *keys, place=place) from None


def check_name(name: object, kind: str, *keys: str | int) -> None:
    """Refuse a name that is not text, or that some output could not show."""
    if not isinstance(name, str) or not name.strip():
        raise FieldError(f"every {kind} needs a name as text, not {brief(name)}", *keys)
    if len(name) > limits.MAX_NAME_LENGTH:
        cause = f"is longer than {limits.MAX_NAME_LENGTH} characters"
        raise FieldError(f"the {kind} name {name[:20]!r}... {cause}", *keys)
    # Neither a workbook nor an SVG chart can hold these.
    if any(c < " " or "\ud800" <= c <= "\udfff" or c in "\ufffe\uffff" for c in name):
        raise FieldError(f"the {kind} name {name!r} holds a control character", *keys)


def names(
    given: Iterable[str], kind: str, key: str, limit: int = limits.MAX_PLACES
) -> tuple[str, ...]:
    """Return a list of distinct names."""
    given = tuple(given) if isinstance(given, Iterable) else listed(given, key, key)
    if not 1 <= len(given) <= limit:
        raise FieldError(f"expected 1 to {limit:,} {kind}s, not {len(given):,}", key, place=key)
    seen = set()
    for index, name in enumerate(given):
        check_name(name, kind, key, index)
        if name in seen:
            raise FieldError(f"the {kind} {name!r} is listed twice", key, index, place=key)
        seen.add(name)
    return given
