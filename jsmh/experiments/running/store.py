"""The run store: one SQLite file that holds every finished run with its schedule.

It keeps SQLite's default rollback journal. A write-ahead log would commit faster, but does not
work on the network disks that clusters keep their home folders on.
"""

import json
import logging
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from jsmh.experiments.running.execution import Measures, Record, pack, unpack
from jsmh.experiments.running.identity import Run
from jsmh.formats.files import ensure_writable
from jsmh.formats.native import instance_from_dict
from jsmh.formats.native_writer import instance_to_dict
from jsmh.formats.schedule_json import result_from_dict
from jsmh.model import InputError, Instance, Objective, Result, Time

STORE_NAME = "runs.sqlite"
FORMAT = 2
_APPLICATION_ID = int.from_bytes(b"jsmh")
_SCHEMA = (
    """CREATE TABLE instances (
        name TEXT, content TEXT, vehicles INTEGER, document BLOB, PRIMARY KEY (content, name)
    )""",
    """CREATE TABLE runs (
        run TEXT PRIMARY KEY, content TEXT, solver TEXT, settings TEXT, seed INTEGER,
        status TEXT, makespan NUMERIC, lower_bound NUMERIC, runtime_s REAL,
        stage_one_makespan NUMERIC, vehicle_use REAL, notes TEXT, host TEXT, result BLOB,
        objective TEXT, value NUMERIC, value_bound NUMERIC
    )""",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
)
_FROM_FORMAT_1 = (
    "ALTER TABLE runs ADD COLUMN objective TEXT",
    "ALTER TABLE runs ADD COLUMN value NUMERIC",
    "ALTER TABLE runs ADD COLUMN value_bound NUMERIC",
    "UPDATE runs SET objective = 'makespan', value = makespan, value_bound = lower_bound",
    "PRAGMA user_version = 2",
)
"""Run when the first new run is saved, so that an archived store can stay read-only."""
_RUNS_OF_FORMAT_1 = (
    "(SELECT *, 'makespan' AS objective, makespan AS value, lower_bound AS value_bound FROM runs)"
)
_LOCK_WAIT_S = 0.25
"""SQLite's wait for a lock is deaf to Ctrl-C, so it is short, and `_query` repeats it."""
_SILENT_WAITS = 40
_DAMAGED = "the run store is damaged and was left untouched; move it away or choose another --out"


class Entry(NamedTuple):
    """A line of the store's catalogue."""

    run: str
    instance: str
    content: str
    vehicles: int
    solver: str
    seed: int
    status: str
    objective: Objective
    value: Time
    makespan: Time


@contextmanager
def open_store(folder: Path | None) -> Iterator["Store"]:
    """Open a folder's store, or make it. Without a folder, the store ends with the block."""
    path = folder and folder / STORE_NAME
    if path and not path.exists():
        ensure_writable(path)
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        database = sqlite3.connect(path or "", timeout=_LOCK_WAIT_S, isolation_level=None)
        with closing(database):
            yield Store(database, path)
    except (sqlite3.OperationalError, sqlite3.ProgrammingError) as error:
        cause = f"cannot use the run store ({error}); the runs stored so far are safe"
        raise InputError(cause, source=path) from error
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise InputError(f"{_DAMAGED} ({error})", source=path) from error


