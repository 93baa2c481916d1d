"""A series that is uncorrelated, and yet dependent."""

import math
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.studies.processes.innovations import SYMMETRIC, checked_df, shocks
from tsboot_ref.studies.processes.process import StationaryProcess, burn_in, real


@dataclass(frozen=True)
class Garch(StationaryProcess):
    """A GARCH(1, 1) process, whose calm and wild spells come in runs (Bollerslev 1986).

    x[t] = mean + u[t], where u[t] has the variance h[t] = omega + alpha u[t−1]² + beta h[t−1]
    given the past.

    Parameters
    ----------
    omega : float
        The constant in the variance. It must be positive.
    alpha, beta : float
        The weights of the last squared shock and of the last variance. They sum to less than 1.
    mean : float
        The mean of the series.
    innovations : {"normal", "t", "skewed"}
        The distribution of the innovations. "skewed" is a centred chi-square.
    df : float, optional
        The degrees of freedom of "t" or "skewed" innovations.
    name : str, optional
        Its label in tables and reports.
    truths : dict, optional
        True values by statistic, for those that the process cannot work out.

    Examples
    --------
    >>> from tsboot_ref.studies import Garch
    >>> Garch(omega=0.5, alpha=0.25, beta=0.5).true_value("var")
    2.0
    """

    omega: float = 0.1
    alpha: float = 0.1
    beta: float = 0.8
    mean: float = 0.0
    innovations: str = "normal"
    df: float | None = None

    kind = "garch"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(**{name: real(name, getattr(self, name)) for name in ("alpha", "beta", "mean")})
        self._set(
            omega=real("omega", self.omega, above=0), df=checked_df(self.innovations, self.df)
        )
        if min(self.alpha, self.beta) < 0 or self.alpha + self.beta >= 1:
            raise InputError(
                "alpha and beta must be at least 0 and sum to less than 1, or the variance is "
                f"not finite; got {self.alpha} and {self.beta}."
            )
        self._burn_in()

    def _burn_in(self) -> int:
        return burn_in(self.alpha + self.beta, "alpha + beta")

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        values = shocks(self.innovations, self.df, (count, self._burn_in() + n), rng)
        _scale(values, self.omega, self.alpha, self.beta)
        return self.mean + values[:, -n:]

    def expectation(self) -> float:
        return self.mean

    def autocovariances(self, lags: int) -> Floats:
        return np.append(self.omega / (1 - self.alpha - self.beta), np.zeros(lags))

    def quantile(self, level: float) -> float | None:
        return self.mean if level == 0.5 and self.innovations in SYMMETRIC else None


@kernel
def _scale(values: Floats, omega: float, alpha: float, beta: float) -> None:
    """Multiply each shock by its conditional standard deviation, in place."""
    for row in range(len(values)):
        variance = omega / (1 - alpha - beta)
        for t in range(values.shape[1]):
            values[row, t] *= math.sqrt(variance)
            variance = omega + alpha * values[row, t] ** 2 + beta * variance
