"""R's own interface in Python: R's names with dots as underscores, R's defaults, R's numbers."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from tsboot_ref.r.autoregression import acf, ar, ar_ols
from tsboot_ref.r.distributions import rbinom, rchisq, rexp, rgamma, rgeom, rnorm, rpois, rt, runif
from tsboot_ref.r.draws import RNGkind, random_seed, sample, sample_int, set_random_seed, set_seed
from tsboot_ref.r.filters import arima_sim, filter
from tsboot_ref.r.intervals import boot_ci
from tsboot_ref.r.ordinary import boot
from tsboot_ref.r.resampling import tsboot
from tsboot_ref.r.result import boot_array
from tsboot_ref.r.summaries import mean, median, quantile, sd, var
from tsboot_ref.r.tseries import tsbootstrap
from tsboot_ref.r.vectors import c

if TYPE_CHECKING:
    from tsboot_ref.migration.recording import Recording, load_recordings
    from tsboot_ref.migration.verification import Verification

# `migration` is built on this package, so its names load on first use.
_FROM_MIGRATION = {
    "Recording": "recording",
    "Verification": "verification",
    "load_recordings": "recording",
    "RCode": "encoding",
}
# Pickles of recordings name the modules that these classes once had here.
sys.modules.update({f"{__name__}.{old}": sys.modules[__name__] for old in _FROM_MIGRATION.values()})

__all__ = [
    "RNGkind",
    "Recording",
    "Verification",
    "acf",
    "ar",
    "ar_ols",
    "arima_sim",
    "boot",
    "boot_array",
    "boot_ci",
    "c",
    "filter",
    "load_recordings",
    "mean",
    "median",
    "quantile",
    "random_seed",
    "rbinom",
    "rchisq",
    "rexp",
    "rgamma",
    "rgeom",
    "rnorm",
    "rpois",
    "rt",
    "runif",
    "sample",
    "sample_int",
    "sd",
    "set_random_seed",
    "set_seed",
    "tsboot",
    "tsbootstrap",
    "var",
]


def __getattr__(name: str) -> Any:
    if name not in _FROM_MIGRATION:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"tsboot_ref.migration.{_FROM_MIGRATION[name]}"), name)
