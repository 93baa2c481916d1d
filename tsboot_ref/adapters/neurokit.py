"""NeuroKit2's IAAFT surrogates."""

from typing import Any

import numpy as np

from tsboot_ref.adapters.library import Draw, Library
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import Method, Surrogate


def _draw(method: Method, sample: Sample) -> Draw | None:
    if not (isinstance(method, Surrogate) and method.kind == "iaaft" and sample.width == 1):
        return None
    x = sample.values.reshape(-1)
    # It divides by each Fourier coefficient, and one can be 0 if the mean is or if values tie.
    if len(np.unique(x)) < len(x) or abs(x.mean()) < 1e-9 * x.std():
        return None

    def draw(neurokit: Any, reps: int, seed: int) -> list[Any]:
        until = {"max_iter": method.iterations, "atol": 0, "rtol": 0}
        rng = np.random.default_rng(seed)
        return [neurokit.signal_surrogate(x, "IAAFT", rng, **until) for _ in range(reps)]

    return draw


NEUROKIT = Library("neurokit2", _draw)
