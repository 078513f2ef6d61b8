"""Reading the table of runs back from its CSV file."""

from os import PathLike

import pandas as pd

from jsmh.formats.tables.records import Record, read_records
from jsmh.model import InputError

REQUIRED = ["instance", "machines", "jobs", "solver", "makespan", "runtime_s"]
TEXTS = ["instance", "group", "size", "solver", "status"]
NUMBERS = [
    *("machines", "jobs", "vehicles", "pror", "pror_actual", "D", "replicate", "seed", "makespan"),
    *("lower_bound", "runtime_s", "stage_one_makespan", "vehicle_use", "best_known"),
]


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
    for key in ("makespan", "lower_bound", "runtime_s", "pror"):
        if float(record.get(key) or 0) < 0:
            return f"the {key} of {record['instance']!r} is negative"
    return None
