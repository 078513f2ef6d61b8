"""The look that all figures share, and the way from a figure to its file."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from math import ceil, prod
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jsmh.formats.files import write_bytes
from jsmh.model import InputError
from jsmh.plots.fonts import any_weight, fallback_families

Inches: TypeAlias = tuple[float, float]

INK = "#1a1a1a"
MUTED = "#666666"
RULE = "#e2e2e2"

# Without a date, the same data give the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}
PICTURE_ENDINGS = tuple(_METADATA)

_MAX_PIXELS = 16_000_000
_STYLE = {
    "font.size": 8,
    "figure.titlesize": 9,
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-7, 10),
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "hatch.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "jsmh",
}


@contextmanager
def figure_file(
    path: str | PathLike[str], inches: Inches, names: Iterable[str], *, dpi: int = 300
) -> Iterator[Figure]:
    """Yield a figure whose fonts can show `names`, then write it in the format of the ending.

    The caller's matplotlib settings neither reach the figure nor change.
    """
    with pages_file(path, [inches], names, dpi=dpi) as [figure]:
        yield figure


@contextmanager
def pages_file(
    path: str | PathLike[str], sizes: Sequence[Inches], names: Iterable[str], *, dpi: int
) -> Iterator[list[Figure]]:
    """Do as `figure_file` with a figure of each size. Only a PDF can hold more than one."""
    ending = check_ending(path, PICTURE_ENDINGS)
    fallbacks = fallback_families(names)
    # Journals ask for TrueType (42), but a fallback font may have outlines that only Type 3 holds.
    fonts = {"font.family": ["sans-serif", *fallbacks], "pdf.fonttype": 3 if fallbacks else 42}
    dpi = min(dpi, int((_MAX_PIXELS / max(map(prod, sizes))) ** 0.5))
    picture = BytesIO()
    style = matplotlib.style.context(["default", _STYLE, fonts])
    with style, any_weight(), warnings.catch_warnings():
        # fallback_families has said so, once.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figures = [Figure(inches, layout="constrained") for inches in sizes]
        yield figures
        if len(figures) == 1:
            figures[0].savefig(picture, format=ending[1:], dpi=dpi, metadata=_METADATA[ending])
        else:
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(picture, metadata=_METADATA[ending]) as document:
                for figure in figures:
                    document.savefig(figure, dpi=dpi)
    write_bytes(path, picture.getvalue())


def check_ending(path: str | PathLike[str], endings: tuple[str, ...]) -> str:
    """Return the path's ending in lower case, or refuse it."""
    ending = Path(path).suffix.lower()
    if ending not in endings:
        choices = f"{', '.join(endings[:-1])} or {endings[-1]}"
        raise InputError(f"the name of a chart must end in {choices}", source=path)
    return ending


def add_legend(
    owner: Axes | Figure,
    entries: Iterable[tuple[str, Artist]],
    *,
    text: Mapping[str, Any] | None = None,
    **placement: Any,
) -> None:
    """Add a legend in the fewest lines that fit, with the properties `text` for its labels."""
    labels, handles = zip(*entries, strict=True)
    for lines in range(1, len(labels) + 1):
        # The labels go in afterwards, since matplotlib drops one that begins with an underscore.
        blanks, columns = [""] * len(labels), ceil(len(labels) / lines)
        legend = owner.legend(handles, blanks, ncols=columns, frameon=False, **placement)
        for artist, label in zip(legend.get_texts(), labels, strict=True):
            artist.set(text=label, **(text or {}))
        if columns == 1 or legend.get_window_extent().width < 0.98 * owner.bbox.width:
            return
        legend.remove()


def clipped(name: str, limit: int = 32) -> str:
    """Return a name with its middle left out if it is longer than `limit`."""
    if len(name) <= limit:
        return name
    return f"{name[: limit // 2]}…{name[len(name) - (limit - 1) // 2 :]}"
