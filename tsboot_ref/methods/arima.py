"""The ARIMA bootstrap."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from tsboot_ref.base.arguments import flag, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe, warn
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.ar_fit import fit_ar
from tsboot_ref.methods.innovations import (
    INDEPENDENT,
    Innovations,
    innovations_from,
    probes_with,
    require_innovations,
    scheme_of,
    settled_innovations,
    tied_to_time,
    words_of,
)
from tsboot_ref.methods.method import (
    LengthRule,
    Method,
    later_option,
    number_or_word,
    require_words,
)
from tsboot_ref.methods.plan import Fit, Plan, Scheme
from tsboot_ref.methods.probing import AR, PERSISTENT, SCALE, Probe, noise
from tsboot_ref.methods.recursion import (
    Recursion,
    RecursionPlan,
    burn_in_for,
    largest_root,
)

_DRIFT_ALPHA = 0.005


@dataclass(frozen=True, eq=False, repr=False)
class Arima(Method):
    """An ARIMA recursion, fitted by statsmodels, on centred residuals.

    It has a mean when d is 0. Otherwise it keeps the first d observations.

    Parameters
    ----------
    order : tuple of int
        (p, d, q): the AR order, the number of differences, and the MA order.
    innovations : Method or "normal"
        How the centred residuals are drawn: `IID`, a block method (post-blackening), a wild method,
        or normal draws with their variance.
    drift : bool
        Keep the mean of the differences, so that resamples follow a series that drifts.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.resample(tb.datasets.load("nile"), tb.Arima((0, 1, 1)), reps=2, seed=1)[:, 0].tolist()
    [1120.0, 1120.0]
    """

    order: tuple[int, int, int]
    innovations: Innovations = INDEPENDENT
    drift: bool = later_option(False)

    name = "arima"

    def __post_init__(self) -> None:
        if isinstance(self.order, str) or np.shape(self.order) != (3,):
            raise InputError(f"order must be three numbers (p, d, q); got {self.order!r}.")
        self._set(order=tuple(whole_number("each order", part, 0) for part in self.order))
        self._set(drift=flag("drift", self.drift))
        require_innovations(self.innovations)

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        innovations = settled_innovations(self.innovations, lambda: self._fitted(sample)[1], rule)
        return replace(self, innovations=innovations)

    @property
    def keeps_time(self) -> bool:
        return self.order[1] > 0

    def plan(self, sample: Sample) -> Plan:
        model, residuals = self._fitted(sample)
        w = np.diff(sample.values.reshape(-1), model.differences)
        if model.differences and not self.drift and _mean_is_clear(w):
            warn(
                f"the series drifts: its differences average {w.mean():.3g}. {self!r} leaves that "
                "out, so resamples do not follow the series. Use drift=True (as text, add :drift)."
            )
        return _ArimaPlan(w, model, residuals, scheme_of(self.innovations, residuals), sample)

    def probes(self) -> list[Probe]:
        p, d, q = self.order

        def deviations(ar: tuple[float, ...], n: int, candidate: int) -> Floats:
            x = noise(n, candidate, ar, 0.5 * (q > 0))
            x += SCALE * (self.drift and d > 0)
            for _ in range(d):
                x = np.cumsum(x)
            return x

        def is_persistent(x: Floats) -> bool:
            # A quick fit first, to spare most of the slow ones.
            if not 0.94 < fit_ar(np.diff(x, d), 1, "ols").coefficients[0] < 0.98:
                return False
            with warnings.catch_warnings(action="ignore"), suppress(InputError):
                return 0.94 < largest_root(self._fitted(Sample(x))[0].ar) < PERSISTENT[1]
            return False

        shortest = 8 * (p + d + q)
        probes = [Probe(partial(deviations, AR if p > 1 else (0.6,)[:p]), shortest=shortest)]
        if p == 1:  # with more lags, optimisers part ways on so flat a likelihood
            slow = partial(deviations, (0.96,))
            probes.append(Probe(slow, is_persistent, max(shortest, 96), name="persistent probe"))
        return probes_with(self.innovations, *probes)

    def stationary_part(self, sample: Sample) -> tuple[str, Floats]:
        if d := self.order[1]:
            return "the differences", np.diff(sample.values, d, axis=0)
        return super().stationary_part(sample)

    def _fitted(self, sample: Sample) -> tuple[Recursion, Floats]:
        x, (p, d, q) = sample.one_series("Arima"), self.order
        if len(x) < p + d + q + 3:
            raise InputError(f"{self!r} needs at least {p + d + q + 3} observations; got {len(x)}.")
        w = np.diff(x, d)
        if np.ptp(w) == 0:
            raise InputError(f"the series is constant after {d} differences. Use a smaller d.")
        # The optimiser's tolerances assume numbers near 1.
        centre, scale = 0.0 if d and not self.drift else w.mean(), w.std()
        fitted = _fit_arma((w - centre) / scale, p, q, with_mean=d == 0)
        ar, ma = np.array(fitted.arparams, float), np.array(fitted.maparams, float)
        mean = centre if d else centre + scale * fitted.params[0]
        burn_in = burn_in_for(ar, ma)
        if tied_to_time(self.innovations):  # the first errors have the spread of a settled start
            burn_in = 0
        return Recursion(mean, ar, ma, x[:d], d, burn_in), scale * fitted.resid

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        words = ":".join(words).replace(",", ":").split(":")
        drift, words = "drift" in words, [word for word in words if word != "drift"]
        require_words(words, 3, 6, "arima:P,D,Q or arima:P,D,Q:drift, such as arima:1,1,1")
        p, d, q = map(number_or_word, words[:3])
        return cls((p, d, q), innovations_from(words[3:], parse), drift=drift)

    def words(self) -> list[object]:
        return [
            ",".join(map(str, self.order)),
            *["drift"] * self.drift,
            *words_of(self.innovations),
        ]


class _ArimaPlan(RecursionPlan):
    by_optimiser = True

    def __init__(
        self, w: Floats, model: Recursion, residuals: Floats, scheme: Scheme, sample: Sample
    ) -> None:
        super().__init__(model, residuals, scheme, sample.values.shape[1:])
        self.differenced = w

    def log_likelihood(self, fit: Fit) -> float:
        from statsmodels.tsa.innovations.arma_innovations import arma_innovations

        scaled = (self.differenced - fit["mean"]) / self.differenced.std()
        if largest_root(fit["AR coefficients"]) >= 1:
            return -np.inf
        errors, variances = arma_innovations(scaled, fit["AR coefficients"], fit["MA coefficients"])
        variance = np.mean(errors**2 / variances)
        return float(-np.log(variance * variances).sum() / 2)


def _mean_is_clear(w: Floats) -> bool:
    """A t test on the slowest cosine transforms (Lazarus, Lewis, Stock and Watson 2018).

    Unlike the fitted model's standard error, it is not misled by a season that the model omits.
    """
    from scipy.fft import dct
    from scipy.special import stdtrit

    count = max(int(0.4 * len(w) ** (2 / 3)), 1)
    total, *slowest = dct(w / w.std(), norm="ortho")[: count + 1]
    return bool(total**2 > stdtrit(count, _DRIFT_ALPHA / 2) ** 2 * np.mean(np.square(slowest)))


def _fit_arma(w: Floats, p: int, q: int, with_mean: bool) -> Any:
    from statsmodels.tsa.arima.model import ARIMA

    try:
        with warnings.catch_warnings(action="ignore"):  # they concern starting values
            model = ARIMA(w, order=(p, 0, q), trend="c" if with_mean else "n")
            fitted = model.fit(method_kwargs={"maxiter": 500}, cov_type="none")
    except (ValueError, IndexError, np.linalg.LinAlgError) as error:
        raise InputError(f"the ARIMA fit failed ({describe(error)}). Try a lower order.") from error
    if not fitted.mle_retvals.get("converged", True):
        warn("the ARIMA fit did not converge, so resamples may mislead. Try a lower order.")
    return fitted
