"""The `fit` check of block lengths: Politis and White's against arch, and the others against R."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.special import ndtri

from tsboot_ref import api
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.block_length import block_length
from tsboot_ref.inference.block_length_choice import ErrorCurves
from tsboot_ref.methods import Circular, Method, Moving
from tsboot_ref.methods.block_length import WithBlockLength
from tsboot_ref.methods.index_method import BlockMethod
from tsboot_ref.methods.seasonal import Seasonal
from tsboot_ref.methods.stationary import Stationary
from tsboot_ref.methods.tapered import Tapered
from tsboot_ref.validation.findings import Finding
from tsboot_ref.validation.suite.pairs import Pair, absent, findings_of
from tsboot_ref.validation.suite.references import Case, Peers

_MARGIN = 1e-6
_FEWEST_FOR_ARCH = 11


def _simulated(n: int, seed: int, ar: float = 0.0, echo_after: int = 0) -> Floats:
    from scipy.signal import lfilter

    noise = np.random.RandomState(seed).normal(size=n + echo_after)  # its draws never change
    shocks = noise[echo_after:] + (0.9 * noise[:n] if echo_after else 0)
    return np.asarray(5 + 3 * lfilter([1], [1, -ar], shocks))


@cache
def probing_series() -> dict[str, Floats]:
    """Series on which a wrong constant, band, run of negligible lags or cap would show."""
    # Among so many, some autocorrelation lies just inside the band, and some just outside.
    found = {
        f"an AR(1) {ar} of {n}": _simulated(n, 7 * n + seed, ar)
        for n in (11, 24, 50, 130, 400)
        for seed, ar in enumerate((-0.7, 0.0, 0.3, 0.6, 0.85, 0.95, 1.0))
    }
    # In a short series, each single square weighs on the norm of an autocorrelation.
    found |= {
        f"short series {k}": _simulated(12 + k % 30, 5000 + k, k % 9 / 10) for k in range(150)
    }
    found |= {f"an echo after {k} steps": _simulated(900, k, echo_after=k) for k in (5, 6, 7, 12)}
    for n, period in ((60, 4), (114, 10), (200, 7), (300, 12), (500, 30)):
        cycle = 9 * np.sin(2 * np.pi * np.arange(n) / period)
        found[f"a cycle of {period}"] = cycle + _simulated(n, period)
    # The repair starts between the first two, and noise ends between the last two.
    for seed, ar in ((442, -0.5), (110, -0.35), (373, -0.35), (378, -0.35)):
        found[f"borderline series {seed}"] = _simulated(80, seed, ar)
    found["a straight line"] = np.arange(300.0) + _simulated(300, 1)
    for n in (50, 130, 200):
        same_length = [x for x in found.values() if len(x) == n]
        for width in (2, 4, 6):
            weak = [_simulated(n, seed, 0.1 * seed) for seed in range(width)]
            found[f"a table of {n} by {width + 2}"] = np.column_stack(
                [np.ones(n), *weak[1:], same_length[width % len(same_length)], weak[0]]
            )
    return found


def _by_arch(x: Floats) -> tuple[Floats, ...]:
    """The rule's stationary and circular lengths, and then those that "auto" should use."""
    from arch.bootstrap import optimal_block_length

    table = x.reshape(len(x), -1)
    table = table[:, np.ptp(table, axis=0) > 0]
    table = (table - table.mean(axis=0)) / np.ptp(table, axis=0)
    rule = optimal_block_length(table).to_numpy()
    needed = np.array([_from_strongest_lag(column) for column in table.T])[:, None]
    repaired = np.where(rule[:, :1] < needed / 3, needed * [1, 1.5 ** (1 / 3)], rule)
    stationary, circular = repaired[repaired[:, 0].argmax()]
    return rule[rule[:, 0].argmax()], np.maximum([stationary, np.round(circular)], 1)


def _from_strongest_lag(x: Floats) -> float:
    """What the manual says that "auto" uses where the rule gives less than a third of it."""
    n, lags = len(x), math.ceil(math.sqrt(len(x))) + 5
    rho, lag = max((abs(float(x[k:] @ x[:-k] / (x @ x))), k) for k in range(1, lags + 1))
    if rho * math.sqrt(n) < -ndtri(0.001 / 2 / lags):
        return 0.0
    length = ((2 * lag * rho / (1 - rho * rho)) ** 2 * n) ** (1 / 3)
    return float(min(length, math.ceil(min(3 * math.sqrt(n), n / 3))))


@cache
def _probes_by_arch() -> dict[str, tuple[Floats, ...]]:
    return {name: _by_arch(x) for name, x in probing_series().items()}


def _unless_rounding_decides(x: Floats) -> tuple[Floats, ...]:
    """On a series that repeats exactly, the rule may divide one rounding error by another."""
    nudge = 1e-11 * np.ptp(x, axis=0) * np.cos(np.arange(x.size) ** 2).reshape(x.shape)
    pairs = zip(_by_arch(x), _by_arch(x + nudge), strict=True)
    return tuple(np.where(np.abs(a - b) < _MARGIN, a, np.nan) for a, b in pairs)


def _lengths(x: Floats, rule: str = "politis-white") -> list[float]:
    chosen = block_length(x, rule)
    return [chosen.stationary, chosen.circular]


