"""The tolerance of a port's test. It follows from what the R code does, never from the result."""

import numpy as np

from tsboot_ref.migration.recorded_call import RecordedCall
from tsboot_ref.migration.translation.expressions import Needs

_OPTIMISER = (
    "1e-4",
    "{} comes from an optimiser. R stops it when the objective settles to 8 digits,\n"
    "which fixes the estimates to about 4.",
)
_SINGLE_PRECISION = ("1e-6", "R's values are in single precision, which holds 7 digits.")
# A single-precision number fills these last bits, and a count or a simple fraction does not.
_LAST_BITS = 0xF


def tolerance_of(recording: RecordedCall, needs: Needs) -> tuple[str, str] | None:
    """The tolerance as Python text, and its reason; None if the usual one must hold."""
    if optimised := [name for name, cause in needs.inexact.items() if cause == "optimiser"]:
        return _OPTIMISER[0], _OPTIMISER[1].format(f"The result of {optimised[0]}")
    return _SINGLE_PRECISION if needs.inexact or _is_single(recording.t) else None


def _is_single(t: np.ndarray) -> bool:
    values = t[np.isfinite(t) & (np.abs(t) < 1e38)]
    single = values.astype(np.float32)
    filled = (single.view(np.uint32) & _LAST_BITS > 0) & (values != np.round(values))
    return bool((single == values).all() and filled.size and filled.mean() > 0.5)
