"""The versions that a result depends on."""

import platform
from importlib import metadata

_PACKAGES = ("tsboot-ref", "numpy", "scipy", "numba", "statsmodels", "arch")


def installed_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def versions() -> dict[str, str]:
    """Python's version and those of the numerical packages."""
    found = {package: installed_version(package) or "unknown" for package in _PACKAGES}
    return found | {"Python": platform.python_version()}
