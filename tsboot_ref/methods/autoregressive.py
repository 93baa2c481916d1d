"""Bootstraps that fit an AR or ARIMA model and run it on resampled innovations."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tsboot_ref.base.arguments import choice, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe, warn
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.ar_fit import aic_order, fit_ar
from tsboot_ref.methods.fixed_blocks import IID
from tsboot_ref.methods.independent import Normal, Sampled
from tsboot_ref.methods.index_method import IndexMethod
from tsboot_ref.methods.method import LengthRule, Method, number_or_word, require_words
from tsboot_ref.methods.plan import Plan, Scheme
from tsboot_ref.methods.recursion import (
    Recursion,
    RecursionPlan,
    burn_in_for,
    require_stationary,
)

Innovations = IndexMethod | str
_IID = IID()
_FITS, _STARTS = ("ols", "yule-walker"), ("burn-in", "observed")


def _checked(innovations: Any) -> Innovations:
    if isinstance(innovations, IndexMethod) or str(innovations) == "normal":
        return innovations
    raise InputError(
        f'innovations must be IID(), a block method or "normal"; got {innovations!r:.60}.'
    )


def _scheme(innovations: Innovations, residuals: Floats) -> Scheme:
    if isinstance(innovations, str):
        return Normal()
    innovations.check_fits(len(residuals))
    return Sampled() if innovations == _IID else innovations


def _settled(
    innovations: Innovations, residuals: Callable[[], Floats], rule: LengthRule
) -> Innovations:
    if isinstance(innovations, str) or getattr(innovations, "block_length", None) != "auto":
        return innovations
    return innovations.settled(Sample(residuals()), rule)


def _innovations_from(words: list[str], parse: Callable[[str], Method]) -> Any:
    return _IID if not words else "normal" if words == ["normal"] else parse(":".join(words))


def _words_of(innovations: Innovations) -> list[object]:
    if isinstance(innovations, str):
        return [innovations]
    return [] if innovations == _IID else [innovations.spec]


@dataclass(frozen=True, eq=False, repr=False)
class Autoregressive(Method):
    """A fitted AR recursion on centred residuals. With `order="aic"` it is the sieve bootstrap.

    `innovations` is `IID()`, a block method (post-blackening) or "normal". `fit` is "ols" or
    "yule-walker". `start` is "burn-in", or "observed" to begin with the first observed values.
    """

    order: int | str = "aic"
    innovations: Innovations = _IID
    fit: str = "ols"
    start: str = "burn-in"

    name = "autoregressive"

    def __post_init__(self) -> None:
        if isinstance(self.order, str):
            choice("an order that is not a number", self.order, ["aic"])
        else:
            self._set(order=whole_number("order", self.order, 0))
        _checked(self.innovations)
        choice("fit", self.fit, _FITS)
        choice("start", self.start, _STARTS)

    def _order_for(self, x: Floats) -> int:
        return aic_order(x, self.fit) if isinstance(self.order, str) else self.order

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        x = sample.one_series("Autoregressive")
        order = self._order_for(x)
        innovations = _settled(self.innovations, lambda: fit_ar(x, order, self.fit).residuals, rule)
        return replace(self, order=order, innovations=innovations)

    def plan(self, sample: Sample) -> Plan:
        x = sample.one_series("Autoregressive")
        order = self._order_for(x)
        fitted = fit_ar(x, order, self.fit)
        ar = fitted.coefficients
        require_stationary(ar)
        recursion = Recursion(fitted.centre + fitted.intercept / (1 - float(ar.sum())), ar)
        if self.start == "observed":
            recursion = replace(recursion, head=x[:order])
        else:
            recursion = replace(recursion, burn_in=burn_in_for(ar, recursion.ma))
        r_fit = {"model": "ar", "x": x, "order": order, "fit": self.fit, "start": self.start}
        scheme = _scheme(self.innovations, fitted.residuals)
        return RecursionPlan(recursion, fitted.residuals, scheme, r_fit, sample.values.shape[1:])

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        rest = [word for word in words[1:] if word not in _FITS + _STARTS]
        return cls(
            number_or_word(words[0]) if words else "aic",
            _innovations_from(rest, parse),
            _FITS[_FITS[1] in words],
            _STARTS[_STARTS[1] in words],
        )

    def words(self) -> list[object]:
        options = [word for word in (self.fit, self.start) if word in (_FITS[1], _STARTS[1])]
        return [self.order, *options, *_words_of(self.innovations)]


@dataclass(frozen=True, eq=False, repr=False)
class Arima(Method):
    """A recursion of `order` (p, d, q), fitted by statsmodels, on centred residuals.

    It has a mean when d is 0. Otherwise it has no drift, and keeps the first d observations.
    """

    order: tuple[int, int, int]
    innovations: Innovations = _IID

    name = "arima"

    def __post_init__(self) -> None:
        if isinstance(self.order, str) or np.shape(self.order) != (3,):
            raise InputError(f"order must be three numbers (p, d, q); got {self.order!r}.")
        self._set(order=tuple(whole_number("each order", part, 0) for part in self.order))
        _checked(self.innovations)

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        innovations = _settled(self.innovations, lambda: self._fitted(sample)[1], rule)
        return replace(self, innovations=innovations)

    def plan(self, sample: Sample) -> Plan:
        model, residuals = self._fitted(sample)
        r_fit = {"model": "arima", "x": residuals, "mean": model.mean}
        r_fit |= {"ar": model.ar, "ma": model.ma, "head": model.head}
        scheme = _scheme(self.innovations, residuals)
        return RecursionPlan(model, residuals, scheme, r_fit, sample.values.shape[1:])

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
        centre, scale = 0.0 if d else w.mean(), w.std()
        fitted = _fit_arma((w - centre) / scale, p, q, with_mean=d == 0)
        ar, ma = np.array(fitted.arparams, float), np.array(fitted.maparams, float)
        mean = 0.0 if d else centre + scale * fitted.params[0]
        return Recursion(mean, ar, ma, x[:d], d, burn_in_for(ar, ma)), scale * fitted.resid

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        words = ":".join(words).replace(",", ":").split(":")
        require_words(words, 3, 6, "arima:P,D,Q, such as arima:1,1,1")
        p, d, q = map(number_or_word, words[:3])
        return cls((p, d, q), _innovations_from(words[3:], parse))

    def words(self) -> list[object]:
        return [",".join(map(str, self.order)), *_words_of(self.innovations)]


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
