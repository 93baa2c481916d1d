"""R's optional packages forecast and tseries, whose own functions make the draws."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tsboot_ref.adapters.r.installation import find_rscript
from tsboot_ref.adapters.r.peer import LiveR, ask, resamples_of, tsboot_job
from tsboot_ref.adapters.r.table import Job
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import GarchFiltered, Method, Moving, Stationary
from tsboot_ref.methods.method import Fitted
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Seed


@dataclass
class RPackage:
    name: str
    #: The fields of the job with which it does a settled method on a series of n, if it can.
    row: Callable[[Method, int], Job | None]

    def has(self, method: Method, sample: Sample) -> bool:
        return sample.width == 1 and self.row(method, sample.n) is not None

    def versions(self) -> dict[str, str]:
        if find_rscript() is None:
            raise BackendError(f"{self.name} is an R package, and R is missing.")
        parts = ask({"task": "package_version", "package": self.name})["version"]
        if not parts.size:
            raise BackendError(
                f"R's package {self.name} is not installed. To add it, run "
                f"install.packages('{self.name}') in R."
            )
        return {self.name: ".".join(f"{part:g}" for part in parts)}

    def runs_own_code(self, method: Method, sample: Sample) -> bool:
        return False

    def job(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Job:
        row = self.row(fitted.method, fitted.sample.n)
        if row is None or fitted.sample.width > 1 or length != fitted.sample.n:
            raise InputError(
                f'backend "{self.name}" cannot do {fitted.method!r} on this series with length '
                f"{length}. Use the native backend."
            )
        return tsboot_job(fitted, length, reps, seed) | row

    def open(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Source:
        return resamples_of({"task": "resample"} | self.job(fitted, length, reps, seed), fitted)


class _WithROrder(RPackage, LiveR):
    """One whose order of draws is that of `RSeed`."""


def _forecast(method: Method, n: int) -> Job | None:
    return {"generator": "forecast_mbb"} if type(method) is Moving and method.shift else None


def _tseries(method: Method, n: int) -> Job | None:
    if type(method) is Moving and not method.shift and method.size < n:
        return {"task": "tseries_resample", "type": "block"}
    if type(method) is Stationary and method.wrap and 1 < method.size < n:
        return {"task": "tseries_resample", "type": "stationary"}
    return None


def fit_by_tseries(method: GarchFiltered, sample: Sample) -> dict[str, Any]:
    """`tseries::garch` fits no mean, and leaves the first observations out of its likelihood."""
    job = {"task": "tseries_garch", "x": sample.values.reshape(-1), "order": (method.p, method.q)}
    return ask(job)


FORECAST, TSERIES = _WithROrder("forecast", _forecast), RPackage("tseries", _tseries)
