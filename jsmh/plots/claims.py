"""The Gaps in per cent that the paper claims for its heuristic, and where they apply."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

PAPER_PROR, AT_PAPER_PROR = 0.2, (10, 21)
LOW_PROR, AT_LOW_PROR = 0.5, (5, 20)

LABEL = "the paper's claim for heuristic"
# Hatched, so that in grey it cannot be taken for an interval.
LOOK: dict[str, Any] = {"fc": "none", "ec": "#c4c4c4", "hatch": "////", "lw": 0.6, "zorder": 0}

_GAPS = ("gap_msbh", "gap_msbh-plain")
# The last two read the paper's 10×5 and 15×5 as jobs × machines.
_SIZES = ("4×4×1", "6×6×1", "10×10×1", "10×5×1", "15×5×1", "5×10×1", "5×15×1")


def claimed_rows(summary: DataFrame, column: str) -> DataFrame:
    """Return the rows of a summary that the paper makes a claim about, in this column."""
    return summary[
        (summary["solver"] == "heuristic")
        & (summary["objective"] == "makespan")
        & summary["size"].isin(_SIZES)
        & (column in _GAPS)
    ]
