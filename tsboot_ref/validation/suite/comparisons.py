"""The two kinds of work in a validation: a method on one series, and a method's coverage.

Each hands out small tasks for a look, and then says what has been measured.
"""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from tsboot_ref.adapters import BACKENDS, PEERS
from tsboot_ref.adapters.protocol import Analysis
from tsboot_ref.adapters.r.recorded import RecordedR
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.validation import checks
from tsboot_ref.validation.checks import coverage, identity
from tsboot_ref.validation.effort import Effort
from tsboot_ref.validation.evidence import NATIVE_SHARE, Evidence, Trial, derived_seed
from tsboot_ref.validation.findings import Comparison, Finding, Measurement
from tsboot_ref.validation.suite import recordings
from tsboot_ref.validation.suite.families import Family

Task = Callable[[], None]
Measured = tuple[Comparison, Measurement]
_REPS_A_STEP = 2000


@dataclass(frozen=True)
class Setting:
    """What every contest of a run shares."""

    seed: int
    effort: Effort
    #: Why each peer that cannot be called is missing.
    missing: dict[str, str]
    #: What stands in for R, if it is missing.
    recorded: RecordedR | None = None
    #: The peers whose failure ends the run.
    required: tuple[str, ...] = ()
    cancelled: threading.Event = field(default_factory=threading.Event)


class Contest:
    """What both kinds share: who takes part, and who has had to be skipped."""

    checks: tuple[str, ...]

    def __init__(self, family: Family, trial: Trial, setting: Setting) -> None:
        self.family, self.setting = family, setting
        self.peers = [name for name, peer in PEERS.items() if peer.has(trial.plan)]
        self.skipped = {p: why for p, why in setting.missing.items() if p in self.peers}
        self.recorded: set[str] = set()
        self._ours = {name for name in self.peers if PEERS[name].runs_own_code(trial.plan)}
        self._base = Comparison(trial.method.spec, "", "", "", trial.series, family.label)

    @property
    def live(self) -> list[str]:
        absent = self.recorded | self.skipped.keys()
        return ["native", *(name for name in self.peers if name not in absent)]

    def comparison(self, subject: str, reference: str) -> Comparison:
        source = "exact" if reference == "exact" else "live"
        if {subject, reference} & self.setting.missing.keys():
            source = "recorded"
        ours = bool({subject, reference} & self._ours)
        return replace(
            self._base, subject=subject, reference=reference, source=source, own_r_code=ours
        )

    def owns(self, finding: Finding) -> bool:
        return (finding.family, finding.series) == (self._base.family, self._base.series)

    def _use_recording(self, name: str) -> None:
        self.recorded.add(name)
        del self.skipped[name]

    def _guarded(self, name: str, work: Task) -> None:
        """Do a peer's work. If the peer fails, it is skipped from then on, with the reason."""
        if name in self.skipped or self.setting.cancelled.is_set():
            return
        try:
            work()
        except BackendError as error:
            if name in self.setting.required:
                raise
            self.skipped[name] = str(error)

    def tasks(self, look: int, unsettled: set[str]) -> list[Task]:
        """Work that brings the native side and the `unsettled` peers up to this look's size."""
        raise NotImplementedError

    def measured(self) -> Iterator[Measured]:
        raise NotImplementedError

    def findings(self) -> Iterator[Finding]:
        """Those that need no statistics."""
        for name, why in self.skipped.items():
            for check in self.checks:
                yield self.comparison("native", name).finding(check, "skipped", check, why)


