"""The Gantt chart: a row for each machine and vehicle, and under them the late orders."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jsmh.model import Instance, Result, Schedule
from jsmh.plots import page
from jsmh.plots.canvas import PICTURE_ENDINGS, check_ending, pages_file
from jsmh.plots.chart import Chart
from jsmh.plots.fonts import fallback_families
from jsmh.plots.gantt.legend import draw_legend
from jsmh.plots.gantt.rows import draw_strip
from jsmh.plots.gantt.strips import Strip, strips, whole
from jsmh.plots.lanes import names_in


def draw_gantt(schedule: Schedule | Result, ax: Axes | None = None) -> Axes:
    """Draw a schedule or a result on `ax`, or on a new pyplot figure, and return the axes."""
    inches = (ax.bbox.width / ax.figure.dpi, ax.bbox.height / ax.figure.dpi) if ax else None
    strip = whole(Chart(schedule), inches)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(strip.sheet, strip.height), layout="constrained").add_subplot()
    _draw([ax], [strip], _text_style(schedule))
    return ax


def check_gantt_path(path: str | PathLike[str]) -> str:
    """Return the ending of a chart's file, or refuse one that cannot be drawn here."""
    ending = check_ending(path, (*PICTURE_ENDINGS, ".html"))
    if ending == ".html":
        page.require_plotly(path)
    return ending


def save_gantt(
    solved: Schedule | Result, path: str | PathLike[str], *, instance: Instance | None = None
) -> None:
    """Write the chart as a picture, or as an interactive page for the ending .html.

    A PDF has a page for each strip. Only the map of the floor uses `instance`, for the travel and
    release times that a schedule does not hold.
    """
    ending, chart = check_gantt_path(path), Chart(solved)
    if ending == ".html":
        page.save_page(chart, path, instance)
        return
    parts = strips(chart)
    pages = [[strip] for strip in parts] if ending == ".pdf" else [parts]
    sizes = [(parts[0].sheet, sum(strip.height for strip in shown)) for shown in pages]
    with pages_file(path, sizes, names_in(solved), dpi=160) as figures:
        for figure, shown in zip(figures, pages, strict=True):
            _draw(_axes(figure, shown), shown, _text_style(solved))


def _text_style(solved: Schedule | Result) -> dict[str, Any]:
    """This is set on each piece of text, since the caller may draw under any settings."""
    families = [*matplotlib.rcParams["font.family"], *fallback_families(names_in(solved))]
    return {"fontfamily": families, "parse_math": False, "usetex": False}


def _axes(figure: Figure, shown: Sequence[Strip]) -> list[Axes]:
    """Return axes for strips, one below the other."""
    grid = figure.add_gridspec(len(shown), height_ratios=[strip.height - 1 for strip in shown])
    axes = []
    for row, strip in enumerate(shown):
        ax = figure.add_subplot(grid[row])
        if strip.share < 1:
            ax.set_axis_off()
            ax = ax.inset_axes((0, 0, strip.share, 1))
        axes.append(ax)
    return axes


def _draw(axes: Sequence[Axes], shown: Sequence[Strip], text: dict[str, Any]) -> None:
    for ax, strip in zip(axes, shown, strict=True):
        draw_strip(ax, strip, text)
    chart = shown[0].chart
    heading = "\n".join(filter(None, (chart.title, chart.summary)))
    draw_legend(axes[-1], shown[-1], text)
    axes[0].set_title(heading, loc="left", fontsize=10, **text)
