"""Try the ways to call a function in turn, and say what was tried if none works."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from tsboot_ref.adapters.user import SamplerFailed
from tsboot_ref.base.errors import BackendError, InputError, describe
from tsboot_ref.validation.black_box.calling import memory
from tsboot_ref.validation.black_box.calling.functions import Call, Function, Outcome, Request
from tsboot_ref.validation.black_box.calling.reading import Unreadable
from tsboot_ref.validation.black_box.calling.roles import Role, Roles, names_a_length
from tsboot_ref.validation.positions import Impossible

_MOST_SHOWN, _WIDEST = 5, 160
_RETRIES = 8
Found = TypeVar("Found")


class Raised(Impossible):
    """The function raised an error."""


class NoWayFound(InputError):
    """`first` is what became of the likeliest call."""

    first: Exception | None = None
    #: Whether a table made the function run out of memory or time.
    is_too_big = False


def outcomes(
    function: Function, call: Call, request: Request, seed: int, times: int = 1
) -> list[Outcome]:
    try:
        return function.run(call, request, seed, times)
    except (BackendError, Impossible):
        raise
    except (Exception, SystemExit) as error:
        words = f"an error in R: {error}" if isinstance(error, SamplerFailed) else describe(error)
        raise Raised(words) from error


def trial_call(function: Function, call: Call, request: Request, seed: int) -> Outcome:
    """An index that only some draws put out of range is a defect, and not a wrong call."""
    for retry in range(_RETRIES):
        try:
            return outcomes(function, call, request, seed + retry)[0]
        except Raised as error:
            if "out of" not in str(error):
                raise
    return outcomes(function, call, request, seed + _RETRIES)[0]


def _unfilled(function: Function, roles: Roles, request: Request) -> list[str]:
    numbers = request.numbers()
    filled = {name for name, role in roles.items() if numbers.get(role, True) is not None}
    return [
        each.name
        for each in function.parameters
        if each.required and each.name not in filled | set(function.given)
    ]


def search(
    function: Function,
    guesses: Iterable[Roles],
    request: Request,
    attempt: Callable[[Call], Found],
    advice: str,
    like: Call | None = None,
) -> Found:
    """What `attempt` makes of the first call for which it raises no `Raised` or `Unreadable`."""
    filled = [(guess, _unfilled(function, guess, request)) for guess in guesses]
    usable = [
        {name: role for name, role in guess.items() if name not in missing}
        for guess, missing in filled
        if function.is_lazy or not missing
    ]
    calls = function.calls(usable, request.sample)
    calls = [call for call in calls if like is None or call.resembles(like)]
    failures: list[tuple[Call, Exception]] = []
    is_safe: bool | None = None
    for at, call in enumerate(calls):
        if function.may_exhaust_memory(call, request.sample):
            if is_safe is None:
                is_safe = memory.stays_in_bounds(partial(_rehearse, attempt, calls[at:]))
            if not is_safe:
                continue
        try:
            return attempt(call)
        except (Raised, Unreadable) as error:
            failures.append((call, error))
    failure = NoWayFound(_report(function, request, failures, [m for _, m in filled], advice))
    failure.first, failure.is_too_big = failures[0][1] if failures else None, is_safe is False
    raise failure


def _rehearse(attempt: Callable[[Call], object], calls: list[Call]) -> None:
    for call in calls:
        try:
            attempt(call)
            return
        except Exception as error:
            if isinstance(error.__cause__ or error, MemoryError):
                raise


def _report(
    function: Function,
    request: Request,
    failures: list[tuple[Call, Exception]],
    lacking: list[list[str]],
    advice: str,
) -> str:
    lines: dict[str, str] = {}
    # Calls that returned something came nearest, so they go first.
    for call, error in sorted(failures, key=lambda failure: isinstance(failure[1], Raised)):
        result = f"{'raised' if isinstance(error, Raised) else 'returned'} {error}"[:_WIDEST]
        lines.setdefault(result, f"  {function.written(call, request)} {result}")
    if any(isinstance(error, Unreadable) for _, error in failures):
        lines = {result: line for result, line in lines.items() if result.startswith("returned")}
    tried = [f"{len(failures)} calls were tried, among them:"] * bool(failures)
    unknown = min(lacking, key=len, default=[]) or _guessed(function, failures)
    if unknown:
        pairs = ", ".join(f'"{name}": ...' for name in unknown)
        flags = " ".join(f"--arg {name}=..." for name in unknown)
        way_out = f"Give {' and '.join(unknown)}: args={{{pairs}}}, or {flags} in the shell."
    else:
        way_out = 'Give any value that it needs as args={"name": value}, or --arg name=value.'
    names = ", ".join(each.name for each in function.parameters)
    heading = f"cannot work out how to call {function.name}({names}) and read its result."
    return "\n".join([heading, *tried, *list(lines.values())[:_MOST_SHOWN], f"{way_out} {advice}"])


def _guessed(function: Function, failures: list[tuple[Call, Exception]]) -> list[str]:
    """The required parameters that were tried as a length for want of a better idea."""
    guessed = {name for call, _ in failures for name, r in call.roles.items() if r is Role.LENGTH}
    return [
        each.name
        for each in function.parameters
        if each.required and each.name in guessed and not names_a_length(each.name)
    ]
