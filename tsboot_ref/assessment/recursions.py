"""Autoregressions and ARMA models that a series might have come from, doubt included."""

import math
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.inference.calibrated.linear import without_line

#: Each coefficient costs this much of twice the log likelihood: between AIC's and BIC's price.
_PENALTY = 3.0
_REFITS = 120
_GRID = 161
_LONGEST_MEMORY = 10**4


@dataclass(frozen=True)
class Recursion:
    """x[t] = Σ ar[j] @ x[t−1−j] + e[t] + ma e[t−1], where `ar` is (order, columns, columns)."""

    ar: Floats
    ma: float = 0.0

    @property
    def root(self) -> float:
        """The factor by which the slowest trace of a shock fades in a step."""
        order, width = self.ar.shape[:2]
        companion = np.eye(order * width, k=-width)
        companion[:width] = np.hstack(list(self.ar))
        return float(np.abs(np.linalg.eigvals(companion)).max())

    def stationary(self, n: int) -> "Recursion":
        """With its roots pulled in, if need be, so that n observations outlast its memory."""
        shrink = _largest_root(n) / max(self.root, _largest_root(n))
        return Recursion(self.ar * shrink ** np.arange(1, len(self.ar) + 1)[:, None, None], self.ma)

    def run(self, shocks: Floats) -> Floats:
        """The series, from rest, that shocks of shape (series, length, columns) drive."""
        return _run(shocks, np.ascontiguousarray(self.ar), self.ma)


@dataclass(frozen=True)
class Fit:
    """One kind of model: equally likely `draws` of it, and its shocks, (rows, columns)."""

    name: str
    draws: list[Recursion]
    shocks: Floats
    #: Lower is better. It is comparable between the fits of one series.
    criterion: float


def _largest_root(n: int) -> float:
    return 1 - 2 / min(n, _LONGEST_MEMORY)


@kernel
def _run(shocks: Floats, ar: Floats, ma: float) -> Floats:
    count, length, width = shocks.shape
    values = shocks.copy()
    for row in range(count):
        for t in range(1, length):
            for i in range(width):
                total = ma * shocks[row, t - 1, i]
                for lag in range(min(t, len(ar))):
                    for j in range(width):
                        total += ar[lag, i, j] * values[row, t - 1 - lag, j]
                values[row, t, i] += total
    return values


def _lagged(x: Floats, order: int) -> Floats:
    """The rows that predict `x[order:]`, the latest lag first."""
    return np.hstack([x[order - lag : len(x) - lag] for lag in range(1, order + 1)])


def _least_squares(x: Floats, order: int) -> Floats:
    lags, width = _lagged(x, order), x.shape[1]
    gram = lags.T @ lags
    ridge = 1e-10 * np.trace(gram) * np.eye(len(gram)) + 1e-300  # columns may be collinear
    solution = np.linalg.solve(gram + ridge, lags.T @ x[order:])
    return solution.reshape(order, width, width).transpose(0, 2, 1)


def _residuals(x: Floats, ar: Floats) -> Floats:
    return np.asarray(x[len(ar) :] - _lagged(x, len(ar)) @ np.hstack(list(ar)).T)


def _criterion(residuals: Floats, n: int, coefficients: int) -> float:
    """Every fit is judged on the same last rows."""
    rows = residuals[_highest_order(n, residuals.shape[1]) - n :]
    covariance = rows.T @ rows / len(rows) + 1e-12 * np.eye(rows.shape[1])
    return float(len(rows) * np.linalg.slogdet(covariance)[1] + _PENALTY * coefficients)


