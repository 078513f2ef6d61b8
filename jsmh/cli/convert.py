"""`jsmh convert`: an instance in another format."""

from pathlib import Path
from typing import Any

import click

from jsmh.cli.options import FORMATS, PATH, reading_options
from jsmh.model import InputError


@click.command(short_help="Rewrite an instance in another format.")
@click.argument("source", type=PATH)
@click.argument("target", type=PATH)
@click.option(
    "--to",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="The format to write.  [default: by TARGET's ending]",
)
@click.option(
    "--renumber",
    is_flag=True,
    help="Rename the jobs J1, J2, ..., the machines M1, M2, ... and the station LU.",
)
@reading_options
def command(source: Path, target: Path, to: str | None, renumber: bool, **reading: Any) -> None:
    """Rewrite the instance SOURCE as TARGET, unless that would lose something.

    TARGET's ending gives its format: .yaml or .json (native), .xlsx (workbook), .txt (OR-Library),
    .fjs (FJSPLIB) or .dat (FJSPLIB with travel). The last three hold no names.

    \b
    Examples:
      jsmh convert EX11.dat shop.xlsx
      jsmh convert routing.csv shop.yaml --travel travel.csv --station Dock
      jsmh convert shop.yaml shop.fjs --renumber
    """
    from jsmh import formats
    from jsmh.formats import literature

    instance = formats.read(source, **reading)
    for origin in (source, *(value for value in reading.values() if isinstance(value, Path))):
        if target.exists() and target.samefile(origin):
            raise InputError("this file is being read; write to another", source=target)
    formats.write(literature.renumber(instance) if renumber else instance, target, format=to)
    click.echo(f"Wrote {target}")
