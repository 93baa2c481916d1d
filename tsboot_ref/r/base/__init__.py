"""R's everyday functions with R's meaning, on which translated code runs.

Each has R's name and arguments, with dots as underscores: `base.seq_along`, `base.lm`. Positions
count from 1, operators recycle down columns, and an undefined result is NaN. An option that is
not offered raises NotImplementedError. "Coming from R" lists the functions.

Examples
--------
>>> from tsboot_ref.r import base
>>> x = base.c(2, 4, 9)
>>> float(base.mean(base.at(x, -1)))
6.5
"""

from typing import Any

from tsboot_ref.r.base import (  # noqa: F401 (each module adds its functions to the table)
    arima_models,
    arithmetic,
    autocorrelation,
    control,
    dates,
    distributions,
    fitted_models,
    forecasting,
    functionals,
    groups,
    hypothesis_tests,
    matrices,
    optimisers,
    packages,
    regression,
    resamplers,
    robust_regression,
    sequences,
    smoothers,
    structures,
    summaries,
    text,
    time_series,
)
from tsboot_ref.r.base.control import ERRORS, condition, untranslated
from tsboot_ref.r.base.regression import formula
from tsboot_ref.r.base.table import TABLE, call, function, named
from tsboot_ref.r.indexing import at, item, with_at, with_item
from tsboot_ref.r.values import Array, Frame, List, elements

__all__ = [
    "ERRORS",
    "Array",
    "Frame",
    "List",
    "at",
    "call",
    "condition",
    "elements",
    "formula",
    "function",
    "item",
    "named",
    "untranslated",
    "with_at",
    "with_item",
]

_FUNCTIONS = {entry.python_name: entry.function for entry in TABLE.values()}
globals().update(_FUNCTIONS)


def __getattr__(name: str) -> Any:
    raise AttributeError(f"{name!r} is not among the R functions that are offered")