class SeriesContest(Contest):
    checks = ("identity", "moments", "acf", "distribution")

    def __init__(self, family: Family, trial: Trial, setting: Setting) -> None:
        super().__init__(family, trial, setting)
        self.trial = trial
        self.evidence = {name: Evidence(trial, name) for name in self.live}
        self.analyses: dict[str, Analysis] = {}
        store = setting.recorded
        if store and (entry := store.find(recordings.trial_key(trial), trial.sample.values)):
            self._use_recording(store.name)
            summary = recordings.summary_of(entry)
            self.evidence[store.name] = Evidence.recorded(trial, store.name, summary)
            self.analyses[store.name] = recordings.analysis_of(entry)

    def tasks(self, look: int, unsettled: set[str]) -> list[Task]:
        reps = self.setting.effort.reps << look
        names = [name for name in self.live if name == "native" or name in unsettled]
        return [partial(self._guarded, name, partial(self.draw, name, reps)) for name in names]

    def draw(self, name: str, reps: int) -> None:
        trial, evidence = self.trial, self.evidence[name]
        seed = derived_seed(self.setting.seed, recordings.trial_key(trial))
        if name == "native":
            reps *= NATIVE_SHARE
        elif name not in self.analyses:
            self.analyses[name] = PEERS[name].analyse(
                trial.plan, trial.sample.n, identity.REPS, seed
            )
        while not (evidence.reps >= reps or evidence.impossible or self.setting.cancelled.is_set()):
            evidence.draw(BACKENDS[name], min(reps, evidence.reps + _REPS_A_STEP), seed)

    @property
    def sound(self) -> dict[str, Evidence]:
        """The evidence that can be measured, the native first."""
        order = [name for name in BACKENDS if name in self.evidence and name not in self.skipped]
        return {name: self.evidence[name] for name in order if not self.evidence[name].impossible}

    def measured(self) -> Iterator[Measured]:
        sound = self.sound
        for name, evidence in sound.items():
            yield from ((self.comparison(name, "exact"), m) for m in checks.measure(evidence, None))
            if name != "native" and "native" in sound:
                found = checks.measure(sound["native"], evidence)
                yield from ((self.comparison("native", name), m) for m in found)

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        for name, evidence in self.evidence.items():
            who = self.comparison(name, "exact")
            if evidence.impossible:
                yield who.finding(
                    "law", "differ", "what the method can produce", evidence.impossible
                )
            elif name in self.recorded:
                why = (
                    "a recording keeps summaries, and this check needs every resample from live R."
                )
                yield who.finding("law", "skipped", "law", why)
            elif name in self.sound and self.trial.position_law and not evidence.tallies:
                why = "the residuals have ties, which hide the positions that were drawn."
                yield who.finding("law", "skipped", "positions", why)
        for name in filter(self.analyses.__contains__, self.sound):
            who = self.comparison("native", name)
            yield from identity.identity(self.trial, PEERS[name], self.analyses[name], who)


class CoverageContest(Contest):
    checks = ("coverage",)
    series = f"simulated AR(1), n = {coverage.N}"

    def __init__(self, family: Family, setting: Setting) -> None:
        method, example = family.method(coverage.BLOCK_LENGTH), coverage.simulated(0)
        super().__init__(
            family, Trial(Sample(example[0]), method, setting.effort, self.series), setting
        )
        self.coverage = coverage.Coverage(method, family.statistic)
        store = setting.recorded
        if store and (entry := store.find(recordings.coverage_key(self.coverage), example)):
            self._use_recording(store.name)
            self.coverage.chunks[store.name] = recordings.chunks_of(entry)

    def tasks(self, look: int, unsettled: set[str]) -> list[Task]:
        names = [name for name in self.live if name == "native" or name in unsettled]
        done = min(len(self.coverage.chunks.get(name, ())) for name in names)
        wanted = (self.setting.effort.series << look) // coverage.CHUNK
        return [partial(self.draw, names, chunk) for chunk in range(done, wanted)]

    def draw(self, names: list[str], chunk: int) -> None:
        plans = self.coverage.plans(chunk)
        for name in names:
            work = partial(self.coverage.draw, BACKENDS[name], chunk, plans, self.setting.seed)
            self._guarded(name, work)

    def measured(self) -> Iterator[Measured]:
        for name in self.peers:
            if name not in self.skipped:
                found = self.coverage.measure(name, self.setting.effort)
                yield from ((self.comparison("native", name), m) for m in found)


def refusals(
    family: Family, method: str, series: str, error: InputError, setting: Setting
) -> Iterator[Finding]:
    """What a report says of a method that cannot be fitted to the series."""
    why = f"the method does not apply to this series: {error}"
    for reference, source, names in (
        ("r", "recorded" if "r" in setting.missing else "live", SeriesContest.checks),
        ("exact", "exact", ("law", "moments", "acf")),
    ):
        who = Comparison(method, "native", reference, source, series, family.label)
        yield from (who.finding(check, "skipped", check, why) for check in names)
