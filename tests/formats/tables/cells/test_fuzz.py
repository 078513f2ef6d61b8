"""Any bytes give an instance or a clean message."""

import random

import pytest

from jsmh import InputError, Instance
from jsmh.formats.tables import read_tables
from tests.formats.tables.shop import CASES, ROUTING, TRAVEL, grid, parts_of, save_parts, workbook

PIECES = [
    *',;\t\n\r"-:.()e09 \0',
    "",
    "1,250",
    "1e999",
    "9" * 30,
    "sep=;",
    " (h)",
    " min",
    "é",
    "²",
]
PIECES += [
    "time",
    "job",
    "from",
    "release",
    "Saw",
    "saw",
    "<c>",
    ' t="s"',
    ' s="9"',
    "<f/>",
    "&#1;",
]


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice([rng.choice(PIECES).encode()] * 6 + [rng.randbytes(2), data[at:][:30]])
        data = data[:at] + piece + data[at + rng.choice([0, 0, 1, 1, 4, 40]) :]
    return data


def outcome(path, **flags):
    try:
        return type(read_tables(path, **flags))
    except InputError as error:
        assert str(path.parent) in str(error)
        return InputError


@pytest.mark.parametrize("damaged", ["routing", "travel"])
def test_damaged_text(tmp_path, damaged):
    rng, outcomes = random.Random(damaged), set()
    (tmp_path / "routing").write_bytes(ROUTING.encode())
    (tmp_path / "travel").write_bytes(TRAVEL.encode())
    clean = (tmp_path / damaged).read_bytes()
    for _ in range(200):
        (tmp_path / damaged).write_bytes(mutated(clean, rng))
        outcomes.add(outcome(tmp_path / "routing", travel=tmp_path / "travel", station="Dock"))
    assert outcomes == {Instance, InputError}


def test_damaged_parts_of_a_workbook(tmp_path):
    rng, outcomes = random.Random(0), set()
    parts = parts_of(workbook(Empty_travel=grid(TRAVEL)))
    del parts["docProps/core.xml"]  # It has the time of day.
    for _ in range(200):
        name = rng.choice(sorted(parts))
        damaged = parts | {name: mutated(parts[name], rng)}
        outcomes.add(outcome(save_parts(damaged, tmp_path / "shop.xlsx")))
    assert outcomes == {Instance, InputError}


def test_damaged_archives(tmp_path):
    rng, outcomes = random.Random(0), set()
    clean = (CASES.parent / "stored/format-1/shop.xlsx").read_bytes()
    for _ in range(200):
        data = bytearray(clean)
        data[rng.randrange(len(data))] = rng.randrange(256)
        (tmp_path / "shop.xlsx").write_bytes(rng.choice([data, mutated(clean, rng)]))
        outcomes.add(outcome(tmp_path / "shop.xlsx"))
    assert outcomes == {Instance, InputError}


def test_workbooks_with_odd_cells(tmp_path):
    rng, outcomes = random.Random(0), set()
    values = [None, None, 0, -1, 1e300, 0.5, True, "=A1", *(p for p in PIECES if p.isprintable())]
    for _ in range(40):
        book = workbook(Settings=[["station", "Dock"], ["vehicles", 2], ["name", "x"]])
        for _ in range(rng.randint(1, 3)):
            cell = rng.choice(book.worksheets).cell(rng.randint(1, 7), rng.randint(1, 6))
            cell.value = rng.choice(values)
            cell.number_format = rng.choice(["General", "[h]:mm", "mm:ss", "d-mmm", '0"h"', "000"])
        book.save(tmp_path / "shop.xlsx")
        outcomes.add(outcome(tmp_path / "shop.xlsx"))
    assert outcomes == {Instance, InputError}
