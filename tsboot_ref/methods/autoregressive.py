"""The autoregressive and sieve bootstraps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from tsboot_ref.base.arguments import choice, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.ar_fit import best_order, fit_ar
from tsboot_ref.methods.ar_probes import ar_probes
from tsboot_ref.methods.arima import Arima as Arima  # stored pickles look for it here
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
    number_or_word,
)
from tsboot_ref.methods.plan import Plan
from tsboot_ref.methods.probing import Probe
from tsboot_ref.methods.recursion import (
    Recursion,
    RecursionPlan,
    burn_in_for,
    require_stationary,
)
from tsboot_ref.methods.var import VarPlan
from tsboot_ref.methods.var_fit import best_var_order, fit_var

_FITS, _STARTS = ("ols", "yule-walker"), ("burn-in", "observed")


@dataclass(frozen=True, eq=False, repr=False)
class Autoregressive(Method):
    """A fitted AR recursion on centred residuals. With a chosen order it is the sieve bootstrap.

    On several columns it is a vector autoregression (Runkle 1987), whose rows of residuals are
    drawn whole.

    Parameters
    ----------
    order : int, "aic" or "bic"
        The number of lags, or the criterion that chooses it.
    innovations : Method or "normal"
        How the centred residuals are drawn: `IID`, a block method (post-blackening), a wild method,
        or normal draws with their variance.
    fit : {"ols", "yule-walker"}
        Least squares with an intercept, or Yule-Walker about the mean.
    start : {"burn-in", "observed"}
        Run until the start is forgotten, or begin with the first observed values. Wild and seasonal
        innovations belong to their own times, so with them the start is always "observed".

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.bootstrap(tb.datasets.load("nile"), "mean", tb.Autoregressive("bic"), seed=1).method
    Autoregressive(order=1)
    """

    order: int | str = "aic"
    innovations: Innovations = INDEPENDENT
    fit: str = "ols"
    start: str = "burn-in"

    name = "autoregressive"

    def __post_init__(self) -> None:
        if isinstance(self.order, str):
            choice("an order that is not a number", self.order, ["aic", "bic"])
        else:
            self._set(order=whole_number("order", self.order, 0))
        require_innovations(self.innovations)
        choice("fit", self.fit, _FITS)
        choice("start", self.start, _STARTS)
        if tied_to_time(self.innovations):
            self._set(start="observed")

    def _order_for(self, sample: Sample) -> int:
        if not isinstance(self.order, str):
            return self.order
        if sample.width > 1:
            return best_var_order(sample.values, self.fit, self.order)
        return best_order(sample.values.reshape(-1), self.fit, self.order)

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        order = self._order_for(sample)

        def residuals() -> Floats:
            if sample.width > 1:
                return fit_var(sample.values, order, self.fit).residuals
            return fit_ar(sample.values.reshape(-1), order, self.fit).residuals

        innovations = settled_innovations(self.innovations, residuals, rule)
        return replace(self, order=order, innovations=innovations)

    def plan(self, sample: Sample) -> Plan:
        order = self._order_for(sample)
        if sample.width > 1:
            model = fit_var(sample.values, order, self.fit)
            head = sample.values[:order] if self.start == "observed" else None
            return VarPlan(model, scheme_of(self.innovations, model.residuals), head)
        x = sample.values.reshape(-1)
        fitted = fit_ar(x, order, self.fit)
        ar = fitted.coefficients
        require_stationary(ar)
        recursion = Recursion(fitted.centre + fitted.intercept / (1 - float(ar.sum())), ar)
        if self.start == "observed":
            recursion = replace(recursion, head=x[:order])
        else:
            recursion = replace(recursion, burn_in=burn_in_for(ar, recursion.ma))
        scheme = scheme_of(self.innovations, fitted.residuals)
        return RecursionPlan(recursion, fitted.residuals, scheme, sample.values.shape[1:])

    def probes(self) -> list[Probe]:
        return probes_with(self.innovations, *ar_probes(self.order, self.fit, self.start))

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        rest = [word for word in words[1:] if word not in _FITS + _STARTS]
        return cls(
            number_or_word(words[0]) if words else "aic",
            innovations_from(rest, parse),
            _FITS[_FITS[1] in words],
            _STARTS[_STARTS[1] in words],
        )

    def words(self) -> list[object]:
        options = [word for word in (self.fit, self.start) if word in (_FITS[1], _STARTS[1])]
        return [self.order, *options, *words_of(self.innovations)]
