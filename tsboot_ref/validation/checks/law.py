"""The `law` check: the positions against their exact law or, for a model, every step's moments."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.laws import RestartLaw
from tsboot_ref.validation import tally
from tsboot_ref.validation.checks.averages import compare
from tsboot_ref.validation.evidence import DRAW_FEATURES, Evidence, Trial
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.positions import expected_weights
from tsboot_ref.validation.summary import Estimates

_DEPENDENT = "One draw may be reused, or may steer the next."
_HINTS = {
    "first position": "The first start is not uniform: look for rounding, or a wrong range.",
    "block starts": "Starts are not uniform: look for rounding, clipping or a wrong range.",
    "wrapping": "A block that reaches the end may be wrapping wrongly.",
    "block lengths": "Block lengths are not geometric with this mean.",
    "joins": "The chance that a block ends must be the same everywhere.",
    "jump targets": "A new block must be able to start anywhere, with equal chances.",
    "independence between blocks": "One draw may steer the next, or blocks may be longer.",
    "independence between replicates' starts": _DEPENDENT,
    "unchanged resamples": "Some replicates may never be resampled.",
}
_AVERAGES = {
    "weights": ("weight of each observation", "the weight of observation {at}", ""),
    "level": (
        "mean at each step",
        "the mean{column} at step {at}, in the series' standard deviations from its due,",
        "Look at the fit, the centring and how a resample starts.",
    ),
    "spread": (
        "variance at each step",
        "the variance{column} at step {at}, as a share of the series',",
        "Look at the scale of the draws, and at how a resample starts.",
    ),
    "boundary": (
        "independence between replicates' ends",
        "the average product{column} of a resample's first deviation and the one before's last",
        "One long simulation may have been cut into resamples.",
    ),
    "spectrum": (
        "spectrum",
        "the average amplitude{column} at Fourier frequency {frequency}",
        "The dependence, or the way in which frequencies are treated, is off.",
    ),
    "draws": (
        "innovations",
        "the {feature} of the standardised draws that the resamples imply",
        "The draws, or the way in which they are combined, are not the method's.",
    ),
}


def law(subject: Evidence, reference: Evidence | None) -> Iterator[Measurement]:
    trial = subject.trial
    if reference is None and subject.with_law:
        yield from counted(subject)
        yield from _independent_replicates(subject)
    for name, own in subject.averages.items():
        exact = _exact_average(trial, name)
        # Each quantity is judged once: against its exact value if it has one.
        other = (
            exact
            if reference is None
            else None
            if exact is not None
            else reference.averages.get(name)
        )
        if other is None:
            continue
        quantity, words, hint = _AVERAGES[name]
        width = len(own.values) // (1 if name in ("weights", "draws") else trial.sample.width)

        def cell(at: int, words: str = words, width: int = width) -> str:
            column, at = divmod(at, width)
            feature = DRAW_FEATURES[at % len(DRAW_FEATURES)]
            return words.format(
                column=trial.features.names[column], at=at, frequency=at + 1, feature=feature
            )

        pilot = _boundary_pilot(trial) if name == "boundary" else trial.pilot.averages[name]
        tolerance = float(trial.features.tolerance(name).max())
        margin = trial.effort.mean * pilot.spreads
        yield compare("law", quantity, own, other, pilot, margin, tolerance, cell, hint)


def _boundary_pilot(trial: Trial) -> Estimates:
    """The product's spread from its factors' moments: a pilot seldom sees both in a long tail."""
    averages = trial.pilot.averages
    means, squares = (
        averages[name].values.reshape(trial.sample.width, -1)[:, [0, -1]].prod(axis=1)
        for name in ("level", "spread")
    )
    spreads = np.sqrt(np.maximum(squares - means**2, averages["boundary"].spreads ** 2))
    return replace(averages["boundary"], spreads=spreads)


def counted(subject: Evidence) -> Iterator[Measurement]:
    """What was counted of the positions. These tests are exact, so hold for few replicates too."""
    trial = subject.trial
    positions = trial.position_law or trial.draw_law
    if subject.tallies and isinstance(positions, RestartLaw):
        yield _mean_block_length(subject, positions)
    for quantity, tallies in subject.tallies.items():
        yield tally.measure(quantity, tallies, subject.reps, trial.effort.mean, _HINTS[quantity])


def _exact_average(trial: Trial, name: str) -> Floats | None:
    if name == "weights" and trial.position_law:
        return expected_weights(trial.position_law, len(trial.plan.pool))
    if trial.exact is None or trial.period > 1 or name not in ("level", "spread"):
        return None
    variances = np.array([column.diagonal(0) for column in trial.exact.columns])
    return variances / trial.features.scales[:, None] ** 2 * (name == "spread")


def _mean_block_length(subject: Evidence, positions: RestartLaw) -> Measurement:
    by_age = subject.tallies["block lengths"][0]
    joins, due, steps = (
        np.array([a.sum()]) for a in (by_age.observed, by_age.expected, by_age.trials)
    )
    target = np.array([1 / positions.p])
    mean = target * due / np.maximum(joins, 0.5)
    relative_error = np.sqrt((1 - due / np.maximum(steps, 1)) / np.maximum(joins, 1))
    by_one = abs(abs(mean[0] - target[0]) - 1) < 0.2
    return Measurement(
        "law",
        "mean block length",
        mean,
        target,
        mean * relative_error,
        subject.trial.effort.block_length * target,
        subject.reps,
        p_value=tally.binomial_p(joins, due, steps),
        sentence="blocks average {observed} observations ({interval}); "
        "{reference} gives {expected}.",
        hint="A geometric draw may be off by one."
        if by_one
        else "The chance of a new block is off.",
    )


def _independent_replicates(subject: Evidence) -> Iterator[Measurement]:
    """Rank correlations between replicates at every distance up to half their number."""
    features, reps = subject.trial.features, subject.reps
    scores = {
        name: _rank_scores(subject.features[name][0, 0], features.tolerance(name)[0, 0])
        for name in ("mean", "variance", "first value")
    }
    usable = {name: score for name, score in scores.items() if score is not None}
    if not usable:
        return
    size, farthest = next_fast_len(2 * reps, real=True), reps // 2
    pairs = reps - np.arange(1, farthest + 1)
    sums = irfft(np.abs(rfft(np.array(list(usable.values())), size)) ** 2, size)[
        :, 1 : farthest + 1
    ]
    correlations = (sums / pairs).reshape(-1)
    names = list(usable)
    yield Measurement(
        "law",
        "independence between replicates",
        correlations,
        np.zeros(len(correlations)),
        np.tile(1 / np.sqrt(pairs), len(names)),
        np.full(len(correlations), 1.5 * subject.trial.effort.mean),
        reps,
        lambda at: (
            f"the correlation in {names[at // farthest]} of replicates {at % farthest + 1} apart"
        ),
        hint=_DEPENDENT,
    )


def _rank_scores(values: Floats, tolerance: float) -> Floats | None:
    """Standardised mid-ranks; None if most values tie, since their correlations are then skewed."""
    _, which, counts = np.unique(
        np.rint(values / tolerance), return_inverse=True, return_counts=True
    )
    if counts.max() > 0.4 * len(values):
        return None
    ranks = (np.cumsum(counts) - counts / 2)[which]
    return np.asarray((ranks - ranks.mean()) / ranks.std())
