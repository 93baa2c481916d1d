"""The measurement that most checks share: an average against another, or an exact value."""

from collections.abc import Callable

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.summary import Estimates


def compare(
    check: str,
    quantity: str,
    subject: Estimates,
    reference: Estimates | Floats,
    pilot: Estimates,
    margin: Floats | float,
    tolerance: Floats | float,
    cell: Callable[[int], str],
    hint: str,
) -> Measurement:
    """`tolerance` is the size of rounding error, below which nothing differs."""

    # A sample that misses a long tail has both a low mean and a low spread. Never taking the
    # spread below the pilot's keeps the z test's far tail honest for skewed quantities.
    def variance(estimates: Estimates) -> Floats:
        return np.maximum(estimates.spreads, pilot.spreads) ** 2 / estimates.count

    total = variance(subject) + tolerance**2
    if isinstance(reference, Estimates):
        total, reference = total + variance(reference), reference.values
    shape = subject.values.shape
    return Measurement(
        check,
        quantity,
        subject.values.reshape(-1),
        np.reshape(reference, -1),
        np.sqrt(total).reshape(-1),
        np.broadcast_to(np.maximum(margin, 20 * tolerance), shape).reshape(-1),
        subject.count,
        cell,
        hint=hint,
    )
