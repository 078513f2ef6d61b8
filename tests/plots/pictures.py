"""Reading what a chart shows."""

from xml.etree import ElementTree

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from jsmh import draw_gantt
from jsmh.plots.bar_labels import BarLabel


def drawn(schedule, inches=(8, 4)):
    return draw_gantt(schedule, Figure(inches).add_subplot())


def spans(collection):
    """Return the start, end and row of each bar or line."""
    boxes = [path.get_extents() for path in collection.get_paths()]
    return sorted((box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes)


def svg_texts(path):
    return [text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def fitted_labels(ax):
    renderer = FigureCanvasAgg(ax.figure).get_renderer()
    return [text for text in ax.texts if isinstance(text, BarLabel) and text.fit(renderer)]
