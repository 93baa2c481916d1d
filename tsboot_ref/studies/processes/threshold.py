"""A nonlinear autoregression, whose stationary law is found by quadrature."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.studies.processes.process import StationaryProcess, real

_STEEPEST = 0.99
_REACH = 9  # standard deviations of the widest law that the slopes allow
_NODES_A_PANEL = 8  # in a panel at most one `sd` wide


@dataclass(frozen=True)
class ThresholdAr(StationaryProcess):
    """An autoregression whose coefficient depends on the last value (Tong 1983).

    x[t] = φ x[t−1] + e[t], with normal innovations e.

    Parameters
    ----------
    below, above : float
        The coefficient φ when x[t−1] is at most `threshold`, and when it is greater.
    threshold : float
        The value at which the coefficient changes.
    sd : float
        The standard deviation of the innovations.
    name : str, optional
        Its label in tables and reports.
    truths : dict, optional
        True values by statistic, for those that the process cannot work out.

    Examples
    --------
    With equal coefficients it is an ordinary autoregression.

    >>> from tsboot_ref.studies import ThresholdAr
    >>> round(ThresholdAr(below=0.6, above=0.6).true_value("std"), 6)
    1.25
    """

    below: float = 0.6
    above: float = -0.4
    threshold: float = 0.0
    sd: float = 1.0

    kind = "threshold"
    basis = "quadrature of the stationary law, to about nine digits"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(**{k: real(k, getattr(self, k)) for k in ("below", "above", "threshold")})
        self._set(sd=real("sd", self.sd, above=0))
        if max(abs(self.below), abs(self.above)) > _STEEPEST:
            raise InputError(
                f"below and above must lie between −{_STEEPEST} and {_STEEPEST}; got "
                f"{self.below} and {self.above}."
            )

    def _predicted(self, x: Floats) -> Floats:
        return np.where(x <= self.threshold, self.below, self.above) * x

    @cached_property
    def _grid(self) -> tuple[Floats, Floats]:
        """Gauss-Legendre nodes and weights, in panels that do not straddle the threshold."""
        reach = math.ceil(_REACH / math.sqrt(1 - max(self.below**2, self.above**2)))
        edges = self.sd * np.arange(-reach, reach + 1.0)
        edges = np.union1d(edges, np.clip(self.threshold, edges[0], edges[-1]))
        nodes, weights = np.polynomial.legendre.leggauss(_NODES_A_PANEL)
        half = np.diff(edges)[:, None] / 2
        return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()

    def _transition(self) -> Floats:
        """The chance of moving from each node (a row) to each other."""
        nodes, weights = self._grid
        chances = weights * np.exp(
            -(((nodes - self._predicted(nodes)[:, None]) / self.sd) ** 2) / 2
        )
        return np.asarray(chances / chances.sum(axis=1, keepdims=True))

    @cached_property
    def _masses(self) -> Floats:
        """The stationary law on the nodes: unchanged by a step, and summing to 1."""
        size = len(self._grid[0])
        masses = np.linalg.solve(np.eye(size) - self._transition().T + 1, np.ones(size)).clip(0)
        return np.asarray(masses / masses.sum())

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        # One normal step from the nodes gives the continuous stationary law: no burn-in is needed.
        starts = rng.choice(self._grid[0], count, p=self._masses)
        values = self.sd * rng.standard_normal((count, n))
        _recur(values, starts, self.below, self.above, self.threshold)
        return values

    def expectation(self) -> float:
        return float(self._masses @ self._grid[0])

    def autocovariances(self, lags: int) -> Floats:
        centred, transition = self._grid[0] - self.expectation(), self._transition()
        gamma, forecast = [], centred
        for _ in range(lags + 1):
            gamma.append(self._masses @ (centred * forecast))
            forecast = transition @ forecast
        return np.array(gamma)

    def quantile(self, level: float) -> float:
        from scipy.optimize import brentq

        nodes = self._grid[0]
        centres = self._predicted(nodes)

        def excess(x: float) -> float:
            return float(self._masses @ ndtr((x - centres) / self.sd)) - level

        return float(brentq(excess, 5 * nodes[0], 5 * nodes[-1], xtol=1e-13 * self.sd))


@kernel
def _recur(values: Floats, starts: Floats, below: float, above: float, threshold: float) -> None:
    """Turn each row of shocks into its series, in place."""
    for row in range(len(values)):
        x = starts[row]
        for t in range(values.shape[1]):
            x = (below if x <= threshold else above) * x + values[row, t]
            values[row, t] = x
