"""Judge a function that returns only an interval, by its limits on many series."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtr

from tsboot_ref.adapters.user import Sampler
from tsboot_ref.api import settle
from tsboot_ref.base.arguments import choice, probability, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BootstrapWarning, InputError
from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.intervals import FROM_STD_ERROR, KINDS
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.methods import Method, as_method
from tsboot_ref.validation.black_box import interval_causes, interval_series
from tsboot_ref.validation.black_box.calling.functions import Function, Request, is_named
from tsboot_ref.validation.black_box.calling.limits import IntervalCaller, find_interval_caller
from tsboot_ref.validation.black_box.calling.roles import names_a_block_length, names_a_level
from tsboot_ref.validation.black_box.interval_series import Recipe
from tsboot_ref.validation.black_box.subject import default_notes, loaded, snippet
from tsboot_ref.validation.black_box.verdict import Verdict
from tsboot_ref.validation.effort import Effort, effort_named
from tsboot_ref.validation.evidence import derived_seed
from tsboot_ref.validation.findings import Comparison, Measured, Measurement
from tsboot_ref.validation.judging import judge_until_settled
from tsboot_ref.validation.positions import Impossible

#: The count that the function is asked for if it takes one, and the reference's.
_COUNT, _REFERENCE_REPS, _SLOW_REFERENCE_REPS = 1000, 8000, 2000
#: Series of each kind at the first look, at standard effort; and those used to name a cause.
_SERIES, _FEWEST_SERIES, _SERIES_TO_EXPLAIN = 32, 16, 10
#: By how many of its own sorted replicates a usual quantile rule moves a limit, in and out.
_INWARDS, _OUTWARDS = 1.0, 1.5
_MOST_REFUSALS = 50
_ALL = "all series"


def check_interval(
    function: Sampler | str,
    method: Method | str,
    statistic: Any = "mean",
    kind: str = "percentile",
    level: float = 0.95,
    args: Mapping[str, Any] | None = None,
    *,
    seed: int = 0,
    alpha: float = ALPHA,
    effort: str = "standard",
) -> Verdict:
    """Does a function that returns only an interval give the one that `method` should?

    Its limits are compared with this package's on over a hundred simulated series, and on more
    while that is inconclusive. Its own Monte Carlo error, and any usual rule for a quantile, are
    allowed for. If it shows its resamples, even only to a statistic, `check` is the keener test.

    Parameters
    ----------
    function : callable or str
        It takes a series and returns two limits, alone or among a few other numbers. Text names
        one, as for `check`.
    method : Method or str
        The bootstrap that it should use. A required block length is taken from it.
    statistic : str or callable
        What the interval is for, such as "mean". It is passed on if the function takes one.
    kind : str
        The kind of interval, as for `Result.conf_int`.
    level : float
        The level that the interval should have. It is passed on only if the function requires one.
    args : dict, optional
        Values for the function's other parameters. Its defaults stand.
    seed : int
        The same seed gives the same verdict.
    alpha : float
        The most that correct code risks differing, over all findings and looks.
    effort : {"quick", "standard", "thorough"}
        At standard effort the average width must be right within 2%, beyond the quantile rule.

    Returns
    -------
    Verdict
        True only if the limits agree. Printed, it gives the outcome and the likeliest cause.

    Examples
    --------
    >>> import numpy as np, tsboot_ref as tb
    >>> def interval(x, count=1000):
    ...     means = np.random.choice(x, (count, len(x))).mean(axis=1)
    ...     return np.quantile(means, [0.025, 0.975])
    >>> tb.check_interval(interval, "moving:6", effort="quick").cause
    'it draws single observations independently, and not blocks.'
    """
    subject, alpha = loaded(function, args), probability("alpha", alpha)
    chosen, level = as_statistic(statistic), probability("level", level)
    recipe = Recipe(as_method(method), chosen, choice("kind", kind, KINDS), level)
    run = _IntervalRun(subject, recipe, whole_number("seed", seed, 0), effort_named(effort))
    cause = effect = ""
    with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
        try:
            findings = judge_until_settled([run], alpha, stop_at_difference=True)
        except Impossible as error:
            findings = [run.who(_ALL).finding("interval", "differ", "limits", cause := str(error))]
        notes = run.notes()
        if not cause and (wrong := [each for each in findings if each.outcome == "differ"]):
            cause, effect = run.cause() or wrong[0].message, run.effect()
            notes += default_notes(subject, names_a_level, level, round(1 - level, 12), 100 * level)
            due = run.pairs[0].request.block_length
            notes += default_notes(subject, names_a_block_length, due) * bool(due)
    options = {"statistic": statistic, "kind": kind, "level": level, "args": subject.given}
    again = snippet(
        "check_interval", function, recipe.method, **options, seed=seed, alpha=alpha, effort=effort
    )
    return Verdict(
        subject.name,
        recipe.method,
        [replace(finding, snippet=again) for finding in findings],
        notes,
        seed,
        alpha,
        effort,
        cause=cause,
        effect=effect,
        call=run.caller.description if run.caller else "",
        interval=f"{100 * level:g}% {kind} interval of the {chosen.name}",
    )


@dataclass(frozen=True)
class _Pair:
    """On one series: the function's limits, and the method's under each convention."""

    kind: str
    request: Request
    own: Floats
    due: Floats
    std_error: float


class _IntervalRun:
    def __init__(self, function: Function, recipe: Recipe, seed: int, effort: Effort) -> None:
        self.function, self.recipe, self.seed, self.effort = function, recipe, seed, effort
        self.caller: IntervalCaller | None = None
        self.pairs: list[_Pair] = []
        self.allowance = 0.0
        self.z = float(ndtri((1 + recipe.level) / 2))
        is_quick = is_named(recipe.statistic) and recipe.kind != "studentized"
        self.reps = _REFERENCE_REPS if is_quick else _SLOW_REFERENCE_REPS

    def who(self, series: str) -> Comparison:
        return Comparison(self.recipe.method.spec, self.function.name, "native", "live", series)

    def _reference(self, kind: str, number: int) -> tuple[Sample, int, tuple[float, float, Floats]]:
        """The first series of this number on which the method gives an interval."""
        problem = InputError(f"{self.recipe.method!r} leaves the statistic no interval to compare.")
        for attempt in range(_MOST_REFUSALS):
            seed = derived_seed(self.seed, kind, number, attempt)
            sample = interval_series.series_for(self.recipe.method, kind, number, seed)
            try:
                found = self.recipe.limits(sample, self.reps, seed)
            except InputError as error:  # such as a fit with a unit root
                problem = error
                continue
            if np.isfinite(found[2]).all() and found[1] > 1e-9 * abs(found[0]):
                return sample, seed, found
        raise problem

    def _pair(self, kind: str, number: int) -> _Pair:
        recipe = self.recipe
        sample, seed, (estimate, std_error, due) = self._reference(kind, number)
        block_length = settle(sample, recipe.method).used_block_length()
        request = Request(sample, _COUNT, block_length, None, recipe.level, recipe.statistic)
        seed = derived_seed(seed, "subject")
        if self.caller is None:
            self.caller = find_interval_caller(self.function, request, estimate, due[0], seed)
        return _Pair(kind, request, self.caller.limits(request, seed), due, std_error)

    def _gaps(self, convention: int) -> tuple[Floats, Floats]:
        """For each series: the excess width, and the shift of the centre, as shares of the width.

        The width is the normal interval's, which unlike the reference's own is never 0.
        """
        gaps = np.array([(p.own - p.due[convention]) / p.std_error for p in self.pairs])
        return (gaps[:, 1] - gaps[:, 0]) / (2 * self.z), gaps.sum(axis=1) / (4 * self.z)

    def _groups(self) -> dict[str, np.ndarray]:
        kinds = np.array([pair.kind for pair in self.pairs])
        return {kind: kinds == kind for kind in interval_series.KINDS}

    def _one_replicate(self, widths: Floats) -> float:
        """The share of the width by which moving both limits one sorted replicate changes it.

        With B replicates that step is 1 / (B φ), and a limit's variance is p (1 − p) / (B φ²). So
        the scatter between series gives the step, whatever B is.
        """
        if self.recipe.kind in FROM_STD_ERROR:
            return 0.002  # only the divisor of the variance is a matter of taste
        p, density = (1 - self.recipe.level) / 2, np.exp(-(self.z**2) / 2) / np.sqrt(2 * np.pi)
        variances = sorted(widths[group].var(ddof=1) for group in self._groups().values())
        # A mistake adds scatter on some kinds of series, so the greatest is left out.
        limit_variance = 2 * self.z**2 * float(np.mean(variances[:-1]))
        return float(limit_variance * density / (p * (1 - p)) / self.z)

    def measured(self, look: int) -> list[Measured]:
        first = max(_FEWEST_SERIES, round(_SERIES / self.effort.scale**2))
        done = len(self.pairs) // len(interval_series.KINDS)
        for number in range(done, first << look):
            self.pairs += [self._pair(kind, number) for kind in interval_series.KINDS]
        # R and arch differ on bias and on the jackknife. Either is right.
        both = [list(self._measurements(convention)) for convention in (0, 1)]
        self.convention = int(
            np.argmin([sum(m.z_scores()[0] ** 2 for _, m in each) for each in both])
        )
        self.allowance = self._one_replicate(self._gaps(self.convention)[0])
        return both[self.convention]

    def _measurements(self, convention: int) -> Iterator[Measured]:
        widths, shifts = self._gaps(convention)
        step, margin = self._one_replicate(widths), self.effort.relative
        everything = np.ones(len(widths), bool)
        for series, group in ({_ALL: everything} | self._groups()).items():
            share = 0.4 if series == _ALL else 1.0
            band = -_INWARDS * step, _OUTWARDS * step
            words = "its width is {:+.1%} off the method's"
            yield self.who(series), _beyond("width", widths[group], band, share * margin, words)
            band = -step / 2 * _OUTWARDS, step / 2 * _OUTWARDS
            words = "its centre is {:+.1%} of a width off the method's"
            yield self.who(series), _beyond("centre", shifts[group], band, share * margin, words)

    def notes(self) -> list[str]:
        if self.allowance < self.effort.relative / 2 or self.allowance > 1:
            return []
        return [
            "Its limits scatter as those from few replicates do. There a rule for quantiles can "
            f"narrow an interval by {self.allowance:.0%}, so that much was allowed."
        ]

    def _ratios(self) -> dict[str, float]:
        ratios = np.array([np.ptp(p.own) / p.std_error for p in self.pairs])
        due = np.array([np.ptp(p.due[self.convention]) / p.std_error for p in self.pairs])
        return {kind: ratios[g].sum() / due[g].sum() for kind, g in self._groups().items()}

    def cause(self) -> str:
        pairs = self.pairs[: _SERIES_TO_EXPLAIN * len(interval_series.KINDS)]
        widths, ratio = self._gaps(self.convention)[0], np.mean(list(self._ratios().values()))
        return interval_causes.cause(
            self.recipe,
            [pair.request.sample for pair in pairs],
            np.array([pair.own for pair in pairs]),
            np.array([pair.std_error for pair in pairs]),
            np.array([ratio, 3 * widths.std() / np.sqrt(len(widths))]),
        )

    def effect(self) -> str:
        return interval_causes.effect(self.recipe.level, self._ratios())


def _beyond(
    quantity: str, gaps: Floats, band: tuple[float, float], margin: float, words: str
) -> Measurement:
    """Student's test of how far the average gap lies outside the band that is allowed."""
    mean, count = float(gaps.mean()), len(gaps)
    excess, error = mean - float(np.clip(mean, *band)), gaps.std(ddof=1) / np.sqrt(count) + 1e-9
    observed, expected, errors, margins = np.array([excess, 0, error, margin])[:, None]
    return Measurement(
        "interval",
        quantity,
        observed,
        expected,
        errors,
        margins,
        count,
        p_value=2 * float(stdtr(count - 1, -abs(excess) / error)),
        sentence=f"{words.format(mean)} on {count} series, with a standard error of {error:.1%}; "
        f"rules for quantiles explain {band[0]:+.1%} to {band[1]:+.1%}.",
    )
