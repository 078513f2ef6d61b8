"""The colours of a schedule's pictures. Black text reads on all the fills."""

from collections.abc import Iterable, Sequence
from itertools import cycle

# Paul Tol's colour-blind safe "light" scheme, and three more.
FILLS = (
    "#77aadd",
    "#ee8866",
    "#eedd88",
    "#44bb99",
    "#ffaabb",
    "#99ddff",
    "#bbcc33",
    "#bb99dd",
    "#cceebb",
    "#ccaa88",
    "#aaaa00",
    "#dddddd",
)
# Pale and cool against strong and warm, so that late orders also stand out in grey.
ON_TIME_FILLS = ("#a6cdf0", "#bfe6c8", "#d3cdf2", "#a5e0e0", "#dcebfa", "#8fcfb4", "#b0b9e8")
LATE_FILLS = ("#f4795b", "#ffab4a", "#f58fa4", "#e8925a")

OUTLINE = "#444444"
LATE = "#a50f15"
SETUP = "#6f6399"
CLOSED = "#d9dadd"
NOW = "#0b63ce"


def fills(names: Iterable[str], palette: Sequence[str] = FILLS) -> dict[str, str]:
    """Give each name a colour. When they run out, they repeat."""
    return dict(zip(dict.fromkeys(names), cycle(palette)))
