"""Filtered historical simulation: standardised residuals through a fitted GARCH recursion."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.garch_fit import Likelihood, fit_garch
from tsboot_ref.methods.independent import Sampled
from tsboot_ref.methods.laws import Law, Repeated, Scaled
from tsboot_ref.methods.method import Method, number_or_word, require_words
from tsboot_ref.methods.plan import Fit, ModelPlan, Plan
from tsboot_ref.methods.probing import SCALE, Probe, noise

_ROWS_A_PARAMETER = 10
#: A resample's variance is compared within an error that is estimated from its fourth powers, and
#: that estimate is steady only if the eighth moment exists: the fourth of the GARCH variance.
_POWER = 4
_CLUSTERED = np.array([0.15]), np.array([0.65])  # the probe's ARCH and GARCH coefficients


@dataclass(frozen=True, eq=False, repr=False)
class GarchFiltered(Method):
    """A fitted GARCH, driven by its own residuals (Barone-Adesi, Giannopoulos and Vosper 1999).

    It is for returns: it keeps heavy tails and clusters of volatility, but no autocorrelation. The
    mean is constant, and the fit is by Gaussian quasi-likelihood. The standardised residuals are
    centred, scaled to variance 1 and drawn independently. Resamples start at the series' variance.

    Parameters
    ----------
    p : int
        The number of lagged squares (ARCH terms), from 1 up.
    q : int
        The number of lagged variances (GARCH terms), from 0 up.

    Examples
    --------
    >>> import numpy as np, tsboot_ref as tb
    >>> changes = np.diff(tb.datasets.load("sunspots"))
    >>> tb.resample(changes, tb.GarchFiltered(), reps=5, seed=1, length=20).shape
    (5, 20)
    """

    p: int = 1
    q: int = 1

    name = "garch"

    def __post_init__(self) -> None:
        self._set(p=whole_number("p", self.p), q=whole_number("q", self.q, 0))

    def plan(self, sample: Sample) -> Plan:
        x, fewest = sample.one_series("GarchFiltered"), _ROWS_A_PARAMETER * (2 + self.p + self.q)
        if len(x) < fewest:
            raise InputError(
                f"a GARCH({self.p}, {self.q}) fit needs at least {fewest} observations, and better "
                f"several hundred; got {len(x)}. Use a longer series, or Wild."
            )
        if np.ptp(x) == 0:
            raise InputError("a GARCH fit needs values that vary, but these are constant.")
        return _GarchPlan(x, self.p, self.q, sample.values.shape[1:])

    def probes(self) -> list[Probe]:
        return [Probe(clustered_noise, _clusters_mildly, max(300, 30 * (self.p + self.q)))]

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        orders = ",".join(words).split(",") if words else ["1", "1"]
        require_words(orders, 2, 2, "garch or garch:P,Q, such as garch:2,1")
        return cls(*map(number_or_word, orders))

    def words(self) -> list[object]:
        return [] if (self.p, self.q) == (1, 1) else [f"{self.p},{self.q}"]


def clustered_noise(n: int, candidate: int = 0) -> Floats:
    """A GARCH series about 0, with skewed shocks."""
    shocks = noise(n, candidate, ())
    shocks = (shocks - shocks.mean()) / shocks.std()
    return SCALE * _recurse(shocks[None], 0.2, *_CLUSTERED, 1.0, False)[0]


def _clusters_mildly(x: Floats) -> bool:
    """Plainly, yet so little that resamples have the high moments on which a check relies."""
    with warnings.catch_warnings(action="ignore"):
        plan = _GarchPlan(x, 1, 1, ())
    is_plain = 0.12 < plan.model.arch[0] < 0.2 and 0.4 < plan.model.garch[0] < 0.7
    return is_plain and not plan.why_moments_mislead()


class _GarchPlan(ModelPlan):
    by_optimiser = True

    def __init__(self, x: Floats, p: int, q: int, trailing: tuple[int, ...]) -> None:
        self.x, self.model = x, fit_garch(x, p, q)
        residuals = self.model.residuals
        super().__init__((residuals - residuals.mean()) / residuals.std(), Sampled())
        self.trailing, self.variance = trailing, float(x.var())

    def _run(self, given: Floats, backwards: bool = False) -> Floats:
        model, rows = self.model, np.ascontiguousarray(given)
        return _recurse(rows, model.constant, model.arch, model.garch, self.variance, backwards)

    def build(self, draws: Floats, length: int) -> Floats:
        return (self.model.mean + self._run(draws)).reshape(-1, length, *self.trailing)

    def recover(self, resamples: Floats) -> Floats:
        return self._run(resamples.reshape(resamples.shape[:2]) - self.model.mean, backwards=True)

    def law(self, length: int, column: int) -> Law:
        # The recursion is linear in the squares, so draws of 1 give the expected variances.
        spreads = self._run(np.ones((1, length)))[0]
        return Scaled(self.model.mean, spreads, Repeated(1, length), 1)

    def fit(self) -> Fit:
        model = self.model
        return {
            "mean": model.mean,
            "constant's share of the variance": model.constant / self.variance,
            "ARCH coefficients": model.arch,
            "GARCH coefficients": model.garch,
            "standardised residuals": self.pool,
        }

    def why_moments_mislead(self) -> str | None:
        """The condition is Bollerslev's (1986) for a GARCH(1, 1), with any further lags summed."""
        arch, garch = self.model.arch.sum(), self.model.garch.sum()
        if arch < 1e-6 or np.mean((arch * self.pool**2 + garch) ** _POWER) < 1:
            return None
        return (
            f"the GARCH that is fitted to this series (ARCH {arch:.2f}, GARCH {garch:.2f}) has "
            "very heavy tails. Its moments rest on resamples so rare that no simulation can judge "
            "them."
        )

    def log_likelihood(self, fit: Fit) -> float:
        likelihood = Likelihood(self.x, len(self.model.arch))
        coefficients = np.append(fit["ARCH coefficients"], fit["GARCH coefficients"])
        if coefficients.min() < 0 or coefficients.sum() > 1 + 1e-9:
            return -math.inf
        mean = (fit["mean"] - likelihood.centre) / likelihood.scale
        parameters = np.hstack([mean, fit["constant's share of the variance"], coefficients])
        return -len(self.x) * likelihood.loss(parameters)[0]


@kernel
def _recurse(
    given: Floats, constant: float, arch: Floats, garch: Floats, start: float, backwards: bool
) -> Floats:
    """Deviations from standardised draws or, `backwards`, the draws from the deviations."""
    count, steps = given.shape
    out, first = np.empty((count, steps)), max(len(arch), len(garch))
    squares, variances = np.empty(steps), np.full(steps, start)
    for row in range(count):
        for t in range(steps):
            if t >= first:
                variance = constant
                for lag in range(len(arch)):
                    variance += arch[lag] * squares[t - 1 - lag]
                for lag in range(len(garch)):
                    variance += garch[lag] * variances[t - 1 - lag]
                variances[t] = variance
            value, spread = given[row, t], math.sqrt(variances[t])
            out[row, t] = value / spread if backwards else value * spread
            squares[t] = value * value if backwards else value * value * variances[t]
    return out
