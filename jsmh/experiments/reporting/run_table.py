"""The files that a command leaves in its results folder, beside the store."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from jsmh.experiments.reporting.provenance import SUFFIX, write_provenance
from jsmh.experiments.running.runner import Row
from jsmh.formats.files import ensure_writable
from jsmh.formats.tables.records import write_records

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("instance", "group", "size", "machines", "jobs", "vehicles"),
    *("pror", "pror_actual", "D", "replicate", "solver", "seed"),
    *("status", "makespan", "lower_bound", "runtime_s", "stage_one_makespan", "vehicle_use", "run"),
    *("objective", "value", "value_bound", "overshoot_s"),
)
_NUMBERS_OR_EMPTY = (
    "pror",
    "pror_actual",
    "stage_one_makespan",
    "vehicle_use",
    "overshoot_s",
    "best_known",
)


@dataclass(frozen=True)
class Results:
    """The table of runs of `solve` or `sweep`, and the record of how it came about."""

    folder: Path
    name: str
    command: str
    inputs: Mapping[str, object]

    @property
    def table(self) -> Path:
        """The CSV with a row for each run."""
        return self.folder / f"{self.name}.csv"

    @property
    def provenance(self) -> Path:
        """The record of the command, its inputs, the software and the hardware."""
        return self.table.with_suffix(SUFFIX)

    def check(self) -> None:
        """Refuse a folder that could not take them, before the work begins."""
        ensure_writable(self.table)
        ensure_writable(self.provenance)

    def begin(self) -> None:
        """Record the command in a new folder, in case it never ends. An older record stays."""
        if not self.provenance.exists():
            write_provenance(self.provenance, self.command, self.inputs, hosts=())

    def write(self, rows: Sequence[Row]) -> None:
        """Write the table, and the record that belongs to it."""
        write_records(self.table, _columns(rows), rows)
        write_provenance(self.provenance, self.command, self.inputs, {row["host"] for row in rows})


def as_frame(rows: Sequence[Row]) -> "pd.DataFrame":
    """Return rows with the columns of a results file."""
    import pandas as pd

    runs = pd.DataFrame(rows, columns=_columns(rows))
    return runs.astype({key: float for key in _NUMBERS_OR_EMPTY if key in runs})


def with_runs(baselines: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """Leave out the baselines of which every run failed, so that the rest can be reported."""
    solvers = {row["solver"] for row in rows}
    return [baseline for baseline in baselines if baseline in solvers]


def _columns(rows: Sequence[Row]) -> list[str]:
    return [*COLUMNS, "best_known"] if any("best_known" in row for row in rows) else [*COLUMNS]
