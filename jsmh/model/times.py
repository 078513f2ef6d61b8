"""Times in the user's units, and their exact integer form, ticks.

A time is an int, or a float that stands for the decimal it prints as. Solvers work on ticks:
times multiplied by the instance's `scale`, a power of ten.
"""

import math
from decimal import Decimal
from numbers import Real
from typing import TypeAlias

from jsmh.model.limits import MAX_DECIMALS, MAX_TIME

Time: TypeAlias = int | float


def as_time(value: object) -> Time:
    """Return a number as a time, or raise ValueError with the reason that it is none."""
    if type(value) is int and 0 <= value <= MAX_TIME:
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or value != value:
        raise ValueError(f"a time must be a number, not {value!r}")
    if not 0 <= value <= MAX_TIME:  # type: ignore[operator]
        raise ValueError(
            f"the time {value} is negative"
            if value < 0
            else f"the time is above the limit of {MAX_TIME:,}"
        )
    # Fifteen digits drop the noise of binary arithmetic, as in 0.1 + 0.2.
    time = float(f"{float(value):.15g}")
    if decimals(time) > MAX_DECIMALS or (isinstance(value, Decimal) and exact(time) != value):
        raise ValueError(f"the time {value} has more than {MAX_DECIMALS} decimals or 15 digits")
    return int(time) if time.is_integer() else time


def exact(time: Time) -> int | Decimal:
    """Return the number that a time stands for, fit for sums and comparisons."""
    return time if isinstance(time, int) else Decimal(str(time))


def from_exact(number: int | Decimal) -> Time:
    """Return the result of exact arithmetic as a time, as an int where it is whole."""
    return int(number) if number == int(number) else float(number)


def decimals(time: Time) -> int:
    """Count the digits after the decimal point."""
    if isinstance(time, int) or time.is_integer():
        return 0
    return -int(Decimal(str(time)).as_tuple().exponent)


def to_ticks(time: Time, scale: int) -> int:
    """Return the whole ticks in a time."""
    return math.floor(exact(time) * scale)


def from_ticks(ticks: int, scale: int) -> Time:
    """Return ticks in the user's units, as an int where they are whole."""
    return ticks / scale if ticks % scale else ticks // scale


def format_time(time: Time | Decimal) -> str:
    """Write a time in full: no exponent and no trailing zeros."""
    return f"{Decimal(str(time)).normalize():f}"
