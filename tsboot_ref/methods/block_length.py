"""What every method with a `block_length` shares, whether it copies blocks or weights them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

from tsboot_ref.base.arguments import is_number
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.method import LengthRule, Method, number_or_word, require_words


class WithBlockLength(Method):
    """A subclass declares the field `block_length`: a number, or "auto"."""

    block_length: float | str

    example_words = "{l}"

    def __post_init__(self) -> None:
        given: Any = self.block_length
        if isinstance(given, str) and given == "auto":
            return
        if not is_number(given) or given < 1:
            raise InputError(f'block_length must be a number from 1 up, or "auto"; got {given!r}.')
        self._set(block_length=int(given) if given == int(given) else float(given))

    def require_whole_length(self) -> None:
        if isinstance(self.block_length, float):
            raise InputError(
                f"block_length must be a whole number for fixed blocks; got {self.block_length}. "
                "Round it, or use Stationary, whose mean length may be fractional."
            )

    @property
    def size(self) -> float:
        """The block length, once it is a number."""
        if isinstance(self.block_length, str):
            raise InputError('block_length "auto" is chosen from a series; give a number here.')
        return self.block_length

    def automatic_length(self, sample: Sample, rule: LengthRule) -> float:
        return rule(sample).circular

    def awaits_block_length(self) -> bool:
        return self.block_length == "auto"

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        if not self.awaits_block_length():
            return self
        chosen: dict[str, Any] = {"block_length": self.automatic_length(sample, rule)}
        return replace(self, **chosen)

    def check_fits(self, n: int) -> None:
        if self.size > n:
            raise InputError(
                f"block_length must be at most the series' length, {n}; got {self.block_length}."
            )

    def used_block_length(self) -> float | None:
        return self.size

    def dependence_length(self, n: int) -> float:
        return self.size

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 1, f"{cls.name}:LENGTH, such as {cls.name}:12 or {cls.name}:auto")
        given: dict[str, Any] = {"block_length": number_or_word(words[0]) if words else "auto"}
        return cls(**given)

    def words(self) -> list[object] | None:
        return [self.block_length]
