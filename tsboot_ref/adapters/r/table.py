"""How R does each method: a job for `r_scripts/`, made from the description and the raw series.

`model` names an entry of models.R, which R fits itself. The draws are `tsboot`'s own (`sim`), or
those of a `generator` in generators.R.
"""

from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable

import numpy as np

from tsboot_ref import methods
from tsboot_ref.adapters.protocol import row_of
from tsboot_ref.base.errors import BackendError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import Method

#: Named numbers, arrays and words.
Job = dict[str, Any]


@runtime_checkable
class _HasOwnRow(Protocol):
    """A user's block method may bring its row with it."""

    def r_job(self, n: int, size: int) -> Job: ...


def _innovations(method: Any, sample: Sample) -> Job:
    if isinstance(method.innovations, str):
        return {"generator": method.innovations}
    if method.innovations == methods.IID() and sample.width == 1:
        return {"generator": "sampled"}
    return _row(method.innovations, sample)


def _autoregressive(method: methods.Autoregressive, sample: Sample) -> Job:
    model = "ar" if sample.width == 1 else "var"
    job = {"model": model, "order": method.order, "fit": method.fit, "start": method.start}
    return job | _innovations(method, sample)


def _moving(method: methods.Moving, sample: Sample) -> Job:
    draws = {"generator": "shifted"} if method.shift else {"sim": "fixed", "endcorr": False}
    return draws | {"l": method.block_length}


def _surrogate(method: methods.Surrogate, sample: Sample) -> Job:
    job = {"model": "surrogate", "kind": method.kind, "iterations": method.iterations}
    return job | {"generator": "uniform"}


def _arima(method: methods.Arima, sample: Sample) -> Job:
    job = {"model": "arima", "order": method.order, "drift": method.drift}
    if not isinstance(method.innovations, str) and method.innovations.tied_to_time:
        job["burn_in"] = 0
    return job | _innovations(method, sample)


def _cholesky(method: methods.Cholesky, sample: Sample) -> Job:
    job = {"model": "cholesky", "whiten": method.draws == "whitened", "generator": "sampled"}
    return job if method.cov is None else job | {"cov": method.cov}


def _residual(method: methods.Residual, sample: Sample) -> Job:
    job = _row(method.resampler, sample) | {"center": method.center}
    if isinstance(method.model, methods.Trend):
        return job | {"time": sample.time(), "trend_order": method.model.ar_order}
    return job | {"fitted": _plain(method.fit_to(sample)(sample.n))}  # the user's own fit


_ROWS: dict[type[Method], Callable[[Any, Sample], Job]] = {
    methods.IID: lambda *_: {"sim": "fixed", "l": 1},
    methods.NonOverlapping: lambda m, _: {"generator": "non_overlapping", "l": m.block_length},
    methods.Moving: _moving,
    methods.Circular: lambda m, _: {"sim": "fixed", "l": m.block_length},
    methods.Stationary: lambda m, _: (
        {"l": m.block_length}
        | ({"sim": "geom"} if m.wrap else {"generator": "stationary_without_wrap"})
    ),
    methods.Local: lambda m, _: {"generator": "local", "l": m.block_length, "locality": m.locality},
    methods.Seasonal: lambda m, _: {
        "generator": "seasonal",
        "l": m.block_length,
        "period": m.period,
    },
    methods.Tapered: lambda m, _: {"generator": "tapered", "l": m.block_length, "window": m.window},
    methods.Wild: lambda m, _: {"generator": "wild", "l": m.block_length, "weights": m.weights},
    methods.DependentWild: lambda m, _: {"generator": "dependent_wild", "l": m.block_length},
    methods.Residual: _residual,
    methods.Autoregressive: _autoregressive,
    methods.Arima: _arima,
    methods.Cholesky: _cholesky,
    methods.PhaseScramble: lambda m, _: {"sim": "scramble", "norm": not m.keep_marginal},
    methods.Surrogate: _surrogate,
    methods.GarchFiltered: lambda m, _: {
        "model": "garch",
        "order": (m.p, m.q),
        "generator": "sampled",
    },
}


def _row(method: Method, sample: Sample) -> Job:
    if isinstance(method, _HasOwnRow):
        return method.r_job(sample.n, sample.n)
    if row := row_of(_ROWS, method):
        return row(method, sample)
    raise BackendError(f"R has no such method as {method!r}. Use the native backend.")


def _plain(values: np.ndarray) -> np.ndarray:
    return values[:, 0] if values.shape[1:] == (1,) else values


def job_for(method: Method, sample: Sample) -> Job:
    """Raises `BackendError` if R has no such method."""
    return {"x": _plain(sample.values), "length": sample.n} | _row(method, sample)


def fits_a_model(job: Job) -> bool:
    return job.get("model", "surrogate") != "surrogate" or "center" in job
