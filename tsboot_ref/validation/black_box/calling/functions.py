"""A Python or an R function behind one face: its parameters, and how to run a call of it."""

import errno
import inspect
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice, product
from typing import Any, ClassVar

import numpy as np

from tsboot_ref.adapters.user import RSampler, sampler_name
from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.function import Function as UsersOwn
from tsboot_ref.validation.black_box.calling.roles import (
    Parameter,
    Role,
    Roles,
    names_a_generator,
    names_a_seed,
    names_a_size,
)
from tsboot_ref.validation.positions import Impossible

AS_GIVEN, SIZE_ONLY, RECORDER = "the data as given", "its length", "a recorder"
ARRAY, GENERATOR, NUMBER = "an array", "a numpy Generator", "a whole number"
_LARGEST_SEED = 2**31 - 2**24  # R's limit, with room for code that adds a counter
_ENDLESS = 100_000
_SHOWN = 30


class ChangedInput(Impossible):
    def __init__(self) -> None:
        super().__init__("the sampler changed its input. It must work on a copy.")


@dataclass(frozen=True)
class Call:
    """One way to call a function."""

    roles: Roles
    #: The forms in which it gets the series and a seed.
    series_form: str
    seed_form: str = NUMBER

    def has(self, role: Role) -> bool:
        return role in self.roles.values()

    def resembles(self, other: "Call") -> bool:
        """Whether it is the call that `other` would be if its series were a table."""
        form = self.series_form
        is_alike = form == ARRAY if other.series_form == ARRAY else form != SIZE_ONLY
        return is_alike and (self.roles, self.seed_form) == (other.roles, other.seed_form)


@dataclass(frozen=True)
class Request:
    """What is asked for. A role whose value is None here cannot be filled."""

    sample: Sample
    count: int
    block_length: float | None
    length: int | None = None
    level: float | None = None
    #: None asks for one that records what it is given.
    statistic: Statistic | None = None

    def numbers(self) -> dict[Role, float | None]:
        return {
            Role.COUNT: self.count,
            Role.LENGTH: self.length or self.sample.n,
            Role.BLOCK: self.block_length,
            Role.LEVEL: self.level,
            Role.ALPHA: self.level and round(1 - self.level, 12),
        }


@dataclass
class Outcome:
    """What one call returned, and what it gave to the recording statistic."""

    returned: Any = None
    recorded: list[Any] = field(default_factory=list)


class Function(ABC):
    #: The number of the first observation.
    first_index: ClassVar[int]
    #: The parameters of a sampler that was written for this package.
    own_form: ClassVar[tuple[str, ...]]
    #: Whether a call may leave out a parameter that has no default.
    is_lazy: ClassVar[bool]

    def __init__(
        self, name: str, parameters: list[Parameter], given: Mapping[str, Any], takes_more: bool
    ) -> None:
        self.name, self.parameters, self.given = name, parameters, dict(given)
        names = [each.name for each in parameters]
        for unknown in () if takes_more else (key for key in given if key not in names):
            raise InputError(
                f"args gives {unknown!r}, but the parameters of {name} are "
                f"{', '.join(names) or 'none'}.{suggestion(unknown, names)}"
            )

    @abstractmethod
    def series_forms(self, sample: Sample) -> list[str]: ...

    @abstractmethod
    def seed_forms(self, name: str) -> list[str]: ...

    @abstractmethod
    def run(self, call: Call, request: Request, seed: int, times: int) -> list[Outcome]:
        """Make the call `times` times. Raises what the function raises."""

    @property
    def has_own_form(self) -> bool:
        names = tuple(each.name for each in self.parameters if each.name not in self.given)
        required = {each.name for each in self.parameters if each.required} - set(self.given)
        return names[1 : len(self.own_form)] == self.own_form[1:] and required <= set(
            names[: len(self.own_form)]
        )

    def calls(self, guesses: list[Roles], sample: Sample) -> list[Call]:
        """Each guess at the roles in each form, the likeliest first."""
        if not guesses:
            return []
        series = next(name for name, role in guesses[0].items() if role is Role.SERIES)
        forms = self.series_forms(sample)
        forms.insert(0 if names_a_size(series) else len(forms), SIZE_ONLY)
        found = []
        for form, roles in product(forms, guesses):
            seeds = [name for name, role in roles.items() if role is Role.SEED]
            kinds = self.seed_forms(seeds[0]) if seeds else [NUMBER]
            found += [Call(roles, form, kind) for kind in kinds]
        return found

    def may_exhaust_memory(self, call: Call, sample: Sample) -> bool:
        """Whether to try the call first where it can do no harm. R limits its own memory."""
        return False

    def written(self, call: Call, request: Request) -> str:
        """The call, in words."""
        words = {
            Role.SERIES: call.series_form,
            Role.SEED: call.seed_form,
            Role.STATISTIC: f"the {request.statistic.name}" if request.statistic else RECORDER,
        }
        shown = {name: words.get(role, role.value) for name, role in call.roles.items()}
        shown |= {
            name: " ".join(repr(value).split())[:_SHOWN] for name, value in self.given.items()
        }
        order = [each.name for each in self.parameters if each.name in shown]
        listed = (f"{name}={shown[name]}" for name in dict.fromkeys([*order, *shown]))
        return f"{self.name}({', '.join(listed)})"

    def fixed_arguments(self, call: Call, request: Request) -> dict[str, Any]:
        numbers = request.numbers()
        return self.given | {
            name: numbers[role] for name, role in call.roles.items() if role in numbers
        }


