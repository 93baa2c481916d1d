"""Spread batches of work over threads."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

MAX_WORKERS = 256


def core_count() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    # Kept, since starting threads costs as much as a small bootstrap; one for each process,
    # since a forked child inherits none of the threads.
    return ThreadPoolExecutor(MAX_WORKERS, thread_name_prefix="tsboot-ref")


def spans(total: int, size: int) -> Iterator[tuple[int, int]]:
    """(first, count) of each batch of at most `size` among `total` items."""
    return ((first, min(size, total - first)) for first in range(0, total, size))


def run_batches(work: Callable[[int, int], None], total: int, size: int, workers: int) -> None:
    """Call `work(first, count)` for every batch. An error or Ctrl-C stops all threads soon."""
    batches = spans(total, size)
    helpers = min(workers, -(-total // size)) - 1
    if not helpers:
        for first, count in batches:
            work(first, count)
        return
    lock, stop = threading.Lock(), threading.Event()

    def drain() -> None:
        try:
            while not stop.is_set():
                with lock:
                    batch = next(batches, None)
                if batch is None:
                    return
                work(*batch)
        finally:
            stop.set()

    futures = [_pool(os.getpid()).submit(drain) for _ in range(helpers)]
    try:
        drain()
    finally:
        started = [future for future in futures if not future.cancel()]
        wait(started)
    for future in started:
        future.result()
