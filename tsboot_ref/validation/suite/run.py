"""The main job: every method on every implementation."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.r.recorded import recorded_r
from tsboot_ref.api import settle
from tsboot_ref.base.arguments import choice, probability, whole_number
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.base.provenance import versions
from tsboot_ref.base.threads import core_count, run_batches
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.block_length import auto_lengths
from tsboot_ref.validation.effort import LOOKS, effort_named
from tsboot_ref.validation.evidence import Trial
from tsboot_ref.validation.findings import CHECKS, OUTCOMES, Finding, judge, overall
from tsboot_ref.validation.suite.comparisons import (
    Contest,
    CoverageContest,
    Measured,
    SeriesContest,
    Setting,
    Task,
    refusals,
)
from tsboot_ref.validation.suite.families import FAMILIES, Family, bundled_series

Progress = Callable[[int, int, str], None]

#: R's time grows with the series, and a longer one shows no more about an implementation.
LONGEST_SERIES, _SHORTEST_SERIES = 500, 10
_MOST_THREADS = 8


@dataclass(frozen=True, repr=False)
class Validation:
    """The findings of a run, exceptions first, and the evidence behind them."""

    findings: list[Finding]
    families: list[Family]
    on_series: list[SeriesContest]
    on_coverage: list[CoverageContest]
    #: The user's series in full, or None for the bundled ones.
    sample: Sample | None
    notes: list[str]
    versions: dict[str, str]
    seed: int
    alpha: float
    effort: str

    @property
    def outcome(self) -> str:
        return overall(self.findings)

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(finding.outcome for finding in self.findings)
        return {outcome: counted[outcome] for outcome in reversed(OUTCOMES)}

    def __repr__(self) -> str:
        tally = ", ".join(f"{count:,} {outcome}" for outcome, count in self.counts.items())
        lines = [f"{len(self.findings):,} findings: {tally}."]
        lines += [
            f"{f.outcome}: {f.method} on {f.series}, {f.subject} against {f.reference}: {f.message}"
            for f in self.findings
            if f.outcome in ("differ", "inconclusive")
        ][:20]
        return "\n".join(lines + self.notes)


def validate(
    x: Any = None,
    *,
    methods: Sequence[str] | None = None,
    effort: str = "standard",
    seed: int = 1,
    alpha: float = 0.001,
    require_r: bool = False,
    progress: Progress | None = None,
) -> Validation:
    """Compare the native kernels, R, arch and the exact laws, on `x` or on the bundled series.

    `methods` limits the run to some names, such as "stationary". Without R its recordings serve,
    unless `require_r`. `progress(done, total, label)` is called as the work goes.
    """
    seed, alpha = whole_number("seed", seed, 0), probability("alpha", alpha)
    families, sample = _families(methods), None if x is None else as_sample(x)
    setting, found_versions, notes = _survey(seed, effort, require_r, sample is None)
    on_series: list[SeriesContest] = []
    findings: list[Finding] = []
    # Warnings concern how a method suits a series, which is no part of the verdict.
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1):
        for family, name, series, block_length in _pairings(families, sample, notes):
            method = family.method(block_length)
            try:
                trial = Trial(series, settle(series, method), setting.effort, name)
            except InputError as error:
                findings += refusals(family, method.spec, name, error, setting)
            else:
                on_series.append(SeriesContest(family, trial, setting))
        on_coverage = [CoverageContest(family, setting) for family in families]
        contests: list[Contest] = [*on_series, *on_coverage]
        findings += _judged(contests, setting, alpha, progress or (lambda *_: None))
        findings += [finding for contest in contests for finding in contest.findings()]
    failures = {
        why for c in contests for name, why in c.skipped.items() if name not in setting.missing
    }
    notes += [
        f"A peer failed, and its checks there were skipped: {why}" for why in sorted(failures)
    ]
    row = {family.label: at for at, family in enumerate(families)}
    findings.sort(
        key=lambda f: (OUTCOMES.index(f.outcome), row[f.family], CHECKS.index(f.check), f.reference)
    )
    return Validation(
        findings,
        families,
        on_series,
        on_coverage,
        sample,
        notes,
        found_versions,
        seed,
        alpha,
        effort,
    )


def _families(methods: Sequence[str] | None) -> list[Family]:
    names = {family.label: family.method(2).name for family in FAMILIES}
    listed = [methods] if isinstance(methods, str) else methods or names.values()
    wanted = {choice("method", name, dict.fromkeys(names.values())) for name in listed}
    return [family for family in FAMILIES if names[family.label] in wanted]


def _survey(
    seed: int, effort: str, require_r: bool, bundled: bool
) -> tuple[Setting, dict[str, str], list[str]]:
    """Find out which peers are there."""
    level, required = effort_named(effort), ("r",) * require_r
    found, missing, notes = versions(), {}, []
    for name, peer in PEERS.items():
        try:
            found |= peer.versions()
        except BackendError as error:
            if name in required:
                raise
            missing[name] = str(error)
    recorded = recorded_r() if "r" in missing else None
    if recorded:
        found |= {f"{name} (recorded)": version for name, version in recorded.versions.items()}
        used = (
            "Its results are recorded, not live, and its law check is skipped."
            if bundled
            else "Its checks on this series are skipped; its coverage is recorded, not live."
        )
        notes.append(f"R did not run. {used} {missing['r']}")
    notes += [f"{name} is skipped: {why}" for name, why in missing.items() if name != "r"]
    return Setting(seed, level, missing, recorded, required), found, notes


def _pairings(
    families: list[Family], sample: Sample | None, notes: list[str]
) -> Iterator[tuple[Family, str, Sample, int]]:
    if sample is None:
        for family in families:
            for name, block_length in family.bundled.items():
                yield family, name, bundled_series(name), block_length
        return
    if sample.n < _SHORTEST_SERIES:
        raise InputError(
            f"validate needs at least {_SHORTEST_SERIES} observations; got {sample.n}."
        )
    if sample.n > LONGEST_SERIES:
        notes.append(f"The methods ran on the last {LONGEST_SERIES} of {sample.n:,} observations.")
        sample = as_sample(sample.rows(np.arange(sample.n - LONGEST_SERIES, sample.n)).values)
    # At least five blocks a resample, so that there are joins to check.
    block_length = int(np.clip(auto_lengths(sample).circular, 2, sample.n // 5))
    name = "the series" if sample.name is None else str(sample.name)
    for family in families:
        yield family, name, sample, block_length


def _judged(
    contests: list[Contest], setting: Setting, alpha: float, progress: Progress
) -> list[Finding]:
    """Look, and look again with twice the evidence wherever a finding is inconclusive."""
    unsettled = {contest: set(contest.live) for contest in contests}
    measured: dict[Contest, list[Measured]] = {}
    for look in range(LOOKS):
        tasks = [
            (contest.family.label, task)
            for contest, names in unsettled.items()
            for task in contest.tasks(look, names)
        ]
        _perform(tasks, setting, f"look {look + 1}", progress)
        measured |= {contest: list(contest.measured()) for contest in unsettled}
        findings = judge([pair for pairs in measured.values() for pair in pairs], alpha, LOOKS)
        unsettled = {}
        for finding in findings:
            if finding.outcome == "inconclusive":
                contest = next(contest for contest in contests if contest.owns(finding))
                unsettled.setdefault(contest, set()).update((finding.subject, finding.reference))
        if not unsettled:
            break
    return findings


def _perform(
    tasks: list[tuple[str, Task]], setting: Setting, stage: str, progress: Progress
) -> None:
    done: list[int] = []

    def work(at: int, _: int) -> None:
        label, task = tasks[at]
        try:
            task()
        except BaseException:
            setting.cancelled.set()
            raise
        done.append(at)
        progress(len(done), len(tasks), f"{stage}: {label}")

    # Slow and quick tasks are interleaved, so that the estimate of the time left holds.
    tasks = [tasks[at] for at in np.random.default_rng(0).permutation(len(tasks))]
    try:
        # A thread mostly waits for its own R process, so one more than the cores keeps all busy.
        run_batches(work, len(tasks), 1, min(core_count() + 1, _MOST_THREADS))
    except KeyboardInterrupt:
        setting.cancelled.set()
        raise
