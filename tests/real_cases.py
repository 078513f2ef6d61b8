"""Small shops for rules 12 to 17, each with its least value and its shortest makespan at that."""

import csv
from pathlib import Path

import jsmh

FOLDER = Path(__file__).parent / "cases/real"
with (FOLDER / "best-known.csv").open(encoding="utf-8") as file:
    REAL_OPTIMA = {
        row["instance"]: (float(row["upper"]), float(row["makespan"]))
        for row in csv.DictReader(file)
    }


def real_case(name):
    return jsmh.read(FOLDER / f"{name}.yaml")
