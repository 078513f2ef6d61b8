"""Where runs are carried out on this computer: in this process, or in worker processes.

`multiprocessing` would import the user's script again in each worker, and its pools neither tell
which run killed a worker nor end with a killed parent. A plain subprocess does all three right.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import redirect_stdout, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from threading import Lock, local
from typing import Protocol, TypeAlias

from jsmh.experiments.running.execution import Failure, Outcome, execute
from jsmh.experiments.running.identity import Run
from jsmh.experiments.running.progress import live_value
from jsmh.solvers import warm_up

Ended: TypeAlias = list[tuple[Run, Outcome]]

POLL_S = 0.2
"""On Windows, a wait without a time-out is deaf to Ctrl-C."""
_QUEUED_PER_WORKER = 16


class Pool(Protocol):
    """Something that carries out runs. It starts when the first one comes."""

    def run(self, runs: Iterator[Run]) -> Iterator[Ended]:
        """Yield the runs as they end, those together that end together. Draw them as needed."""

    def close(self) -> None:
        """Stop at once, and drop the runs in flight."""


class Foreground:
    """One run after another in this process, where Ctrl-C leaves a search its best schedule."""

    def run(self, runs: Iterator[Run]) -> Iterator[Ended]:
        for run in runs:
            warm_up([run.solver.name], run.instance)
            progress = live_value(run.solver.label, run.instance.objective)
            with progress as show, redirect_stdout(sys.stderr):
                outcome = execute(run, show)
            yield [(run, outcome)]

    def close(self) -> None:
        pass


class Processes:
    """Worker processes, each fed by a thread of its own."""

    def __init__(self, workers: int) -> None:
        self._capacity = workers * _QUEUED_PER_WORKER
        self._threads = ThreadPoolExecutor(workers)
        self._own = local()
        self._started: list[_Worker] = []
        self._lock = Lock()
        self._closed = False

    def run(self, runs: Iterator[Run]) -> Iterator[Ended]:
        in_flight: dict[Future[Outcome], Run] = {}
        ended: SimpleQueue[Future[Outcome]] = SimpleQueue()
        while True:
            for run in islice(runs, self._capacity - len(in_flight)):
                # This fills the cache of kernels, or every worker would compile them for itself.
                warm_up([run.solver.name], run.instance)
                future = self._threads.submit(self._execute, run)
                future.add_done_callback(ended.put)
                in_flight[future] = run
            if not in_flight:
                return
            yield [(in_flight.pop(future), future.result()) for future in _drain(ended)]

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._started:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._started:
            worker.close()

    def _execute(self, run: Run) -> Outcome:
        """Give a run a second worker if the first dies, for which the run may not be to blame."""
        for _ in range(2):
            worker = self._worker()
            try:
                return worker.execute(run)
            except (OSError, EOFError, pickle.UnpicklingError):
                status = worker.close()
                del self._own.worker
        return Failure(f"its worker process died twice, the last time with status {status}")

    def _worker(self) -> "_Worker":
        with self._lock:
            if self._closed:
                raise RuntimeError("the pool is closed")
            if not hasattr(self._own, "worker"):
                self._own.worker = _Worker()
                self._started.append(self._own.worker)
        worker: _Worker = self._own.worker
        return worker


def _drain(ended: SimpleQueue[Future[Outcome]]) -> list[Future[Outcome]]:
    try:
        return [ended.get(timeout=POLL_S), *(ended.get() for _ in range(ended.qsize()))]
    except Empty:
        return []


class _Worker:
    """The parent's end of `worker.serve`."""

    def __init__(self) -> None:
        one_thread = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "jsmh.experiments.running.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**one_thread, **os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # These keep the terminal's Ctrl-C to the parent, on POSIX and on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def execute(self, run: Run) -> Outcome:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        pickle.dump(run, requests)
        requests.flush()
        outcome: Outcome = pickle.load(replies)
        return outcome

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> int:
        """End the process, release its pipes and return its exit status."""
        with suppress(OSError), self._process:
            self.kill()
        return self._process.wait()
