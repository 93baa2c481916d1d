"""The Cholesky bootstrap (Padua, Borres and Salazar): a covariance's factor times iid draws."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import summing_kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.covariance import (
    banded_factor,
    require_symmetric,
    square_root,
    tapered_autocovariances,
)
from tsboot_ref.methods.independent import Sampled
from tsboot_ref.methods.laws import Banded, Dense, Law
from tsboot_ref.methods.method import Method, frozen_array, require_words
from tsboot_ref.methods.plan import Fit, ModelPlan, Plan, require_at_most
from tsboot_ref.methods.probing import Probe, in_two_columns, noise, plain, table

#: For probing, a given covariance up to this size is that of columns, and not of time points.
_MOST_COLUMNS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Cholesky(Method):
    """The data's mean plus a factor of the covariance times independent, standardised draws.

    Parameters
    ----------
    cov : array, optional
        For one series it is n × n, or None for tapered autocovariances. For several columns it is
        their covariance, and rows are independent.
    draws : {"data", "whitened"}
        Resample the observations as they are, or after decorrelation.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> method = tb.Cholesky([[1, 0.5], [0.5, 1]])
    >>> round(tb.exact([3, 5], method).variance, 9)  # the average entry of cov
    0.75
    """

    cov: Any = None
    draws: str = "data"

    name = "cholesky"
    resamples_residuals = True

    def __post_init__(self) -> None:
        choice("draws", self.draws, ("data", "whitened"))
        if self.cov is not None:
            self._set(cov=frozen_array("cov", self.cov))
            require_symmetric(self.cov)
            self._set(_root=square_root(self.cov))

    def plan(self, sample: Sample) -> Plan:
        side = sample.width if sample.width > 1 else sample.n
        if self.cov is not None and len(self.cov) != side:
            raise InputError(
                f"cov must be {side} × {side}, one row for each "
                f"{'column' if sample.width > 1 else 'observation'}; got {self.cov.shape}."
            )
        if self.cov is not None:
            return _DensePlan(sample, self.draws, self.cov, vars(self)["_root"])
        if sample.width == 1:
            return _BandedPlan(sample, self.draws)
        cov = np.cov(sample.values, rowvar=False)
        return _DensePlan(sample, self.draws, cov, square_root(cov))

    def probes(self) -> list[Probe]:
        if self.cov is None:
            return [Probe(_easily_tapered), in_two_columns(Probe())]
        side = len(self.cov)
        return [Probe(series=table(60, side) if side <= _MOST_COLUMNS else plain(side))]

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 1, "cholesky or cholesky:whitened")
        return cls(None, *words)

    def words(self) -> list[object] | None:
        if self.cov is not None:
            return None
        return [] if self.draws == "data" else [self.draws]


def _easily_tapered(n: int, candidate: int) -> Floats:
    # A long series shows small autocorrelations, whose taper would nearly always need repair.
    return noise(n, candidate, (), 0.6) if n > 1000 else noise(n, candidate)


class _FactorPlan(ModelPlan):
    def __init__(self, sample: Sample, draws: str) -> None:
        self.x = sample.values if sample.width > 1 else sample.values.reshape(-1)
        self.mean, self.draws = self.x.mean(axis=0), draws
        pool = self.x - self.mean
        if draws == "whitened":
            pool = self.solve(pool[None])[0]
        super().__init__(_standardised(pool), Sampled())
        self.trailing = sample.values.shape[1:]

    def solve(self, centred: Floats) -> Floats:
        """The draws that the factor turns into this batch."""
        raise NotImplementedError

    def recover(self, resamples: Floats) -> Floats | None:
        return self.solve(resamples.reshape(len(resamples), -1, *self.x.shape[1:]) - self.mean)

    def fit(self) -> Fit:
        return {"mean": self.mean, "standardised values": self.pool}


def _standardised(pool: Floats) -> Floats:
    """Mean 0 and variance 1 under the bootstrap's law, so with divisor n."""
    scale = pool.std(axis=0)
    signs = np.resize([1.0, -1.0], len(pool)).reshape(-1, *[1] * (pool.ndim - 1))
    # A constant column has no shape of its own to draw, yet a given covariance may need one.
    pool = np.where(scale > 0, pool, signs)
    return np.asarray((pool - pool.mean(axis=0)) / pool.std(axis=0))


