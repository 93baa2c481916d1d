"""A sampler, with the way to call it and to read it that trial calls have found."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.validation.black_box.calling import reading
from tsboot_ref.validation.black_box.calling.functions import (
    SIZE_ONLY,
    Call,
    Function,
    Outcome,
    Request,
)
from tsboot_ref.validation.black_box.calling.reading import COLUMN, Reading, Unreadable
from tsboot_ref.validation.black_box.calling.roles import Role, guesses, names_a_size
from tsboot_ref.validation.black_box.calling.search import (
    NoWayFound,
    Raised,
    outcomes,
    search,
    trial_call,
)
from tsboot_ref.validation.positions import Impossible

# Few first, so that an occasional error does not hide a right call; some functions refuse so few.
_TRIAL_COUNTS = ((3, 4, 5, 6), (211, 223, 227))
_ADVICE = (
    "It must return resamples, or pass them to a statistic. One that returns only an interval is "
    "judged by check_interval (check --interval)."
)


@dataclass(frozen=True)
class Caller:
    function: Function
    call: Call
    reading: Reading
    #: The least count to ask for or, if it takes no count, the resamples that one call gives.
    fewest: int
    #: In words, how it is called and read.
    description: str

    def draw(
        self, sample: Sample, block_length: float | None, reps: int, seed: int
    ) -> list[Floats]:
        """At least `reps` resamples, in batches that each have one length. Raises `Impossible`."""
        counted = self.call.has(Role.COUNT)
        found: list[Floats] = []
        while (missing := reps - sum(map(len, found))) > 0:
            request = Request(
                sample, max(missing, self.fewest) if counted else self.fewest, block_length
            )
            count, times = (request.count, 1) if counted else (None, -(-missing // self.fewest))
            try:
                for outcome in outcomes(self.function, self.call, request, seed, times):
                    found += reading.batches(self.reading, outcome, sample, count)
                seed += 2**32  # for another round, should one call give fewer than it did
            except (Raised, Unreadable) as error:
                raise misconduct(error, sample, count) from error
        if len({batch.shape[1] for batch in found}) == 1 < len(found):
            found = [np.concatenate(found)]
        return [self._values(batch, sample) for batch in found]

    def _values(self, batch: Floats, sample: Sample) -> Floats:
        if not np.isfinite(batch).all():
            raise Impossible("the sampler returned missing or infinite values.")
        if not self.reading.are_indices:
            return np.array(batch).reshape(*batch.shape[:2], *sample.values.shape[1:])
        first, n = self.function.first_index, sample.n
        least = first or -n  # Python counts back from the end
        if (barred := (batch < least) | (batch >= n + first) | (batch % 1 != 0)).any():
            raise Impossible(
                f"the sampler returned the index {batch[barred][0]:g}, but those of this series "
                f"run from {first} to {n + first - 1}."
            )
        return sample.values[batch.astype(np.int64) - first]


def misconduct(error: Exception | None, sample: Sample, count: int | None = None) -> Impossible:
    wanted = f"asked for {count} resamples of" if count else "on"
    asked = f"{wanted} {sample.n} observations, the sampler"
    if isinstance(error, Raised):
        return Impossible(f"{asked} raised {error}")
    return Impossible(f"{asked} returned {error}, which is not the resamples asked for.")


def find_caller(
    function: Function,
    sample: Sample,
    block_length: float | None,
    seed: int,
    like: Call | None = None,
) -> Caller:
    """Raises `NoWayFound`, a usage error; or `Impossible`, if the function changes its input."""
    failures = []
    for candidates in _TRIAL_COUNTS:
        counts = [count for count in candidates if count not in (sample.n, sample.width)][:2]
        request = Request(sample, counts[0], block_length)
        attempt = partial(_verified, function, request, counts[1], seed)
        roles = guesses(function.parameters, function.given)
        if function.has_own_form:  # it owes the count that it is asked for
            roles = (guess for guess in roles if guess.get("reps") is Role.COUNT or _is_bare(guess))
        try:
            with warnings.catch_warnings(action="ignore"):
                return search(function, roles, request, attempt, _ADVICE, like)
        except NoWayFound as failure:
            failures.append(failure)
            if failure.is_too_big:
                break
    raise failures[0]


def _is_bare(guess: dict[str, Role]) -> bool:
    return len(guess) == 1


def _verified(
    function: Function, request: Request, other_count: int, seed: int, call: Call
) -> Caller:
    """The call's `Caller`, if its result follows the count and the length that it is given."""
    sample, counted = request.sample, call.has(Role.COUNT)
    outcome = trial_call(function, call, request, seed)

    def drawn(way: Reading, **changes: object) -> list[Floats]:
        changed = replace(request, **changes)  # type: ignore[arg-type]
        again = trial_call(function, call, changed, seed) if changes else outcome
        return reading.batches(way, again, changed.sample, changed.count if counted else None)

    def objections(way: Reading) -> Iterator[bool]:
        first = drawn(way)
        sizes = reading.lengths(first)
        if counted:
            drawn(way, count=other_count)
        if (sizes != sample.n).any() or len(sizes) == sample.n:  # is this axis really time?
            longer = Sample(np.concatenate([sample.values, sample.values[::-1], sample.values]))
            grown = np.median(reading.lengths(drawn(way, sample=longer)))
            yield not reading.is_about(grown, longer.n) or grown <= np.median(sizes)
        for name in (name for name, role in call.roles.items() if role is Role.LENGTH):
            asked = sample.n // 3 + 1
            slack = max(request.block_length or 0, sample.n // 6)
            try:
                yield abs(reading.lengths(drawn(way, length=asked)).min() - asked) > slack
            except Raised:
                # `n` may be the series' own length, for which no shorter one can stand.
                yield not names_a_size(name) or name.lower() in ("size", "len", "length")

    def are_indices(way: Reading) -> bool:
        if not _could_be_indices(drawn(way), sample.n):
            return False
        far = sample.with_values(sample.values - sample.values.min() + 10.5 * sample.n + 0.25)
        return _could_be_indices(drawn(way, sample=far), sample.n)

    for way in reading.readings(outcome, sample, request.count if counted else None):
        try:
            if any(objections(way)):
                continue
            way = replace(way, are_indices=COLUMN not in way.axes and are_indices(way))
        except Unreadable:
            continue
        holds_series = call.series_form != SIZE_ONLY and (sample.width == 1 or COLUMN in way.axes)
        if way.are_indices or holds_series:
            words = f"{function.written(call, request)}; {way.words(function.first_index)}."
            fewest = request.count if counted else len(reading.lengths(drawn(way)))
            return Caller(function, call, way, fewest, f"Called as {words}")
    raise Unreadable(_seen(outcome, request, counted))


def _seen(outcome: Outcome, request: Request, counted: bool) -> str:
    asked = f" and a count of {request.count}" * counted
    return f"{reading.summary(outcome)} for a series of {request.sample.n}{asked}"


def _could_be_indices(found: list[Floats], n: int) -> bool:
    return all(((batch % 1 == 0) & (np.abs(batch) <= 3 * n)).all() for batch in found)
