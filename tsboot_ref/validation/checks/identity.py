"""The `identity` check: with a peer's seed, the same resamples, replicates and intervals."""

from collections.abc import Iterator

import numpy as np

from tsboot_ref.adapters import BACKENDS, Peer
from tsboot_ref.adapters.protocol import PEER_INTERVALS, PEER_LEVEL, Analysis
from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference import intervals
from tsboot_ref.validation.evidence import Trial
from tsboot_ref.validation.findings import Comparison, Finding
from tsboot_ref.validation.summary import ROUNDING

REPS = 199
_ARITHMETIC = 1e-9


def identity(trial: Trial, peer: Peer, theirs: Analysis, who: Comparison) -> Iterator[Finding]:
    """It stops at the first difference, since the later ones would only repeat it."""
    n, reps = trial.sample.n, len(theirs.replicates)
    source = BACKENDS["native"].open(trial.plan, n, reps, peer.copied_seed(theirs.seed))
    resamples = source.values(0, reps)
    replicates = resamples.reshape(reps, n, -1)[..., 0].mean(axis=1)
    table = intervals.Distributions(np.array([theirs.estimate]), replicates[None])
    limits = np.vstack([intervals.limits(table, PEER_LEVEL, k, peer.name) for k in PEER_INTERVALS])

    # Copies must be equal. A model is fitted anew by the peer, which rounds in its own way.
    values = trial.sample.values
    share = _ARITHMETIC if trial.copies else ROUNDING
    tolerance = float(share * values.std(axis=0).max() + 1e-12 * np.abs(values).max())
    compared = [
        ("resamples", resamples[: len(theirs.resamples)], theirs.resamples),
        ("replicates of the mean", replicates, theirs.replicates),
        ("intervals (normal, basic, percentile)", limits[: len(theirs.limits)], theirs.limits),
    ]
    for quantity, own, other in compared:
        if other.size:
            exactly = trial.copies and quantity == "resamples"
            finding = _compare(who, quantity, own, other, 0.0 if exactly else tolerance)
            yield finding
            if finding.outcome == "differ":
                return


def _compare(who: Comparison, quantity: str, own: Floats, other: Floats, margin: float) -> Finding:
    gaps = np.nan_to_num(np.abs(own - other), nan=np.inf).reshape(len(own), -1).max(axis=1)
    worst = float(gaps.max())
    if worst > margin:
        outcome, first = "differ", int(np.argmax(gaps > margin))
        message = (
            f"with the same seed, {quantity} differ by up to {worst:.3g}, first at number {first}."
        )
    else:
        outcome, closeness = "agree", f"equal to within {worst:.1g}" if worst else "identical"
        message = f"with the same seed, {len(own)} {quantity} are {closeness}."
    return who.finding("identity", outcome, quantity, message, difference=worst, margin=margin)
