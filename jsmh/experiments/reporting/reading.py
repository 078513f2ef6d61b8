"""Taking in a table of runs: from its CSV file, or as a DataFrame of the user's."""

from os import PathLike
from typing import TypeAlias

import pandas as pd

from jsmh.formats.tables.records import Record, read_records
from jsmh.model import OBJECTIVES, InputError
from jsmh.model.errors import expect, hint

Runs: TypeAlias = pd.DataFrame | str | PathLike[str]

REQUIRED = ["instance", "machines", "jobs", "solver", "makespan", "runtime_s"]
TEXTS = ["instance", "group", "size", "solver", "status", "objective"]
NUMBERS = [
    *("machines", "jobs", "vehicles", "pror", "pror_actual", "D", "replicate", "seed", "makespan"),
    *("lower_bound", "runtime_s", "stage_one_makespan", "vehicle_use", "best_known"),
    *("value", "value_bound", "overshoot_s"),
]


def as_runs(runs: Runs) -> pd.DataFrame:
    """Return the runs of a file or a DataFrame, or refuse what is no table of runs."""
    if isinstance(runs, str | PathLike):
        return read_runs(runs)
    expect(runs, pd.DataFrame, "a DataFrame of runs or a results CSV", "runs")
    if missing := [key for key in REQUIRED if key not in runs]:
        raise InputError(f"there is no column {', '.join(map(repr, missing))}", place="runs")
    for key in filter(runs.__contains__, NUMBERS):
        try:
            runs[key].astype(float)
        except (TypeError, ValueError) as error:
            raise InputError(f"expected numbers ({error})", place=f"runs, {key}") from None
    return runs


def read_runs(path: str | PathLike[str]) -> pd.DataFrame:
    """Read a results CSV, also after a spreadsheet has saved it. It has every column of ours."""
    records = read_records(path, required=REQUIRED, numeric=NUMBERS)
    if not records:
        raise InputError("the file holds no runs", source=path)
    for row, record in enumerate(records, 1):
        if cause := _fault(record):
            raise InputError(cause, source=path, place=f"row {row} below the header")
    runs = pd.DataFrame(records)
    runs = runs.reindex(columns=list(dict.fromkeys([*runs, *TEXTS, *NUMBERS])))
    return runs.assign(**{key: pd.to_numeric(runs[key]) for key in NUMBERS})


def _fault(record: Record) -> str | None:
    for key in ("instance", "solver"):
        if record[key] is None:
            return f"the {key} has no name"
    for key in ("makespan", "lower_bound", "value", "value_bound", "runtime_s", "pror"):
        if float(record.get(key) or 0) < 0:
            return f"the {key} of {record['instance']!r} is negative"
    objective = str(record.get("objective") or "makespan")
    if objective not in OBJECTIVES:
        return f"unknown aim {objective!r}{hint(objective, OBJECTIVES)}"
    if objective != "makespan" and record["makespan"] is not None and record.get("value") is None:
        return f"the aim is {objective}, but there is no value"
    return None
