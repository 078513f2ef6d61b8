"""Planners' tables: shops read from CSV, TSV and xlsx files, and plans written to them."""

from jsmh.formats.tables.assembly import read_tables
from jsmh.formats.tables.plans.reading import read_plan
from jsmh.formats.tables.plans.writing import write_plan
from jsmh.formats.tables.shops.places import read_travel
from jsmh.formats.tables.writers.template import write_workbook

__all__ = ["read_plan", "read_tables", "read_travel", "write_plan", "write_workbook"]
