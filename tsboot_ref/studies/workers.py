"""Compute chunks here, on joblib's processes, or on a Dask cluster.

Workers send back finished Parquet files and only the caller writes, so they need no shared disk.
"""

import multiprocessing
import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any

import tsboot_ref
from tsboot_ref.base.errors import BackendError, InputError, describe, warn
from tsboot_ref.studies.chunk import Chunk, compute
from tsboot_ref.studies.store import encoded

Deliver = Callable[[Chunk, bytes], None]

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_CONNECT_SECONDS = 10
_QUEUED_ON_CLUSTER = 4096
_RESUME = "Finished chunks are kept: run the study again to resume."


def _work(chunk: Chunk) -> bytes:
    return encoded(chunk, compute(chunk))


def run_here(chunks: list[Chunk], deliver: Deliver) -> None:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        for chunk in chunks:
            deliver(chunk, _work(chunk))


def may_start_processes() -> bool:
    """Not so in a worker of a `multiprocessing.Pool`, which Python forbids to have children."""
    return not multiprocessing.current_process().daemon


def run_on_processes(chunks: list[Chunk], deliver: Deliver, workers: int) -> None:
    # A pool of its own: joblib's shared one outlives a run, with users' modules as they were then.
    from joblib.externals.loky import ProcessPoolExecutor

    _require_portable(chunks)
    with tempfile.TemporaryDirectory(prefix="tsboot-ref-", ignore_cleanup_errors=True) as scratch:
        environment = _ONE_THREAD | {"TMPDIR": scratch}
        pool = ProcessPoolExecutor(
            workers, initializer=_follow, initargs=(os.getpid(),), env=environment
        )
        try:
            _drain(pool, chunks, deliver, 2 * workers)
        except BrokenExecutor as error:
            raise BackendError(
                f"a worker died, perhaps for lack of memory ({describe(error):.120}). {_RESUME}"
            ) from error
        finally:
            pool.shutdown(kill_workers=True)


def _drain(pool: Any, chunks: list[Chunk], deliver: Deliver, queued: int) -> None:
    waiting = iter(chunks)
    with _interrupts_held():  # the first submission starts the workers
        running = {pool.submit(_work, chunk): chunk for chunk in islice(waiting, queued)}
    while running:
        for future in wait(running, 0.5, FIRST_COMPLETED).done:
            running |= {pool.submit(_work, chunk): chunk for chunk in islice(waiting, 1)}
            deliver(running.pop(future), future.result())


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C. Processes started meanwhile never see one, and leave it to their parent."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow(parent: int) -> None:
    """End this worker if its parent is killed outright."""

    def watch() -> None:
        import psutil

        while os.getppid() == parent if os.name == "posix" else psutil.pid_exists(parent):
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _require_portable(chunks: list[Chunk]) -> None:
    from joblib.externals.loky.backend.reduction import dumps

    try:
        dumps(list({chunk.key: chunk for chunk in chunks}.values()))
    except Exception as error:
        raise InputError(
            f"the study cannot be sent to workers ({describe(error)}). Use workers=1, or keep "
            "open files and locks out of its functions."
        ) from None


def _work_on_cluster(chunk: Chunk, release: str) -> bytes:
    from threadpoolctl import threadpool_limits

    if release != tsboot_ref.__version__:
        raise BackendError(
            f"a Dask worker has tsboot-ref {tsboot_ref.__version__}. Install {release} there."
        )
    threadpool_limits(1)
    return _work(chunk)


def run_on_cluster(chunks: list[Chunk], deliver: Deliver, scheduler: str) -> None:
    """The scheduler gives a dead worker's chunks to the others."""
    _require_portable(chunks)
    with _client(scheduler) as client:
        from distributed import as_completed

        if not client.nthreads():
            warn(f"the scheduler has no workers yet; waiting for `dask worker {scheduler}`.")
        waiting, finished = iter(chunks), as_completed(loop=client.loop)
        running = {}

        def submit(count: int) -> None:
            for chunk in islice(waiting, count):
                future = client.submit(_work_on_cluster, chunk, tsboot_ref.__version__, pure=False)
                running[future] = chunk
                finished.add(future)

        submit(_QUEUED_ON_CLUSTER)
        for future in finished:
            deliver(running.pop(future), _fetched(future))
            future.release()
            submit(1)


def _fetched(future: Any) -> bytes:
    try:
        return bytes(future.result())
    except (InputError, BackendError):
        raise
    except Exception as error:
        raise BackendError(
            f"the Dask cluster failed ({describe(error):.200}). {_RESUME}"
        ) from error


def _client(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise BackendError("a scheduler needs Dask: pip install 'tsboot-ref[dask]'.") from None
    if not (isinstance(scheduler, str) and scheduler.strip()):  # Dask would start its own cluster
        raise InputError(f"scheduler must be an address, tcp://HOST:PORT; got {scheduler!r:.60}.")
    try:
        return Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"scheduler must be an address, tcp://HOST:PORT; {error}.") from None
    except OSError:
        raise BackendError(
            f"no Dask scheduler answers at {scheduler}. Start one with `dask scheduler`."
        ) from None
