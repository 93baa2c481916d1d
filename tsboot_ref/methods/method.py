"""What every method is: a frozen description that can be fitted to a series."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.plan import Plan
from tsboot_ref.methods.probing import Probe


class BlockLengths(Protocol):
    @property
    def stationary(self) -> float: ...
    @property
    def circular(self) -> float: ...


LengthRule = Callable[[Sample], BlockLengths]


class Fitted(NamedTuple):
    """A method on a series. A reference starts from these two, and the native side from `plan`."""

    sample: Sample
    method: "Method"
    plan: Plan


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Method(ABC):
    """A way to resample, and the base of every method. All are frozen, hashable and picklable.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> isinstance(tb.Stationary(12), tb.Method), tb.Stationary(12).spec
    (True, 'stationary:12')
    """

    #: The method's name on the command line and in study files.
    name: ClassVar[str]
    #: Whether the method may be the resampler of `Residual`.
    resamples_residuals: ClassVar[bool] = False
    #: Whether resamples stand for a null hypothesis, as surrogates do, and not for the series.
    stands_for_null: ClassVar[bool] = False
    #: Whether resamples are valid for a mean alone, since they change the values' distribution.
    for_means_only: ClassVar[bool] = False
    #: The words after the name with which `validate` tries it; `{l}` is a block length.
    example_words: ClassVar[str] = ""

    @property
    def keeps_time(self) -> bool:
        """Whether resamples keep the series' trend. If not, their slopes stand for "no trend"."""
        return False

    @abstractmethod
    def plan(self, sample: Sample) -> Plan:
        """Everything that the resamples of this series share."""

    def check_fits(self, n: int) -> None:  # noqa: B027 (most methods have nothing to refuse)
        """Refuse a series that is too short for the method, and warn of one that it wastes."""

    def fitted(self, sample: Sample) -> Fitted:
        return Fitted(sample, self, self.plan(sample))

    def probes(self) -> list[Probe]:
        """The series that expose the mistakes which code for this method can make."""
        return [Probe()]

    def awaits_block_length(self) -> bool:
        """Whether its own block length is still "auto"."""
        return False

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        """This method with each choice that is left to the data ("auto", "aic") made."""
        return self

    def stationary_part(self, sample: Sample) -> tuple[str, np.ndarray]:
        """What the method takes to be stationary, in words and in values."""
        return "the series", sample.values

    def used_block_length(self) -> float | None:
        """The (mean) length of the blocks that it draws, or None if it draws none."""
        parts = (getattr(self, field.name) for field in dataclasses.fields(self))
        return next((part.used_block_length() for part in parts if isinstance(part, Method)), None)

    def dependence_length(self, n: int) -> float:
        """The run of observations that counts as one independent unit, for `t` and jackknives."""
        return math.ceil(n ** (1 / 3) - 1e-9)

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], "Method"]) -> Self:
        """The method written `name:word:word`. `parse` reads a method nested in it."""
        require_words(words, 0, 0, cls.name)
        return cls()

    def words(self) -> list[object] | None:
        """The inverse of `from_words`; None for a method that only Python can write."""
        return []

    @property
    def spec(self) -> str:
        """The command-line form, such as `stationary:12`, or else the Python form."""
        words = self.words()
        if words is None:
            return repr(self)
        return ":".join(map(str, [self.name, *words]))

    def _set(self, **checked: Any) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _identity(self) -> tuple[Any, ...]:
        values = (getattr(self, field.name) for field in dataclasses.fields(self))
        return tuple((v.shape, v.tobytes()) if isinstance(v, np.ndarray) else v for v in values)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self.name, self._identity()))

    def __repr__(self) -> str:
        shown = []
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if field.default is dataclasses.MISSING:
                shown.append(_brief(value))
            elif isinstance(value, np.ndarray) or value != field.default:
                shown.append(f"{field.name}={_brief(value)}")
        return f"{type(self).__name__}({', '.join(shown)})"


def later_option(default: Any) -> Any:
    """A field that a released method has gained. Stored keys ignore it while it has its default.

    It is given by keyword, so that the fields of users' subclasses keep their places.
    """
    return dataclasses.field(default=default, kw_only=True, metadata={"later_option": True})


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {'×'.join(map(str, value.shape))}>"
    return str(getattr(value, "__name__", None) or repr(value))


def require_words(words: list[str], fewest: int, most: int, form: str) -> None:
    if not fewest <= len(words) <= most:
        raise InputError(f"this method is written {form}.")


def number_or_word(word: str) -> Any:
    """A word of a method as an int or a float; other text is left for the method to judge."""
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return word


def frozen_array(name: str, value: Any) -> np.ndarray:
    """A private, read-only copy."""
    try:
        array = np.array(value, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers; got {value!r:.60}.") from None
    array.flags.writeable = False
    return array
