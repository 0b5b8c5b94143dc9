"""Runs one peer on one instance, in the peers' environment: JSON in on stdin, JSON out on the last line of stdout.

A peer is a module with `solve(n, arcs, objective, seconds, threads)`, which gives an ordering, its value and a lower
bound; the first two are None if it found none. Building the model is timed. Imports and a warm-up are not.
"""

import json
import signal
import sys
import time
from importlib import import_module


def main() -> None:
    job = json.load(sys.stdin)
    solve = import_module(job["module"]).solve
    solve(2, [(0, 1), (1, 0)], job["objective"], 10, job["threads"])
    # SageMath has no time limit, and the others may overrun theirs. The default action of the alarm ends the process.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, job["seconds"] + 2)
    started = time.perf_counter()
    order, value, lower_bound = solve(job["n"], job["arcs"], job["objective"], job["seconds"], job["threads"])
    seconds = time.perf_counter() - started
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(json.dumps({"order": order, "value": value, "lower_bound": lower_bound, "seconds": seconds}))


if __name__ == "__main__":
    main()
