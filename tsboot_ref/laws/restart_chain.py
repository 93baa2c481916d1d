"""Exact expectations along the Markov chain of `Stationary(wrap=False)`."""

import numpy as np
from scipy.signal import convolve

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import summing_kernel


class RestartChain:
    """A position moves on by one, or restarts: with probability p, and always from the last.

    Position i at time t was reached from a restart a ≤ min(i, t) steps before, so its probability
    is Σ (1 − p)^a restarts[t − a] / n.
    """

    def __init__(self, n: int, length: int, p: float) -> None:
        self.n, self.length, self.p = n, length, p
        self.survival = (1 - p) ** np.arange(min(n, length))
        self.restarts = _restarts(self.survival, n, length, p)

    def expectations(self, values: Floats) -> Floats:
        """E values[position at t], for each t."""
        tails = np.cumsum(values[::-1])[::-1][: len(self.survival)]
        return np.asarray(convolve(self.restarts, self.survival * tails)[: self.length] / self.n)

    def ahead(self, values: Floats, steps: int) -> Floats:
        """E values[position after `steps`], from each position."""
        for _ in range(steps):
            values = _one_ahead(values, self.p)
        return values

    def weights(self) -> Floats:
        """How often a resample is expected to hold each observation."""
        by_age = self.survival * np.cumsum(self.restarts)[::-1][: len(self.survival)]
        return np.cumsum(np.pad(by_age, (0, self.n - len(by_age)))) / self.n

    def products_with_total(self, values: Floats) -> Floats:
        """E[y[t] Σ y], for each t."""
        return _products_with_total(values, self.restarts, self.survival, self.p)


@summing_kernel
def _restarts(survival: Floats, n: int, length: int, p: float) -> Floats:
    restarts = np.ones(length)
    for t in range(1, length):
        at_end = 0.0
        for age in range(min(t, len(survival))):
            at_end += survival[age] * restarts[t - 1 - age]
        restarts[t] = p + (1 - p) * at_end / n
    return restarts


@summing_kernel
def _one_ahead(values: Floats, p: float) -> Floats:
    fresh = values.mean()
    out = np.full(len(values), fresh)
    for i in range(len(values) - 1):
        out[i] = p * fresh + (1 - p) * values[i + 1]
    return out


@summing_kernel
def _occupancy(restarts: Floats, survival: Floats, t: int, out: Floats) -> None:
    running = 0.0
    ages = min(t + 1, len(survival))
    for i in range(ages):
        running += survival[i] * restarts[t - i]
        out[i] = running / len(out)
    out[ages:] = running / len(out)


@summing_kernel
def _products_with_total(x: Floats, restarts: Floats, survival: Floats, p: float) -> Floats:
    n, length = len(x), len(restarts)
    out, chance = np.zeros(length), np.empty(n)
    so_far = np.zeros(n)  # E[the sum up to t, on paths that are at i]
    for t in range(length):
        _occupancy(restarts, survival, t, chance)
        restarted = (p * so_far.sum() + (1 - p) * so_far[-1]) / n
        for i in range(n - 1, -1, -1):
            moved_on = (1 - p) * so_far[i - 1] if i else 0.0
            so_far[i] = restarted + moved_on + chance[i] * x[i]
            out[t] += so_far[i] * x[i]
    to_come: Floats = np.zeros(n)  # E[the sum after t, from i]
    for t in range(length - 1, -1, -1):
        _occupancy(restarts, survival, t, chance)
        for i in range(n):
            out[t] += chance[i] * x[i] * to_come[i]
            to_come[i] += x[i]
        to_come = _one_ahead(to_come, p)
    return out
