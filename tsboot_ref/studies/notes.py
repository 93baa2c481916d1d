"""Collect warnings series by series, so that ten thousand of them become one count."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from tsboot_ref.base.errors import BootstrapWarning

# Warning filters belong to the process, and a Dask worker runs several tasks in threads. So the
# first listener diverts warnings for all, and the last one restores them.
_lock, _diversion = threading.Lock(), ExitStack()
_heard: dict[int, list[str]] = {}


def _record(message: Warning | str, *_: Any, **__: Any) -> None:
    _heard.get(threading.get_ident(), []).append(" ".join(str(message).split()))


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Yield the list into which this thread's bootstrap warnings go; others are dropped."""
    with _lock:
        if not _heard:
            _diversion.enter_context(warnings.catch_warnings(action="ignore"))
            warnings.simplefilter("always", BootstrapWarning)
            warnings.showwarning = _record
        heard = _heard[threading.get_ident()] = []
    try:
        yield heard
    finally:
        with _lock:
            del _heard[threading.get_ident()]
            if not _heard:
                _diversion.close()
