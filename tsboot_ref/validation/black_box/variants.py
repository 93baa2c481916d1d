"""Correct variants of a method, and how their resamples are brought to the method's own form.

Each step leaves the resamples of the method itself with the law that they had.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods import Method, Moving, Stationary, Surrogate, Tapered
from tsboot_ref.methods.surrogate import misfits, refined
from tsboot_ref.validation.evidence import Trial, derived_seed
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.positions import Impossible, require_whole_blocks

FEWEST_ROUNDS, _ROUNDS_TO_SETTLE = 10, 1000
_ENOUGH_TO_TELL = 50
OTHER_TIES = "Variant: it breaks ties in another way than the method does here, which is no defect."


def judged_as(method: Method) -> Method:
    """IAAFT of ten or more rounds is compared where its rounds end, when nothing changes."""
    if not isinstance(method, Surrogate) or method.kind != "iaaft":
        return method
    is_enough = method.iterations >= FEWEST_ROUNDS
    return replace(method, iterations=_ROUNDS_TO_SETTLE) if is_enough else method


def native(trial: Trial, reps: int, seed: int) -> Floats:
    return BACKENDS["native"].open(trial.fitted, trial.sample.n, reps, seed).values(0, reps)


@dataclass
class Variants:
    """Those seen on one series."""

    trial: Trial
    #: By the variant's name.
    notes: dict[str, str] = field(default_factory=dict)
    _misfits: list[Floats] = field(default_factory=list)

    def of_full_length(self, batches: list[Floats], reps: int, seed: int) -> Floats:
        """The first `reps` resamples, each cut or completed to n. Raises `Impossible`."""
        n, sizes = self.trial.sample.n, {batch.shape[1] for batch in batches}
        if sizes == {n}:
            return batches[0][:reps]
        count, scheme = sum(map(len, batches)), self.trial.plan.scheme
        if isinstance(scheme, Stationary):
            allowed = len(sizes) > 1 or count < _ENOUGH_TO_TELL
        else:
            allowed = all(map(self._is_whole_blocks, sizes))
        if not allowed or (min(sizes) < n and not self._can_be_completed()):
            held = f"{min(sizes)} to {max(sizes)}" if len(sizes) > 1 else f"{min(sizes)}"
            raise Impossible(
                f"resamples of a series of {n} hold {held} observations, which is neither all of "
                "them nor a number of whole blocks."
            )
        if min(sizes) < n:
            self.notes["whole"] = (
                "Variant: whole blocks only, so a resample can be shorter than the series. That "
                "raises a standard error by the root of the ratio of their lengths."
            )
            resamples = self._endings(count, seed, max(sizes) <= n)
        else:
            resamples = np.empty((count, *self.trial.sample.values.shape))
        if max(sizes) > n:
            self.notes["uncut"] = (
                "Variant: uncut blocks, so a resample can be longer than the series. That lowers "
                "a standard error by the root of the ratio of their lengths."
            )
        at = 0
        for batch in batches:
            rows, size = resamples[at : at + len(batch)], min(batch.shape[1], n)
            if isinstance(scheme, Stationary):  # the ending begins a block
                rows[:] = np.roll(rows, size, axis=1)
            elif batch.shape[1] > n:
                self._require_whole_ending(batch)
            rows[:, :size], at = batch[:, :size], at + len(batch)
        return resamples[:reps]

    def _is_whole_blocks(self, size: int) -> bool:
        trial = self.trial
        n, block = trial.sample.n, int(trial.method.used_block_length() or 1)
        on_grid = size % block == 0 or (size - n + len(trial.plan.pool)) % block == 0
        is_shifted = isinstance(trial.plan.scheme, Moving) and trial.plan.scheme.shift
        if size == n or block == 1:
            return size == n
        return (
            n < size <= n + 2 * block if is_shifted else on_grid and -block < size - n <= 2 * block
        )

    def _can_be_completed(self) -> bool:
        """Whether what a resample lacks is independent of the rest."""
        trial = self.trial
        if isinstance(trial.plan.scheme, Stationary):
            return trial.copies and trial.plan.scheme.wrap
        return "order" not in trial.plan.fit()

    def _endings(self, count: int, seed: int, never_longer: bool) -> Floats:
        """Correct resamples, from which to take what the sampler's lack."""
        trial, seed = self.trial, derived_seed(seed, "endings")
        if isinstance(trial.plan.scheme, Stationary) and never_longer:
            # It stops at the first block that does not fit, so that block runs to the end.
            starts = np.random.default_rng(seed).integers(trial.sample.n, size=(count, 1))
            return trial.sample.values[(starts + np.arange(trial.sample.n)) % trial.sample.n]
        return native(trial, count, seed)

    def _require_whole_ending(self, batch: Floats) -> None:
        trial = self.trial
        positions = trial.locator.positions(batch) if trial.copies else None
        is_shifted = isinstance(trial.method, Moving) and trial.method.shift
        if positions is not None and not is_shifted:
            block = int(trial.method.used_block_length() or 1)
            require_whole_blocks(positions, block, trial.sample.n)

    def conformed(self, resamples: Floats, seed: int) -> Floats:
        """Surrogates without what their variants differ in."""
        method = self.trial.method
        if not isinstance(method, Surrogate):
            return resamples
        if method.kind == "iaaft":
            return self._settled(resamples) if method.iterations >= FEWEST_ROUNDS else resamples
        return resamples if self.trial.sample.n % 2 else self._with_random_top_sign(resamples, seed)

    def _with_random_top_sign(self, resamples: Floats, seed: int) -> Floats:
        """One step round the circle flips that sign, and leaves other phases uniform."""
        count, n = resamples.shape[:2]
        signs = np.sign(resamples.reshape(count, n, -1)[..., 0] @ np.resize([1.0, -1.0], n))
        if count >= _ENOUGH_TO_TELL and abs(signs.mean()) > 6 / np.sqrt(count):
            self.notes["top"] = (
                "Variant: the top frequency of an even length keeps its sign, where the method "
                "draws one."
            )
        moved = np.random.default_rng(derived_seed(seed, "sign")).random(count) < 0.5
        resamples[moved] = np.roll(resamples[moved], 1, axis=1)
        return resamples

    def _settled(self, resamples: Floats) -> Floats:
        trial = self.trial
        trial.require_rearrangement(resamples)
        self._misfits.append(misfits(trial.sample, resamples))
        settled = refined(trial.sample, resamples, _ROUNDS_TO_SETTLE)
        changed = np.abs(settled - resamples) > trial.locator.tolerances
        share = changed.reshape(len(settled), -1).any(axis=1).mean()
        if share > 0.01 and trial.sample.n < 200:  # a long series may need over 100 rounds
            self.notes["rounds"] = (
                "Variant: it stops before its IAAFT rounds settle. Any number from "
                f"{FEWEST_ROUNDS} up agrees."
            )
        return settled

    def measurements(self, seed: int) -> list[Measurement]:
        """What `conformed` would hide: too few rounds, or rounds with the wrong aim."""
        if not self._misfits:
            return []
        trial, own = self.trial, np.concatenate(self._misfits)
        # One round fewer, since code may count the first or the last differently.
        least = Trial(trial.sample, Surrogate("iaaft", FEWEST_ROUNDS - 1), trial.effort)
        due = misfits(trial.sample, native(least, len(own), derived_seed(seed, "rounds")))
        numbers = (
            max(own.mean(), due.mean()),
            due.mean(),
            np.sqrt((own.var() + due.var()) / len(own)) + 1e-9,
            2 * trial.effort.mean * due.std() + 1e-7,
        )
        observed, expected, error, margin = np.array(numbers)[:, None]
        return [
            Measurement(
                "law",
                "error of the amplitudes",
                observed,
                expected,
                error,
                margin,
                len(own),
                sentence="the amplitudes are off by at most a share {observed} ({interval}); "
                "the fewest rounds allowed leave {expected}.",
                hint="It runs fewer than ten rounds, or imposes other amplitudes.",
            )
        ]


def untapered(trial: Trial, method: Tapered, resamples: Floats) -> Floats:
    """The moving blocks behind tapered resamples of whole blocks. Raises `Impossible`."""
    x, taper = trial.sample.values, method.taper()
    peak, centre = int(taper.argmax()), x.mean()
    peaks = centre + (resamples[:, peak :: len(taper)] - centre) / taper[peak]
    starts = trial.locator.search(peaks, 0)[0] - peak
    blocks = x[(starts[..., None] + np.arange(len(taper))) % len(x)]
    rebuilt = (centre + (blocks - centre) * taper).reshape(resamples.shape)
    if np.abs(rebuilt - resamples).max() > 2 * trial.locator.tolerances[0]:
        raise Impossible(
            "its blocks are not deviations from the mean times the window, scaled to a mean square "
            "of 1."
        )
    return np.asarray(blocks.reshape(resamples.shape))
