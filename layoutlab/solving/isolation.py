"""Running a function in a child process, which can be stopped wherever it is.

Native solvers overrun their own time limits, hold the interpreter lock, and mishandle Ctrl-C. A plain subprocess is
used because multiprocessing would import the user's script again, and is barred inside worker pools.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import IO, Any, TypeVar

from layoutlab.model.errors import EngineError, OutOfTimeError
from layoutlab.model.task import Deadline

_T = TypeVar("_T")

# A child that watches the deadline itself gets this long to hand in its last word.
_GRACE_SECONDS = 0.25
_POLL_SECONDS = 0.05


def run_isolated(
    job: Callable[..., _T],
    deadline: Deadline,
    *,
    on_progress: Callable[[Any], None] | None = None,
    memory: int | None = None,
    cancel: threading.Event | None = None,
) -> _T:
    """Return `job()` from a child process, or `job(on_progress=...)` if that is given. `job` must pickle.

    Raises what the job raises; OutOfTimeError at the deadline, above `memory` bytes, or once `cancel` is set; and
    EngineError if the child dies. The child is gone when this returns or raises.
    """
    request = pickle.dumps(sys.path) + pickle.dumps((job, on_progress is not None))
    child = subprocess.Popen(
        [sys.executable, "-P", os.path.join(os.path.dirname(__file__), "child.py"), str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,  # Ctrl-C is for the parent, which ends the child.
    )
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    courier = threading.Thread(target=_converse, args=(child.stdin, child.stdout, request, messages), daemon=True)
    try:
        courier.start()
        while time.monotonic() < deadline.at + _GRACE_SECONDS and not (cancel and cancel.is_set()):
            if memory is not None and _resident_bytes(child.pid) > memory:
                raise OutOfTimeError("the memory limit was reached")
            try:
                kind, payload = messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "returned":
                returned: _T = payload
                return returned
            if kind == "raised":
                raise payload
            if kind == "died":
                raise EngineError(f"a solver process died with status {child.wait()}")
            if on_progress:
                on_progress(payload)
        raise OutOfTimeError("the time limit was reached")
    finally:
        child.kill()
        child.wait()


def _converse(
    requests: IO[bytes], replies: IO[bytes], request: bytes, messages: "queue.SimpleQueue[tuple[str, Any]]"
) -> None:
    # The request pipe stays open: the child takes its closing as the parent's death.
    with contextlib.suppress(OSError), requests, replies:
        requests.write(request)
        requests.flush()
        with contextlib.suppress(Exception):
            while True:
                messages.put(pickle.load(replies))
    messages.put(("died", None))


def _resident_bytes(pid: int) -> int:
    import psutil

    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.Error:
        return 0
