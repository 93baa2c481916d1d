"""What any sampler owes, whatever its method: fresh draws, and draws from the whole range."""

from collections.abc import Callable, Iterator

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import probing
from tsboot_ref.validation.evidence import Evidence, Trial, derived_seed
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.positions import Impossible
from tsboot_ref.validation.tally import binomial_p

#: Resamples of one series, given their number and a seed. Raises `Impossible`.
Draw = Callable[[int, int], Floats]

_FEW = 61
OWN_SOURCE = (
    "The sampler draws from a source of its own, which no seed reaches, so this run cannot be "
    "repeated exactly."
)


def examine(draw: Draw, trial: Trial, seed: int) -> list[str]:
    """Try a few small calls, and return notes. Raises `Impossible`."""
    first, again, other = (draw(_FEW, derived_seed(seed, step)) for step in (0, 0, 1))
    draw(1, seed)
    # A method with one likely resample, such as Local(l, 0), may rightly repeat itself.
    half = trial.sample.n // 2  # the end of a short resample is not the sampler's
    same = np.array_equal(first[:, :half], other[:, :half])
    if same and _chance_of_a_repeat(trial.pilot) < 0.6:
        raise Impossible(
            "the sampler returns the same resamples for every rng or seed. It may set a fixed seed "
            "of its own."
        )
    return [] if np.array_equal(first, again) else [OWN_SOURCE]


def shows_positions(draw: Draw, trial: Trial, seed: int) -> bool:
    """Whether its resamples tell which observations it drew. Raises `Impossible`."""
    draws = trial.plan.recover(draw(_FEW, seed))
    return draws is not None and trial.locator.positions(draws) is not None


def is_for_one_series(
    draw: Callable[[Sample], Floats], correct: Callable[[Sample], Floats], n: int
) -> bool:
    """Whether it ignores that columns have their own dependence, as code for one series does.

    Such code often broadcasts over a table without an error. The table here has columns of one
    level and scale, so that code which is meant for tables passes even if it has a defect.
    """
    columns = [probing.noise(n, 0, (sign * 0.7,)) for sign in (1, -1)]
    table = Sample(np.column_stack([(x - x.mean()) / x.std() for x in columns]))

    def contrast(resamples: Floats) -> float:
        centred = resamples - resamples.mean(axis=1, keepdims=True)
        lagged = (centred[:, 1:] * centred[:, :-1]).sum(axis=(0, 1))
        return float(-np.diff(lagged / ((centred**2).sum(axis=(0, 1)) + 1e-300))[0])

    try:
        due, own = contrast(correct(table)), draw(table)
    except (Impossible, InputError):
        return False
    unscrambled = own.reshape(len(own), 2, n).swapaxes(1, 2)
    return due > 0.5 and not max(contrast(own), contrast(unscrambled)) > due / 3


def unseen_ends(subject: Evidence) -> Iterator[Measurement]:
    """With long blocks each start is rare, so agreement waits until both end ones are seen."""
    tallies = subject.tallies.get("block starts") or subject.tallies.get("jump targets")
    if not tallies:
        return
    observed, expected = tallies[0].observed, tallies[0].expected
    if "block starts" in subject.tallies and observed.sum() > subject.reps:
        # Without the last block, which may be ours where the sampler draws whole blocks only.
        observed, expected = observed.copy(), expected.copy()
        observed[: len(tallies[1].observed)] -= tallies[1].observed
        expected[: len(tallies[1].expected)] -= tallies[1].expected
    possible = np.flatnonzero(expected > 1e-9 * expected.max())
    for which, at in zip(
        ("first", "last"), possible[[0, -1]] if len(possible) else (), strict=False
    ):
        if observed[at] == 0:
            yield Measurement(
                "law",
                f"{which} start",
                np.zeros(1),
                expected[[at]],
                np.zeros(1),
                expected[[at]] / 2,
                subject.reps,
                p_value=2 * float(np.exp(-expected[at])),
                sentence=f"the {which} start, position {at}, was never drawn; "
                f"{{reference}} would have drawn it about {expected[at]:,.0f} times.",
            )


def _multiplicities(evidence: Evidence) -> Ints:
    """How often each distinct replicate occurs."""
    # Not a matrix product, whose rounding depends on a replicate's place in the batch.
    rows = np.vstack([cells[0] for cells in evidence.features.values()])
    keys = sum(np.cos(at) * row for at, row in enumerate(rows))
    return np.unique(keys, return_counts=True)[1]


def _chance_of_a_repeat(evidence: Evidence) -> float:
    return float(np.sum((_multiplicities(evidence) / evidence.reps) ** 2))


def _repeats(evidence: Evidence) -> int:
    """Replicates that equal an earlier one."""
    return evidence.reps - len(_multiplicities(evidence))


def repeated_replicates(subject: Evidence, reference: Evidence) -> Measurement:
    """Some repeats are chance. Their share grows with the count, and the reference drew more."""
    own, other = _repeats(subject), _repeats(reference)
    share = subject.reps / (subject.reps + reference.reps)
    excess = own / subject.reps > other / reference.reps
    total = np.array([own + other * 1.0])
    return Measurement(
        "law",
        "repeated replicates",
        np.array([own / subject.reps]),
        np.array([min(own / subject.reps, other / reference.reps)]),
        np.sqrt([(own * (1 - own / subject.reps) + 1)]) / subject.reps,
        np.array([subject.trial.effort.probability]),
        subject.reps,
        p_value=binomial_p(np.array([own * 1.0]), total * share, total) if excess else 1.0,
        sentence="a share {observed} ({interval}) of replicates repeat an earlier one; chance "
        "explains {expected}.",
        hint="The stream may be reseeded, or a buffer reused.",
    )
