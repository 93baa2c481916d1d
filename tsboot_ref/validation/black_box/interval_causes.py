"""Name the likeliest mistake behind limits that differ: the interval that they lie nearest."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import IID, Circular, Moving, NonOverlapping, Stationary
from tsboot_ref.methods.block_length import WithBlockLength
from tsboot_ref.validation.black_box.interval_series import Recipe

_USUAL_LEVELS = (0.5, 0.68, 0.8, 0.85, 0.9, 0.95, 0.975, 0.98, 0.99, 0.995)
_KINDS = ("percentile", "basic", "normal", "recentered")
_REPS = 2000
#: Misfits, as multiples of what Monte Carlo error leaves, up to which a cause explains the limits.
_EXPLAINED = 2.0


class _Fits:
    def __init__(self, samples: Sequence[Sample], limits: Floats, errors: Floats) -> None:
        self.samples, self.limits, self.errors = samples, limits, errors[:, None]
        self.found: dict[Recipe, Floats | None] = {}

    def of(self, recipe: Recipe) -> Floats | None:
        if recipe not in self.found:
            self.found[recipe] = None
            with suppress(InputError):
                rows = [
                    recipe.limits(each, _REPS, at)[2][1] for at, each in enumerate(self.samples)
                ]
                self.found[recipe] = np.array(rows)
        return self.found[recipe]

    def gap(self, limits: Floats | None) -> float:
        if limits is None:
            return np.inf
        return float(np.mean(((self.limits - limits) / self.errors) ** 2))

    def misfit(self, recipe: Recipe) -> float:
        return self.gap(self.of(recipe))


def _best_length(fits: _Fits, recipe: Recipe, size: int) -> Recipe:
    """By steps that halve, from the length claimed."""
    longest = min(sample.n for sample in fits.samples) // 2

    def with_length(length: int) -> Recipe:
        return replace(recipe, method=replace(recipe.method, block_length=length))  # type: ignore[call-arg]

    for power in (2, 1, 0.5, 0.25, 0.125, 0.06, 0):
        moves = (round(size * 2**power) + (power == 0), size, round(size / 2**power) - (power == 0))
        size = min(
            (m for m in moves if 1 <= m <= longest), key=lambda m: fits.misfit(with_length(m))
        )
    return with_length(size)


def _rivals(fits: _Fits, recipe: Recipe) -> Iterator[tuple[Recipe, str]]:
    method = recipe.method
    if method != IID():
        yield (
            replace(recipe, method=IID()),
            "it draws single observations independently, and not blocks",
        )
    if isinstance(method, WithBlockLength) and not method.awaits_block_length():
        size = round(method.size)
        with suppress(InputError):  # a window of given weights has one length
            best = _best_length(fits, recipe, size)
            length = best.method.used_block_length() or 1
            if length not in (size, 1):
                yield best, f"the block length is wrong: about {length:g}, and not {method.size:g}"
        for other in (Moving(size), Circular(size), NonOverlapping(size), Stationary(size)):
            if other != method:
                yield replace(recipe, method=other), f"it is another method: {other!r}"
    for kind in _KINDS:
        if kind != recipe.kind:
            yield (
                replace(recipe, kind=kind),
                f"it is the {kind} interval, and not the {recipe.kind}",
            )


def cause(
    recipe: Recipe, samples: Sequence[Sample], limits: Floats, errors: Floats, width: Floats
) -> str:
    """`width` is the ratio of its width to the method's, and that ratio's uncertainty."""
    fits = _Fits(samples, limits, errors)
    if (due := fits.of(recipe)) is None:
        return ""
    centres, ratio = due.mean(axis=1, keepdims=True), float(width[0])
    scaled = fits.gap(centres + ratio * (due - centres))
    rivals = [(fits.misfit(rival), words) for rival, words in _rivals(fits, recipe)]
    misfit, words = min(rivals, default=(np.inf, ""))
    # A rival is held to a higher bar, since the best of many fits some of the noise.
    if misfit < 0.8 * scaled:
        return f"{words}." if misfit < max(0.5 * scaled, _EXPLAINED * 0.01) else ""
    shifts = (limits - due).mean(axis=1) / errors
    if abs(shifts.mean()) > max(2 * abs(ratio - 1), 0.03):
        return f"its limits are off centre, by {shifts.mean():+.2g} standard errors on average."
    return _of_width(recipe.level, ratio, float(width[1])) if abs(ratio - 1) > width[1] else ""


def _of_width(level: float, ratio: float, error: float) -> str:
    z = ndtri((1 + level) / 2)
    usual = min(_USUAL_LEVELS, key=lambda each: abs(ndtri((1 + each) / 2) / z - ratio))
    wrong = f"{abs(ratio - 1):.1%} too {'wide' if ratio > 1 else 'narrow'}"
    if usual != level and abs(ndtri((1 + usual) / 2) / z / ratio - 1) < 0.01 + error:
        return f"the level is wrong: about {100 * usual:g}%, and not {100 * level:g}% ({wrong})."
    return f"its limits are {wrong}, as those of a level of {2 * ndtr(z * ratio) - 1:.1%} would be."


def effect(level: float, ratios: dict[str, float]) -> str:
    """What the widths imply for a standard error and for coverage, where they are worst."""
    kind, ratio = max(ratios.items(), key=lambda item: abs(item[1] - 1))
    covered = 2 * ndtr(ndtri((1 + level) / 2) * ratio) - 1
    return (
        f"On {kind} its width, and so the standard error that it implies, is {ratio:.0%} of the "
        f"method's: where that covers {100 * level:g}% of the time, it would cover {covered:.1%}."
    )
