"""Writing instances and schedules, in the format of the file's ending."""

import logging
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from jsmh.formats import literature, reading, tables
from jsmh.formats.files import FilePath, read_bytes, write_bytes, write_text
from jsmh.formats.layout import dump_json, dump_yaml
from jsmh.formats.losses import losses
from jsmh.formats.native_writer import instance_to_dict
from jsmh.formats.schedule_json import result_to_dict
from jsmh.model import InputError, Instance, Result
from jsmh.model.errors import expect

SCHEDULE_ENDINGS = (".json", ".csv", ".xlsx")

_FORMAT_OF_ENDING = {
    ".yaml": "native",
    ".yml": "native",
    ".json": "native",
    ".txt": "orlib",
    ".fjs": "fjs",
    ".dat": "dat",
    ".xlsx": "table",
}


def write(instance: Instance, path: FilePath, *, format: str | None = None) -> None:
    """Write an instance in the format of the file's ending, or in `format`.

    A format that cannot hold the whole shop is refused with InputError, and nothing is written.
    """
    _expect_instance(instance)
    ending = _ending(path)
    format = _format_to_write(path, format)
    if format == "native":
        dump = dump_json if ending == ".json" else dump_yaml
        write_text(path, dump(instance_to_dict(instance)))
        return
    try:
        data = _workbook(instance) if format == "table" else _listing(instance, format, path)
    except InputError as error:
        cause = f"{error.cause}. A .yaml file holds everything"
        raise InputError(cause, source=path, place="not written") from None
    write_bytes(path, data)
    if instance.meta and format != "table":
        logging.getLogger("jsmh").warning(
            "%s has no place for the notes under `meta`. They do not affect any schedule.", path
        )


def write_schedule(instance: Instance, result: Result, path: FilePath) -> None:
    """Write a schedule as .json, which can be read again, or as .csv or .xlsx for people."""
    ending = _ending(path)
    expect(result, Result, "a Result, as from jsmh.solve", "result")
    if ending not in SCHEDULE_ENDINGS:
        cause = f"a schedule's file must end in one of {', '.join(SCHEDULE_ENDINGS)}"
        raise InputError(cause, source=path)
    if ending == ".json":
        write_text(path, dump_json(result_to_dict(result)))
    else:
        _expect_instance(instance)
        tables.write_plan(instance, result, path)


def _expect_instance(instance: Instance) -> None:
    expect(instance, Instance, "an Instance, as from jsmh.read", "instance")


def _ending(path: FilePath) -> str:
    expect(path, str | PathLike, "the path of a file", "path")
    return Path(path).suffix.lower()


def _format_to_write(path: FilePath, format: str | None) -> str:
    ending = Path(path).suffix.lower()
    format = format or _FORMAT_OF_ENDING.get(ending)
    if format is None:
        cause = f"an instance's file must end in one of {', '.join(_FORMAT_OF_ENDING)}"
    elif format not in reading.TITLES:
        cause = f"unknown format {format!r}; the formats are {', '.join(reading.TITLES)}"
    elif format == "table" and ending != ".xlsx":
        cause = "tables are written as one workbook, whose name must end in .xlsx"
    elif format != "table" and ending in reading.TABLE_ENDINGS:
        cause = f"a file that ends in {ending} would be taken for a table"
    else:
        return format
    raise InputError(cause, source=path)


# Whether a format holds a shop is settled by reading it back. No list of what each format
# lacks has to be kept in step with its writer.


def _workbook(instance: Instance) -> bytes:
    with tempfile.TemporaryDirectory() as folder, _without_warnings():
        draft = Path(folder, "draft.xlsx")
        tables.write_workbook(instance, draft)
        _refuse("a workbook", losses(instance, reading.read(draft)))
        return read_bytes(draft)


@contextmanager
def _without_warnings() -> Iterator[None]:
    """Drop this thread's warnings, which would name a draft that the user never sees."""
    logger, thread = logging.getLogger("jsmh"), threading.get_ident()

    def from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    logger.addFilter(from_elsewhere)
    try:
        yield
    finally:
        logger.removeFilter(from_elsewhere)


def _listing(instance: Instance, format: str, path: FilePath) -> bytes:
    title, _, dump = literature.FORMATS[format]
    renumbered = literature.renumber(instance)
    text = dump(renumbered)
    try:
        _, back = reading.parse(text, path)
    except InputError as error:
        uneven = any(len(job.operations) != len(instance.machines) for job in instance.jobs)
        if uneven and format in ("orlib", "taillard"):
            cause = f"the {title} format needs as many operations in each job as there are machines"
            raise InputError(cause) from None
        raise InputError(f"it could not be read back: {error.cause}") from None
    _refuse(f"the {title} format", losses(renumbered, back))
    if renamed := losses(instance, renumbered):
        raise InputError(f"the {title} format would lose {renamed[0]}, unless you give --renumber")
    return text.encode("ascii")


def _refuse(holder: str, lost: list[str]) -> None:
    if lost:
        raise InputError(f"{holder} would lose {', '.join(lost)}")
