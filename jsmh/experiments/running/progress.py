"""Progress on standard error: redrawn in a terminal, and now and then in a log file."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import TextIOBase
from threading import Event, Thread
from typing import Any

from tqdm import tqdm

from jsmh.model import Objective, Time
from jsmh.model.times import format_time
from jsmh.model.wording import AIM_NAMES

_REDRAW_S = 0.2
_LONG_RUN_S = 1
_LOG_BAR_S = 10
_LOG_FORMAT = "{elapsed}  {n:,} of {total:,} {unit}s, {remaining} to go"


def progress_bar(total: int, unit: str, *, shown: bool = True) -> "tqdm[Any]":
    """Return a bar that appears only if the work takes a while."""
    bar = partial(tqdm, total=total, unit=unit, miniters=0, disable=not shown)
    if sys.stderr.isatty():
        return bar(delay=_REDRAW_S, mininterval=_REDRAW_S)
    return bar(file=_WholeLines(), bar_format=_LOG_FORMAT, delay=_LOG_BAR_S, mininterval=_LOG_BAR_S)


class _WholeLines(TextIOBase):
    """Turns each redrawing of a bar into a line of its own, since a log cannot be overwritten."""

    def write(self, text: str) -> int:
        if line := text.strip():
            print(line, file=sys.stderr, flush=True)
        return len(text)


@contextmanager
def live_value(solver: str, objective: Objective) -> Iterator[Callable[[Time, Time], None]]:
    """Yield a function that takes the best value and its bound, to be shown if the run is long.

    A thread shows them, because improvements come in bursts and the last of a burst must be seen.
    """
    latest, over = "", Event()

    def note(value: Time, bound: Time) -> None:
        nonlocal latest
        best = f"{AIM_NAMES[objective]} {format_time(value)}"
        latest = f"{solver}: {best}, lower bound {format_time(bound)}"

    show = _redraw_line if sys.stderr.isatty() else _log_changes
    (watcher := Thread(target=show, args=(lambda: latest, over), daemon=True)).start()
    try:
        yield note
    finally:
        over.set()
        watcher.join()


def _redraw_line(latest: Callable[[], str], over: Event) -> None:
    with tqdm(bar_format="{elapsed}  {desc}", delay=_LONG_RUN_S, miniters=0, leave=False) as line:
        while not over.wait(_REDRAW_S):
            line.set_description_str(latest(), refresh=False)
            line.update(0)


def _log_changes(latest: Callable[[], str], over: Event) -> None:
    began, logged = time.monotonic(), ""
    while not over.wait(_LONG_RUN_S):
        if (text := latest()) != logged:
            tqdm.write(f"{tqdm.format_interval(time.monotonic() - began)}  {text}", sys.stderr)
            logged = text
