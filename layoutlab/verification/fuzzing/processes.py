"""Child processes that can be ended with all that they started, and that never outlive this process."""

import contextlib
import os
import selectors
import signal
import subprocess
import sys
import traceback
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import Any

from layoutlab.model.errors import EngineError, InputError, OutOfTimeError
from layoutlab.model.task import Deadline

# Waits for its input to close, as it does however this process ends, and then kills the group.
_GUARD = 'read _; kill -s KILL -- "-$0" "$0" 2>/dev/null'
_SERVE = f"import sys; sys.path[:] = sys.argv[2:]; import {__name__} as module; module.serve_first(int(sys.argv[1]))"
_POLL_SECONDS = 0.05
_KEPT_BYTES = 2**20


class _Guard:
    """Watches over a child that leads its own process group."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        command = ["/bin/sh", "-c", _GUARD, str(pid)]
        self._shell = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)

    def end_group(self) -> None:
        """Kill the child, its group, and any descendants that have left the group."""
        import psutil

        with contextlib.suppress(psutil.Error):
            for descendant in psutil.Process(self._pid).children(recursive=True):
                with contextlib.suppress(psutil.Error):
                    descendant.kill()
        self._shell.communicate(b"\n")


def describe_exit(status: int) -> str:
    return f"exit status {status}" if status >= 0 else f"signal {-status} ({signal.strsignal(-status)})"


def run_command(words: list[str], deadline: Deadline) -> tuple[int, str, str]:
    """The exit status, the start of stdout and the end of stderr."""
    pipe = subprocess.PIPE
    try:
        child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, start_new_session=True)
    except OSError as error:
        raise InputError(f"cannot start the solver {words[0]!r}: {error.strerror}") from None
    printed, complaints = bytearray(), bytearray()
    with child, selectors.DefaultSelector() as selector:
        guard = _Guard(child.pid)
        try:
            for stream, kept in (child.stdout, printed), (child.stderr, complaints):
                assert stream is not None
                selector.register(stream, selectors.EVENT_READ, kept)
            while True:
                # The pipes may outlast the solver, if it left a process behind.
                running = child.poll() is None
                heard = _read_ready(selector, (_POLL_SECONDS if selector.get_map() else 0.001) if running else 0)
                del printed[_KEPT_BYTES:], complaints[:-_KEPT_BYTES]
                if not running and (not heard or deadline.passed):
                    break
                if running and deadline.passed:
                    raise OutOfTimeError("the time limit was reached")
        finally:
            guard.end_group()
    return child.returncode, printed.decode(errors="replace"), complaints.decode(errors="replace")


def _read_ready(selector: selectors.BaseSelector, seconds: float) -> bool:
    ready = selector.select(seconds)
    for key, _ in ready:
        if chunk := os.read(key.fd, _KEPT_BYTES):
            key.data.extend(chunk)
        else:
            selector.unregister(key.fileobj)
    return bool(ready)


class Worker:
    """Calls one function again and again in a child process, which is replaced if it dies or hangs.

    With `fork`, any function will do, even a closure. Without, it must pickle, but this process may run threads.
    """

    def __init__(self, function: Callable[[Any], Any], *, fork: bool) -> None:
        self._function = function
        self._fork = fork
        self._child: tuple[Connection, _Guard, Callable[[], int]] | None = None

    def call(self, request: object, deadline: Deadline, cancelled: Callable[[], bool] = bool) -> Any:
        """Return `function(request)`. Raises OutOfTimeError at the deadline, and EngineError if it raises or dies."""
        if self._child is None:
            self._child = self._start()
        connection = self._child[0]
        try:
            connection.send(request)
            while not connection.poll(_POLL_SECONDS):
                if deadline.passed or cancelled():
                    self.close()
                    raise OutOfTimeError("the time limit was reached")
            crash, reply = connection.recv()
        except (EOFError, OSError):
            raise EngineError(f"its process ended with {describe_exit(self.close())}") from None
        if crash:
            raise EngineError(crash)
        return reply

    def close(self) -> int:
        """End the child, and return its exit status."""
        if self._child is None:
            return 0
        (connection, guard, wait), self._child = self._child, None
        guard.end_group()
        connection.close()
        return wait()

    def _start(self) -> tuple[Connection, _Guard, Callable[[], int]]:
        ours, theirs = Pipe()
        with theirs:
            if self._fork:
                pid = _fork_server(self._function, ours, theirs)
                return ours, _Guard(pid), lambda: os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            child = subprocess.Popen(
                [sys.executable, "-P", "-c", _SERVE, str(theirs.fileno()), *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        ours.send(self._function)
        return ours, _Guard(child.pid), child.wait


def _fork_server(function: Callable[[Any], Any], ours: Connection, theirs: Connection) -> int:
    with warnings.catch_warnings():
        # Python warns of idle native threads too, and importing numpy starts some.
        warnings.simplefilter("ignore", DeprecationWarning)
        pid = os.fork()
    if pid:
        return pid
    try:
        os.setsid()
        ours.close()
        _serve(function, theirs)
    finally:
        os._exit(1)


def serve_first(descriptor: int) -> None:
    """The main function of a fresh child: the first message is the function to serve."""
    connection = Connection(descriptor)
    with contextlib.suppress(EOFError, OSError):
        _serve(connection.recv(), connection)


def _serve(function: Callable[[Any], Any], connection: Connection) -> None:
    os.dup2(2, 1)  # What a solver prints must not land in the parent's JSON.
    sys.stdout = sys.stderr
    while True:
        request = connection.recv()
        try:
            reply: tuple[str | None, Any] = None, function(request)
        except BaseException as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            reply = f"{type(error).__name__}: {error} ({os.path.basename(where.filename)}:{where.lineno})", None
        connection.send(reply)