class _DensePlan(_FactorPlan):
    def __init__(self, sample: Sample, draws: str, cov: Floats, factor: Floats) -> None:
        self.cov, self.factor = cov, np.ascontiguousarray(factor)
        self.is_triangular = not np.triu(factor, 1).any() and np.diag(factor).all()
        super().__init__(sample, draws)

    def draw_count(self, length: int) -> int:
        if self.x.ndim == 2:
            return length
        require_at_most(length, len(self.x), "the given covariance ends there")
        return len(self.x)

    def build(self, draws: Floats, length: int) -> Floats:
        rows = np.ascontiguousarray(draws).reshape(-1, len(self.factor))
        mixed = _weighted_sums(self.factor, rows, 0).reshape(draws.shape)
        return (self.mean + mixed[:, :length]).reshape(-1, length, *self.trailing)

    def solve(self, centred: Floats) -> Floats:
        from scipy.linalg import solve_triangular

        rows = centred.reshape(-1, len(self.factor)).T
        if self.is_triangular:
            solved = solve_triangular(self.factor, rows, lower=True)
        else:
            solved = np.linalg.pinv(self.factor, rcond=1e-12) @ rows
        return np.asarray(solved.T.reshape(centred.shape))

    def recover(self, resamples: Floats) -> Floats | None:
        return super().recover(resamples) if self.is_triangular else None

    def law(self, length: int, column: int) -> Law:
        if self.x.ndim == 2:
            return Banded(self.mean[column], self.cov[column, column : column + 1], length)
        return Dense(np.full(length, self.mean), self.cov[:length, :length])

    def fit(self) -> Fit:
        return {**super().fit(), "covariance": self.cov}


class _BandedPlan(_FactorPlan):
    def __init__(self, sample: Sample, draws: str) -> None:
        x = sample.values.reshape(-1)
        if np.ptp(x) == 0:
            raise InputError("Cholesky needs values that vary, but these are constant.")
        self.gamma = tapered_autocovariances(x)
        self.weights: dict[int, Floats] = {}
        super().__init__(sample, draws)

    def build(self, draws: Floats, length: int) -> Floats:
        if length not in self.weights:
            self.weights[length] = _band_rows(self.gamma, length)
        weights = self.weights[length]
        padded = np.pad(draws, [(0, 0), (weights.shape[1] - 1, 0)])
        return (self.mean + _weighted_sums(weights, padded, 1)).reshape(-1, length, *self.trailing)

    def solve(self, centred: Floats) -> Floats:
        from scipy.linalg.lapack import dtbtrs

        factor = banded_factor(self.gamma, centred.shape[1])
        return np.asarray(dtbtrs(factor, centred.T, uplo="L")[0].T)

    def law(self, length: int, column: int) -> Law:
        return Banded(self.mean.item(), self.gamma, length)

    def fit(self) -> Fit:
        return {**super().fit(), "covariance": self.gamma}


def _band_rows(gamma: Floats, length: int) -> Floats:
    """Row t holds the factor's entries for draws t − band to t."""
    bands = banded_factor(gamma, length)
    rows = np.zeros((length, len(bands)))
    for lag, diagonal in enumerate(bands):
        rows[lag:, -1 - lag] = diagonal[: length - lag]
    return rows


# Not BLAS, whose rounding depends on the size of the batch.
@summing_kernel
def _weighted_sums(weights: Floats, draws: Floats, shift: int) -> Floats:
    """out[r, t] = Σ weights[t, j] draws[r, shift * t + j]."""
    out = np.empty((len(draws), len(weights)))
    for t in range(len(weights)):
        for row in range(len(draws)):
            total = 0.0
            for j in range(weights.shape[1]):
                total += weights[t, j] * draws[row, np.uint64(shift * t + j)]
            out[row, t] = total
    return out
