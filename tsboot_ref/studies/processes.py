"""Simulated processes whose true values are known."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError


@dataclass(frozen=True)
class Arma:
    """x[t] − mean = Σ ar[j] (x[t−j] − mean) + e[t] + Σ ma[j] e[t−j]; e has standard deviation sd."""

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    mean: float = 0.0
    sd: float = 1.0

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        """`count` series of `n` observations, each started in the stationary law."""
        from scipy.linalg import solve_discrete_lyapunov
        from scipy.signal import lfilter

        order = max(len(self.ar), len(self.ma), 1)
        ar, ma = (np.pad(np.array(c, float), (0, order - len(c))) for c in (self.ar, self.ma))
        step = np.eye(order, k=1)
        step[:, 0] = ar
        if np.abs(np.linalg.eigvals(step)).max() >= 1:
            raise InputError(f"ar must give a stationary process; got {self.ar}.")
        sizes, axes = np.linalg.eigh(solve_discrete_lyapunov(step, np.outer(ar + ma, ar + ma)))
        state = rng.standard_normal((count, order)) @ (axes * np.sqrt(sizes.clip(0))).T
        shocks = rng.standard_normal((count, n))
        return self.mean + self.sd * lfilter(np.r_[1, ma], np.r_[1, -ar], shocks, zi=state)[0]
