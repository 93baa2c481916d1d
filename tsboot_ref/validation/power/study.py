"""Measure what `check` catches, and how often it accuses correct code."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from scipy.special import bdtrc

from tsboot_ref.adapters.user import Sampler
from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.threads import MAX_WORKERS
from tsboot_ref.methods import Method
from tsboot_ref.validation.black_box.check import ALPHA, SamplerRun, check
from tsboot_ref.validation.black_box.interval import check_interval
from tsboot_ref.validation.black_box.verdict import Verdict
from tsboot_ref.validation.effort import EFFORTS
from tsboot_ref.validation.evidence import derived_seed
from tsboot_ref.validation.power.catalogue import (
    CORRECT,
    CORRECT_INTERVALS,
    DEFECTS,
    INTERVAL_DEFECTS,
    Entry,
    parts,
)
from tsboot_ref.validation.power.peers import PEERS, PeerResult, judge_peer

#: The share of runs on which a defect must differ, and on which correct code must agree.
REQUIRED = 0.99
LOOSE_ALPHA = 0.05
#: The relative errors in the mean block length along the power curve.
LENGTH_ERRORS = (0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.06)

#: A run's table, its row there, its outcome and its likeliest cause if that was sought.
Run = tuple[str, Any, str, str]


@dataclass(frozen=True)
class Score:
    """One sampler's outcomes over many seeds."""

    name: str
    method: str
    story: str
    outcomes: dict[str, int]
    #: The likeliest cause, on the first seed.
    message: str

    @property
    def runs(self) -> int:
        return sum(self.outcomes.values())

    def count(self, outcome: str) -> int:
        return self.outcomes.get(outcome, 0)


@dataclass(frozen=True)
class CurvePoint:
    effort: str
    error: float
    runs: int
    caught: int


@dataclass(frozen=True)
class Power:
    seeds: int
    defects: list[Score]
    correct: list[Score]
    #: The correct samplers again, at `LOOSE_ALPHA`.
    loose: list[Score]
    curve: list[CurvePoint]
    peers: list[PeerResult]

    def escaped(self) -> list[Score]:
        return [score for score in self.defects if score.count("differ") < REQUIRED * score.runs]

    def agrees_enough(self) -> bool:
        agreed, runs = total(self.correct, "agree")
        return agreed >= REQUIRED * runs

    def keeps_its_level(self) -> bool:
        """Whether false alarms are no more than chance at `LOOSE_ALPHA` explains."""
        alarms, runs = total(self.loose, "differ")
        return bool(bdtrc(alarms - 1, runs, LOOSE_ALPHA) > 1 - REQUIRED)

    def smallest_caught(self, effort: str) -> float | None:
        """The least error that was caught on every seed, as were all greater ones."""
        own = [point for point in self.curve if point.effort == effort]
        missed = max((point.error for point in own if point.caught < point.runs), default=0.0)
        return min((point.error for point in own if point.error > missed), default=None)

    def __bool__(self) -> bool:
        return not self.escaped() and self.agrees_enough() and self.keeps_its_level()


def total(scores: list[Score], outcome: str) -> tuple[int, int]:
    """The runs with this outcome, and all runs."""
    return sum(score.count(outcome) for score in scores), sum(score.runs for score in scores)


def _run(table: str, row: Any, verdict: Verdict) -> Run:
    return table, row, verdict.outcome, verdict.cause


def _defect_runs(seed: int) -> list[Run]:
    # One method's defects follow each other, so that they share its native reference.
    entries = sorted(DEFECTS.values(), key=lambda entry: entry.method.spec)
    judged = partial(check if seed == 0 else _unexplained, seed=seed)
    return [_run("defects", e.name, judged(e.sampler, e.method)) for e in entries] + [
        _run("defects", e.name, check_interval(e.sampler, e.method, seed=seed))
        for e in INTERVAL_DEFECTS.values()
    ]