def _pandas(values: Floats, as_frame: bool = False, dated: bool = False) -> Any:
    import pandas as pd

    index = pd.date_range("2000-01-01", periods=len(values)) if dated else None
    return (pd.DataFrame if as_frame or values.ndim > 1 else pd.Series)(values, index=index)


_SERIES_FORMS: dict[str, Callable[[Floats], Any]] = {
    ARRAY: lambda values: values,
    "a pandas Series": _pandas,
    "a column": lambda values: values[:, None],
    "a DataFrame": lambda values: _pandas(values, as_frame=True),
    "a list": lambda values: values.tolist(),
    "a Series with dates": lambda values: _pandas(values, dated=True),
    "a DataFrame with dates": lambda values: _pandas(values, as_frame=True, dated=True),
}
_ONE_SERIES_ONLY = ("a pandas Series", "a column", "a Series with dates")


def _number(rng: np.random.Generator) -> int:
    return int(rng.integers(1, _LARGEST_SEED))


_SEED_FORMS: dict[str, Callable[[np.random.Generator], Any]] = {
    GENERATOR: lambda rng: rng,
    NUMBER: _number,
    "a RandomState": lambda rng: np.random.RandomState(rng.bit_generator),
    "a random.Random": lambda rng: random.Random(_number(rng)),
}


def _plain(sample: Sample) -> Floats:
    return sample.values if sample.width > 1 else sample.values.reshape(-1)


def _series(form: str, sample: Sample) -> Any:
    if form == AS_GIVEN:
        return sample.like_input(sample.values.copy())
    return sample.n if form == SIZE_ONLY else _SERIES_FORMS[form](_plain(sample).copy())


@contextmanager
def _global_state_seeded(seed: int) -> Iterator[None]:
    """So that code which uses it can be repeated. The caller's own state is put back."""
    before = np.random.get_state(legacy=False), random.getstate()
    np.random.seed([seed % 2**32, 1])
    random.seed(seed)
    try:
        yield
    finally:
        np.random.set_state(before[0])
        random.setstate(before[1])


def _recorder(into: list[Any], own: Any = None) -> Callable[..., Any]:
    """A mean, or the user's `own` statistic, which keeps a copy of what it is given."""

    def statistic(values: Any, *more: Any, **options: Any) -> Any:
        seen, axis = np.array(values, float), options.get("axis")
        if more and np.ndim(more[0]) == 1 and np.asarray(more[0]).dtype.kind in "iu":
            seen = seen[more[0]]  # (data, indices), as in R's boot
        elif more and isinstance(more[0], int):
            axis = more[0]
        if axis is not None and seen.ndim == 2:
            into.extend(np.moveaxis(seen, axis, -1))
        else:
            into.append(seen)
        if own is not None:
            return own(values, *more, **options)
        return seen.sum() / seen.size if axis is None else seen.mean(axis=axis)

    return statistic


