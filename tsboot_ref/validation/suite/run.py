"""The main job: every method on every implementation."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.r.recorded import recorded_r
from tsboot_ref.base.arguments import choice, probability, whole_number
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.base.provenance import versions
from tsboot_ref.base.threads import core_count, run_batches
from tsboot_ref.base.verdicts import ALPHA, CHECKS, OUTCOMES
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.block_length import auto_lengths
from tsboot_ref.methods import parse_method
from tsboot_ref.validation.checks.coverage import PERSISTENT, Simulation
from tsboot_ref.validation.effort import effort_named
from tsboot_ref.validation.findings import Finding, overall
from tsboot_ref.validation.judging import judge_until_settled
from tsboot_ref.validation.suite.block_length import automatic_length, other_rules
from tsboot_ref.validation.suite.calibrated import calibrated
from tsboot_ref.validation.suite.comparisons import (
    CoverageComparison,
    PeerComparison,
    SeriesComparison,
    Task,
    crashed,
)
from tsboot_ref.validation.suite.families import FAMILIES, Family, bundled_series
from tsboot_ref.validation.suite.fit import fit
from tsboot_ref.validation.suite.identity import identity
from tsboot_ref.validation.suite.interval import interval
from tsboot_ref.validation.suite.references import Case, Peers
from tsboot_ref.validation.suite.simulation import simulation_like
from tsboot_ref.validation.suite.statistic import statistic
from tsboot_ref.validation.suite.streams import native_stream, r_stream

Progress = Callable[[int, int, str], None]
Checks = tuple[tuple[str, Callable[[Case, Peers], Iterable[Finding]]], ...]

#: R's time grows with the series, and a longer one shows no more about an implementation.
LONGEST_SERIES, _SHORTEST_SERIES = 500, 10
_MOST_THREADS = 8
#: The checks that need no simulation, by name. `fit` comes first, since it may excuse a peer.
CASE_CHECKS: Checks = (
    ("fit", fit),
    ("fit", automatic_length),
    ("identity", identity),
    ("statistic", statistic),
    ("interval", interval),
)
#: These concern no one method. A run on the bundled series lists them under its first.
SHARED_CHECKS: Checks = (("fit", other_rules), ("identity", r_stream), ("identity", native_stream))
#: These concern the series and no one method. Every run lists them under its first.
SERIES_CHECKS: Checks = (("interval", calibrated),)


@dataclass(frozen=True, repr=False)
class Validation:
    """The findings of a run, exceptions first, and the evidence behind them."""

    findings: list[Finding]
    families: list[Family]
    on_series: list[SeriesComparison]
    on_coverage: list[CoverageComparison]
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
    alpha: float = ALPHA,
    require_r: bool = False,
    progress: Progress | None = None,
) -> Validation:
    """Compare the native kernels, R, arch and the exact laws, on `x` or on the bundled series.

    Parameters
    ----------
    x : array, Series or DataFrame, optional
        Your own series. Of a longer one, the last 500 observations are used.
    methods : list of str, optional
        The names of the methods to validate, such as ``["stationary"]``; by default all.
    effort : {"quick", "standard", "thorough"}
        Each step halves the margins and takes four times the replicates.
    seed : int
        The seed of every random stream.
    alpha : float
        The greatest chance that correct code is found to differ anywhere in the run.
    require_r : bool
        Raise `BackendError` if R is missing or fails. Otherwise R's recorded results stand in.
    progress : function, optional
        Called as ``progress(done, total, label)`` while the work goes on.

    Returns
    -------
    Validation
        Its ``outcome`` is the worst among its ``findings``, and ``counts`` tallies them.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.validate(methods=["iid"], effort="quick").outcome
    'agree'
    """
    seed, alpha = whole_number("seed", seed, 0), probability("alpha", alpha)
    families, sample = _families(methods), None if x is None else as_sample(x)
    peers, found_versions, notes = _survey(seed, effort, require_r, sample is None)
    cases = list(cases_of(families, sample, notes))
    simulation = _simulation(cases[0][0], peers, notes)
    findings: list[Finding] = []
    on_series: dict[Case, SeriesComparison] = {}
    on_coverage: dict[str, CoverageComparison] = {}

    def begin(case: Case, family: Family | None) -> None:
        try:
            case.fitted  # noqa: B018 (a method may refuse the series)
        except Exception as error:
            findings.extend(_refusals(case, peers, error))
            return
        findings.extend(case_findings(case, peers))
        if family and (why := case.fitted.plan.why_moments_mislead()):
            findings.extend(_not_simulated(case, peers, case.peers(), why))
        elif family:
            on_series[case] = SeriesComparison(family, case, peers)

    def begin_coverage(family: Family) -> None:
        try:
            on_coverage[family.label] = CoverageComparison(family, simulation, peers)
        except Exception as error:
            case = Case(family.label, simulation.label, cases[0][0].sample, family.method(2))
            findings.append(crashed(peers.comparison(case, "exact"), "coverage", error))

    def gather(due: Mapping[PeerComparison, set[str]], look: int) -> None:
        tasks = [
            (c.family.label, task) for c, names in due.items() for task in c.tasks(look, names)
        ]
        _perform(tasks, peers, f"round {look + 1}", progress)

    # Warnings concern how a method suits a series, which is no part of the verdict.
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1):
        first = [(case.family, partial(begin, case, family)) for case, family in cases]
        first += [(f.label, partial(begin_coverage, f)) for f in families if f.with_coverage]
        shared = shared_findings(cases[0][0], peers)
        first.append(("what no method changes", partial(findings.extend, shared)))
        _perform(first, peers, "fits and intervals", progress)
        by_series = [on_series[case] for case, _ in cases if case in on_series]
        by_family = [on_coverage[f.label] for f in families if f.label in on_coverage]
        comparisons: list[PeerComparison] = [*by_series, *by_family]
        findings += judge_until_settled(comparisons, alpha, gather)
        findings += [finding for each in comparisons for finding in each.findings()]
    if peers.required and peers.refusals and overall(findings) != "differ":
        raise peers.refusals[0]
    expected = peers.missing.keys()
    failures = {
        why
        for each in comparisons
        for name, why in each.skipped.items()
        if name not in expected | each.case.excused.keys()
    }
    notes += [
        f"A peer failed, and its checks there were skipped: {why}" for why in sorted(failures)
    ]
    row = {family.label: at for at, family in enumerate(families)}
    findings.sort(
        key=lambda f: (
            (OUTCOMES.index(f.outcome), row[f.family], CHECKS.index(f.check)),
            (f.reference, f.series, f.method),
        )
    )
    return Validation(
        findings,
        families,
        by_series,
        by_family,
        sample,
        notes,
        found_versions,
        seed,
        alpha,
        effort,
    )


def _simulation(first: Case, peers: Peers, notes: list[str]) -> Simulation:
    """Series like a user's own, unless R's recordings have to stand in for it."""
    if first.bundled or peers.recorded:
        return PERSISTENT
    with warnings.catch_warnings(action="ignore"):
        like = simulation_like(first.sample, first.series)
    if like is None:
        notes.append(
            f"Most values barely differ, so coverage was compared on a {PERSISTENT.label}."
        )
    return like or PERSISTENT


def shared_findings(first: Case, peers: Peers) -> Iterator[Finding]:
    yield from case_findings(first, peers, SERIES_CHECKS)
    if first.bundled:
        own_data = replace(first, series="the check's own data")
        yield from case_findings(own_data, peers, SHARED_CHECKS)


def case_findings(case: Case, peers: Peers, checks: Checks = CASE_CHECKS) -> Iterator[Finding]:
    for name, check in checks:
        try:
            yield from check(case, peers)
        except BackendError as error:
            if peers.required and error not in peers.refusals:
                raise
            yield peers.comparison(case, "r").finding(name, "skipped", name, str(error))
        except Exception as error:
            yield crashed(peers.comparison(case, "exact"), name, error)


def _refusals(case: Case, peers: Peers, error: Exception) -> Iterator[Finding]:
    """What a report says of a method that cannot be fitted to the series."""
    if case.bundled or not isinstance(error, InputError):
        yield crashed(peers.comparison(case, "exact"), "fit", error)
        return
    why = f"the method does not apply to this series: {error}"
    yield peers.comparison(case, "r").finding("identity", "skipped", "identity", why)
    yield from _not_simulated(case, peers, ["r"], why)


def _not_simulated(case: Case, peers: Peers, references: list[str], why: str) -> Iterator[Finding]:
    for reference in (*references, "exact"):
        who = peers.comparison(case, reference)
        names = ("law", "moments", "acf") if reference == "exact" else SeriesComparison.checks
        yield from (who.finding(check, "skipped", check, why) for check in names)


def _families(methods: Sequence[str] | None) -> list[Family]:
    names = {family.label: family.method(2).name for family in FAMILIES}
    listed = [methods] if isinstance(methods, str) else methods or names.values()
    wanted = {choice("method", name, dict.fromkeys(names.values())) for name in listed}
    return [family for family in FAMILIES if names[family.label] in wanted]


def _survey(
    seed: int, effort: str, require_r: bool, bundled: bool
) -> tuple[Peers, dict[str, str], list[str]]:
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
    return Peers(seed, level, missing, recorded, required), found, notes


def cases_of(
    families: Sequence[Family], sample: Sample | None, notes: list[str]
) -> Iterator[tuple[Case, Family | None]]:
    """Each case, with its family if its resamples are to be simulated too."""
    if sample is None:
        for family in families:
            listed = [(family.method(size), name, family) for name, size in family.bundled.items()]
            variants = [(parse_method(text), name, None) for text, name in family.variants]
            for at, (method, name, simulated) in enumerate([*listed, *variants]):
                series = bundled_series(name)
                yield Case(family.label, name, series, method, leads_family=at == 0), simulated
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
        yield Case(family.label, name, sample, family.method(block_length), False), family


def _perform(
    tasks: Sequence[tuple[str, Task]], peers: Peers, stage: str, progress: Progress | None
) -> None:
    done: list[int] = []

    def work(at: int, _: int) -> None:
        label, task = tasks[at]
        try:
            task()
        except BaseException:
            peers.cancelled.set()
            raise
        done.append(at)
        if progress:
            progress(len(done), len(tasks), f"{stage}: {label}")

    # Slow and quick tasks are interleaved, so that the estimate of the time left holds.
    tasks = [tasks[at] for at in np.random.default_rng(0).permutation(len(tasks))]
    try:
        # A thread mostly waits for its own R process, so one more than the cores keeps all busy.
        run_batches(work, len(tasks), 1, min(core_count() + 1, _MOST_THREADS))
    except KeyboardInterrupt:
        peers.cancelled.set()
        raise