def _unexplained(
    sampler: Sampler, method: Method | str, seed: int, effort: str = "standard"
) -> Verdict:
    """`check`, without the draws that name a cause."""
    return SamplerRun(sampler, method, None, seed, effort).verdict(ALPHA)


def _correct_runs(turn: int) -> list[Run]:
    runs = []
    for entry in CORRECT.values():
        # A seed of its own for each sampler, so that false alarms are independent.
        seed = derived_seed(turn, entry.name)
        sampler_run = SamplerRun(entry.sampler, entry.method, None, seed, "standard")
        runs.append(_run("correct", entry.name, sampler_run.verdict(ALPHA)))
        runs.append(_run("loose", entry.name, sampler_run.verdict(LOOSE_ALPHA)))
    for entry in CORRECT_INTERVALS.values():
        judged = partial(
            check_interval, entry.sampler, entry.method, seed=derived_seed(turn, entry.name)
        )
        runs.append(_run("correct", entry.name, judged()))
        runs.append(_run("loose", entry.name, judged(alpha=LOOSE_ALPHA)))
    return runs


def _too_long(error: float, x: Any, reps: int, rng: Any) -> Any:
    return x[parts.geometric_runs(len(x), reps, rng, parts.MEAN * (1 + error)) % len(x)]


def _curve_runs(seed: int) -> list[Run]:
    judged = partial(_unexplained, method=f"stationary:{parts.MEAN}", seed=seed)
    return [
        _run("curve", (effort, error), judged(partial(_too_long, error), effort=effort))
        for effort in EFFORTS
        for error in LENGTH_ERRORS
    ]


def _on_one_thread(job: Callable[[int], list[Run]], number: int) -> list[Run]:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return job(number)


def _peer_runs(position: int) -> list[Run]:
    result = judge_peer(PEERS[position])
    return [("peers", result, result.outcome, result.message)]


def _jobs(seeds: int, peers: bool) -> Iterator[tuple[str, Callable[[int], list[Run]], int]]:
    yield from (("other libraries", _peer_runs, at) for at in range(len(PEERS) * peers))
    yield from (("power curve", _curve_runs, seed) for seed in range(-(-seeds // 5)))
    turns = -(-10 * seeds // len(CORRECT))
    yield from (("correct samplers", _correct_runs, turn) for turn in range(turns))
    yield from (("defects", _defect_runs, seed) for seed in range(seeds))


def measure_power(
    seeds: int = 100,
    *,
    workers: int = 1,
    peers: bool = True,
    advance: Callable[[int, int, str], None] = lambda done, total, label: None,
) -> Power:
    """Every defect on `seeds` seeds; ten times as many correct runs; a fifth for the curve."""
    from joblib import Parallel, delayed

    seeds = whole_number("seeds", seeds, 1, 100_000)
    workers = whole_number("workers", workers, 1, MAX_WORKERS)
    jobs = list(_jobs(seeds, peers))
    pool = Parallel(workers, backend="loky", return_as="generator", batch_size=1)  # it spawns
    tables: dict[str, dict[Any, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for done, runs in enumerate(pool(delayed(_on_one_thread)(*job[1:]) for job in jobs), 1):
        for run in runs:
            tables[run[0]][run[1]].append(run)
        advance(done, len(jobs), jobs[done - 1][0])
    curve = [
        CurvePoint(effort, error, len(runs), sum(run[2] == "differ" for run in runs))
        for (effort, error), runs in tables["curve"].items()
    ]
    faulty, right = DEFECTS | INTERVAL_DEFECTS, CORRECT | CORRECT_INTERVALS
    defects, correct, loose = (
        [_score(entry, tables[table][name]) for name, entry in entries.items()]
        for table, entries in (("defects", faulty), ("correct", right), ("loose", right))
    )
    return Power(seeds, defects, correct, loose, curve, list(tables["peers"]))


def _score(entry: Entry, runs: list[Run]) -> Score:
    outcomes = Counter(outcome for _, _, outcome, _ in runs)
    message = next((message for *_, message in runs if message), "")
    return Score(entry.name, entry.method.spec, entry.story, dict(outcomes), message)
