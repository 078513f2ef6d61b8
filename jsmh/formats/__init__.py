"""Reading and writing instances and schedules, with a module for each format."""

from jsmh.formats.reading import instance_files, read
from jsmh.formats.schedule_reading import read_result, read_schedule
from jsmh.formats.writing import SCHEDULE_ENDINGS, write, write_schedule

__all__ = [
    "SCHEDULE_ENDINGS",
    "instance_files",
    "read",
    "read_result",
    "read_schedule",
    "write",
    "write_schedule",
]
