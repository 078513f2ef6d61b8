"""A worker process: it reads pickled runs from its standard input and writes their outcomes."""

import os
import pickle
import sys
from queue import SimpleQueue
from threading import Thread
from typing import BinaryIO

from jsmh.experiments.running.execution import execute
from jsmh.experiments.running.identity import Run


def serve() -> None:
    """Answer runs until the parent ends."""
    requests, replies = _take_standard_streams()
    runs: SimpleQueue[Run] = SimpleQueue()
    Thread(target=_listen, args=(requests, runs), daemon=True).start()
    while True:
        outcome = execute(runs.get())
        sys.stdout.flush()
        try:
            pickle.dump(outcome, replies)
            replies.flush()
        except OSError:
            os._exit(0)


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keep the pipes to ourselves. What a user's solver prints goes to standard error."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # On Windows a pipe has a narrow encoding, and only standard error escapes what that lacks.
    sys.stdout = sys.stderr
    return requests, replies


def _listen(requests: BinaryIO, runs: SimpleQueue[Run]) -> None:
    """Pass on runs. The pipe closes when the parent dies, which ends even a busy worker."""
    try:
        while True:
            runs.put(pickle.load(requests))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
