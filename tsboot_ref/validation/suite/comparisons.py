"""The two kinds of simulation in a validation: a method on one series, and a method's coverage.

Each hands out small tasks for a look, and then says what has been measured.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from tsboot_ref.adapters import BACKENDS, PEERS
from tsboot_ref.base.errors import BackendError, describe
from tsboot_ref.validation import checks
from tsboot_ref.validation.checks import coverage
from tsboot_ref.validation.evidence import NATIVE_SHARE, Evidence, Trial, derived_seed
from tsboot_ref.validation.findings import Comparison, Finding, Measured
from tsboot_ref.validation.suite import recordings
from tsboot_ref.validation.suite.families import Family
from tsboot_ref.validation.suite.outliers import why_too_noisy
from tsboot_ref.validation.suite.references import Case, Peers

Task = Callable[[], None]
_REPS_A_STEP = 2000


def crashed(who: Comparison, check: str, error: Exception) -> Finding:
    """An error on input that should work is a fault like any other."""
    return who.finding(check, "differ", "running to the end", f"it raised {describe(error)}")


class PeerComparison:
    """What both kinds share: who takes part, and who has had to be skipped."""

    checks: tuple[str, ...]

    def __init__(self, family: Family, case: Case, peers: Peers) -> None:
        self.family, self.case, self.peers = family, case, peers
        self.names = case.peers()
        absent = peers.missing | case.excused
        self.skipped = {name: absent[name] for name in self.names if name in absent}
        self.recorded: set[str] = set()
        self.crash: Exception | None = None

    def live(self, doubted: set[str] | None = None) -> list[str]:
        """Native, and the peers that can be called; if any are `doubted`, only those."""
        absent = self.recorded | self.skipped.keys()
        return ["native", *(n for n in self.names if n not in absent and n in (doubted or {n}))]

    def comparison(self, subject: str, reference: str) -> Comparison:
        sample, method, _ = self.case.fitted
        parties = {subject, reference} & PEERS.keys()
        ours = any(PEERS[name].runs_own_code(method, sample) for name in parties)
        who = self.peers.comparison(self.case, reference, ours, subject)
        return replace(who, method=method.spec)

    def _use_recording(self, name: str) -> None:
        self.recorded.add(name)
        del self.skipped[name]

    def _guarded(self, name: str, work: Task) -> None:
        """Do some work. A peer that fails is skipped from then on, with the reason."""
        if name in self.skipped or self.crash or self.peers.cancelled.is_set():
            return
        try:
            work()
        except BackendError as error:
            if name in (*self.peers.required, "native"):
                raise
            self.skipped[name] = str(error)
        except Exception as error:
            self.crash = error

    def tasks(self, look: int, doubted: set[str]) -> list[Task]:
        """Work that brings the evidence of those who are `live` up to this look's size."""
        raise NotImplementedError

    def _measured(self) -> Iterator[Measured]:
        raise NotImplementedError

    def measured(self, look: int) -> list[Measured]:
        found: list[Measured] = []
        self._guarded("native", lambda: found.extend(self._measured()))
        return found

    def findings(self) -> Iterator[Finding]:
        """Those that need no statistics."""
        if self.crash:
            yield crashed(self.comparison("native", "exact"), self.checks[0], self.crash)
        for name, why in self.skipped.items():
            for check in self.checks:
                yield self.comparison("native", name).finding(check, "skipped", check, why)


class SeriesComparison(PeerComparison):
    checks = ("moments", "acf", "distribution")

    def __init__(self, family: Family, case: Case, peers: Peers) -> None:
        super().__init__(family, case, peers)
        self.trial = trial = Trial(case.sample, case.fitted.method, peers.effort, case.series)
        self.evidence = {name: Evidence(trial, name) for name in self.live()}
        store = peers.recorded if "r" in self.names else None
        if store and (entry := store.find(recordings.trial_key(trial), trial.sample.values)):
            self._use_recording("r")
            self.evidence["r"] = Evidence.recorded(trial, "r", recordings.summary_of(entry))

    def tasks(self, look: int, doubted: set[str]) -> list[Task]:
        reps = self.peers.effort.reps << look
        return [partial(self._guarded, n, partial(self.draw, n, reps)) for n in self.live(doubted)]

    def draw(self, name: str, reps: int) -> None:
        evidence = self.evidence[name]
        seed = derived_seed(self.peers.seed, recordings.trial_key(self.trial))
        reps *= NATIVE_SHARE if name == "native" else 1
        while not (evidence.reps >= reps or evidence.impossible or self.peers.cancelled.is_set()):
            evidence.draw(BACKENDS[name], min(reps, evidence.reps + _REPS_A_STEP), seed)

    @property
    def sound(self) -> dict[str, Evidence]:
        """The evidence that can be measured, the native first."""
        order = [name for name in BACKENDS if name in self.evidence and name not in self.skipped]
        return {
            n: self.evidence[n] for n in order if not (self.evidence[n].impossible or self.crash)
        }

    def _measured(self) -> Iterator[Measured]:
        sound, excuse = self.sound, why_too_noisy(self.case.sample)
        for name, evidence in sound.items():
            pairs = [(self.comparison(name, "exact"), checks.measure(evidence, None))]
            if name != "native" and "native" in sound:
                pairs += [
                    (self.comparison("native", name), checks.measure(sound["native"], evidence))
                ]
            yield from ((who, replace(m, excuse=excuse)) for who, found in pairs for m in found)

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        for name, evidence in self.evidence.items():
            who = self.comparison(name, "exact")
            if why := evidence.impossible:
                yield who.finding("law", "differ", "what the method can produce", why)
            elif name in self.recorded:
                why = "a recording keeps summaries, and this check needs each resample from live R."
                yield who.finding("law", "skipped", "law", why)
            elif name in self.sound and self.trial.position_law and not evidence.tallies:
                why = "the residuals have ties, which hide the positions that were drawn."
                yield who.finding("law", "skipped", "positions", why)


class CoverageComparison(PeerComparison):
    checks = ("coverage",)

    def __init__(self, family: Family, simulation: coverage.Simulation, peers: Peers) -> None:
        method = family.method(simulation.block_length)
        self.coverage = coverage.Coverage(method, family.statistic, simulation)
        example = simulation.series(0)
        sample = next(filter(None, self.coverage.fits(0))).sample
        super().__init__(family, Case(family.label, simulation.label, sample, method), peers)
        store = peers.recorded if "r" in self.names else None
        if store and (entry := store.find(recordings.coverage_key(self.coverage), example)):
            self._use_recording("r")
            self.coverage.chunks["r"] = recordings.chunks_of(entry)

    def comparison(self, subject: str, reference: str) -> Comparison:
        return replace(super().comparison(subject, reference), method=self.case.method.spec)

    def tasks(self, look: int, doubted: set[str]) -> list[Task]:
        names = self.live(doubted)
        done = min(len(self.coverage.chunks.get(name, ())) for name in names)
        wanted = (self.peers.effort.series << look) // coverage.CHUNK
        work = (partial(self.draw, names, chunk) for chunk in range(done, wanted))
        return [partial(self._guarded, "native", task) for task in work]

    def draw(self, names: list[str], chunk: int) -> None:
        fits = list(self.coverage.fits(chunk))
        for name in names:
            work = partial(self.coverage.draw, BACKENDS[name], chunk, fits, self.peers.seed)
            self._guarded(name, work)

    def _measured(self) -> Iterator[Measured]:
        for name in self.names:
            if name not in self.skipped:
                who = self.comparison("native", name)
                yield from ((who, m) for m in self.coverage.measure(name, self.peers.effort))
