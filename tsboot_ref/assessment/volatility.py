"""Volatility clustering in a model's shocks, as a GARCH(1, 1) that all columns share."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel

#: The gain in log likelihood that counts as clustering. Noise reaches it about once in 20.
_EVIDENCE = 2.0
_PAIRS = np.array(
    [
        (alpha, persistence - alpha)
        for alpha in (0.02, 0.04, 0.06, 0.09, 0.12, 0.16, 0.2, 0.27, 0.35, 0.5)
        for persistence in (0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.86, 0.9, 0.93, 0.96, 0.98, 0.99)
        if alpha <= persistence
    ]
)


@dataclass(frozen=True)
class Shocks:
    """Rows of `pool`, times √h, where h[t] = 1 − alpha − beta + alpha size[t−1] + beta h[t−1].

    A shock's size is its square, averaged over columns, against that of the average shock.
    """

    pool: Floats
    alpha: float = 0.0
    beta: float = 0.0

    def draw(self, count: int, length: int, rng: np.random.Generator) -> Floats:
        rows = rng.integers(len(self.pool), size=(count, length))
        if not self.alpha:
            return self.pool[rows]
        scales = _simulated_scales(_sizes(self.pool)[rows], self.alpha, self.beta)
        return np.asarray(self.pool[rows] * scales[..., None])


def plausible_shocks(residuals: Floats, count: int, rng: np.random.Generator) -> list[Shocks]:
    """`count` equally likely accounts of the residuals; all the same, unless they cluster."""
    sizes = _sizes(residuals)
    variances = (_variances(sizes, *pair) for pair in _PAIRS)
    gains = np.array([(sizes - sizes / h - np.log(h)).sum() / 2 for h in variances])
    if not gains.max() > _EVIDENCE:
        return [Shocks(residuals)] * count
    weights, found = np.exp(gains - gains.max()), []
    for alpha, beta in rng.choice(_PAIRS, count, p=weights / weights.sum()):
        pool = residuals / np.sqrt(_variances(sizes, alpha, beta))[:, None]
        pool -= pool.mean(axis=0)
        found.append(Shocks(pool * residuals.std(axis=0) / _spreads(pool), alpha, beta))
    return found


def _spreads(shocks: Floats) -> Floats:
    return np.asarray(np.maximum(shocks.std(axis=0), 1e-150))


def _sizes(shocks: Floats) -> Floats:
    return np.asarray(((shocks / _spreads(shocks)) ** 2).mean(axis=1))


@kernel
def _variances(sizes: Floats, alpha: float, beta: float) -> Floats:
    variances = np.ones(len(sizes))
    for t in range(1, len(sizes)):
        variances[t] = 1 - alpha - beta + alpha * sizes[t - 1] + beta * variances[t - 1]
    return variances


@kernel
def _simulated_scales(sizes: Floats, alpha: float, beta: float) -> Floats:
    variances = np.ones(sizes.shape)
    for row in range(len(sizes)):
        for t in range(1, sizes.shape[1]):
            kept = (alpha * sizes[row, t - 1] + beta) * variances[row, t - 1]
            variances[row, t] = 1 - alpha - beta + kept
    return np.sqrt(variances)
