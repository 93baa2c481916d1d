"""How tsbootstrap does the methods that neither boot nor arch has."""

from collections.abc import Callable
from typing import Any

from tsboot_ref.adapters.library import Draw, Library
from tsboot_ref.adapters.protocol import row_of
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import IID, Autoregressive, Method, Tapered, Wild

#: Makes tsbootstrap's description of a method, given its module.
Spec = Callable[[Any], Any]

_BURN_IN = 500  # it has no rule of its own; this forgets a root of up to 0.99


def _tapered(method: Tapered, sample: Sample) -> Spec | None:
    if method.window not in ("bartlett", "blackman", "hamming", "hann"):
        return None
    return lambda t: t.TaperedBlock(block_length=method.size, window=method.window)


def _autoregressive(method: Autoregressive, sample: Sample) -> Spec | None:
    draws, is_table = method.innovations, sample.width > 1
    has_draws = isinstance(draws, Wild) or (is_table and draws == IID())
    if not (has_draws and method.fit == "ols" and method.order != 0):
        return None

    def spec(t: Any) -> Any:
        burn_in = _BURN_IN * (method.start == "burn-in")
        model = (t.VAR if is_table else t.AR)(order=method.order, burn_in=burn_in)
        if not isinstance(draws, Wild):
            return t.ResidualBootstrap(model=model)
        weights = draws.weights.replace("normal", "gaussian")
        if draws.size == 1:
            return t.ResidualBootstrap(model=model, innovation=t.Wild(distribution=weights))
        in_blocks = t.BlockWild(distribution=weights, block_length=draws.size)
        return t.ResidualBootstrap(model=model, innovation=in_blocks)

    return spec


_ROWS: dict[type[Method], Callable[[Any, Sample], Spec | None]] = {
    Tapered: _tapered,
    Autoregressive: _autoregressive,
}


def _draw(method: Method, sample: Sample) -> Draw | None:
    row = row_of(_ROWS, method)
    spec = row(method, sample) if row else None
    if spec is None:
        return None
    return lambda t, reps, seed: t.bootstrap(
        sample.values, method=spec(t), n_bootstraps=reps, random_state=seed
    ).values()


TSBOOTSTRAP = Library("tsbootstrap", _draw)
