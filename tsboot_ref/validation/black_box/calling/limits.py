"""A function that returns an interval, with the way to call it and to find its limits."""

import itertools
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.black_box.calling.functions import SIZE_ONLY, Call, Function, Request
from tsboot_ref.validation.black_box.calling.reading import Unreadable, summary
from tsboot_ref.validation.black_box.calling.roles import guesses
from tsboot_ref.validation.black_box.calling.search import Raised, outcomes, search, trial_call
from tsboot_ref.validation.positions import Impossible

_MOST_NUMBERS, _DEEPEST = 12, 4
_ADVICE = (
    "It must return a lower and an upper limit, alone or among a few numbers. One that returns "
    "resamples is judged by check."
)


def _numbers(thing: Any, depth: int = 0) -> Iterator[float]:
    """The few numbers that a result holds, in order; long arrays, such as replicates, left out."""
    if is_dataclass(thing) and not isinstance(thing, type):
        thing = [getattr(thing, each.name) for each in fields(thing)]
    if isinstance(thing, Mapping):
        thing = list(thing.values())
    if isinstance(thing, str | bool) or thing is None or depth > _DEEPEST:
        return
    if not isinstance(thing, list | tuple):
        array = np.asarray(thing)
        if array.dtype.kind in "iuf":
            yield from array.ravel().tolist() if array.size <= _MOST_NUMBERS else ()
            return
        thing = (
            array.ravel().tolist() if array.ndim else list(getattr(thing, "__dict__", {}).values())
        )
    for item in thing if len(thing) <= 2 * _MOST_NUMBERS else ():
        yield from _numbers(item, depth + 1)


@dataclass(frozen=True)
class IntervalCaller:
    function: Function
    call: Call
    #: The places of the lower and the upper limit among the numbers that it returns.
    places: tuple[int, int]
    description: str

    def limits(self, request: Request, seed: int) -> Floats:
        """Raises `Impossible`."""
        on = f"on a series of {request.sample.n}, the function"
        try:
            outcome = outcomes(self.function, self.call, request, seed)[0]
        except Raised as error:
            raise Impossible(f"{on} raised {error}") from error
        numbers = np.array(list(_numbers(outcome.returned)))
        if len(numbers) <= max(self.places) or not np.isfinite(numbers[list(self.places)]).all():
            raise Impossible(f"{on} returned {outcome.returned!r:.60}, and not two finite limits.")
        return np.asarray(numbers[list(self.places)])


def find_interval_caller(
    function: Function, request: Request, estimate: float, due: Floats, seed: int
) -> IntervalCaller:
    """The two numbers nearest the limits that are `due` are taken for its own."""

    def attempt(call: Call) -> IntervalCaller:
        outcome = trial_call(function, call, request, seed)
        numbers = np.array(list(_numbers(outcome.returned)))
        # An estimate and its standard error are two numbers too.
        usable = np.flatnonzero(np.isfinite(numbers) & ~np.isclose(numbers, estimate, 1e-12, 0))
        if len(numbers) == 2 and numbers[0] == numbers[1]:  # replicates that never vary
            usable = np.arange(2)
        if len(usable) < 2 or call.series_form == SIZE_ONLY:
            raise Unreadable(summary(outcome))
        pairs = itertools.permutations(usable.tolist(), 2)
        low, high = min(pairs, key=lambda pair: np.square(numbers[list(pair)] - due).sum())
        read = f"numbers {low + 1} and {high + 1} of the {len(numbers)} in its result were"
        if (low, high, len(numbers)) == (0, 1, 2):
            read = "its result was"
        words = f"Called as {function.written(call, request)}; {read} read as (low, high)."
        return IntervalCaller(function, call, (low, high), words)

    roles = guesses(function.parameters, function.given, for_interval=True)
    with warnings.catch_warnings(action="ignore"):
        return search(function, roles, request, attempt, _ADVICE)
