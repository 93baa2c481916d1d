"""The versions that a result depends on."""

import platform
from functools import cache
from importlib import metadata

_PACKAGES = ("tsboot-ref", "numpy", "scipy", "numba", "statsmodels", "arch")


@cache  # reading metadata takes milliseconds, and a study asks for every chunk
def installed_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def versions() -> dict[str, str]:
    """Python's version and those of the numerical packages."""
    found = {package: installed_version(package) or "unknown" for package in _PACKAGES}
    return found | {"Python": platform.python_version()}
