"""Name the likeliest mistake behind resamples that differ, and say what it does.

These are diagnoses and not tests: the verdict is already in. Each compares the sampler's resamples
with as many correct ones.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.methods import Autoregressive, Method, Stationary, probing
from tsboot_ref.validation.black_box import guessing, variants
from tsboot_ref.validation.evidence import Trial
from tsboot_ref.validation.findings import Finding

ONLY_ON_TABLES = (
    "The fault was seen on a table. If the sampler is for one series only, it should refuse a "
    "table; columns=False (--no-columns) leaves tables out."
)
_MOST_RIVALS = 3
#: An event that correct resamples show this often is not absent by chance.
_SURELY = 10
_HIGHEST_LAG = 25
_UNEVEN = (
    "some starts are drawn more often than others: look for rounding, clipping or a wrong range."
)
_SHAPE = "the innovations or weights that its resamples imply have another distribution."
_TIED = "replicates are not independent of each other."
#: Where no particular mistake is recognised: what the chief finding means, by its quantity.
_MEANINGS = {
    "first start": "the first start is never drawn.",
    "last start": "the last start is never drawn.",
    "first position": "the first block does not start evenly over its range.",
    "block starts": _UNEVEN,
    "jump targets": _UNEVEN,
    "weight of each observation": _UNEVEN,
    "independence between blocks": "blocks are not drawn independently: one steers another.",
    "block lengths": "block lengths are not geometric.",
    "joins": "a block's chance of ending depends on where it is.",
    "unchanged resamples": "some replicates are the series itself.",
    "repeated replicates": "replicates repeat: a stream may be reseeded, or a buffer reused.",
    "independence between replicates": _TIED,
    "independence between replicates' starts": _TIED,
    "independence between replicates' ends": "one long simulation is cut into replicates.",
    "innovations": _SHAPE,
    "spectrum": "its resamples have another spectrum, and so another dependence.",
    "error of the amplitudes": "it runs fewer than ten rounds, or imposes other amplitudes.",
}


def meaning(exceptions: list[Finding]) -> str:
    ends = [each for each in exceptions if each.quantity in ("first start", "last start")]
    chief = (ends or exceptions)[0]
    if chief.series.startswith(probing.TIED):
        return f"it mishandles ties: {chief.message}"
    return _MEANINGS.get(chief.quantity, chief.message)


def cause(
    trial: Trial,
    claimed: Method,
    resamples: Floats,
    reference: Floats,
    samples_like: Callable[[Method], bool],
) -> str:
    """The mistake, and the other method that the sampler is, if any; "" if neither is found."""
    if not np.abs(resamples).max() < 1e100:
        return "the resamples explode."
    if trial.series.startswith(probing.TIED):
        return ""
    mistake = next(_mistakes(trial, claimed, resamples, reference), "")
    guesses = guessing.guess(trial.sample, resamples, quickly=True)[1]
    rivals = (each for each in guesses if variants.judged_as(each) != trial.method)
    rival = next(filter(samples_like, islice(rivals, _MOST_RIVALS)), None)
    if rival is None:
        return mistake and f"{mistake}."
    other = f"{rival!r}, written {rival.spec}"
    return f"{mistake}. It samples like {other}." if mistake else f"it is another method: {other}."


def _mistakes(trial: Trial, claimed: Method, own: Floats, due: Floats) -> Iterator[str]:
    if trial.sample.width > 1:
        yield from _of_columns(trial, own, due)
    positions = [_positions(trial, side) for side in (own, due)]
    if positions[0] is not None and positions[1] is not None:
        yield from _of_blocks(trial, positions[0], positions[1])
    own, due = (side.reshape(*side.shape[:2], -1)[..., 0] for side in (own, due))
    fit = trial.plan.fit()
    if len(fit.get("AR coefficients", ())) and not len(fit["MA coefficients"]):
        yield from _of_coefficients(trial, claimed, own, due, fit["AR coefficients"])
    if not trial.copies:
        yield from _of_new_values(trial, own, due)


def _positions(trial: Trial, resamples: Floats) -> Ints | None:
    if not (trial.position_law or trial.draw_law):
        return None
    return guessing.positions_in(trial.sample, resamples, trial.plan)


def _of_columns(trial: Trial, own: Floats, due: Floats) -> Iterator[str]:
    def correlation(table: Floats) -> float:
        centred = table - table.mean(axis=0)
        return float(np.corrcoef(centred[..., 0].ravel(), centred[..., 1].ravel())[0, 1])

    if trial.copies and any(
        trial.locator.search(own[..., column], column)[1].max() > tolerance
        for column, tolerance in enumerate(trial.locator.tolerances)
    ):
        yield "a table's values are scrambled: a column holds values that are not its own"
    if abs(correlation(own)) < abs(correlation(due)) / 3 > 0.05:
        yield "each column is resampled on its own, which loses their correlation"


class _Runs:
    """Runs of consecutive positions. A block that happens to continue the last is not seen."""

    def __init__(self, positions: Ints, n: int) -> None:
        self.joins = joins = np.diff(positions, axis=1) % n != 1
        at_end = positions[:, :-1] == n - 1
        self.wrapping = np.sum(at_end & ~joins) / max(at_end.sum(), 1)
        starts = np.where(joins, positions[:, 1:], -1)
        self.starts = np.bincount(starts[joins], minlength=n)
        ordered = np.sort(starts, axis=1)
        self.repeats = int(np.sum((np.diff(ordered) == 0) & (ordered[:, 1:] >= 0)))
        self.lengths = guessing.first_whole_runs(joins)
        self.commonest = int(np.bincount(self.lengths, minlength=1).argmax())
        self.mean_length = (1 - 1 / n) / max(joins.mean(), 1e-9)
        self.is_rearranged = not np.ptp(np.sort(positions, axis=1), axis=0).any()


def _of_blocks(trial: Trial, positions: Ints, correct: Ints) -> Iterator[str]:
    n, size = len(trial.plan.pool), trial.method.used_block_length() or 1
    own, due = _Runs(positions, n), _Runs(correct, n)
    unit = "start" if size > 1 else "observation" if trial.copies else "residual"
    if own.is_rearranged and not due.is_rearranged:
        things = "blocks" if size > 1 else f"{unit}s"
        yield f"{things} are permuted, or drawn without replacement, so the mean never varies"
    if own.mean_length < 1.05 < due.mean_length / 1.2:
        yield "values are drawn one by one, and not in blocks"
    if own.starts[-1] > _SURELY and not due.starts[-1] and own.wrapping < 0.25:
        yield "blocks start too late to fit, and are cut short at the end of the series"
    if isinstance(trial.plan.scheme, Stationary):
        yield from _of_geometric_lengths(own, due, size)
    elif np.mean(own.lengths == own.commonest) < 0.5 < np.mean(due.lengths == due.commonest):
        yield f"block lengths vary, where they should all be {size}"
    elif own.commonest != due.commonest:
        yield f"blocks have length {own.commonest}, and not {size}"
    missing = np.flatnonzero((own.starts == 0) & (due.starts > 0))
    if len(missing) > max(size, 2) and due.starts[missing].sum() > 3 * due.starts.sum() / _SURELY:
        drawn = np.flatnonzero(own.starts)
        if len(drawn) and (step := np.gcd.reduce(drawn - drawn[0])) > 1:
            yield f"blocks start only on a grid, every {step} positions from {drawn[0]}"
        if due.starts[missing].mean() > 2:
            yield f"{len(missing)} of the {np.count_nonzero(due.starts)} {unit}s are never drawn"
    if own.wrapping > due.wrapping + 0.25:
        yield "it wraps: a block that reaches the end goes on from the beginning"
    if own.wrapping < due.wrapping - 0.25:
        yield "it does not wrap: a block that reaches the end should go on from the beginning"
    if own.joins.mean(axis=0).max() < 0.6 < due.joins.mean(axis=0).max() and own.commonest == size:
        yield "its blocks are shifted: a random part of the first is dropped"
    if own.repeats == 0 and own.starts.max() and due.repeats > _SURELY:
        yield f"{unit}s are drawn without replacement"
    possible = np.flatnonzero(due.starts)
    for which, at in zip(("last", "first"), (*possible[-1:], *possible[:1]), strict=False):
        if at in missing and len(missing) <= 2 and due.starts[at] > _SURELY / 2:
            limit = (
                "an upper limit may be exclusive" if which == "last" else "a range may count from 1"
            )
            yield f"the {which} {unit} is never drawn ({limit})"


def _of_geometric_lengths(own: _Runs, due: _Runs, mean: float) -> Iterator[str]:
    from scipy.stats import poisson

    if min(len(own.lengths), len(due.lengths)) < 500:
        return
    top = int(max(own.lengths.max(), due.lengths.max())) + 1
    seen = np.bincount(own.lengths, minlength=top)[1:] / len(own.lengths)

    def distance(chances: Floats) -> float:
        return float(np.abs(np.cumsum(seen - chances / chances.sum())).max())

    average, lengths = own.lengths.mean(), np.arange(1, top)
    from_geometric = distance((1 - 1 / average) ** (lengths - 1.0))
    from_poisson = min(distance(poisson.pmf(lengths - k, average - k + 1e-9)) for k in (0, 1))
    if seen.max() > 0.8 and own.commonest > 1:
        yield f"every block has length {own.commonest}, where lengths should be geometric"
    if from_poisson < min(0.06, from_geometric / 2):
        yield "block lengths are Poisson, where they should be geometric"
    if abs(own.mean_length - mean - 1) < 0.25 and own.lengths.min() > 1:
        yield "blocks are one too long: 1 may be added to a geometric draw that starts at 1"
    if from_geometric > 0.06:
        yield "block lengths are not geometric"
    if (
        abs(own.wrapping - due.wrapping) < 0.25
        and abs(own.mean_length / due.mean_length - 1) > 0.04
    ):
        found = mean * own.mean_length / due.mean_length
        yield f"blocks average {found:.3g} observations, and not {mean:.3g}"


def _regressed_on_lags(resamples: Floats, lags: int) -> Floats:
    """The coefficients of the recursion that made them."""
    windows = np.lib.stride_tricks.sliding_window_view(resamples, lags + 1, axis=1)
    rows = windows[: 100_000 // windows.shape[1] + 1].reshape(-1, lags + 1)
    rows = rows - rows.mean(axis=0)
    return np.asarray(np.linalg.lstsq(rows[:, -2::-1], rows[:, -1])[0])


def _of_coefficients(
    trial: Trial, claimed: Method, own: Floats, due: Floats, ar: Floats
) -> Iterator[str]:
    order = len(ar)
    gap = np.abs(ar - ar[::-1]).max()
    if np.abs(_regressed_on_lags(own, order) - ar[::-1]).max() < gap / 4 > 0.01:
        yield "the lags are reversed: the first coefficient multiplies the oldest value"
    lags = min(max(order, min(_HIGHEST_LAG, own.shape[1] // 3)), own.shape[1] - 2)
    found, right = (_regressed_on_lags(side, lags) for side in (own, due))
    if np.abs(right[order:]).max(initial=0) > 0.02 or np.abs(found - right).max() < 0.03:
        return  # dependent innovations or differences blur the order; or the fit is right
    used = int(np.flatnonzero(np.abs(found) > 0.02).max(initial=-1)) + 1
    if own.mean(axis=0)[lags:].std() > own.std() / 5:
        return  # they follow a fixed path, which no recursion explains
    if used != order and isinstance(claimed, Autoregressive) and isinstance(claimed.order, str):
        yield (
            f"it chooses another order: {used}, where {claimed.order.upper()} chooses {order}. "
            "Look at the penalty, the highest order, and whether all orders predict the same rows"
        )
    if used != order:
        yield f"its recursion has order {used}, and not {order}"
    shown = (", ".join(f"{each:.2f}" for each in side[:order]) for side in (found, ar))
    yield "its coefficients are {}, where the method's fit gives {}".format(*shown)


def _of_new_values(trial: Trial, own: Floats, due: Floats) -> Iterator[str]:
    count, n = own.shape
    means, level, rounding = own.mean(axis=1), due.mean(), trial.locator.tolerances[0]
    if due.mean(axis=1).std() < rounding < means.std() / 10 and not trial.plan.keeps_values:
        if np.abs(means).max() < abs(level) + rounding:
            yield "the mean is lost: the zero frequency is given a random phase too"
        yield "the mean varies, where every resample should keep it"
    if abs(means.mean()) < abs(level) / 4 > 3 * due.mean(axis=1).std() / np.sqrt(count) + rounding:
        yield f"the mean is lost: resamples centre on {means.mean():.3g}, and not on {level:.3g}"
    path, x = own.mean(axis=0) - due.mean(axis=0), trial.sample.values.reshape(n, -1)[:, 0]
    if path.std() > x.std() / 5 and np.corrcoef(path, x - due.mean(axis=0))[0, 1] > 0.6:
        yield "residuals are added to the observed values or their one-step fits"
    if abs(path.mean()) > max(path.std(), due.std() / 10) and own.std() < 2 * due.std():
        yield f"the level is off: resamples centre on {means.mean():.3g}, and not on {level:.3g}"
    if trial.plan.keeps_amplitudes:
        gaps = np.abs(np.abs(np.fft.rfft(own[:50])) - np.abs(np.fft.rfft(due[:50]))).max(axis=0)
        if np.flatnonzero(gaps > n * rounding).tolist() == [n / 2]:
            yield "the top frequency is turned or dropped, where it may only change its sign"
    if np.ptp(own[:, 0]) < rounding < np.ptp(due[:, 0]):
        yield "every resample starts from the same value, with no burn-in"
    varies = due.var(axis=0) > rounding**2
    ratios = own.var(axis=0)[varies] / due.var(axis=0)[varies]
    late = float(np.sqrt(ratios[len(ratios) // 2 :].mean())) if len(ratios) else 1.0
    offset = abs(own[:, 0].mean() - due[:, 0].mean()) / (due[:, 0].std() or 1)
    drift = abs(own[:, -1].mean() - due[:, -1].mean()) / (due[:, -1].std() or 1)
    is_unsettled = len(ratios) and (ratios[0] < 0.92 or offset > 0.08 + 2 * drift)
    if trial.burnt_in and varies[0] and abs(late - 1) < 0.04 and is_unsettled:
        yield "the burn-in is too short, so the first values remember where the recursion began"
    if abs(late - 1) > 0.04 and np.std(np.log(ratios + 1e-300)) < 0.15:
        yield f"the draws are scaled wrongly: they spread {late:.3g} times as far as they should"
    recovered = (trial.plan.recover(side[:1000]) for side in (own, due) if trial.sample.width == 1)
    draws = [each for each in recovered if each is not None]
    if trial.draw_law and len(draws) == 2:
        own_skew, due_skew = (np.mean(((d - d.mean()) / d.std()) ** 3) for d in draws)
        if abs(own_skew) < 0.05 < abs(due_skew) / 4 and abs(late - 1) < 0.1:
            yield "its innovations are normal or symmetric, and not resampled residuals"


def effect(trial: Trial, own: Floats, due: Floats) -> str:
    """What the mistake does to the standard error of the mean or, if that is 0, of another."""
    own, due = (side.reshape(*side.shape[:2], -1) for side in (own, due))
    where = f"On the {trial.series.removeprefix('the ')},"
    rounding = trial.locator.tolerances[0]
    name, pair = "mean", [side[..., 0].mean(axis=1) for side in (own, due)]
    if not np.abs(own).max() < 1e100:
        return f"{where} a standard error has no meaning."
    if pair[1].std() < rounding < pair[0].std():
        return f"{where} the standard error of the mean is {pair[0].std():.3g}, and should be 0."
    if pair[1].std() < rounding:
        name = "mean cubed step, a usual test of linearity,"
        pair = [np.mean(np.diff(side[..., 0]) ** 3, axis=1) for side in (own, due)]
    elif trial.sample.width > 1:  # a fault between columns leaves each one's mean alone
        name = "mean of the standardised columns"
        pair = [(side / trial.features.scales).mean(axis=(1, 2)) for side in (own, due)]
    if not pair[1].std():
        return ""
    ratio, error = pair[0].std() / pair[1].std(), 3 / np.sqrt(len(own))
    shift = (pair[0].mean() - pair[1].mean()) / pair[1].std()
    size = f"within {abs(ratio - 1) + error:.0%} of the method's"
    if abs(ratio - 1) > error:
        size = f"{ratio:.2g} times the method's" if ratio > 2 else f"{ratio:.0%} of the method's"
    if abs(shift) > 2 * error:
        size += f", and its replicates are off centre by {abs(shift):.2g} standard errors"
    return f"{where} the standard error of the {name} is {size}."
