"""The series that expose the mistakes of an autoregressive bootstrap."""

from collections.abc import Callable
from dataclasses import replace

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.ar_fit import best_order, fit_ar
from tsboot_ref.methods.probing import (
    AR,
    PERSISTENT,
    Probe,
    has_clear_order,
    in_two_columns,
    noise,
)
from tsboot_ref.methods.recursion import largest_root
from tsboot_ref.methods.var_fit import best_var_order

_SEASONAL = (0.3, *[0.0] * 10, 0.45)
#: Its last lag is strong enough for AIC, and often too weak for BIC.
_FAINT = (0.6, 0.0, -0.2)
_FITS = "ols", "yule-walker"


def _agreed_order(x: Floats, criterion: str) -> int | None:
    """The order that the criterion chooses, if it is the same under either fit."""
    choose = best_order if x.ndim == 1 else best_var_order
    orders = {choose(x, fit, criterion) for fit in _FITS}
    return orders.pop() if len(orders) == 1 else None


def _criteria_disagree(x: Floats) -> bool:
    aic, bic = _agreed_order(x, "aic"), _agreed_order(x, "bic")
    return aic == len(_FAINT) and bic not in (None, 0, aic)


def ar_probes(order: int | str, fit: str, start: str) -> list[Probe]:
    """For an order that is a number, or the criterion that chooses it."""
    criterion = order if isinstance(order, str) else None

    def probe(base: Probe, lags: int, suits: Callable[[Floats], bool]) -> Probe:
        ends = max(order, 1) if isinstance(order, int) else lags

        def deviations(n: int, candidate: int) -> Floats:
            x = base.deviations(n, candidate)
            if (fit, start) == ("ols", "burn-in"):
                # With both ends at the mean, least squares gives one fit with or without an
                # intercept.
                x[:ends] = x[-ends:] = x[ends:-ends].mean(axis=0)
            else:
                x[0] += 3 * x.std(axis=0)  # an odd first value shows how a recursion starts
            return x

        shortest = max(base.shortest, 0 if criterion else 8 * ends * (1 + (base.name == "table")))
        return replace(base, deviations=deviations, suits=suits, shortest=shortest)

    def has_order(lags: int) -> Callable[[Floats], bool]:
        return lambda x: criterion is None or _agreed_order(x, criterion) == lags

    def is_persistent(x: Floats) -> bool:
        ar = fit_ar(x, order if isinstance(order, int) else 1, fit).coefficients
        return PERSISTENT[0] < largest_root(ar) < PERSISTENT[1] and has_order(1)(x)

    # A criterion that depends on the units chooses too much in large ones, and too little in small.
    faint = Probe(lambda n, at: 40 * noise(n, at, _FAINT), shortest=96, name="borderline probe")
    seasonal = Probe(
        lambda n, at: noise(n, at, _SEASONAL) / 40, shortest=144, name="seasonal probe"
    )
    slow = Probe(lambda n, at: noise(n, at, (0.98,)) / 2, shortest=96, name="persistent probe")
    probes = [probe(Probe(), len(AR), lambda x: not criterion or has_clear_order(x))]
    if criterion:
        probes += [
            probe(faint, len(_FAINT), _criteria_disagree),
            probe(seasonal, len(_SEASONAL), has_order(len(_SEASONAL))),
            probe(in_two_columns(faint), len(_FAINT), _criteria_disagree),
        ]
    else:
        # Code that chooses its own order, whatever it is told, would choose 12 here.
        probes += [
            probe(seasonal, 0, has_order(0)),
            probe(in_two_columns(Probe()), 0, has_order(0)),
        ]
    if start == "burn-in" and order != 0:
        probes.append(probe(slow, 1, is_persistent))
    return probes
