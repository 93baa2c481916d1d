"""Judge anyone's sampler as a black box."""

import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.adapters.user import Sampler, load_sampler, sampler_name
from tsboot_ref.api import settle
from tsboot_ref.base.arguments import probability, whole_number
from tsboot_ref.base.errors import BootstrapWarning, InputError
from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.methods import Method, as_method
from tsboot_ref.validation import checks
from tsboot_ref.validation.black_box import conduct, probes
from tsboot_ref.validation.checks.distribution import distribution
from tsboot_ref.validation.checks.law import counted
from tsboot_ref.validation.effort import LOOKS, Effort, effort_named
from tsboot_ref.validation.evidence import NATIVE_SHARE, Evidence, Trial, derived_seed
from tsboot_ref.validation.findings import (
    Comparison,
    Finding,
    Measured,
    judge,
    overall,
)
from tsboot_ref.validation.judging import judge_until_settled
from tsboot_ref.validation.positions import Impossible

_MOST_SHOWN = 5
_NUMBERS_OF_THE_LONG_SERIES = 120_000
# So small a share of alpha would survive the correction for all the other series, so they can wait.
_BEYOND_DOUBT = 0.01
_SHORT = 32
_WIDEST_SCALE = 1e60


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

    def exceptions(self) -> list[Finding]:
        """The findings behind an outcome other than "agree", those nearest the cause first."""
        outcome = self.outcome
        found = sorted((f for f in self.findings if f.outcome == outcome != "agree"), key=_rank)
        firsts = {finding.quantity: finding for finding in reversed(found)}
        return sorted(found, key=lambda finding: finding is not firsts[finding.quantity])

    def __bool__(self) -> bool:
        return self.outcome == "agree"

    def claim(self) -> str:
        """The outcome as a sentence."""
        verbs = {"agree": "samples like", "differ": "does not sample like"}
        verb = verbs.get(self.outcome, "was not shown to sample like")
        return f"{self.subject} {verb} {self.method!r}."

    def __repr__(self) -> str:
        count = f"{len(self.findings)} finding{'s' * (len(self.findings) != 1)}"
        lines = [
            f"{self.outcome}: {self.claim()} ({count}, {self.effort} effort, alpha {self.alpha:g})"
        ]
        exceptions = self.exceptions()
        lines += [f"  {f.check}, {f.series}: {f.message}" for f in exceptions[:_MOST_SHOWN]]
        if len(exceptions) > _MOST_SHOWN:
            lines.append(f"  ...and {len(exceptions) - _MOST_SHOWN} more findings.")
        lines += self.notes
        if exceptions:
            lines += ["To reproduce:", *(f"  {line}" for line in exceptions[0].snippet.split("\n"))]
        return "\n".join(lines)


def _rank(finding: Finding) -> tuple[bool, float]:
    """Exact laws before comparisons, and then by how far past its margin the difference is."""
    strain = abs(finding.difference or 0) / (finding.margin or 1)
    symptom = finding.check != "law" or finding.quantity == "weight of each observation"
    return symptom, -strain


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
    alpha: float = ALPHA,
    effort: str = "standard",
) -> Verdict:
    """Does `sampler(x, reps, rng)` draw what `method` should?

    It is tried on probing series, or on `data`. More replicates are drawn while a finding is
    inconclusive, up to eight times the first look's. Correct code differs with probability at most
    `alpha`. `sampler` may also be text: `module:function`, `file.py:function` or `file.R:function`.
    """
    return SamplerRun(sampler, method, data, seed, effort).verdict(alpha)


def _usable(sample: Sample) -> Sample:
    ranges = np.ptp(sample.values.reshape(sample.n, -1), axis=0)
    for width in ranges[ranges > 0]:
        if not 1 / _WIDEST_SCALE < width < _WIDEST_SCALE:
            raise InputError(
                f"data must span between {1 / _WIDEST_SCALE:g} and {_WIDEST_SCALE:g}, since its "
                f"fourth powers are compared; it spans {width:.3g}. Rescale it."
            )
    return sample


def _trial(sample: Sample, method: Method, effort: Effort, name: str = "") -> Trial:
    return Trial(sample, settle(sample, method), effort, name or f"probe of {sample.n}")


# This and `_reference` are cached since a test suite holds many samplers to one method.
@lru_cache(maxsize=32)
def _probe_trials(method: Method, effort: Effort) -> tuple[tuple[Trial, ...], Trial | None]:
    trials = tuple(_trial(sample, method, effort) for sample in probes.probes(method))
    long = probes.long_probe(method)
    return trials, None if long is None else _trial(long, method, effort)


@lru_cache(maxsize=4)
def _reference(trial: Trial, reps: int, seed: int) -> Evidence:
    reference = Evidence(trial, "native reference", with_law=False)
    reference.draw(BACKENDS["native"], NATIVE_SHARE * reps, derived_seed(seed, trial.series))
    return reference


