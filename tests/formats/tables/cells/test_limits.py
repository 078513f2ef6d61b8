"""Oversized tables are refused by a process with little memory and little processor time."""

import os
import subprocess
import sys

import pytest

from tests.formats.tables.shop import CASES, parts_of, read_book, same_shop, save_parts, workbook

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (5, 5))
from jsmh import InputError
from jsmh.formats.tables import read_tables
try:
    read_tables(sys.argv[1], travel=sys.argv[2] if sys.argv[2:] else None)
except InputError as error:
    print(error)
"""
capped = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
CELL = b"<c><v>1</v></c>"


def capped_refusal(*paths):
    # numpy, which openpyxl imports, reserves memory for each core.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", CAPPED, *map(str, paths)]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", env=environment, check=True
    ).stdout


def sheet(rows=b"", after=b""):
    return b"<worksheet><sheetData>%b</sheetData>%b</worksheet>" % (rows, after)


SHEETS = {
    "limit of 150 MB": lambda: b" " * 150_000_001,
    "200,001 rows": lambda: sheet(b"<row>%b</row>" % CELL * 200_001),
    "2,600,000 cells": lambda: sheet(b"<row>%b</row>" % (CELL * 1000) * 2600),
    "limit of 1,001 columns": lambda: sheet(b"<row>%b</row>" % (CELL * 2_000_000)),
    "merged cells": lambda: sheet(b"<row>%b</row>" % CELL, b'<mergeCell ref="A1:A999999"/>' * 9),
    "damaged (nesting)": lambda: b"<a>" * 10_000_000,
    "damaged (entities)": lambda: b'<!DOCTYPE w [<!ENTITY a "aaaa">]>' + sheet(),
    "damaged (endless tag)": lambda: b"<a" + b' b=""' * 5_000_000,
}


@capped
@pytest.mark.parametrize("case", SHEETS)
def test_oversized_workbooks(tmp_path, case):
    parts = parts_of(workbook()) | {"xl/worksheets/sheet1.xml": SHEETS[case]()}
    assert case.partition(" (")[0] in capped_refusal(save_parts(parts, tmp_path / "shop.xlsx"))


TEXTS = {
    "rows are above the limit of 200,000": lambda: "job,machine,time\n" + "A,Saw,1\n" * 3_000_000,
    "cells are above the limit of 2,500,000": lambda: "a," * 20_000_000,
    "above the limit of 1,001 columns": lambda: "a," * 2_000,
    "machines are above the limit of 1,000": lambda: (
        "job,machine,time\n" + "".join(f"A,M{i},1\n" for i in range(1001))
    ),
}


@capped
@pytest.mark.parametrize("case", TEXTS)
def test_oversized_text(tmp_path, case):
    (tmp_path / "routing.csv").write_text(TEXTS[case](), encoding="utf-8")
    assert case in capped_refusal(tmp_path / "routing.csv")


@capped
def test_too_many_places(tmp_path):
    pairs = "".join(f"P{i},Q{i},1\n" for i in range(20_000))
    (tmp_path / "travel.csv").write_text(f"from,to,time\n{pairs}", encoding="utf-8")
    found = capped_refusal(CASES / "tables/routing.csv", tmp_path / "travel.csv")
    assert "40,000 places are above the limit of 1,000" in found


def test_a_stray_cell_in_the_far_corner_costs_nothing(tmp_path):
    corner = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    last = '<c r="D13" t="n"><v>4.5</v></c></row>'
    assert read_book(tmp_path, workbook(), {f"{last}</sheetData>": last + corner}) == same_shop()
