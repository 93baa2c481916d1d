"""What one enormous value in a user's series puts beyond the reach of a check."""

import numpy as np

from tsboot_ref.data.sample import Sample
from tsboot_ref.validation.summary import ROUNDING


def _spread_without_the_largest(sample: Sample) -> tuple[float, int]:
    """The least share of a column's standard deviation that is left, and that value's position."""
    found = []
    for column in sample.values.reshape(sample.n, -1).T:
        at = int(np.abs(column - np.median(column)).argmax())
        found.append((np.delete(column, at).std() / column.std() if np.ptp(column) else 1.0, at))
    return min(found)


def why_too_noisy(sample: Sample) -> str:
    """Why simulation may never settle on this series; empty for an ordinary one."""
    share, at = _spread_without_the_largest(sample)
    reason = (
        f"the value at position {at} holds {1 - share**2:.0%} of the series' variance, so this "
        "quantity rests on the few resamples that draw it at certain steps."
    )
    return reason if share**2 < 0.5 else ""


def why_ill_conditioned(sample: Sample) -> str:
    """Why two correct fits to this series may differ; empty for an ordinary one."""
    share, at = _spread_without_the_largest(sample)
    reason = (
        f"beside the value at position {at}, all the others lie within rounding error of each "
        "other, so a fitted model depends on how each program rounds."
    )
    return reason if share < 10 * ROUNDING else ""
