"""Values of pror, the ratio of mean travel time to mean processing time, as people type them."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

from jsmh.formats.faults import quote

MAX_PROR = Decimal("1.5")
"""Loaded drives take at most the mean processing time, and empty ones add at most half of it."""
MAX_VALUES = 10_000
DEFAULT_STEP = "0.1"


def parse_pror(given: object) -> tuple[float, ...]:
    """Expand a number, a `start:stop[:step]` range or a list of these, or raise ValueError."""
    values: list[float] = []
    for item in _items(given):
        values += map(float, _expand(item))
        _check_count(len(values))
    if not values:
        raise ValueError("expected at least one value")
    value, times = Counter(values).most_common(1)[0]
    if times > 1:
        raise ValueError(f"{format_pror(value)} is listed twice")
    return tuple(values)


def format_pror(pror: float) -> str:
    """Write a pror with as many decimals as it has, and at least one."""
    return f"{Decimal(str(pror)):f}"


def _items(given: object) -> Iterable[object]:
    if not isinstance(given, str):
        return given if isinstance(given, Iterable) and not isinstance(given, dict) else [given]
    if re.fullmatch(r"\s*\d,\d+\s*", given):
        decimal, pair = given.replace(",", "."), given.replace(",", ".0,")
        raise ValueError(f"{given!r} can be read two ways: write {decimal}, or {pair} for a list")
    return given.split(",")


def _expand(item: object) -> list[Decimal]:
    if not isinstance(item, str) or ":" not in item:
        return [_pror(item)]
    parts = item.split(":")
    if len(parts) > 3:
        raise ValueError(f"expected start:stop or start:stop:step, not {quote(item)}")
    start, stop = _pror(parts[0]), _pror(parts[1])
    step = _number(parts[2] if len(parts) == 3 else DEFAULT_STEP)
    if start > stop:
        raise ValueError(f"the range {item} is reversed: it must start at its lower end")
    if step <= 0:
        raise ValueError(f"the step of {item} must be above 0")
    steps = int((stop - start) / step)
    _check_count(steps + 1)
    values = [start + index * step for index in range(steps + 1)]
    return values if values[-1] == stop else [*values, stop]


def _pror(item: object) -> Decimal:
    pror = _number(item)
    if not 0 <= pror <= MAX_PROR:
        raise ValueError(f"{item} is out of reach: pror lies between 0 and {MAX_PROR}")
    return abs(pror)


def _number(item: object) -> Decimal:
    # Twelve digits drop the noise of binary arithmetic, as in numpy.linspace(0, 1, 11).
    text = f"{float(item):.12g}" if isinstance(item, Real) else str(item).strip()
    if isinstance(item, bool) or not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d\d?)?", text):
        raise ValueError(f"expected a number such as 0.2 or a range such as 0:1, not {quote(item)}")
    number = Decimal(text)
    if number.scaleb(6) != number.scaleb(6).to_integral_value():
        raise ValueError(f"{item} has more than 6 decimals")
    return number


def _check_count(count: int) -> None:
    if count > MAX_VALUES:
        raise ValueError(f"{count:,} values are above the limit of {MAX_VALUES:,}")
