"""The child's side of `isolation`: read one job, run it, and send back what happens."""

import ctypes
import os
import pickle
import signal
import sys
import threading

_PR_SET_PDEATHSIG = 1


def die_with_parent(parent: int) -> None:
    if sys.platform == "linux":  # The kernel does it, even while a solver holds the interpreter lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _serve(parent: int) -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a solver prints must not land among the replies.
    sending = threading.Lock()

    def send(kind: str, payload: object) -> None:
        message = pickle.dumps((kind, payload))
        with sending:
            replies.write(message)
            replies.flush()

    try:
        sys.path[:] = pickle.load(sys.stdin.buffer)
        job, reports = pickle.load(sys.stdin.buffer)
        die_with_parent(parent)
        send("returned", job(on_progress=lambda progress: send("progress", progress)) if reports else job())
    except Exception as error:
        send("raised", error)
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
