"""Run a fitted ARIMA recursion on drawn innovations."""

import math
from dataclasses import dataclass, field

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.laws import Filtered, Law, Shifted
from tsboot_ref.methods.plan import Fit, ModelPlan, Scheme

_LANES = 32  # replicates that run side by side, since each one's steps must wait for each other
_FORGOTTEN = 1e-5  # the share of the starting state that may survive the burn-in
_LONGEST_BURN_IN = 100_000


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class Recursion:
    """w[t] − mean = Σ ar[j] (w[t−1−j] − mean) + e[t] + Σ ma[j] e[t−1−j].

    A resample begins with the observed `head`. With no `differences` these values start the
    recursion. Otherwise, and with no head, it starts at the mean and runs a burn-in; w is then
    summed `differences` times from the head.
    """

    mean: float
    ar: Floats
    ma: Floats = field(default_factory=_nothing)
    head: Floats = field(default_factory=_nothing)
    differences: int = 0
    burn_in: int = 0


def largest_root(ar: Floats) -> float:
    """The largest modulus among the inverse roots; below 1 for a stationary recursion."""
    return float(np.abs(np.roots(np.append(1.0, -ar))).max(initial=0.0))


def settles(root: float) -> bool:
    return bool(root < _FORGOTTEN ** (1 / _LONGEST_BURN_IN))


def steps_to_forget(root: float) -> int:
    return math.ceil(math.log(_FORGOTTEN) / math.log(root)) if root > 0 else 0


def require_stationary(ar: Floats) -> float:
    root = largest_root(ar)
    if not settles(root):
        raise InputError(
            f"the fitted autoregression is explosive or has a unit root (largest root {root:.4f}), "
            "so its resamples would never settle. Difference the series, use Arima((p, 1, q)), or "
            "remove the trend with Residual."
        )
    return root


def burn_in_for(ar: Floats, ma: Floats) -> int:
    """Steps after which the start is forgotten."""
    return len(ar) + len(ma) + steps_to_forget(require_stationary(ar))


class RecursionPlan(ModelPlan):
    def __init__(
        self, recursion: Recursion, residuals: Floats, scheme: Scheme, trailing: tuple[int, ...]
    ) -> None:
        super().__init__(residuals - residuals.mean(), scheme)
        self.recursion, self.trailing = recursion, trailing

    def draw_count(self, length: int) -> int:
        self.scheme.check_length(length, len(self.recursion.head) + len(self.pool))
        return self.recursion.burn_in + max(length - len(self.recursion.head), 1)

    def build(self, draws: Floats, length: int) -> Floats:
        model, count = self.recursion, len(draws)
        continued = len(model.head) > 0 and not model.differences
        state = model.head - model.mean if continued else np.zeros(len(model.ar))
        held = len(model.head)
        series = _recurse(draws, model.ar, model.ma, state, model.burn_in, model.mean, held)
        series[:, :held], later = model.head, series[:, held:]
        for level in reversed(range(model.differences)):
            later[:] = np.diff(model.head, level)[-1] + np.cumsum(later, axis=1)
        return np.ascontiguousarray(series[:, :length]).reshape(count, length, *self.trailing)

    def recover(self, resamples: Floats) -> Floats | None:
        model, order = self.recursion, len(self.recursion.ar)
        if len(model.ma) or resamples.shape[1] <= order + model.differences:
            return None
        w = np.diff(resamples.reshape(resamples.shape[:2]), model.differences) - model.mean
        innovations = w[:, order:].copy()
        for lag, coefficient in enumerate(model.ar, 1):
            innovations -= coefficient * w[:, order - lag : -lag]
        return innovations

    def law(self, length: int, column: int) -> Law:
        from scipy.signal import lfilter

        model, size = self.recursion, self.draw_count(length)
        levels = self.build(np.zeros((1, size)), length).reshape(-1)
        response = lfilter([1, *model.ma], [1, *-model.ar], np.eye(1, size)[0])
        noise = Filtered(self.scheme.value_law(self.pool, size), response, model.burn_in)
        for _ in range(model.differences):
            noise = Filtered(noise, np.ones(size - model.burn_in), 0)
        return Shifted(levels, len(model.head), noise)

    def fit(self) -> Fit:
        model = self.recursion
        return {
            "order": len(model.ar),
            "AR coefficients": model.ar,
            "MA coefficients": model.ma,
            "mean": model.mean,
            "residuals": self.pool,
            "burn-in": model.burn_in,
        }


@kernel
def _recurse(
    innovations: Floats, ar: Floats, ma: Floats, state: Floats, burn_in: int, mean: float, held: int
) -> Floats:
    """The paths, after `held` columns that are left to be filled."""
    count, steps = innovations.shape
    order = len(ar)
    out = np.empty((count, held + steps - burn_in))
    w = np.zeros((order + steps, _LANES))
    for lag in range(order):
        w[lag] = state[lag]
    for first in range(0, count, _LANES):
        lanes = min(_LANES, count - first)
        for t in range(steps):
            for lane in range(lanes):
                w[order + t, lane] = innovations[first + lane, t]
        for t in range(steps - 1, 0, -1):  # backwards, so that earlier rows are still innovations
            for lag in range(min(len(ma), t)):
                _add_multiple(w, order + t, order + t - 1 - lag, ma[lag])
        for t in range(order, order + steps):
            for lag in range(order - 1, order % 4, -4):
                _add_four(w, t, t - 1 - lag, ar[lag], ar[lag - 1], ar[lag - 2], ar[lag - 3])
            for lag in range(order % 4 - 1, -1, -1):
                _add_multiple(w, t, t - 1 - lag, ar[lag])
        for t in range(steps - burn_in):
            for lane in range(lanes):
                out[first + lane, np.uint64(held + t)] = mean + w[order + burn_in + t, lane]
    return out


@kernel
def _add_multiple(w: Floats, row: int, other: int, factor: float) -> None:
    for lane in range(_LANES):
        w[np.uint64(row), lane] += factor * w[np.uint64(other), lane]


@kernel
def _add_four(w: Floats, row: int, first: int, a: float, b: float, c: float, d: float) -> None:
    """`_add_multiple` for four rows from `first` on, with one store in place of four."""
    to, i = np.uint64(row), np.uint64(first)
    j, k, m = np.uint64(first + 1), np.uint64(first + 2), np.uint64(first + 3)
    for lane in range(_LANES):
        w[to, lane] = (
            w[to, lane] + a * w[i, lane] + b * w[j, lane] + c * w[k, lane] + d * w[m, lane]
        )
