"""Judge anyone's sampler as a black box."""

import warnings
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.adapters.user import Sampler, load_sampler, sampler_name
from tsboot_ref.api import settle
from tsboot_ref.base.arguments import probability, whole_number
from tsboot_ref.base.errors import BootstrapWarning, InputError
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.methods import Method, as_method
from tsboot_ref.validation import checks, conduct, probes
from tsboot_ref.validation.effort import LOOKS, Effort, effort_named
from tsboot_ref.validation.evidence import NATIVE_SHARE, Evidence, Trial, derived_seed
from tsboot_ref.validation.findings import Comparison, Finding, Measurement, judge, overall
from tsboot_ref.validation.positions import Impossible

_MOST_SHOWN = 5


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true only if the sampler agrees."""

    subject: str
    method: Method
    findings: list[Finding]
    notes: list[str]
    seed: int
    alpha: float
    effort: str
    #: The sampler's evidence and the native reference's, for each series.
    evidence: list[tuple[Evidence, Evidence]] = field(default_factory=list, compare=False)

    @property
    def outcome(self) -> str:
        """ "agree", "differ" or "inconclusive"."""
        return overall(self.findings)

    def __bool__(self) -> bool:
        return self.outcome == "agree"

    def __repr__(self) -> str:
        outcome = self.outcome
        claim = {"agree": "samples like", "differ": "does not sample like"}
        lines = [
            f"{outcome}: {self.subject} {claim.get(outcome, 'was not shown to sample like')} "
            f"{self.method!r} ({len(self.findings)} findings, {self.effort} effort, "
            f"alpha {self.alpha:g})."
        ]
        exceptions = [f for f in self.findings if f.outcome == outcome != "agree"]
        lines += [f"  {f.check}, {f.series}: {f.message}" for f in exceptions[:_MOST_SHOWN]]
        if len(exceptions) > _MOST_SHOWN:
            lines.append(f"  ...and {len(exceptions) - _MOST_SHOWN} more in .findings.")
        lines += self.notes
        if exceptions:
            lines += ["To reproduce:", *(f"  {line}" for line in exceptions[0].snippet.split("\n"))]
        return "\n".join(lines)


def as_sampler(sampler: Sampler | str) -> Sampler:
    if isinstance(sampler, str):
        return load_sampler(sampler)
    if not callable(sampler):
        raise InputError(f"sampler must be a function (x, reps, rng); got {sampler!r:.60}.")
    return sampler


def check(
    sampler: Sampler | str,
    method: Method | str,
    *,
    data: Any = None,
    seed: int = 0,
    alpha: float = 0.001,
    effort: str = "standard",
) -> Verdict:
    """Does `sampler(x, reps, rng)` draw what `method` should?

    It is tried on probing series, or on `data`. More replicates are drawn while a finding is
    inconclusive, up to eight times the first look's. Correct code differs with probability at most
    `alpha`. `sampler` may also be text: `module:function`, `file.py:function` or `file.R:function`.
    """
    function, chosen = as_sampler(sampler), as_method(method)
    seed, alpha = whole_number("seed", seed, 0), probability("alpha", alpha)
    with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
        trials = _trials(chosen, data, effort_named(effort))
        name = sampler_name(function)
        pairs = [(Evidence(t, name), Evidence(t, "native reference", False)) for t in trials]
        findings, notes = _judged(function, pairs, seed, alpha)
    settings = [repr(sampler) if isinstance(sampler, str) else "sampler"]
    settings += [repr(chosen.spec) if chosen.words() is not None else "method"]
    settings += ["data=data"] * (data is not None) + [f"seed={seed}, {alpha=}, {effort=}"]
    snippet = f"import tsboot_ref as tb\nprint(tb.check({', '.join(settings)}))"
    findings = [replace(finding, snippet=snippet) for finding in findings]
    return Verdict(name, chosen, findings, notes, seed, alpha, effort, pairs)


def _trials(method: Method, data: Any, effort: Effort) -> list[Trial]:
    def trial(sample: Sample, name: str) -> Trial:
        return Trial(sample, settle(sample, method), effort, name)

    if data is None:
        return [trial(sample, f"probe of {sample.n}") for sample in probes.probes(method)]
    given = trial(as_sample(data), "the data")
    if given.position_law is None or given.locator.key is not None:
        return [given]
    # Ties hide which observation was drawn, so the law is checked on a copy without them.
    sample, scales = given.sample, given.features.scales
    jitter = probes.noise(sample.values.size).reshape(sample.n, -1) * scales / 100
    untied = sample.with_values(sample.values + jitter.reshape(sample.values.shape))
    return [given, Trial(untied, given.method, effort, "the data, with ties broken")]


def _comparison(subject: Evidence, reference: str) -> Comparison:
    trial, source = subject.trial, "exact" if reference == "exact" else "live"
    return Comparison(trial.method.spec, subject.name, reference, source, trial.series)


def _judged(
    sampler: Sampler, pairs: list[tuple[Evidence, Evidence]], seed: int, alpha: float
) -> tuple[list[Finding], list[str]]:
    first = pairs[0][0]
    notes: list[str] = []
    try:
        notes += conduct.examine(sampler, first.trial, seed)
        if first.trial.copies and first.trial.sample.values.ndim == 1:
            notes += conduct.require_whole_rows(sampler, first.trial.sample.n, seed)
    except Impossible as error:
        return [_at_once(first, str(error))], notes

    measured: dict[str, list[tuple[Comparison, Measurement]]] = {}
    unsettled = pairs
    for look in range(LOOKS):
        for subject, reference in unsettled:
            trial = subject.trial
            reps, own_seed = trial.effort.reps << look, derived_seed(seed, trial.series)
            subject.fill(partial(conduct.call, sampler, trial.sample), reps, own_seed)
            if subject.impossible:
                return [_at_once(subject, subject.impossible)], notes
            reference.draw(BACKENDS["native"], NATIVE_SHARE * reps, own_seed)
            relative = [*checks.measure(subject, reference)]
            relative.append(conduct.repeated_replicates(subject, reference))
            measured[trial.series] = [
                *((_comparison(subject, "exact"), m) for m in checks.measure(subject, None)),
                *((_comparison(subject, "native"), m) for m in relative),
            ]
        findings = judge([pair for found in measured.values() for pair in found], alpha, LOOKS)
        if overall(findings) != "inconclusive":
            break
        open_series = {f.series for f in findings if f.outcome == "inconclusive"}
        unsettled = [pair for pair in pairs if pair[0].trial.series in open_series]
    return findings, notes


def _at_once(subject: Evidence, message: str) -> Finding:
    return _comparison(subject, "exact").finding(
        "law", "differ", "what the method can produce", message
    )