def automatic_length(case: Case, peers: Peers) -> Iterator[Finding]:
    """`block_length`, and the length that the method uses when it says "auto"."""
    has_its_own = isinstance(case.method, WithBlockLength) and case.leads_family
    if not (has_its_own or _parts_with_blocks(case.method)):
        return
    if peers.why_absent("arch"):
        yield from findings_of("fit", [absent("Politis-White block length", "arch")], case, peers)
        return
    if not has_its_own:
        yield from findings_of("fit", _of_residuals(case), case, peers)
        return
    automatic = replace(case.method, block_length="auto")  # type: ignore[call-arg]

    if isinstance(automatic, Seasonal):
        yield from findings_of("fit", _without_season(automatic), case, peers)
        return

    def used(x: Floats) -> float:
        return api.settle(as_sample(x), automatic).dependence_length(len(x))

    tried = [(name, x, _probes_by_arch()[name]) for name, x in probing_series().items()]
    if case.sample.n >= _FEWEST_FOR_ARCH:
        tried.append(
            (case.series, case.sample.values, _unless_rounding_decides(case.sample.values))
        )
    pairs = []
    for name, x, (rule, auto) in tried:
        expected = auto[:1] if isinstance(automatic, Stationary) else auto[1:]
        if isinstance(automatic, Tapered) and automatic.window != "trapezoid":
            expected = np.maximum(expected, 3)  # a shorter window may be all zeros
        for quantity, ours, theirs in (
            ("Politis-White block length", _lengths, rule),
            ('"auto" block length', used, expected),
        ):
            what = f"the {quantity} of {name}"
            pairs.append(
                Pair(quantity, "arch", what, partial(ours, x), theirs, _MARGIN * (1 + theirs))
            )
    if isinstance(automatic, Stationary | Circular):
        what, short = 'the "auto" block length of 10 values, their cube root,', _simulated(10, 1)
        pairs.append(
            replace(pairs[-1], what=what, ours=partial(used, short), theirs=np.array([2]), margin=0)
        )
    yield from findings_of("fit", pairs, case, peers)


def _parts_with_blocks(method: Method) -> dict[str, BlockMethod]:
    """A model's resampler or innovations, by the name of the argument."""
    parts = vars(method).items()
    return {name: part for name, part in parts if isinstance(part, Stationary | Moving | Circular)}


def _of_residuals(case: Case) -> Iterator[Pair]:
    """Under a model, "auto" is the rule's length for the residuals, which `fit` checks."""
    residuals = np.asarray(case.fitted.plan.fit()["residuals"])
    if len(residuals) < _FEWEST_FOR_ARCH or not np.ptp(residuals, axis=0).any():
        return
    auto = _unless_rounding_decides(residuals)[1]
    for name, part in _parts_with_blocks(case.method).items():
        automatic = replace(case.method, **{name: replace(part, block_length="auto")})
        theirs = auto[:1] if isinstance(part, Stationary) else auto[1:]
        what = f'the "auto" block length of the residuals of {case.series}'
        ours = partial(_length_used, automatic, case.sample)
        yield Pair('"auto" block length', "arch", what, ours, theirs, _MARGIN * (1 + theirs))


def _length_used(method: Method, sample: Sample) -> float:
    return api.settle(sample, method).used_block_length() or math.nan


def _without_season(method: Seasonal) -> Iterator[Pair]:
    """Its "auto" is the rule's length for the deviations from each season's mean."""
    import pandas as pd

    def used(x: Floats) -> float:
        return api.settle(as_sample(x), method).dependence_length(len(x))

    for ar in (0.3, 0.6, 0.85):
        place = np.arange(20 * method.period + 3) % method.period
        x = _simulated(len(place), 1, ar) + 9 * np.cos(place)
        theirs = _by_arch(x - pd.Series(x).groupby(place).transform("mean").to_numpy())[1][1:]
        what = f'the "auto" block length of an AR(1) {ar} plus a season'
        yield Pair('"auto" block length', "arch", what, partial(used, x), theirs, _MARGIN)


def other_rules(case: Case, peers: Peers) -> Iterator[Finding]:
    """The rules that try many lengths: their choices, and the errors behind them."""

    def errors(x: Floats, rule: str) -> Floats:
        evidence = block_length(x, rule).evidence
        assert isinstance(evidence, ErrorCurves)
        return evidence.errors["circular"]

    pairs = []
    for rule in ("hall-horowitz-jing", "validation"):
        for n, ar in ((24, 0.3), (50, 0.6), (130, -0.7), (130, 0.85), (130, 0.95), (400, 0.6)):
            name = f"an AR(1) {ar} of {n}"
            x = probing_series()[name]
            answer = peers.ask_r({"task": "block_length", "rule": rule, "series": x})
            for part, ours in (("lengths", _lengths), ("errors", errors)):
                theirs = answer[part] if answer else None
                what = f"one of the {part} of the {rule} rule on {name}"
                margin = 0 if theirs is None else _MARGIN * theirs
                call = partial(ours, x, rule)
                pairs.append(Pair(f"{rule} block length", "r", what, call, theirs, margin, True))
        # Of a table, the last series above is the column that needs the longest blocks.
        table = np.column_stack([_simulated(len(x), 1), x, np.ones(len(x))])
        what = f"the {rule} length of a table"
        pairs.append(replace(pairs[-2], what=what, ours=partial(_lengths, table, rule)))
    return findings_of("fit", pairs, case, peers)
