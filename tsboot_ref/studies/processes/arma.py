"""ARMA processes, alone or as the errors of a straight line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.studies.processes.innovations import SYMMETRIC, checked_df, shocks
from tsboot_ref.studies.processes.process import Process, StationaryProcess, burn_in, real

_HIGHEST_ORDER = 500
_UNIT_ROOT = 1 - 1e-7  # eigenvalues of a repeated root are found no more exactly than this


@dataclass(frozen=True)
class Arma(StationaryProcess):
    """A stationary autoregressive moving-average process.

    With innovations e, x[t] − mean = Σ ar[j] (x[t−j] − mean) + e[t] + Σ ma[j] e[t−j].

    Parameters
    ----------
    ar, ma : list of float
        The autoregressive and moving-average coefficients, with the signs that R gives them.
    mean : float
        The mean of the series.
    sd : float
        The standard deviation of the innovations.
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
    >>> from tsboot_ref.studies import Arma
    >>> Arma(ar=[0.6]).true_value("std")
    1.25
    """

    ar: Sequence[float] = ()
    ma: Sequence[float] = ()
    mean: float = 0.0
    sd: float = 1.0
    innovations: str = "normal"
    df: float | None = None

    kind = "arma"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            ar=_coefficients("ar", self.ar),
            ma=_coefficients("ma", self.ma),
            mean=real("mean", self.mean),
            sd=real("sd", self.sd, above=0),
            df=checked_df(self.innovations, self.df),
        )
        if self._decay >= _UNIT_ROOT:
            raise InputError(
                f"ar must give a stationary process, or there is no true value; got "
                f"{list(self.ar)}. Use smaller coefficients."
            )
        self._burn_in()

    # The state s holds what the past adds to the coming values:
    # x[t] = s[0] + e[t], and then s becomes step @ s + gain * e[t].
    @cached_property
    def _step(self) -> Floats:
        step = np.eye(max(len(self.ar), len(self.ma), 1), k=1)
        step[: len(self.ar), 0] = self.ar
        return step

    @cached_property
    def _gain(self) -> Floats:
        gain = self._step[:, 0].copy()
        gain[: len(self.ma)] += self.ma
        return gain

    @cached_property
    def _decay(self) -> float:
        return float(np.abs(np.linalg.eigvals(self._step)).max())

    @cached_property
    def _state_covariance(self) -> Floats:
        from scipy.linalg import solve_discrete_lyapunov

        return np.asarray(solve_discrete_lyapunov(self._step, np.outer(self._gain, self._gain)))

    @cached_property
    def _state_factor(self) -> Floats:
        """The symmetric root, which is unique and exists even for a singular covariance."""
        sizes, axes = np.linalg.eigh(self._state_covariance)
        return np.asarray((axes * np.sqrt(sizes.clip(0))) @ axes.T)

    def _burn_in(self) -> int:
        """A normal state is exactly stationary; other shocks need time to give it their shape."""
        return 0 if self.df is None else len(self._step) + burn_in(self._decay, "ar")

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        states = rng.standard_normal((count, len(self._step))) @ self._state_factor
        values = shocks(self.innovations, self.df, (count, self._burn_in() + n), rng)
        _filter(values, states, self._step[:, 0].copy(), self._gain)
        return self.mean + self.sd * values[:, -n:]

    def expectation(self) -> float:
        return self.mean

    def autocovariances(self, lags: int) -> Floats:
        gamma = [1 + self._state_covariance[0, 0]]
        with_state = self._step @ self._state_covariance[:, 0] + self._gain
        for _ in range(lags):
            gamma.append(with_state[0])
            with_state = self._step @ with_state
        return self.sd**2 * np.array(gamma)

    def quantile(self, level: float) -> float | None:
        if self.innovations == "normal":
            return float(self.mean + np.sqrt(self.autocovariances(0)[0]) * ndtri(level))
        return self.mean if level == 0.5 and self.innovations in SYMMETRIC else None


@dataclass(frozen=True)
class LinearTrend(Process):
    """A straight line plus ARMA errors u: x[t] = intercept + slope × t + u[t], for t from 1 to n.

    Parameters
    ----------
    intercept, slope : float
        The line's value at t = 0, and its rise in each step.
    ar, ma : list of float
        The autoregressive and moving-average coefficients, with the signs that R gives them.
    sd : float
        The standard deviation of the innovations.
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
    >>> from tsboot_ref.studies import LinearTrend
    >>> LinearTrend(slope=0.02, ar=[0.5]).true_value("slope")
    0.02
    """

    intercept: float = 0.0
    slope: float = 0.0
    ar: Sequence[float] = ()
    ma: Sequence[float] = ()
    sd: float = 1.0
    innovations: str = "normal"
    df: float | None = None

    kind = "trend"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(intercept=real("intercept", self.intercept), slope=real("slope", self.slope))
        self._set(ar=self.errors.ar, ma=self.errors.ma, sd=self.errors.sd, df=self.errors.df)

    @cached_property
    def errors(self) -> Arma:
        return Arma(self.ar, self.ma, 0.0, self.sd, self.innovations, self.df)

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        line = self.intercept + self.slope * np.arange(1.0, n + 1)
        return line + self.errors.simulate(n, count, rng)

    def true_value(self, quantity: str) -> float | None:
        if quantity.startswith("ar"):
            return self.errors.true_value(quantity)
        return {"intercept": self.intercept, "slope": self.slope}.get(quantity)


def _coefficients(name: str, given: Any) -> tuple[float, ...]:
    values = given if isinstance(given, list | tuple | np.ndarray) else [given]
    if len(values) > _HIGHEST_ORDER:
        raise InputError(f"{name} may have at most {_HIGHEST_ORDER} terms; got {len(values)}.")
    return tuple(real(f"each term of {name}", value) for value in values)


@kernel
def _filter(values: Floats, states: Floats, ar: Floats, gain: Floats) -> None:
    """Turn each row of shocks into its series, in place."""
    last = len(ar) - 1
    for row in range(len(values)):
        state = states[row]
        for t in range(values.shape[1]):
            past, shock = state[0], values[row, t]
            values[row, t] = past + shock
            for j in range(last):
                state[j] = state[j + 1] + ar[j] * past + gain[j] * shock
            state[last] = ar[last] * past + gain[last] * shock
