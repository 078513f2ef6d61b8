"""Numbers and dates as they are typed in text files."""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from jsmh.formats.faults import quote
from jsmh.formats.syntax import NULLS, Bare
from jsmh.model.clock import as_date, as_moment, looks_like_a_date
from jsmh.model.times import Time, as_time

NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,400}(?:\.[0-9]{0,400})?|\.[0-9]{1,400})(?:[eE][-+]?[0-9]{1,4})?"
)


def parse_time(value: object) -> Time:
    """Return a time from its text or number, or raise ValueError with the reason."""
    if isinstance(value, str):
        return _from_text(value)
    if value is None or isinstance(value, list | dict):
        raise ValueError(f"a time must be a number, not {quote(value)}")
    return as_time(value)


def parse_moment(value: object) -> Time | date:
    """Return a number of either sign or a date, or raise ValueError with the reason."""
    if isinstance(value, str) and NUMBER.fullmatch(value.strip()):
        return as_moment(Decimal(value))
    if isinstance(value, str) and looks_like_a_date(value):
        return as_date(value)
    if isinstance(value, int | float):
        return as_moment(value)
    raise ValueError(f"expected a number or a date such as 2027-03-01 06:00, not {quote(value)}")


def parse_weight(value: object) -> Time:
    """Return a weight, which is written as a time is."""
    try:
        return parse_time(value)
    except ValueError as error:
        raise ValueError(str(error).replace("time", "weight", 1)) from None


@lru_cache(maxsize=4096)
def _from_text(text: str) -> Time:
    if NUMBER.fullmatch(text.strip()):
        return as_time(Decimal(text))
    advice = ""
    if re.fullmatch("[0-9.]*,[0-9,.]+", text[:40]):
        advice = "; write decimals with a point, and thousands with no separator"
    raise ValueError(f"a time must be a number, not {quote(text)}{advice}")


def typed(value: Any) -> Any:
    """Give scalars that have no schema, such as those of `meta`, the types that they look like."""
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item) for item in value]
    if not isinstance(value, Bare):
        return value
    if NUMBER.fullmatch(value) and not re.match("0[0-9]", value):
        return int(value) if value.lstrip("+-").isdecimal() else float(value)
    if value.lower() in ("true", "false"):
        return value.lower() == "true"
    return None if value in NULLS else str(value)
