"""The `identity` check: with a peer's seed, the same resamples, replicates and intervals."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.protocol import PEER_INTERVALS, PEER_LEVEL, Analysis, CopiedPeer
from tsboot_ref.adapters.r.table import job_for
from tsboot_ref.api import bootstrap, resample
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError
from tsboot_ref.inference import intervals
from tsboot_ref.methods import IndexMethod, Surrogate
from tsboot_ref.methods.method import Fitted
from tsboot_ref.validation.effort import OPTIMISER_VALUES
from tsboot_ref.validation.evidence import derived_seed
from tsboot_ref.validation.findings import Comparison, Finding
from tsboot_ref.validation.suite.references import Case, Peers
from tsboot_ref.validation.summary import ROUNDING

REPS = 199
_ARITHMETIC = 1e-9
_TIES = (
    "values tie, so a Fourier coefficient of a permutation can be 0, and rounding alone then gives "
    "it a phase. Two correct programs need not give the same digits."
)


def identity(case: Case, peers: Peers) -> Iterator[Finding]:
    sample, method, _ = case.fitted
    for name in case.peers():
        if not isinstance(peer := PEERS[name], CopiedPeer):
            continue
        who = peers.comparison(case, name, peer.runs_own_code(method, sample))
        why, theirs = case.excused.get(name), None
        try:
            theirs = None if why else _analysis(case, peer, peers)
        except BackendError as error:
            if name in peers.required:
                raise
            why = str(error)
        if theirs:
            for found in _same_seed(case.fitted, peer, theirs, who):
                excused = found.outcome == "differ" and _rounding_may_decide(case)
                yield replace(found, outcome="skipped", message=_TIES) if excused else found
        else:
            yield who.finding("identity", "skipped", "identity", why or peers.missing[name])


def _rounding_may_decide(case: Case) -> bool:
    method, table = case.method, case.sample.values.reshape(case.sample.n, -1)
    has_ties = not np.diff(np.sort(table, axis=0), axis=0).all()
    return (
        not case.bundled and has_ties and isinstance(method, Surrogate) and method.kind == "iaaft"
    )


def _analysis(case: Case, peer: CopiedPeer, peers: Peers) -> Analysis | None:
    seed = derived_seed(peers.seed, case.method.spec, case.series)
    if peer.name != "r":
        return None if peer.name in peers.missing else peer.analyse(case.fitted, REPS, seed)
    job = job_for(case.fitted.method, case.sample) | {"task": "analysis"}
    found: Any = peers.ask_r(job, lambda _: vars(peer.analyse(case.fitted, REPS, seed)))
    return found and Analysis(**found | {"seed": int(found["seed"])})


def _same_seed(
    fitted: Fitted, peer: CopiedPeer, theirs: Analysis, who: Comparison
) -> Iterator[Finding]:
    """It stops at the first difference, since the later ones would only repeat it."""
    sample, method, plan = fitted
    request: Any = {"reps": REPS, "seed": peer.copied_seed(theirs.seed), "workers": 1}
    resamples = resample(sample, method, **request)
    replicates = bootstrap(sample, "mean", method, **request).replicates.reshape(REPS, -1)[:, 0]
    table = intervals.Distributions(np.array([theirs.estimate]), replicates[None])
    limits = np.vstack(
        [intervals.limits(table, PEER_LEVEL, k, peer.convention) for k in PEER_INTERVALS]
    )

    # Copies must be equal. A model is fitted anew by the peer, which rounds in its own way.
    copies = isinstance(method, IndexMethod)
    share = _ARITHMETIC if copies else OPTIMISER_VALUES if plan.by_optimiser else ROUNDING
    spread = max(sample.values.std(axis=0).max(), resamples.std(axis=(0, 1)).max())
    tolerance = float(share * spread + 1e-12 * np.abs(sample.values).max())
    compared = [
        ("resamples", resamples[: len(theirs.resamples)], theirs.resamples),
        ("replicates of the mean", replicates, theirs.replicates),
        ("intervals (normal, basic, percentile)", limits[: len(theirs.limits)], theirs.limits),
    ]
    for quantity, own, other in compared:
        if other.size:
            exactly = copies and quantity == "resamples"
            finding = _compare(who, quantity, own, other, 0.0 if exactly else tolerance)
            yield finding
            if finding.outcome == "differ":
                return


def _compare(who: Comparison, quantity: str, own: Floats, other: Floats, margin: float) -> Finding:
    gaps = np.nan_to_num(np.abs(own - other), nan=np.inf).reshape(len(own), -1).max(axis=1)
    worst = float(gaps.max())
    if not worst <= margin:
        outcome, first = "differ", int(np.argmax(gaps > margin))
        message = (
            f"with the same seed, {quantity} differ by up to {worst:.3g}, first at number {first}."
        )
    else:
        outcome, closeness = "agree", f"equal to within {worst:.1g}" if worst else "identical"
        message = f"with the same seed, {len(own)} {quantity} are {closeness}."
    return who.finding("identity", outcome, quantity, message, difference=worst, margin=margin)
