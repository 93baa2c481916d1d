"""The figures that show where a sampler follows its method, and where it does not."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from tsboot_ref.plots.distributions import histogram
from tsboot_ref.plots.power import against_law
from tsboot_ref.validation.black_box.verdict import Verdict
from tsboot_ref.validation.evidence import Evidence

Captioned = tuple[Figure, str]

# For each quantity whose first tally is drawn: its cells, and what is counted in them.
_TALLIES = {
    "block starts": ("position in the series", "starts a resample", "Where blocks start"),
    "block lengths": ("block length", "blocks a resample", "How long blocks last"),
    "jump targets": ("position in the series", "jumps a resample", "Where new blocks start"),
}
_ON_THE_LINE = "The dots should scatter closely about the line."


def figures(verdict: Verdict) -> list[Captioned]:
    """Figures of the series with the chief exception, or else of the first."""
    chief = [finding.series for finding in verdict.exceptions()[:1]]
    pairs = [pair for pair in verdict.evidence if pair[0].trial.series in chief or not chief]
    return [*_of_positions(pairs[0][0]), *_of_values(*pairs[0])] if pairs else []


def _of_positions(subject: Evidence) -> Iterator[Captioned]:
    for quantity, (xlabel, ylabel, what) in _TALLIES.items():
        if quantity in subject.tallies:
            tally = subject.tallies[quantity][0]
            used = slice(np.flatnonzero(tally.trials).max(initial=0) + 1)
            rates = tally.observed[used] / subject.reps, tally.expected[used] / subject.reps
            yield against_law(*rates, xlabel, ylabel, tally.first), f"{what}. {_ON_THE_LINE}"


def _of_values(subject: Evidence, reference: Evidence) -> Iterator[Captioned]:
    """Of the first column, beside the native implementation."""
    column, pair = subject.trial.features.names[0], (subject, reference)
    if "spread" in subject.averages:
        steps = len(subject.averages["spread"].values) // subject.trial.sample.width
        own, due = (side.averages["spread"].values[:steps] for side in pair)
        yield (
            against_law(own, due, "step", "variance ÷ the series'", 0, "native"),
            f"The variance{column} at each step. A dip at the start means too little burn-in.",
        )
    own, due = (side.summary.estimates["autocorrelation"].values[0] for side in pair)
    yield (
        against_law(own, due, "lag", "autocorrelation", 1, "native"),
        f"The resamples' average autocorrelation{column}. {_ON_THE_LINE}",
    )
    # Phase scrambling keeps the mean, so only the variance has a distribution to show.
    for name in ("mean", "variance"):
        own, due = (side.summary.samples[name][0] for side in pair)
        if np.ptp(due) > 10 * subject.trial.features.tolerance(name)[0, 0]:
            yield (
                histogram({"native": due, "sampler": own}, f"resample {name}"),
                f"The distribution of the {name}{column}. The two outlines should coincide.",
            )
            return
