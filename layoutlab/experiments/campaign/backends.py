"""Where jobs run: on this machine, or on a Dask cluster. Either way a thread hands each job to a worker process."""

import logging
import platform
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from importlib import metadata

from layoutlab import __version__
from layoutlab.experiments.campaign.jobs import Assignment, Workers, perform
from layoutlab.experiments.campaign.results import Job
from layoutlab.model.errors import InputError
from layoutlab.solving.limits import memory_bytes

_LIBRARIES = ("numpy", "numba", "scipy", "python-sat", "pulp", "highspy")
_CONNECT_SECONDS = 10
# Lives as long as the Dask worker that imports this module.
_DASK_WORKERS = Workers(perform)


@dataclass(frozen=True)
class Backend:
    """`window` jobs are handed over at a time. `finish` gives the result of one that is done."""

    name: str
    window: int
    versions: dict[str, str]
    submit: Callable[[Assignment], Future[Job]]
    finish: Callable[[Future[Job], Assignment], Job] = lambda future, _: future.result()


def versions() -> dict[str, str]:
    found = {"layoutlab": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[library] = metadata.version(library)
    return found


@contextmanager
def local(count: int) -> Iterator[Backend]:
    workers, threads = Workers(perform), ThreadPoolExecutor(count)
    share = max(memory_bytes(None) // count, 2**28)

    def submit(assignment: Assignment) -> Future[Job]:
        return threads.submit(workers.perform, replace(assignment, memory=share))

    try:
        yield Backend("local", 128 * count, versions(), submit)
    finally:
        workers.cancelled.set()
        threads.shutdown(cancel_futures=True)
        workers.close()


def _perform_on_dask(assignment: Assignment) -> Job:
    from distributed import get_worker

    worker = get_worker()
    share = (worker.memory_manager.memory_limit or memory_bytes(None)) // worker.state.nthreads
    return _DASK_WORKERS.perform(replace(assignment, memory=max(share, 2**28)))


@contextmanager
def cluster(address: str) -> Iterator[Backend]:
    """Dask reruns the jobs of a worker that dies."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'layoutlab[dask]'") from None

    def finish(future: Future[Job], assignment: Assignment) -> Job:
        try:
            return future.result()
        except KilledWorker:
            return replace(assignment.job, status="crashed", detail="every Dask worker that took this job died")
        except Exception as error:
            raise InputError(f"the cluster at {address} failed, and a rerun will resume: {error!r}") from error

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    with client:
        try:
            theirs = client.run(versions)
        except Exception as error:
            raise InputError(f"the workers at {address} need layoutlab installed: {error!r}") from error
        if not theirs:
            logging.getLogger("layoutlab").info("the scheduler has no workers yet: waiting for them")
        executor = client.get_executor(pure=False)
        window = max(256, 4 * sum(client.nthreads().values()))
        try:
            yield Backend("dask", window, _merged(theirs), lambda job: executor.submit(_perform_on_dask, job), finish)
        finally:
            executor.shutdown(wait=False)


def _merged(by_worker: dict[str, dict[str, str]]) -> dict[str, str]:
    """Every version that this machine or a worker has."""
    everyone = [versions(), *by_worker.values()]
    return {name: ", ".join(sorted({each.get(name, "none") for each in everyone})) for name in everyone[0]}
