"""Runs on a Dask cluster. Instances and results travel over the network: no disk is shared."""

import asyncio
import logging
import pickle
import platform
import sys
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import suppress
from functools import cached_property
from importlib.util import find_spec
from itertools import chain, islice
from pathlib import Path
from threading import Thread
from typing import Any

from jsmh.experiments.running.execution import Failure, Outcome, execute
from jsmh.experiments.running.functions import is_importable
from jsmh.experiments.running.identity import Run, Solver
from jsmh.experiments.running.pools import POLL_S, Ended
from jsmh.model import InputError
from jsmh.solvers import solver_version, warm_up
from jsmh.version import __version__

_BATCH_S = 0.5
"""Each task costs the scheduler time, so short runs travel in batches of about this length."""
_MAX_BATCH = 64
_TASKS_PER_THREAD = 2
_CONNECT_S = 5
_RECOUNT_S = 2
_SILENCE_S = 20
_CLIENT_LOG = "distributed.client"
"""A scheduler that is frozen or cut off keeps its connections open, so only its silence tells."""


class Cluster:
    """A pool of the workers of a `dask.distributed` scheduler."""

    def __init__(self, address: str) -> None:
        if find_spec("distributed") is None:
            raise InputError('--scheduler needs Dask: pip install ".[cluster]" in a clone of jsmh')
        if not address.strip():
            raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        self._address = address
        self._batch_size = 1
        self._threads: int | None = None
        self._counted_at = -float("inf")
        self._sent_solvers: set[str] = set()

    def run(self, runs: Iterator[Run]) -> Iterator[Ended]:
        suspects: list[Run] = []
        try:
            yield from self._run_batches(runs, suspects)
            # Dask blames every task that a dying worker held. Only a run on its own can be judged.
            for run in suspects:
                guilty: list[Run] = []
                yield from self._run_batches(iter([run]), guilty)
                yield [(run, Failure("every worker that tried it died")) for run in guilty]
        except (OSError, CancelledError) as error:
            why = f", which was silent for {_SILENCE_S} s" * isinstance(error, TimeoutError)
            cause = f"lost the Dask scheduler{why}; the runs stored so far are safe"
            raise InputError(cause, source=self._address) from error

    def close(self) -> None:
        if "_client" in vars(self):
            _close(self._client)

    def _run_batches(self, runs: Iterator[Run], suspects: list[Run]) -> Iterator[Ended]:
        """Keep the workers busy. Dask itself resubmits the tasks of a worker that is lost."""
        in_flight: dict[Future[list[Outcome]], list[Run]] = {}
        returned: deque[Run] = deque()
        while True:
            waiting = chain((returned.popleft() for _ in range(len(returned))), runs)
            while not in_flight or len(in_flight) < _TASKS_PER_THREAD * self._count_threads():
                if not (batch := list(islice(waiting, self._batch_size))):
                    break
                in_flight[self._submit(batch)] = batch
            if not in_flight:
                return
            ended: Ended = []
            for future in wait(in_flight, POLL_S, FIRST_COMPLETED).done:
                batch = in_flight.pop(future)
                if (outcomes := self._collect(future)) is None:
                    suspects += batch
                else:
                    ended += zip(batch, outcomes, strict=False)
                    returned += batch[len(outcomes) :]
                    self._resize(len(batch), len(outcomes))
            yield ended

    def _resize(self, sent: int, finished: int) -> None:
        self._batch_size = min(2 * sent, _MAX_BATCH) if finished == sent else finished

    def _submit(self, batch: list[Run]) -> Future[list[Outcome]]:
        for name in {run.solver.name for run in batch} - self._sent_solvers:
            self._send_module(name)
            self._sent_solvers.add(name)
        # As bytes, the runs pass through the scheduler without being searched or unpickled.
        executor: Executor = self._client.get_executor(pure=False)
        return executor.submit(execute_batch, __version__, pickle.dumps(batch))

    def _collect(self, future: Future[list[Outcome]]) -> list[Outcome] | None:
        """Return a batch's outcomes, or None if Dask gave it up for killing workers."""
        from distributed import KilledWorker

        error = future.exception()
        if error is None:
            return future.result()
        if isinstance(error, KilledWorker):
            return None
        cause = str(error) if isinstance(error, InputError) else f"cannot run jsmh: {error!r}"
        advice = f"install jsmh {__version__} on the scheduler and on every worker"
        raise InputError(f"{cause}; {advice}", source=self._address) from error

    def _send_module(self, solver: str) -> None:
        """Upload a user's solver if it is a single file, which no package manager would install."""
        name, own, _ = solver.partition(":")
        if own and "." not in name and is_importable(name):
            file = Path(getattr(sys.modules.get(name), "__file__", None) or "")
            if file.name == f"{name}.py":
                self._upload(file)

    def _upload(self, file: Path) -> None:
        """Give a module to present and future workers, in place of any earlier version.

        `Client.upload_file` leaves every version on the scheduler for good, even a broken one,
        and each new worker then runs them all.
        """
        from distributed import UploadFile

        client, plugin = self._client, f"jsmh-{file.name}"

        async def register() -> None:
            try:
                await client.register_plugin(UploadFile(str(file)), name=plugin)
            except Exception as error:  # importing runs the user's code, which may raise anything
                with suppress(ValueError):  # it never got as far as the scheduler
                    await client.unregister_worker_plugin(plugin)
                raise InputError(f"the cluster cannot import it: {error!r}", source=file) from error

        # Importing may take any time, so it has no limit while the scheduler answers.
        upload = asyncio.run_coroutine_threadsafe(register(), client.loop.asyncio_loop)
        while not wait([upload], POLL_S).done:
            self._count_threads()
        upload.result()

    def _count_threads(self) -> int:
        """Follow a cluster that grows and shrinks. The question also tests that it answers."""
        if self._threads is None or time.monotonic() > self._counted_at + _RECOUNT_S:
            if self._client.status != "running":
                raise ConnectionError
            threads = sum(self._client.nthreads(callback_timeout=_SILENCE_S).values())
            if not threads and self._threads != 0:
                logging.getLogger("jsmh").warning("%s has no workers: waiting", self._address)
            self._threads, self._counted_at = threads, time.monotonic()
        return self._threads

    @cached_property
    def _client(self) -> Any:
        from distributed import Client

        # Made in two steps, so that one that fails to start can be closed. Left to its finalizer,
        # it would hold up the exit, waiting for an event loop that has stopped.
        client: Any = Client.__new__(Client)
        # A client that loses its scheduler logs tracebacks that tell nothing.
        logging.getLogger(_CLIENT_LOG).addFilter(_has_no_traceback)
        try:
            _connect(client, self._address)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            _close(client)
            cause = f"cannot reach a Dask scheduler ({error}); is `dask scheduler` running there?"
            raise InputError(cause, source=self._address) from error
        except KeyboardInterrupt:
            _close(client)
            raise
        return client


