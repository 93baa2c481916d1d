"""Name the method that a sampler really implements."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tsboot_ref.adapters.user import Sampler
from tsboot_ref.base.arguments import flag, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BootstrapWarning, InputError
from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import GarchFiltered, Method, probing
from tsboot_ref.validation.black_box.calling.caller import Caller, find_caller, misconduct
from tsboot_ref.validation.black_box.calling.functions import Function
from tsboot_ref.validation.black_box.calling.roles import Role
from tsboot_ref.validation.black_box.calling.search import NoWayFound
from tsboot_ref.validation.black_box.calling.tables import NoTables, caller_for_tables
from tsboot_ref.validation.black_box.check import SamplerRun
from tsboot_ref.validation.black_box.guessing import guess
from tsboot_ref.validation.black_box.subject import loaded
from tsboot_ref.validation.black_box.verdict import Verdict
from tsboot_ref.validation.evidence import derived_seed
from tsboot_ref.validation.positions import Impossible

_OBSERVATIONS = 1_000_000
#: For a sampler that requires one, since there is no method to take it from.
_BLOCK_LENGTH = 6


@dataclass(frozen=True, repr=False)
class Identification:
    """What `identify` found.

    Attributes
    ----------
    method : Method or None
        The method that `check` agrees with.
    description : str
        What the resamples looked like, in plain words.
    verdict : Verdict or None
        The verdict on `method` or, if there is none, on the likeliest candidate.
    call : str
        How the function was called, and how its result was read.
    """

    subject: str
    method: Method | None
    description: str
    verdict: Verdict | None
    n: int
    seed: int
    call: str = ""

    def __repr__(self) -> str:
        name = repr(self.method) if self.method else "none of the known methods"
        lines = [f"{self.subject} implements {name}. {self.description}"]
        if self.verdict is None or self.method:
            lines += [*(self.verdict.notes if self.verdict else []), self.call]
        else:
            lines += ["The nearest candidate:", str(self.verdict)]
        return "\n".join(filter(None, lines))


def identify(
    sampler: Sampler | str,
    *,
    args: Mapping[str, Any] | None = None,
    columns: bool = True,
    n: int = 60,
    seed: int = 0,
) -> Identification:
    """Guess from a function's resamples, and name the simplest guess that `check` accepts.

    Parameters
    ----------
    sampler : callable or str
        Any function that `check` takes.
    args : dict, optional
        Values for its other parameters. A required block length is 6 unless it is given here.
    columns : bool
        Whether the method must fit on a table too, if the sampler takes one.
    n : int
        The length of the series to guess from. It must exceed the block length.
    seed : int
        The same seed gives the same answer.

    Returns
    -------
    Identification
        Its `method` is None if none fits, and `description` then says what was seen.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> def draw(n, count, rng):
    ...     return rng.integers(n, size=(count, n))
    >>> tb.identify(draw).method
    IID()
    """
    function, columns = loaded(sampler, args), flag("columns", columns)
    n, seed = whole_number("n", n, 8, 10_000), whole_number("seed", seed, 0)
    found = partial(Identification, function.name, n=n, seed=seed)
    try:
        sample, caller = _first_call(function, n, seed, columns)
        resamples = _resamples(caller, sample, seed)
    except Impossible as error:
        return found(None, f"It gave no usable resamples: {error}", None)
    held = {name: _BLOCK_LENGTH for name, role in caller.call.roles.items() if role is Role.BLOCK}
    run = partial(SamplerRun, sampler, seed=seed, effort="standard", args=function.given | held)
    call = caller.description.replace(Role.BLOCK.value, str(_BLOCK_LENGTH))
    rejected: list[tuple[SamplerRun, Verdict]] = []
    fitting_here = None
    with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
        description, candidates = guess(sample, resamples)
        for candidate in candidates:
            with suppress(InputError):  # the candidate cannot be fitted to a series this short
                # A GARCH fit to a short series is too unsteady for two programs to share.
                if not isinstance(candidate, GarchFiltered):
                    here = run(candidate, sample.values, columns=False)
                    if not (verdict := here.verdict(ALPHA)):
                        rejected.append((here, verdict))
                        continue
                # A block length or an order that follows the series fits here, and nowhere else.
                elsewhere = run(candidate, None, columns=columns)
                if verdict := elsewhere.verdict(ALPHA):
                    return found(candidate, description, verdict, call=call)
                if isinstance(candidate, GarchFiltered):
                    rejected.append((elsewhere, verdict))
                elif fitting_here is None:
                    fitting_here = elsewhere, verdict
                    description += (
                        f" It samples like {candidate!r} on this series, but not on others."
                    )
    nearest = fitting_here or min(rejected, key=lambda pair: _objections(pair[1]), default=None)
    return found(None, description, nearest and nearest[0].explained(nearest[1]), call=call)


def _first_call(function: Function, n: int, seed: int, columns: bool) -> tuple[Sample, Caller]:
    sample = Sample(probing.plain(n))
    try:
        return sample, find_caller(function, sample, _BLOCK_LENGTH, seed)
    except NoWayFound as failure:
        if columns:
            with suppress(NoTables):
                table = Sample(probing.table(n, 2))
                return table, caller_for_tables(function, table, _BLOCK_LENGTH, seed)
        if function.has_own_form and failure.first:
            raise misconduct(failure.first, sample) from None
        raise


def _resamples(caller: Caller, sample: Sample, seed: int) -> Floats:
    """Of one length, which is at most the series'."""
    reps = _OBSERVATIONS // sample.n
    batches = caller.draw(sample, _BLOCK_LENGTH, reps, derived_seed(seed, "guess"))
    size = min(sample.n, int(np.quantile([batch.shape[1] for batch in batches], 0.02)))
    return np.concatenate([batch[:, :size] for batch in batches if batch.shape[1] >= size])


def _objections(verdict: Verdict) -> float:
    return len(verdict.exceptions()) / len(verdict.findings)
