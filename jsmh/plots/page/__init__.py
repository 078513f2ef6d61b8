"""A schedule as one offline page: a Gantt chart to explore, and the floor to watch it run on.

The scripts beside this file draw what `data` writes into the page. main.js joins them.
"""

import html
import json
from base64 import b64encode
from importlib.resources import files
from importlib.util import find_spec
from os import PathLike
from string import Template

from jsmh.formats.files import write_text
from jsmh.model import InputError, Instance
from jsmh.plots.chart import Chart


def require_plotly(path: str | PathLike[str]) -> None:
    """Refuse a page if the extra that it needs is missing."""
    if find_spec("plotly") is None:
        cause = 'a page needs Plotly: run pip install ".[html]" in a clone of jsmh'
        raise InputError(cause, source=path)


def save_page(chart: Chart, path: str | PathLike[str], instance: Instance | None) -> None:
    """Write the page, with its style and all its scripts inside it."""
    from plotly.offline import get_plotlyjs

    # The map needs scipy, which is slow to import.
    from jsmh.plots.page.data import page_data

    data = page_data(chart, instance)
    here = files(__name__)
    page = Template((here / "page.html").read_text(encoding="utf-8")).substitute(
        title=html.escape(chart.title),
        summary=html.escape(chart.summary),
        style=(here / "page.css").read_text(encoding="utf-8"),
        # With no "<" in it, no name can end the script element that holds the data.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
        modules=json.dumps({"imports": _modules()}),
    )
    write_text(path, page)


def _modules() -> dict[str, str]:
    """Return each script as a data URL, so that they can import one another within one file."""
    scripts = {file.name: file.read_bytes() for file in files(__name__).iterdir() if file.is_file()}
    return {
        name.removesuffix(".js"): f"data:text/javascript;base64,{b64encode(source).decode()}"
        for name, source in sorted(scripts.items())
        if name.endswith(".js")
    }
