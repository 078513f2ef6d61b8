"""The `jsmh` command: its subcommands, its messages and its exit statuses."""

import io
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

import click

from jsmh.model import InputError
from jsmh.model.errors import hint
from jsmh.version import __version__

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

COMMANDS = (
    "generate",
    "solve",
    "replan",
    "sweep",
    "plot",
    "check",
    "convert",
    "examples",
    "export",
)
"""Each is the object `command` in the module of that name."""


class _Commands(click.Group):
    """Imports a subcommand when it is called for, and turns its errors into exit statuses."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(f"No such command {cmd_name!r}{hint(cmd_name, COMMANDS)}.")
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        command.name = cmd_name
        return command

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                # A name that the console's encoding lacks must not end the command.
                stream.reconfigure(errors="backslashreplace")
        with _log_to_stderr():
            return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader has left, as `head` does
        except (InputError, OSError) as error:
            _end(BAD_INPUT, f"Error: {error}", error)
        except MemoryError as error:
            _end(FAILED, "Error: out of memory", error)
        except KeyboardInterrupt as error:
            _end(INTERRUPTED, "Interrupted.", error)


def _end(status: int, message: str, error: BaseException) -> NoReturn:
    click.echo("\n".join([message, *getattr(error, "__notes__", ())]), err=True)
    raise click.exceptions.Exit(status)


class _Messages(logging.Handler):
    """Prints log records above any progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        from tqdm import tqdm

        message = record.getMessage()
        if record.levelno >= logging.WARNING and not getattr(record, "notice", False):
            message = f"{record.levelname.capitalize()}: {message}"
        tqdm.write(message, file=sys.stderr)


@contextmanager
def _log_to_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("jsmh"), _Messages()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@click.group("jsmh", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="jsmh %(version)s")
def main() -> None:
    """Schedule job shops together with the vehicles that carry their jobs.

    \b
    Examples:
      jsmh generate            write the paper's instances to instances/
      jsmh solve               solve them, and compare the solvers
      jsmh sweep --pror 0:1    run the paper's whole experiment
      jsmh plot                draw its figures into results/
      jsmh solve shop.xlsx --schedule plan.xlsx --gantt plan.png

    Exit status: 0 done, 1 a schedule is infeasible or a run failed, 2 bad input or usage,
    130 interrupted.
    """