def _as_function(statistic: Statistic) -> Callable[..., Any]:
    def on_one(values: Any) -> Any:
        return statistic(values)

    def function(values: Any, axis: int | None = None) -> Any:
        return on_one(values) if axis is None else np.apply_along_axis(on_one, axis, values)

    quick: dict[str, Callable[..., Any]] = {"mean": np.mean, "median": np.median}
    return quick.get(statistic.name, function) if is_named(statistic) else function


def is_named(statistic: Statistic) -> bool:
    return not isinstance(statistic, UsersOwn)


def _copied(item: Any) -> Any:
    """A function may fill one buffer again and again."""
    if type(item) is tuple:
        return tuple(map(_copied, item))
    return item.copy() if isinstance(item, np.ndarray | list) else item


def _drained(items: Iterator[Any], wanted: int, n: int) -> list[Any]:
    """What a generator yields, which may be without end: resamples, or the values of one."""
    first = list(islice(items, 1))
    most = _ENDLESS + n if first and np.isscalar(first[0]) else wanted
    found = [_copied(item) for item in islice(chain(first, items), most)]
    return found[:n] if len(found) == _ENDLESS + n else found


class PythonFunction(Function):
    first_index, own_form, is_lazy = 0, ("x", "reps", "rng"), False

    def __init__(self, function: Callable[..., Any], given: Mapping[str, Any]) -> None:
        self.function, kinds = function, inspect.Parameter
        try:
            declared = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):  # compiled code may have no signature
            declared = [kinds("args", kinds.VAR_POSITIONAL), kinds("more", kinds.VAR_KEYWORD)]
        parameters = [
            Parameter(
                each.name,
                each.default is each.empty,
                None if each.default is each.empty else each.default,
                each.kind is not kinds.KEYWORD_ONLY,
            )
            for each in declared
            if each.kind not in (kinds.VAR_POSITIONAL, kinds.VAR_KEYWORD)
        ]
        if any(each.kind is kinds.VAR_POSITIONAL for each in declared):
            known = sum(each.positional for each in parameters)
            if known == 0 or (known < 3 and all(each.required for each in parameters[:known])):
                # Such a wrapper is taken for (x, reps, rng) if it accepts them.
                more = [Parameter(name, name == "x", None, True) for name in self.own_form[known:]]
                parameters[known:known] = more
        takes_more = any(each.kind is kinds.VAR_KEYWORD for each in declared)
        super().__init__(sampler_name(function), parameters, given, takes_more)
        self._positional_only = {e.name for e in declared if e.kind is kinds.POSITIONAL_ONLY}

    def series_forms(self, sample: Sample) -> list[str]:
        forms = [f for f in _SERIES_FORMS if sample.width == 1 or f not in _ONE_SERIES_ONLY]
        is_plain = sample.index is None and sample.values.shape == _plain(sample).shape
        return forms if is_plain else [AS_GIVEN, *forms]

    def may_exhaust_memory(self, call: Call, sample: Sample) -> bool:
        # Code for one series may gain an axis at each step if it is given two.
        return np.ndim(_series(call.series_form, sample)) > 1

    def seed_forms(self, name: str) -> list[str]:
        free = [each for each in self.parameters if each.name not in self.given]
        is_third = [each.name for each in free if each.required][2:] == [name]
        forms = list(_SEED_FORMS)
        if not (names_a_seed(name) or names_a_generator(name)):
            return [GENERATOR]  # a guess; a large number could be taken for a size
        return forms if is_third or names_a_generator(name) else [NUMBER, *forms[::2], forms[3]]

    def run(self, call: Call, request: Request, seed: int, times: int) -> list[Outcome]:
        fixed, rng = self.fixed_arguments(call, request), np.random.default_rng(seed)
        series, values = _series(call.series_form, request.sample), request.sample.values
        fixed |= {name: series for name, role in call.roles.items() if role is Role.SERIES}
        try:
            with _global_state_seeded(seed):
                outcomes = [self._once(call, request, dict(fixed), rng) for _ in range(times)]
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise BackendError(
                    f"the disk filled up while {self.name} ran ({error}). Free some space."
                ) from error
            raise
        if call.series_form != SIZE_ONLY and not np.array_equal(np.ravel(series), values.ravel()):
            raise ChangedInput
        return outcomes

    def _once(
        self, call: Call, request: Request, arguments: dict[str, Any], rng: np.random.Generator
    ) -> Outcome:
        sample, outcome = request.sample, Outcome()
        for name, role in call.roles.items():
            if role is Role.SEED:
                arguments[name] = _SEED_FORMS[call.seed_form](rng)
            elif role is Role.STATISTIC and request.statistic:
                arguments[name] = _as_function(request.statistic)
            elif role is Role.STATISTIC:
                arguments[name] = _recorder(outcome.recorded, self.given.get(name))
        outcome.returned = self.function(*self._in_order(arguments), **arguments)
        if isinstance(outcome.returned, Iterator):
            wanted = request.count + call.has(Role.COUNT)  # one too many would show
            outcome.returned = _drained(outcome.returned, wanted, request.length or sample.n)
        elif isinstance(outcome.returned, np.ndarray | tuple):
            outcome.returned = _copied(outcome.returned)
        return outcome

    def _in_order(self, arguments: dict[str, Any]) -> list[Any]:
        """Take the leading arguments out, since a decorator may not pass them on by name."""
        leading = []
        for each in self.parameters:
            if each.positional and each.name in arguments:
                leading.append(arguments.pop(each.name))
            elif each.name in self._positional_only and not each.required:
                leading.append(each.default)
            else:
                break
        return leading


