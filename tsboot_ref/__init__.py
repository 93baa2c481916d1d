"""Reference time-series bootstraps, and the evidence that they are right.

Names load on first use, so that importing the package costs almost nothing.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_MODULES = ("datasets", "r", "statistics", "studies", "testing")
_HOMES = {
    "api": "bootstrap indices resample",
    "assessment.assess": "assess",
    "base.errors": "BackendError BootstrapWarning InputError",
    "data.reader": "read_series read_table",
    "inference.accuracy": "covariance_error replicates_needed",
    "inference.block_length": "block_length",
    "inference.diagnostics": "diagnose",
    "inference.result": "Result",
    "methods": "Arima Autoregressive Cholesky Circular DependentWild GarchFiltered IID Local "
    "Method Moving NonOverlapping PhaseScramble Residual Seasonal Stationary Surrogate Tapered "
    "Trend Wild parse_method",
    "report.stored": "load_findings",
    "streams.seeds": "ArchSeed RSeed",
    "laws.exact": "exact",
    "validation.black_box.identification": "identify",
    "validation.black_box.check": "check",
    "validation.black_box.interval": "check_interval",
    "validation.suite.run": "validate",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES, "__version__"])
