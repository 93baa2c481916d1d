"""Limits on size, set well above real use, and the guard against requests that cannot fit."""

from pathlib import Path

from tsboot_ref.base.errors import InputError

MAX_FILE_BYTES = 2**30
MAX_LENGTH = 10**9  # positions are 32-bit
MAX_REPS = 10**9

_ALWAYS_FITS = 2**27
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def size_text(size: float) -> str:
    """A number of bytes, as people write it."""
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB"):
        if size < 1000 or unit == "PB":
            break
        size /= 1000
    return f"{size:,.1f} {unit}"


def available_memory() -> int:
    """Bytes that this process can still take."""
    import psutil

    available = int(psutil.virtual_memory().available)
    try:
        return min(available, int(_CONTAINER_LIMIT.read_text()))
    except (OSError, ValueError):  # no container, or one without a limit
        return available


def require_memory(size: float, what: str, way_out: str) -> None:
    """Refuse, before any work, a request for `size` bytes that cannot be met."""
    if size > _ALWAYS_FITS and size > (available := available_memory()):
        raise InputError(
            f"{what} would need {size_text(size)} of memory, but {size_text(available)} is "
            f"available. {way_out}"
        )