_R_STATISTICS = {"mean": "mean", "median": "median", "var": "var", "std": "sd"}


class RFunction(Function):
    first_index, own_form, is_lazy = 1, ("x", "reps"), True

    def __init__(self, function: RSampler, given: Mapping[str, Any]) -> None:
        self.function = function
        declared = function.parameters()
        parameters = [Parameter(*each) for each in declared if each[0] != "..."]
        if declared and not parameters:
            parameters = [Parameter(name) for name in self.own_form]
        self._by_name = declared != [("...", True, None)]
        super().__init__(function.function, parameters, given, len(parameters) < len(declared))

    def series_forms(self, sample: Sample) -> list[str]:
        return ["a vector"] * (sample.width == 1) + ["a matrix", "a ts", "a data frame"]

    def seed_forms(self, name: str) -> list[str]:
        return [NUMBER] * (names_a_seed(name) or names_a_generator(name))

    def run(self, call: Call, request: Request, seed: int, times: int) -> list[Outcome]:
        made = {Role.SERIES: call.series_form, Role.SEED: "seed", Role.STATISTIC: "recorder"}
        if (statistic := request.statistic) and call.has(Role.STATISTIC):
            if not is_named(statistic) or statistic.name not in _R_STATISTICS:
                raise InputError(
                    f"an R function can be given only the statistics {', '.join(_R_STATISTICS)}. "
                    "For another, build it into the function."
                )
            made[Role.STATISTIC] = _R_STATISTICS[statistic.name]
        answers = self.function.call(
            _plain(request.sample),
            {name: made[role] for name, role in call.roles.items() if role in made},
            self.fixed_arguments(call, request),
            _number(np.random.default_rng(seed)),
            times,
            self._by_name,
        )
        return [Outcome(returned, recorded) for returned, recorded in answers]


def as_function(sampler: Any, args: Mapping[str, Any] | None) -> Function:
    if args is not None and not (
        isinstance(args, Mapping) and all(isinstance(name, str) for name in args)
    ):
        raise InputError(f'args must map names to values, as {{"width": 6}}; got {args!r:.60}.')
    if isinstance(sampler, RSampler):
        return RFunction(sampler, args or {})
    return PythonFunction(sampler, args or {})
