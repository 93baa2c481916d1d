"""arch's GARCH: its own fit to the raw series, and its own simulation from that fit."""

from typing import Any

import numpy as np

from tsboot_ref.adapters.library import Draw, Library
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import GarchFiltered, Method

_FEWEST = 100  # a shorter series' likelihood often has several peaks, and arch climbs only one


def _applies(method: Method, sample: Sample) -> bool:
    return isinstance(method, GarchFiltered) and sample.width == 1 and sample.n >= _FEWEST


def _fitted(method: Any, x: Floats) -> tuple[Any, Floats]:
    """The fit to the standardised series, and its residuals with mean 0 and variance 1."""
    from arch import arch_model

    model = arch_model((x - x.mean()) / x.std(), p=method.p, q=method.q, rescale=False)
    found = model.fit(disp="off", show_warning=False, tol=1e-10)
    residuals = np.asarray(found.std_resid)
    return found, (residuals - residuals.mean()) / residuals.std()


def fit_by_arch(method: Method, sample: Sample) -> dict[str, Any]:
    """Its estimates by name; none for a method that it cannot fit."""
    if not _applies(method, sample):
        return {}
    x = sample.values.reshape(-1)
    found, residuals = _fitted(method, x)
    return {
        "mean": x.mean() + x.std() * found.params["mu"],
        "constant's share of the variance": found.params["omega"],
        "ARCH coefficients": found.params.filter(like="alpha").to_numpy(),
        "GARCH coefficients": found.params.filter(like="beta").to_numpy(),
        "standardised residuals": residuals,
    }


def _draw(method: Method, sample: Sample) -> Draw | None:
    def draw(_: Any, reps: int, seed: int) -> Floats:
        x, rng = sample.values.reshape(-1), np.random.default_rng(seed)
        found, residuals = _fitted(method, x)
        mean, *parameters = found.params
        paths = [
            found.model.volatility.simulate(
                parameters, len(x), lambda size: rng.choice(residuals, size), 0, 1.0
            )[0]
            for _ in range(reps)
        ]
        return np.asarray(x.mean() + x.std() * (mean + np.array(paths)))

    return draw if _applies(method, sample) else None


ARCH_GARCH = Library("arch.univariate", _draw)
