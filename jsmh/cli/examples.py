"""`jsmh examples`: copies of the example shops."""

import logging
from pathlib import Path

import click

from jsmh.cli.options import out_option


@click.command(short_help="Copy the example shops into a folder.")
@out_option("instances/examples")
def command(out: Path) -> None:
    """Copy the example shops into a folder. A file that is already there is left as it is.

    \b
    Examples:
      jsmh examples
      jsmh solve instances/examples/order-book.xlsx --schedule plan.xlsx
    """
    from jsmh.formats.files import bundled, list_folder, read_bytes, write_bytes

    for example in list_folder(bundled("instances/examples")):
        if example.name.startswith((".", "~$")) or example.is_dir():
            continue
        copy, content = out / example.name, read_bytes(example)
        if not copy.exists():
            write_bytes(copy, content)
            click.echo(f"Wrote {copy}")
        elif read_bytes(copy) == content:
            click.echo(f"Kept {copy}")
        else:
            logging.getLogger("jsmh").warning(
                "%s differs from the example and is kept; move it away to get a fresh copy", copy
            )
