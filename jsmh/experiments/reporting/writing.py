"""The reports that are made of a table of runs, as files and for the terminal."""

from os import PathLike
from pathlib import Path

import pandas as pd

from jsmh.experiments.design.baselines import Baselines
from jsmh.experiments.reporting.latex import PREAMBLE, latex
from jsmh.experiments.reporting.means import summarise
from jsmh.experiments.reporting.paired_tests import compare
from jsmh.experiments.reporting.printed_tables import comparisons_table, means_table, short_tables
from jsmh.formats.files import write_text
from jsmh.formats.tables.records import write_records


def summary_table(runs: pd.DataFrame, baselines: Baselines = None) -> str:
    """Return the summary, short enough for a terminal."""
    return "\n\n".join(table.plain() for table in short_tables(summarise(runs, baselines)))


def write_reports(runs: pd.DataFrame, folder: Path, baselines: Baselines = None) -> None:
    """Write summary.csv, comparisons.csv, and both as tables in summary.md and summary.tex."""
    summary, comparisons = summarise(runs, baselines), compare(runs, baselines)
    write_frame(summary, Path(folder, "summary.csv"))
    write_frame(comparisons, Path(folder, "comparisons.csv"))
    tables = [means_table(summary), *([comparisons_table(comparisons)] if len(comparisons) else [])]
    write_text(Path(folder, "summary.md"), "\n".join(f"{table.markdown()}\n" for table in tables))
    write_text(Path(folder, "summary.tex"), "\n\n".join([PREAMBLE, *map(latex, tables)]) + "\n")


def write_frame(frame: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Write statistics as CSV, without the last digits, which differ between platforms."""
    columns = [[_rounded(value) for value in frame[key].tolist()] for key in frame]
    rows = (dict(zip(frame, row, strict=True)) for row in zip(*columns, strict=True))
    write_records(path, list(frame), rows)


def _rounded(value: object) -> object:
    if pd.isna(value):
        return None
    if isinstance(value, float):
        number = round(value, 6) if abs(value) >= 1 else float(f"{value:.6g}")
        return int(number) if number.is_integer() else number
    return value
