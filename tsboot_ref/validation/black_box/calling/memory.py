"""Find out whether a call would exhaust memory, without letting it."""

import os
import signal
import sys
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path

_HEADROOM = 2**30
_SECONDS = 60
_SMALL = 2**25


def stays_in_bounds(attempt: Callable[[], object]) -> bool:
    """Whether `attempt` ends with no `MemoryError` in a copy of this process that has limits."""
    if sys.platform != "linux":  # elsewhere forking is unsafe, or the limit is not enforced
        return _stays_small(attempt)
    import resource

    with warnings.catch_warnings(action="ignore"):  # of threads; the alarm ends a deadlock
        child = os.fork()
    if child == 0:
        status = 1
        try:
            quiet = os.open(os.devnull, os.O_WRONLY)
            for stream in (1, 2):
                os.dup2(quiet, stream)
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(_SECONDS)
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            soft, hard = resource.getrlimit(resource.RLIMIT_AS)
            if soft == resource.RLIM_INFINITY or soft > used + _HEADROOM:
                resource.setrlimit(resource.RLIMIT_AS, (used + _HEADROOM, hard))
            attempt()
            status = 0
        finally:
            os._exit(status)
    try:
        return os.waitpid(child, 0)[1] == 0
    except BaseException:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        raise


def _stays_small(attempt: Callable[[], object]) -> bool:
    """In this process: stop `attempt` at its next function call once it holds much memory."""
    was_tracing, profiler = tracemalloc.is_tracing(), sys.getprofile()
    tracemalloc.start()
    most = tracemalloc.get_traced_memory()[0] + _SMALL

    def watch(*_: object) -> None:
        if tracemalloc.get_traced_memory()[0] > most:
            raise MemoryError

    sys.setprofile(watch)
    try:
        attempt()
    except Exception:
        return False
    finally:
        sys.setprofile(profiler if callable(profiler) else None)
        if not was_tracing:
            tracemalloc.stop()
    return True
