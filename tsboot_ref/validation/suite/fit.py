"""The `fit` check: what a method estimates from a series, against others' own estimates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tsboot_ref.adapters.arch.garch import ARCH_GARCH, fit_by_arch
from tsboot_ref.adapters.r.packages import fit_by_tseries
from tsboot_ref.adapters.r.table import fits_a_model, job_for
from tsboot_ref.adapters.statsmodels import fit_by_statsmodels
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import GarchFiltered
from tsboot_ref.methods.plan import Fit, Plan
from tsboot_ref.validation.effort import OPTIMISER_COEFFICIENTS, OPTIMISER_VALUES
from tsboot_ref.validation.findings import Comparison, Finding
from tsboot_ref.validation.suite.outliers import why_ill_conditioned
from tsboot_ref.validation.suite.references import Case, Peers
from tsboot_ref.validation.summary import ROUNDING

#: The power of the series' unit that a quantity has. Any other has no unit.
_POWERS = {"mean": 1, "residuals": 1, "fitted values": 1, "covariance": 2}
#: At a peak of the likelihood, no such step in a coefficient gains this much of its logarithm.
_STEP, _GAIN = 0.02, 0.01
_ANOTHER_PEAK = (
    "on this series the likelihood is flat or has several peaks. Our fit is at a peak, but "
    "{0}'s optimiser stopped elsewhere, so {0} resamples another model."
)
#: tseries fits no mean and starts its variances in another way. From this many observations, that
#: moves a coefficient by less than this, which is a small part of its standard error.
_LONG_FOR_TSERIES, _OTHER_LIKELIHOOD = 1000, 0.01


def fit(case: Case, peers: Peers) -> Iterator[Finding]:
    """Each reference gets the raw series and the method as asked, and nothing that we computed."""
    why = why_ill_conditioned(case.sample)
    try:
        for finding in _against_references(case, peers):
            if why and finding.outcome == "differ":
                case.excused[finding.reference] = why
                finding = replace(finding, outcome="skipped", message=why)
            yield finding
    except BackendError:
        if not why:
            raise
        case.excused["r"] = why
        yield peers.comparison(case, "r").finding("fit", "skipped", "fit", why)


def _against_references(case: Case, peers: Peers) -> Iterator[Finding]:
    plan = case.fitted.plan
    if estimates := fit_by_statsmodels(case.method, case.sample):
        yield from _compared(plan, estimates, case.sample, peers.comparison(case, "statsmodels"))
    if isinstance(case.method, GarchFiltered):
        yield from _garch_by_arch(case, peers)
        yield from _garch_by_tseries(case.method, case, peers)
    if "r" not in case.peers() or not fits_a_model(job := job_for(case.method, case.sample)):
        return
    who = peers.comparison(case, "r", own_r_code=job.get("model") in ("cholesky", "garch"))
    theirs = peers.ask_r(job | {"task": "fit"})
    if theirs is None:
        yield who.finding("fit", "skipped", "fit", peers.missing["r"])
    elif not case.bundled and _stopped_elsewhere(plan, theirs):
        why = case.excused["r"] = _ANOTHER_PEAK.format("R")
        yield who.finding("fit", "skipped", "fit", why)
    else:
        yield from _compared(plan, theirs, case.sample, who)


def _garch_by_arch(case: Case, peers: Peers) -> Iterator[Finding]:
    plan, who = case.fitted.plan, peers.comparison(case, "arch")
    if why := peers.why_absent("arch"):
        yield who.finding("fit", "skipped", "fit", why)
    elif theirs := fit_by_arch(case.method, case.sample):
        if not case.bundled and _stopped_elsewhere(plan, theirs):
            why = case.excused[ARCH_GARCH.name] = _ANOTHER_PEAK.format("arch")
            yield who.finding("fit", "skipped", "fit", why)
        else:
            yield from _compared(plan, theirs, case.sample, who)


def _garch_by_tseries(method: GarchFiltered, case: Case, peers: Peers) -> Iterator[Finding]:
    """Its likelihood is not quite ours, so only a long series can show that the fits agree."""
    if case.sample.n < _LONG_FOR_TSERIES:
        return
    who, ours = peers.comparison(case, "tseries"), case.fitted.plan.fit()
    if why := peers.why_absent("tseries"):
        yield who.finding("fit", "skipped", "fit", why)
        return
    for name, theirs in fit_by_tseries(method, case.sample).items():
        yield _finding(who, name, ours[name], theirs, np.ones(theirs.size), _OTHER_LIKELIHOOD)


def _stopped_elsewhere(plan: Plan, theirs: Fit) -> bool:
    own = plan.fit()
    names = [name for name in own if "coefficients" in name and plan.by_optimiser]
    if all(np.allclose(own[n], theirs[n], 0, OPTIMISER_COEFFICIENTS) for n in names):
        return False
    neighbours = (
        {**own, name: own[name] + step * direction}
        for name in names
        for direction in np.eye(len(own[name]))
        for step in (-_STEP, _STEP)
    )
    return not any(plan.log_likelihood(n) > plan.log_likelihood(own) + _GAIN for n in neighbours)


def _compared(plan: Plan, theirs: Fit, sample: Sample, who: Comparison) -> Iterator[Finding]:
    table = sample.values.reshape(sample.n, -1)
    scales = np.where(np.ptp(table, axis=0) > 0, table.std(axis=0), 1.0)
    rounding = ROUNDING + 1e-12 * float((np.abs(table).max(axis=0) / scales).max())
    for name, value in plan.fit().items():
        # A burn-in is a rounded function of AR coefficients, on which optimisers differ a little.
        if name not in theirs or (name == "burn-in" and plan.by_optimiser and theirs["order"]):
            continue
        own, other = np.ravel(value), np.ravel(theirs[name])
        margin = rounding
        if plan.by_optimiser:
            margin += OPTIMISER_COEFFICIENTS if "coefficients" in name else OPTIMISER_VALUES
        units = (np.ones(1), scales, np.outer(scales, scales))[_POWERS.get(name, 0)]
        if own.size or other.size:
            yield _finding(who, name, own, other, np.resize(units, own.size), margin)


def _finding(
    who: Comparison, name: str, own: Floats, other: Floats, units: Floats, margin: float
) -> Finding:
    peer = "R" if who.reference == "r" else who.reference
    if own.size != other.size:
        message = f"{name}: we have {own.size} values, and {peer} has {other.size}."
        return who.finding("fit", "differ", name, message)
    gaps = np.nan_to_num(np.abs(own - other) / units, nan=np.inf)
    at = int(gaps.argmax())
    worst = f"{own[at]:.8g}, and {peer} gives {other[at]:.8g}."
    message = f"{name}: ours is {worst}"
    if own.size > 1:
        message = f"{name}: of {own.size} values, the furthest from {peer}'s is {worst}"
    outcome = "agree" if gaps[at] <= margin else "differ"
    difference, margin = float(own[at] - other[at]), float(margin * units[at])
    return who.finding("fit", outcome, name, message, difference=difference, margin=margin)
