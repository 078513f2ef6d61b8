"""Flags that several commands share, so that each means the same everywhere."""

import re
import shlex
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import click

from jsmh.model import OBJECTIVES
from jsmh.model.limits import MAX_VEHICLES

_Command = TypeVar("_Command", bound=Callable[..., Any])

FORMATS = ("native", "orlib", "taillard", "fjs", "dat", "table")
PATH = click.Path(path_type=Path, readable=False)
"""Unchecked here: whoever opens the file names the fault."""
SOLVER_HELP = "heuristic, msbh, msbh-plain, search, cpsat or package.module:function. Repeatable."


class Number(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A number within limits. click's own ranges let nan through, and clutter the help."""

    name = "number"
    parse: Callable[[str], float] = float

    def __init__(self, least: float, most: float) -> None:
        self.least, self.most = least, most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        with suppress(ValueError):
            if self.least <= (number := self.parse(value)) <= self.most:
                return number
        expected = f"a {self.name} from {self.least} to {self.most:,}"
        raise click.BadParameter(f"expected {expected}, not {value!r}.", ctx, param)


class Whole(Number):
    """A whole number within limits."""

    name = "whole number"
    parse = int


SEED = Whole(0, 2**32 - 1)
WORKERS = Whole(1, 1024)


def _fleet_sizes(ctx: click.Context, param: click.Parameter, text: str | None) -> range | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,9})(?::(\d{1,9}))?", text.strip())
    if not match:
        raise click.BadParameter(f"expected a number or a range such as 1:6, not {text!r}.")
    first, last = int(match[1]), int(match[2] or match[1])
    if first > last:
        raise click.BadParameter(f"the range {text} is reversed (did you mean {last}:{first}?)")
    if first < 1 or last > MAX_VEHICLES:
        raise click.BadParameter(f"a fleet has 1 to {MAX_VEHICLES:,} vehicles, not {text}.")
    return range(first, last + 1)


def _pror_values(
    ctx: click.Context, param: click.Parameter, text: str | None
) -> tuple[float, ...] | None:
    from jsmh.experiments.design.pror import parse_pror

    try:
        return None if text is None else parse_pror(text)
    except ValueError as error:
        raise click.BadParameter(f"{error}.") from None


def together(*options: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Add several options, in this order."""

    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def out_option(default: str) -> Callable[[_Command], _Command]:
    """Add `--out DIR`, passed as the Path `out`."""
    return click.option(
        "--out",
        type=PATH,
        metavar="DIR",
        default=default,
        show_default=True,
        help="The folder to write to.",
    )


def baseline_option(default: str) -> Callable[[_Command], _Command]:
    """Add `--baseline NAME`, passed as the tuple `baselines`."""
    return click.option(
        "--baseline",
        "baselines",
        multiple=True,
        metavar="NAME",
        help=f"A solver to measure the others against. Repeatable.  [default: {default}]",
    )


_layout_options = together(
    click.option(
        "--format",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="The instance's format.  [default: recognised by content]",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The code page of text files, such as cp1251.  [default: recognised by content]",
    ),
    click.option("--travel", type=PATH, metavar="FILE", help="A table of travel times."),
    click.option(
        "--empty-travel",
        type=PATH,
        metavar="FILE",
        help="A table of travel times with no job on board.  [default: as loaded]",
    ),
    *(
        click.option(f"--{sheet}", type=PATH, metavar="FILE", help=f"A table of {content}.")
        for sheet, content in {
            "orders": "orders, with their products, quantities and due dates",
            "setups": "setup times from one product to another",
            "shifts": "weekly working hours",
            "downtime": "maintenance, breakdowns and holidays",
            "progress": "how far each order has come",
        }.items()
    ),
    click.option("--station", metavar="NAME", help="The load/unload station, where jobs start."),
    click.option(
        "--objective",
        type=click.Choice(OBJECTIVES, case_sensitive=False),
        metavar="NAME",
        help=f"The aim: {', '.join(OBJECTIVES)}.  [default: the file's, or makespan]",
    ),
    click.option(
        "--plan-start",
        metavar="MOMENT",
        help='When the plan begins, such as "2027-03-01 06:00". Dates stay where they are.',
    ),
)

reading_options = together(
    _layout_options,
    click.option(
        "--vehicles",
        type=Whole(1, MAX_VEHICLES),
        metavar="N",
        help="The size of the fleet, in place of the file's.",
    ),
)
"""The keyword arguments of `formats.read`."""

fleet_reading_options = together(
    _layout_options,
    click.option(
        "--vehicles",
        "fleets",
        callback=_fleet_sizes,
        metavar="N|A:B",
        help="The size of the fleet, in place of the file's, or a range of sizes to compare.",
    ),
)
"""As `reading_options`, with the range `fleets` in place of `vehicles`."""

config_options = together(
    click.option(
        "--pror",
        callback=_pror_values,
        metavar="R",
        help="Travel time over processing time: 0.2, a list 0.2,0.5 or a range 0:1[:0.1].",
    ),
    click.option(
        "--replicates",
        type=Whole(1, 10**6),
        metavar="N",
        help="Instances for each size and pror.",
    ),
    click.option("--seed", type=SEED, metavar="N", help="The seed of the instances."),
)
"""The keyword arguments of `load_config` that override a config."""

runner_options = together(
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask cluster at this address, such as tcp://127.0.0.1:8786.",
    ),
    click.option("--fresh", is_flag=True, help="Run again what the results folder already holds."),
)

schedule_options = together(
    click.option(
        "--schedule",
        type=PATH,
        metavar="FILE",
        help="Write the best schedule as .json, .csv or .xlsx.",
    ),
    click.option(
        "--gantt",
        type=PATH,
        metavar="FILE",
        help="Draw the best schedule as .png, .svg, .pdf or .html.",
    ),
)


def command_line() -> str:
    """Return the command as it was typed, for the record."""
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join(["jsmh", *sys.argv[1:]])
