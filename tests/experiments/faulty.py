"""Stands in for `perform` in a worker process. The seed chooses what goes wrong with the engine `sat`."""

import os
import signal
import time
from dataclasses import replace
from unittest.mock import patch

from layoutlab.experiments.campaign import jobs
from layoutlab.model.task import Bounds
from layoutlab.solving.engines import ENGINES

SOUND, OVERCONFIDENT, MISCOUNTS, RAISES, DIES, HANGS = range(6)


def _engine(task):
    order = range(task.digraph.n)
    width = max(task.digraph.cuts(order))
    if task.seed == RAISES:
        raise RuntimeError("planted")
    if task.seed == DIES:
        os.kill(os.getpid(), signal.SIGKILL)
    if task.seed == HANGS:
        time.sleep(600)
    return Bounds(order, width - (task.seed == MISCOUNTS), width, "planted")


def perform(assignment):
    job = assignment.job
    if job.engine == "reduction":
        return replace(job, status="invalid", detail="planted")
    if job.seed == SOUND:
        return jobs.perform(assignment)
    with patch.dict(ENGINES, sat=replace(ENGINES["sat"], run=_engine)):
        return jobs.perform(assignment)