def _first_reps(trial: Trial) -> int:
    """A short series shows few joins a replicate, so it needs more replicates."""
    return trial.effort.reps * max(1, _SHORT // trial.sample.n)


def _comparison(trial: Trial, subject: str, reference: str = "exact") -> Comparison:
    source = "exact" if reference == "exact" else "live"
    return Comparison(trial.method.spec, subject, reference, source, trial.series)


class SamplerRun:
    """One sampler's way through the trials. What it drew serves a verdict at any `alpha`."""

    def __init__(
        self, sampler: Sampler | str, method: Method | str, data: Any, seed: int, effort: str
    ) -> None:
        self.sampler, self.method = as_sampler(sampler), as_method(method)
        self.seed, self.effort = whole_number("seed", seed, 0), effort_named(effort)
        self.name, self.data = sampler_name(self.sampler), data
        self.target = sampler if isinstance(sampler, str) else None
        self.notes: list[str] = []
        self.evidence: dict[str, tuple[Evidence, Evidence]] = {}

    def verdict(self, alpha: float) -> Verdict:
        alpha = probability("alpha", alpha)
        with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
            try:
                findings = self._judged(alpha)
            except Impossible as error:
                who = _comparison(self.current, self.name)
                findings = [who.finding("law", "differ", "what the method can produce", str(error))]
        snippet = self._snippet(alpha)
        findings = [replace(finding, snippet=snippet) for finding in findings]
        settings = self.seed, alpha, self.effort.name
        evidence = list(self.evidence.values())
        return Verdict(self.name, self.method, findings, self.notes, *settings, evidence)

    def _snippet(self, alpha: float) -> str:
        words = [repr(self.target) if self.target else "sampler"]
        words += [repr(self.method.spec) if self.method.words() is not None else "method"]
        words += ["data=data"] * (self.data is not None)
        words += [f"seed={self.seed}, {alpha=}, effort={self.effort.name!r}"]
        return f"import tsboot_ref as tb\nprint(tb.check({', '.join(words)}))"

    @cached_property
    def _experiments(self) -> list["_OnSeries"]:
        """Raises `Impossible`."""
        if self.data is None:
            # A caller's own model or covariance is neither kept alive nor assumed to stay the same.
            prepare = _probe_trials.__wrapped__ if self.method.words() is None else _probe_trials
            trials, long = prepare(self.method, self.effort)
        else:
            given = _trial(_usable(as_sample(self.data)), self.method, self.effort, "the data")
            trials, long = (given,), None
        self.current = trials[0]
        self._examine(trials[0])
        ordinary = [_OnSeries(self, trial) for trial in (*trials, *self._stand_ins(trials[0]))]
        return ordinary + ([_OnSeries(self, long, is_long=True)] if long else [])

    def _examine(self, trial: Trial) -> None:
        self.sampler, self.notes = conduct.in_its_own_terms(self.sampler, trial.sample, self.seed)
        self.notes += conduct.examine(self.sampler, trial, self.seed)
        if trial.copies and trial.sample.values.ndim == 1:
            self.notes += conduct.require_whole_rows(self.sampler, trial.sample, self.seed)

    def _stand_ins(self, given: Trial) -> list[Trial]:
        """Where ties or rounding hide which observation was drawn, a copy that shows it."""
        if given.position_law is None or conduct.shows_positions(self.sampler, given, self.seed):
            return []
        copies = {"with ties broken": probes.jittered(given.sample)}
        if given.copies:
            copies["as ranks"] = probes.ranked(given.sample)
        for words, sample in copies.items():
            self.current = Trial(sample, given.method, given.effort, f"{given.series}, {words}")
            if conduct.shows_positions(self.sampler, self.current, self.seed):
                return [self.current]
        self.notes.append(
            "Rounding hides which residuals were drawn, so only the resamples' moments were judged."
        )
        return []

    def _judged(self, alpha: float) -> list[Finding]:
        for experiment in (each for each in self._experiments if not each.is_long):
            findings = judge(experiment.measured(0), alpha, LOOKS)
            if any(f.p_value is not None and f.p_value < alpha * _BEYOND_DOUBT for f in findings):
                return findings
        return judge_until_settled(self._experiments, alpha, stop_at_difference=True)


class _OnSeries:
    """The sampler on one series. A long series has too few replicates to do more than object."""

    def __init__(self, run: SamplerRun, trial: Trial, is_long: bool = False) -> None:
        self.run, self.trial, self.is_long = run, trial, is_long
        self.subject = Evidence(trial, run.name)
        self._looks: dict[int, list[Measured]] = {}

    def measured(self, look: int) -> list[Measured]:
        if look not in self._looks:
            self._looks[look] = self._measure(look)
        return self._looks[look]

    def _measure(self, look: int) -> list[Measured]:
        run, trial, subject = self.run, self.trial, self.subject
        run.current = trial
        reps = _first_reps(trial) << look
        if self.is_long:
            reps = _NUMBERS_OF_THE_LONG_SERIES // trial.sample.n
        draw = partial(conduct.call, run.sampler, trial.sample)
        subject.fill(draw, reps, derived_seed(run.seed, trial.series, "subject"))
        if subject.impossible:
            raise Impossible(subject.impossible)
        reference = _reference(trial, reps, run.seed)
        if self.is_long:
            exact, relative = list(counted(subject)), list(distribution(subject, reference))
        else:
            run.evidence[trial.series] = subject, reference
            exact, relative = checks.measure(subject, None), checks.measure(subject, reference)
            relative.append(conduct.repeated_replicates(subject, reference))
        return [
            (_comparison(trial, run.name, against), replace(found, only_objects=self.is_long))
            for against, measurements in (("exact", exact), ("native", relative))
            for found in measurements
        ]
