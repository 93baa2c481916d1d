"""The `interval` check: what `Result.conf_int` returns, for every kind and convention.

To cover a new kind, add its formula to `r_scripts/intervals.R`. To cover a new option, add a
`Request`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from types import SimpleNamespace
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.result import Result
from tsboot_ref.methods import IID, Arima, Autoregressive, IndexMethod, Method, Residual, Wild
from tsboot_ref.streams.seeds import ArchSeed
from tsboot_ref.validation.findings import Finding
from tsboot_ref.validation.suite import bootstrap_calls as series
from tsboot_ref.validation.suite.bootstrap_calls import SEED, Bootstrap, Probe
from tsboot_ref.validation.suite.pairs import Pair, absent, findings_of
from tsboot_ref.validation.suite.references import Case, Peers

_REPS = 42  # no level below falls on an order statistic, so every limit is interpolated
#: The kinds that R is asked for, with their names in arch and in scipy.
KINDS: dict[str, tuple[str | None, str | None]] = {
    "percentile": ("percentile", "percentile"),
    "basic": ("basic", "basic"),
    "normal": ("norm", None),
    "t": (None, None),
    "studentized": ("studentized", None),
    "bc": ("bc", None),
    "bca": ("bca", "BCa"),
    "recentered": (None, None),
}
_CONVENTIONS = {"r": "R's", "arch": "arch's"}


def _standard_deviation(x: Any) -> Floats:
    return np.asarray(np.std(np.asarray(x), axis=0, ddof=1))


@dataclass(frozen=True)
class Request:
    """A statistic, and the options of `conf_int`."""

    statistic: str
    level: float = 0.8
    tail: str = "two"
    #: For `studentized`: "jackknife", "std" for that function, or "none" to leave the kind out.
    std_error: str = "none"
    jackknife_block: int | None = None
    rescale: bool = False

    def limits(self, result: Callable[[], Result], kind: str, convention: str) -> Floats:
        """(2, k), from the user's call."""
        found = result().conf_int(
            self.level,
            kind,
            convention=convention,
            tail=self.tail,
            std_error=_standard_deviation if self.std_error == "std" else None,
            jackknife_block=self.jackknife_block,
            rescale=self.rescale,
        )
        return np.reshape(found, (2, -1))

    def pair(self, probe: Probe, kind: str, convention: str, reference: str, *rest: Any) -> Pair:
        quantity = f"{kind} interval, by {_CONVENTIONS[convention]} convention"
        sides = "" if self.tail == "two" else f" ({self.tail} tail)"
        what = f"a limit of the {self.level:.0%} {quantity}{sides}, for {self.statistic} on "
        return Pair(quantity, reference, f"{what}{probe.name},", *rest)