def _connect(client: Any, address: str) -> None:
    """Dask's own time-out ends once the port accepts, as even that of a frozen scheduler does."""
    connected: Future[None] = Future()

    def connect() -> None:
        try:
            connected.set_result(client.__init__(address, timeout=_CONNECT_S, set_as_default=False))
        except BaseException as error:
            connected.set_exception(error)

    Thread(target=connect, daemon=True).start()
    deadline = time.monotonic() + _SILENCE_S
    while not wait([connected], POLL_S).done:
        if time.monotonic() > deadline:
            raise TimeoutError(f"it was silent for {_SILENCE_S} s")
    connected.result()


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=1)
        # One that did not close in time may still log, so its filter stays.
        logging.getLogger(_CLIENT_LOG).removeFilter(_has_no_traceback)


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


def execute_batch(version: str, pickled_runs: bytes) -> list[Outcome]:
    """On a worker, carry out runs until the batch's time is up. The rest are sent out again."""
    if version != __version__:
        raise InputError(f"a worker on {platform.node()} has jsmh {__version__}")
    runs: list[Run] = pickle.loads(pickled_runs)
    faults = {solver: _prepare(solver) for solver in {run.solver for run in runs}}
    deadline = time.monotonic() + _BATCH_S
    outcomes: list[Outcome] = []
    for run in runs:
        outcomes.append(faults[run.solver] or execute(run))
        if time.monotonic() > deadline:
            break
    return outcomes


def _prepare(solver: Solver) -> Failure | None:
    """Load a solver, and make sure that it is the one that its runs will be stored under."""
    try:
        if not solver.pickled and solver_version(solver.name) != solver.version:
            return Failure(f"a worker on {platform.node()} has another version of this solver")
    except InputError as error:
        return Failure(f"on the worker at {platform.node()}: {error}")
    warm_up([solver.name])
    return None