def _highest_order(n: int, width: int) -> int:
    return max(1, min(int(10 * math.log10(n)), 26, n // (5 * width)))


def _as_shocks(residuals: Floats, coefficients: int) -> Floats:
    """Centred, and as large as they were before the fit took its share."""
    rows = len(residuals)
    return (residuals - residuals.mean(axis=0)) * math.sqrt(rows / max(rows - coefficients - 1, 1))


def _evenly(weights: Floats, count: int) -> np.ndarray:
    """Positions at evenly spaced quantiles, which vary far less than random ones."""
    return np.searchsorted(weights.cumsum() / weights.sum(), (np.arange(count) + 0.5) / count)


class Autoregression:
    """Least squares, with its bias removed by simulation (Kilian 1998).

    `x` is (n, columns), standardised, and without its mean or, if `detrended`, its line.
    """

    def __init__(self, x: Floats, detrended: bool) -> None:
        self.x, self.detrended = x, detrended
        n, width = x.shape
        fits = [_least_squares(x, order) for order in range(1, _highest_order(n, width) + 1)]
        criteria = [_criterion(_residuals(x, ar), n, ar.size) for ar in fits]
        self.ar, self.criterion = fits[int(np.argmin(criteria))], min(criteria)

    def fit(self, count: int, rng: np.random.Generator) -> Fit:
        """The draws are the corrected estimate, plus the errors that refits of it make."""
        (n, width), order = self.x.shape, len(self.ar)
        model = Recursion(self.ar).stationary(n)
        shocks = _as_shocks(_residuals(self.x, model.ar), order * width)
        refits = np.array([self._refit(model, shocks, rng) for _ in range(max(_REFITS, count))])
        centre = refits.mean(axis=0)
        draws = [Recursion(self.ar + (model.ar - centre) + error) for error in refits - centre]
        draws.sort(key=lambda draw: np.trace(draw.ar.sum(axis=0)))
        chosen = [draws[at].stationary(n) for at in _evenly(np.ones(len(draws)), count)]
        return Fit(f"{'V' * (width > 1)}AR({order})", chosen, shocks, self.criterion)

    def _refit(self, model: Recursion, shocks: Floats, rng: np.random.Generator) -> Floats:
        n = len(self.x)
        x = model.run(shocks[rng.integers(len(shocks), size=(1, n + min(n, 1000)))])[0, -n:]
        x = without_line(x, np.arange(float(n))) if self.detrended else x - x.mean(axis=0)
        return _least_squares(x, len(self.ar))


class Arma:
    """ARMA(1, 1), by Whittle's likelihood on a grid. `x` is as for `Autoregression`, one column.

    It finds slow, faint dependence, which an autoregression of low order misses.
    """

    def __init__(self, x: Floats, detrended: bool) -> None:
        from scipy.fft import dct
        from scipy.signal import lfilter

        n, first = len(x), 1 + detrended
        squares = dct(x[:, 0], norm="ortho")[first:] ** 2
        cosines = np.cos(np.pi * np.arange(first, n) / n)
        self.ar = np.tanh(np.linspace(-2.5, np.arctanh(_largest_root(n)), _GRID))[:, None]
        self.ma = np.tanh(np.linspace(-2.5, 2.5, _GRID))
        # Each spectrum is a ratio of two lines in the cosine, so the sums separate.
        sums, tilted, log_ma, log_ar = np.empty((4, _GRID))
        for at, (ar, ma) in enumerate(zip(self.ar[:, 0], self.ma, strict=True)):
            gains = 1 + ma * ma + 2 * ma * cosines
            sums[at], tilted[at] = (squares / gains).sum(), (squares / gains) @ cosines
            log_ma[at], log_ar[at] = np.log(gains).sum(), np.log1p(ar * (ar - 2 * cosines)).sum()
        spread = np.log((1 + self.ar**2) * sums - 2 * self.ar * tilted + 1e-300)
        likelihood = (log_ar[:, None] - log_ma - len(squares) * spread) / 2
        # The prior is even in both coefficients, and the grid in their Fisher z.
        self.weights = np.exp(likelihood - likelihood.max()) * (1 - self.ar**2) * (1 - self.ma**2)
        row, column = np.unravel_index(self.weights.argmax(), self.weights.shape)
        self.residuals = lfilter([1, -self.ar[row, 0]], [1, self.ma[column]], x, axis=0)[1:]
        self.criterion = _criterion(self.residuals, n, 2)

    def fit(self, count: int) -> Fit:
        ar, ma = (grid.ravel() for grid in np.broadcast_arrays(self.ar, self.ma))
        by_persistence = np.argsort((1 + ma) / (1 - ar))
        chosen = by_persistence[_evenly(self.weights.ravel()[by_persistence], count)]
        draws = [Recursion(np.full((1, 1, 1), ar[at]), float(ma[at])) for at in chosen]
        return Fit("ARMA(1,1)", draws, _as_shocks(self.residuals, 2), self.criterion)


def plausible(x: Floats, detrended: bool, count: int, rng: np.random.Generator) -> list[Fit]:
    """`count` draws in all, shared out by how well each kind of model fits."""
    autoregression = Autoregression(x, detrended)
    if x.shape[1] > 1:
        return [autoregression.fit(count, rng)]
    arma = Arma(x, detrended)
    # Half the usual evidence, since neither model is the truth.
    share = 0.5 + math.tanh((autoregression.criterion - arma.criterion + 1) / 8) / 2
    armas = round(count * min(share, 0.8))
    return [autoregression.fit(count - armas, rng), *([arma.fit(armas)] if armas else [])]