def _requests(case: Case) -> Iterator[tuple[Probe, Request]]:
    own, n = series.own_series(case), case.sample.n
    yield own, Request("var", std_error="jackknife")
    if not case.leads_family:
        return
    # Scrambled phases keep the mean and may keep the variance, but they move these.
    yield own, Request("acf1", 0.85, "upper", "jackknife", jackknife_block=n // 4)
    yield own, Request("trend", 0.99, jackknife_block=n // 6)  # beyond the extreme replicates
    if isinstance(case.method, IndexMethod):
        yield own, Request("mean", 0.9, "lower", "std", jackknife_block=n // 7)
        yield own, Request("median", std_error="jackknife", jackknife_block=n // 5)
        yield series.tied_returns(n), Request("mean", 0.7)
        # Every value of this jackknife is the same, so there is no acceleration.
        yield series.tied_returns(n), Request("quantile:0.7", 0.5, jackknife_block=1)
        yield series.rare_events(n), Request("acf1", 0.6, jackknife_block=1 + n // 20)
        shorter = series.skewed_returns(n, n - n // 4)
        yield shorter, Request("std", 0.75, "two", "jackknife", n // 5, rescale=True)


def interval(case: Case, peers: Peers) -> Iterator[Finding]:
    """Both conventions against R, and arch's against arch and scipy too."""
    if not (case.leads_family or isinstance(case.method, IndexMethod)):
        return
    runs: dict[str, Bootstrap] = {}
    pairs: list[Pair] = []
    for probe, request in _requests(case):
        run = runs.setdefault(probe.name, Bootstrap(probe, case, peers, _REPS))
        pairs += _against_r(run, request)
    if case.leads_family:
        pairs += [*_against_arch(runs[case.series]), *_against_scipy(runs[case.series])]
    yield from findings_of("interval", pairs, case, peers)


def _block_length(method: Method) -> float | None:
    """The l of the manual's section on intervals. Where there is none, R takes a cube root."""
    match method:
        case IID():
            return 1
        case Wild():
            return method.size
        case Residual():
            return _block_length(method.resampler)
        case Autoregressive() | Arima():
            return None
    return method.used_block_length()


def _margins(of_replicates: Floats, extremes: Floats, limits: Floats) -> Floats:
    """Those of the replicates, stretched as far as the limits reach beyond the extreme ones.

    They are NaN where the replicates differ by little more than rounding: nothing is left to check.
    """
    spread = np.ptp(extremes, axis=0)
    with np.errstate(invalid="ignore"):  # the open end of a one-sided interval
        beyond = np.abs(limits - extremes[0])
    reach = beyond / np.where(spread > 100 * of_replicates, spread, np.nan)
    return np.asarray(10 * of_replicates * (1 + reach))


def _against_r(run: Bootstrap, request: Request) -> Iterator[Pair]:
    probe = run.probe
    whole_numbers = (probe.table == probe.table.round()).all() and np.abs(probe.table).max() < 2**50
    fields = {
        "task": "interval_limits",
        "statistic": request.statistic,
        # One limit at 90% is an end of the two-sided interval at 80%.
        "level": request.level if request.tail == "two" else 2 * request.level - 1,
        "std_error": request.std_error,
        "block": _block_length(run.case.fitted.method),
        "deleted": request.jackknife_block,
        "rescale": request.rescale,
        "exact": bool(whole_numbers) and request.statistic == "median",
    }
    answer = run.ask_r({name: value for name, value in fields.items() if value is not None})
    if answer is None:
        yield absent("every kind of interval", "r")
        return
    result = run.ours(request.statistic, run.seed_for_r)
    rounding = run.margins(request.statistic, answer["range"])
    for convention, kind in product(_CONVENTIONS, KINDS):
        limits, (by_our_code,) = np.split(answer[f"{convention} {kind}"], [2])
        margins = _margins(rounding, answer["range"], limits)
        theirs = np.where(np.isnan(margins), np.nan, limits)
        if request.tail != "two":
            open_end, infinity = (1, np.inf) if request.tail == "lower" else (0, -np.inf)
            theirs[open_end] = infinity
        ours = partial(request.limits, result, kind, convention)
        yield request.pair(
            probe, kind, convention, "r", ours, theirs, margins, bool(by_our_code.any())
        )


def _first_column(
    run: Bootstrap,
    request: Request,
    reference: str,
    result: Callable[[], Result],
    values: Floats,
    their_limits: Callable[[str], Any],
) -> Iterator[Pair]:
    """arch's convention in a Python peer, whose estimate and replicates are `values`."""

    def ours(kind: str) -> Floats:
        return request.limits(result, kind, "arch")[:, :1]

    probe = run.probe
    extremes = np.array([[values.min()], [values.max()]])
    rounding = run.margins(request.statistic, extremes)
    has_ties = (np.abs(values[1:] - values[0]) <= rounding).any()
    for kind, names in KINDS.items():
        name = names[reference == "scipy"]
        if name is None or (has_ties and kind in ("bc", "bca")):  # the last bit would decide
            continue
        try:
            theirs = np.reshape(their_limits(name), (2, 1))
        except RuntimeError:  # arch's way of saying that the interval is not defined
            continue
        margin = _margins(rounding, extremes, theirs)
        if np.isfinite(margin + theirs).all():
            yield request.pair(probe, kind, "arch", reference, partial(ours, kind), theirs, margin)


def _against_arch(run: Bootstrap) -> Iterator[Pair]:
    def mean(table: Floats) -> Floats:
        return np.asarray(table[:, :1].mean(axis=0))

    def std_error(_: Floats, table: Floats) -> Floats:
        # arch keeps a standard error that is rounding error, which we leave out on purpose.
        error = _standard_deviation(table[:, :1])
        return np.where(error > 1e-6 * np.ptp(run.probe.table[:, 0]), error, np.nan)

    def limits(name: str) -> Any:
        return run.in_arch().conf_int(mean, run.reps, name, 0.8, std_err_func=std_error)

    if run.arch_call and run.peers.why_absent("arch"):
        yield absent("every kind of interval", "arch")
    elif run.arch_call:
        values = np.append(mean(run.probe.table), run.in_arch().apply(mean, run.reps))
        request, result = Request("mean", std_error="std"), run.ours("mean", ArchSeed(SEED))
        yield from _first_column(run, request, "arch", result, values, limits)


def _against_scipy(run: Bootstrap) -> Iterator[Pair]:
    from scipy.stats import bootstrap

    def variance(x: Floats) -> float:
        return float(np.var(x, ddof=1))

    def limits(name: str) -> Any:
        # scipy draws nothing: it is handed the replicates, and runs its own jackknife.
        drawn = SimpleNamespace(bootstrap_distribution=values[1:])
        options = {"method": name, "confidence_level": 0.8, "vectorized": False}
        return bootstrap(
            [x], variance, n_resamples=0, bootstrap_result=drawn, **options
        ).confidence_interval

    x = run.probe.table[:, 0]
    values = np.array([variance(each) for each in (x, *run.resamples[..., 0])])
    yield from _first_column(run, Request("var"), "scipy", run.ours("var", SEED), values, limits)