class Store:
    """Finished runs by their keys. Several commands may use one store at once."""

    def __init__(self, database: sqlite3.Connection, path: Path | None) -> None:
        self._database = database
        self._path = path
        # Without this, a commit on macOS may still be in the disk's cache when the power fails.
        self._query("PRAGMA fullfsync = ON")
        if self._is_empty():
            with self.locked():
                for statement in _SCHEMA if self._is_empty() else ():
                    self._query(statement)
        self._check()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other commands out for a block, whose changes are kept all or not at all."""
        with self._database:
            self._query("BEGIN EXCLUSIVE")
            yield

    def recall(self, run: Run) -> Measures | None:
        """Return what a run gave, if it is stored, and note the name it goes by this time."""
        columns = ", ".join(Measures._fields)
        rows = self._query(f"SELECT {columns} FROM {self._runs()} WHERE run = ?", run.key)
        if not rows:
            return None
        self.add_instance(run)
        return Measures(*rows[0])

    def save(self, finished: Sequence[tuple[Run, Record]]) -> None:
        """Commit runs that ended together."""
        with self.locked():
            for statement in _FROM_FORMAT_1 if self._pragma("user_version") == 1 else ():
                self._query(statement)
            for run, (measures, packed_result) in finished:
                self.add_instance(run)
                self._insert(
                    "runs",
                    run=run.key,
                    content=run.content,
                    solver=run.solver.label,
                    settings=json.dumps(run.solver.settings),
                    seed=run.seed,
                    result=packed_result,
                    **measures._asdict(),
                )

    def catalogue(self) -> list[Entry]:
        """List every run, under each name that its instance has had."""
        rows = self._query(
            "SELECT run, name, content, vehicles, solver, seed, status, objective, value, makespan "
            f"FROM {self._runs()} JOIN instances USING (content) "
            "ORDER BY name, vehicles, solver, seed, run"
        )
        return [Entry(*row) for row in rows]

    def result(self, key: str, name: str) -> Result:
        """Return a stored run's result, with this as the name of its instance."""
        [(packed,)] = self._query("SELECT result FROM runs WHERE run = ?", key)
        return replace(result_from_dict(unpack(packed)), instance=name)

    def instance(self, entry: Entry) -> Instance:
        """Return the instance as it was when the run was made."""
        query = "SELECT document FROM instances WHERE content = ? AND name = ?"
        [(packed,)] = self._query(query, entry.content, entry.instance)
        return instance_from_dict(unpack(packed))

    def add_instance(self, run: Run) -> None:
        """Keep a run's instance under its present name, unless that is done."""
        instance = run.instance
        query = "SELECT 1 FROM instances WHERE content = ? AND name = ?"
        if not self._query(query, run.content, instance.name):
            self._insert(
                "instances",
                name=instance.name,
                content=run.content,
                vehicles=instance.vehicles,
                document=pack(instance_to_dict(instance)),
            )

    def _runs(self) -> str:
        """Name the table of runs. Another command may have migrated it since the last query."""
        return _RUNS_OF_FORMAT_1 if self._pragma("user_version") == 1 else "runs"

    def _is_empty(self) -> bool:
        return not self._query("SELECT 1 FROM sqlite_master") and not self._pragma("user_version")

    def _check(self) -> None:
        if self._pragma("application_id") != _APPLICATION_ID:
            raise InputError("this database is not a run store of jsmh", source=self._path)
        if (version := self._pragma("user_version")) > FORMAT:
            cause = f"the run store has format {version}, from a newer jsmh that it needs"
            raise InputError(f"{cause}; this one reads up to format {FORMAT}", source=self._path)
        if self._pragma("quick_check(1)") != "ok":
            raise InputError(_DAMAGED, source=self._path)

    def _pragma(self, name: str) -> Any:
        return self._query(f"PRAGMA {name}")[0][0]

    def _insert(self, table: str, **row: object) -> None:
        columns, blanks = ", ".join(row), ", ".join("?" * len(row))
        self._query(f"INSERT OR REPLACE INTO {table} ({columns}) VALUES ({blanks})", *row.values())

    def _query(self, statement: str, *values: object) -> list[Any]:
        waits = 0
        while True:
            try:
                return self._database.execute(statement, values).fetchall()
            except sqlite3.OperationalError as error:
                if getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_BUSY:
                    raise
            if (waits := waits + 1) == _SILENT_WAITS:
                logging.getLogger("jsmh").warning(
                    f"{self._path} is locked by another program: waiting"
                )
