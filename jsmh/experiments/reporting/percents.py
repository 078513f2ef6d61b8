"""Mean per cents for the tables of `jsmh solve`, which should not wait for pandas."""

from collections.abc import Iterable
from math import nan
from statistics import fmean
from typing import TypeAlias

from jsmh.experiments.reporting.typeset import fixed
from jsmh.model import Time

Pairs: TypeAlias = Iterable[tuple[Time, Time | None]]
"""Values, each with its reference if it has one."""


def mean_above(pairs: Pairs) -> str:
    """Write the mean per cent by which values lie above their references."""
    return fixed(_percent_above(pairs), 2)


def mean_gap(pairs: Pairs) -> str:
    """Write the mean per cent by which values lie below their baselines."""
    return fixed(-_percent_above(pairs), 2)


def _percent_above(pairs: Pairs) -> float:
    """No per cent says how far a value lies above 0, so then there is no mean either."""
    shares = [
        100 * (value / reference - 1) if reference else (nan if value else 0)
        for value, reference in pairs
        if reference is not None
    ]
    return fmean(shares) if shares else nan
