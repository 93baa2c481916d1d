"""Independent shocks with mean 0 and variance 1."""

import math

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.studies.processes.process import real

# Each law, and its degrees of freedom by default. "skewed" is a chi-square: with 2, an exponential.
_DEFAULT_DF = {"normal": None, "t": 5.0, "skewed": 2.0}
SYMMETRIC = ("normal", "t")


def checked_df(innovations: str, df: float | None) -> float | None:
    """The degrees of freedom to use, once the law and they are known to be valid."""
    default = _DEFAULT_DF[choice("innovations", innovations, _DEFAULT_DF)]
    if df is None:
        return default
    if default is None:
        raise InputError('df needs innovations = "t" or "skewed". Set one, or leave df out.')
    return real("df", df, above=2 if innovations == "t" else 0)  # t needs a finite variance


def shocks(
    innovations: str, df: float | None, shape: tuple[int, int], rng: np.random.Generator
) -> Floats:
    if df is None:
        return rng.standard_normal(shape)
    if innovations == "t":
        return rng.standard_t(df, shape) * math.sqrt((df - 2) / df)
    return (rng.chisquare(df, shape) - df) / math.sqrt(2 * df)
