"""An article on bootstrapping the misery index in R, redone on US figures."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref import api, datasets
from tsboot_ref.base.arrays import Floats
from tsboot_ref.examples.claims import Claim
from tsboot_ref.methods import Autoregressive, Stationary

_ORDER, _MEAN_BLOCK = 12, 20
# The index in other units: what scaled residuals do depends on nothing else.
_UNITS = {"percent": 1.0, "tens of percent": 0.1}


@dataclass(frozen=True, eq=False)
class Variant:
    """`resamples` are in percent, whatever unit they were made in."""

    name: str
    resamples: Floats

    @property
    def spread(self) -> float:
        """The standard deviation within a resample, on average."""
        return float(self.resamples.std(axis=1, ddof=1).mean())

    @property
    def std_error(self) -> float:
        """Of the mean."""
        return float(self.resamples.mean(axis=1).std(ddof=1))


@dataclass(frozen=True, eq=False)
class Misery:
    time: Floats
    values: Floats
    residual_sd: float
    sound: list[Variant]
    scaled: list[Variant]
    claims: list[Claim]

    @property
    def spread(self) -> float:
        return float(self.values.std(ddof=1))


def redo(reps: int, seed: int) -> Misery:
    from statsmodels.tsa.ar_model import AutoReg

    macro = datasets.load("macro")
    x = (macro["inflation"] + macro["unemployment"]).to_numpy()
    methods = {
        "AR(12), resampled residuals": Autoregressive(_ORDER, start="observed"),
        "AR(12), normal innovations": Autoregressive(_ORDER, innovations="normal"),
        "stationary, mean block 20": Stationary(_MEAN_BLOCK),
    }
    sound = [
        Variant(name, api.resample(x, method, reps=reps, seed=seed))
        for name, method in methods.items()
    ]
    fit = AutoReg(x, _ORDER).fit()
    residual_sd = float(fit.resid.std(ddof=1))
    # The recursion is linear, so scaling its residuals scales its distance from the calm path.
    calm = np.append(x[:_ORDER], fit.predict(_ORDER, len(x) - 1, dynamic=True))
    scaled = [
        Variant(
            f"AR(12), residuals scaled to variance 1, in {name}",
            calm + (sound[0].resamples - calm) / (residual_sd * unit),
        )
        for name, unit in _UNITS.items()
    ]
    claims = [_noise_claim(x, sound[0]), _block_length_claim(reps, seed)]
    time = (macro.index.year + (macro.index.month - 1) / 12).to_numpy()
    return Misery(time, x, residual_sd, sound, scaled, claims)


def _noise_claim(x: Floats, unscaled: Variant) -> Claim:
    spreads = unscaled.resamples.std(axis=1, ddof=1) / x.std(ddof=1)
    too_noisy = spreads.mean() - 1 > 3 * spreads.std(ddof=1) / np.sqrt(len(spreads))
    note = "Ours are unscaled. The excess comes with scaled residuals, as shown below."
    ours = f"{spreads.mean():.2f} times its spread"
    return Claim(
        "excess noise of AR resamples", "more spread than the series", ours, bool(too_noisy), note
    )


def _block_length_claim(reps: int, seed: int) -> Claim:
    published, n = 14, 2000  # long enough that a jump seldom lands on the next point
    positions = api.indices(n, Stationary(_MEAN_BLOCK), reps=min(reps, 1000), seed=seed)
    jumps = np.diff(positions) % n != 1
    length = 1 / jumps.mean()
    note = "A jump with chance 1/20 gives blocks of 20."
    what = "mean block length at p = 1/20"
    return Claim(what, str(published), f"{length:.1f}", round(length) == published, note)
