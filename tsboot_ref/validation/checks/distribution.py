"""The `distribution` check: whole distributions of replicates, by their largest gap."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.effort import OPTIMISER_VALUES
from tsboot_ref.validation.evidence import Evidence
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.summary import SAMPLED


def largest_gap(a: Floats, b: Floats, tolerance: float) -> float:
    """Kolmogorov and Smirnov's statistic for sorted samples, blind to shifts within `tolerance`."""

    def excess(first: Floats, second: Floats) -> float:
        below = np.searchsorted(second, first + tolerance, "right") / len(second)
        return float(np.max(np.arange(1, len(first) + 1) / len(first) - below))

    return max(excess(a, b), excess(b, a), 0.0)


def compare_samples(
    quantity: str,
    subject: Floats,
    reference: Floats,
    tolerances: Sequence[float] | Floats,
    margin: float,
    cell: Callable[[int], str],
) -> Measurement:
    """Rows of sorted replicates against the reference's rows.

    Ties can only narrow the largest gap, so the continuous case's tail bound holds with them too.
    """
    gaps = np.array([largest_gap(*row) for row in zip(subject, reference, tolerances, strict=True)])
    size = 1 / (1 / subject.shape[1] + 1 / reference.shape[1])
    return Measurement(
        "distribution",
        quantity,
        gaps,
        np.zeros(len(gaps)),
        np.full(len(gaps), 0.5 / np.sqrt(size)),
        np.full(len(gaps), margin),
        min(subject.shape[1], reference.shape[1]),
        cell,
        float(2 * len(gaps) * np.exp(-2 * size * gaps.max() ** 2)),
        bounded=True,
        sentence="the distribution of {cell} is up to {observed} ({interval}) from {reference}'s.",
    )


def distribution(subject: Evidence, reference: Evidence | None) -> Iterator[Measurement]:
    if reference is None:
        return
    features, own, other = subject.trial.features, subject.summary, reference.summary
    # Another optimiser's fit moves every replicate a little, which tied replicates would magnify.
    slack = OPTIMISER_VALUES * subject.trial.plan.by_optimiser
    for name in SAMPLED:
        rounding = features.tolerance(name)[:, 0] + own.resolution[name] + other.resolution[name]

        def cell(at: int, name: str = name) -> str:
            return f"the {name}{features.names[at]}"

        yield compare_samples(
            f"distribution of the {name}",
            own.samples[name],
            other.samples[name],
            rounding + slack * other.samples[name].std(axis=1),
            subject.trial.effort.probability,
            cell,
        )
