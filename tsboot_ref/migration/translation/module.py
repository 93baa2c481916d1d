"""The functions of recorded calls as one Python module, in which each is defined once."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from tsboot_ref.migration.encoding import function_numbers
from tsboot_ref.migration.recorded_call import RecordedCall
from tsboot_ref.migration.translation import layout
from tsboot_ref.migration.translation.expressions import Needs
from tsboot_ref.migration.translation.scope import RESERVED, Callee, Scope, spellings
from tsboot_ref.migration.translation.statements import Statements
from tsboot_ref.migration.translation.syntax import parsed
from tsboot_ref.r.base.table import DOTS, match_arguments, spelled, table_name

_TAKEN = {*RESERVED, "RECORDINGS", "recorded", "recording", "verification", "calls", "call"}
# pytest would run a function with such a name.
_CLAIMED_BY_PYTEST = re.compile(r"test|pytest|set_?up|tear_?down|_", re.IGNORECASE)


@dataclass
class Port:
    """Python for one call. `definitions` are the blocks that the module did not have yet.

    `statistic`, `ran_gen` and each of `passed`, the functions that travel inside arguments, are
    expressions.
    """

    definitions: list[list[str]] = field(default_factory=list)
    statistic: str = ""
    ran_gen: str | None = None
    passed: dict[int, str] = field(default_factory=dict)
    needs: Needs = field(default_factory=Needs)

    def with_r_values(self, recording: str) -> str:
        """The expression for the recording as these functions need it."""
        pairs = ", ".join(f"{number}: {words}" for number, words in self.passed.items())
        return f"{recording}.with_r_values({f'{{{pairs}}}' if pairs else ''})"


class Module:
    """`existing` is the text to which it will be added. A stub that is filled in there is kept."""

    def __init__(self, existing: str = "") -> None:
        self._taken = _TAKEN | set(re.findall(r"\w+", re.sub("#.*", "", existing)))
        self._names: dict[Any, str] = {}
        self.written = set(re.findall(r"(?m)^def (\w+)", existing))

    def name(self, identity: Any, wanted: str) -> str:
        """The same name for the same thing, and a new one for anything else."""
        if identity not in self._names:
            word = spelled(wanted)
            word = f"r_{word.lstrip('_')}" if _CLAIMED_BY_PYTEST.match(word) else word
            choices = (word if number == 1 else f"{word}_{number}" for number in count(1))
            self._names[identity] = next(word for word in choices if word not in self._taken)
            self._taken.add(self._names[identity])
        return self._names[identity]

    def port(self, recording: RecordedCall, variable: str) -> Port:
        """Translate a call. `variable` is what the output calls the recording."""
        return _Translation(self, recording, variable).port()


class _Translation:
    def __init__(self, module: Module, recording: RecordedCall, variable: str) -> None:
        self.module, self.recording, self.variable = module, recording, variable
        self.functions, self.result = recording.functions, Port()
        self.outside = spellings(recording.outside)

    def port(self) -> Port:
        recording, result = self.recording, self.result
        for number in function_numbers(recording.encoded):
            result.passed[number] = self._entry(number, "helper")
        result.statistic = self._entry(recording.statistic_number, "statistic")
        if recording.ran_gen_number is not None:
            result.ran_gen = self._entry(recording.ran_gen_number, "generator")
        for name, word in result.needs.stubs.items():
            stub = [
                f"def {word}(*args, **kwargs):",
                f"    raise NotImplementedError({layout.tidy(repr(name))})",
            ]
            self._define(
                word,
                [*layout.comment(f"R's {name} has no translation. Write it here."), *stub],
                first=True,
            )
        return result

    def _define(self, word: str, lines: list[str], first: bool = False) -> None:
        if word not in self.module.written:
            self.module.written.add(word)
            self.result.definitions.insert(0 if first else len(self.result.definitions), lines)

    def _reached(self, number: int, seen: set[int] | None = None) -> Iterator[int]:
        """The function and all that it reaches, each after those that it needs."""
        seen = set() if seen is None else seen
        if number not in seen:
            seen.add(number)
            for other in self.functions[number].functions.values():
                yield from self._reached(other, seen)
            yield number

    def _variables(self, number: int) -> list[str]:
        """The outside variables that a function needs, itself or through its helpers."""
        used = {
            name
            for other in self._reached(number)
            for name in self.functions[other].variables.values()
        }
        return [name for name in self.recording.outside if name in used]

    def _identity(self, number: int) -> str:
        parts = [
            (
                function.source,
                function.package,
                function.package and function.name,
                function.variables,
                function.dots,
            )
            for function in (self.functions[other] for other in self._reached(number))
        ]
        return hashlib.sha256(ascii(parts).encode()).hexdigest()

    def _callee(self, number: int) -> Callee:
        function = self.functions[number]
        if function.package is not None:
            return Callee(table_name=table_name(function.package, function.name))
        tree = parsed(function.tree)
        word = self.module.name(self._identity(number), function.name or "helper")
        return Callee(word, tree if tree.head == "function" else None)

    def _translator(self, number: int) -> Statements:
        function = self.functions[number]
        variables = {name: self.outside[known] for name, known in function.variables.items()}
        functions = {name: self._callee(other) for name, other in function.functions.items()}
        scope = Scope(variables, functions, assigned=set(variables), dots=function.dots)
        return Statements(scope, self.result.needs, self.recording.r_version)

    def _lines(self, number: int, word: str, is_entry: bool = False, first: Any = ()) -> list[str]:
        translator, tree = self._translator(number), parsed(self.functions[number].tree)
        try:
            if tree.head == "~":
                lines = [f"{word} = {layout.tidy(translator.expression(tree))}"]
            else:
                lines = translator.definition(tree, word, is_entry=is_entry, first=first)
            around = f"def around({', '.join(self.outside.values())}):"
            compile(layout.as_text([around, *layout.indented(lines)]), "the translation", "exec")
        except (SyntaxError, LookupError, TypeError, ValueError, RecursionError):
            # R takes code that no rule foresees, such as a `break` outside any loop.
            gap = translator.gap(f"the syntax of {self.functions[number].name or 'a function'}")
            lines = [f"def {word}(*args, **kwargs):", f"    return {layout.tidy(gap)}"]
        return ["@base.function"] * (is_entry and tree.head != "~") + lines

    def _source(self, number: int) -> list[str]:
        function = self.functions[number]
        return layout.comment(f"{function.name} <- " * bool(function.name) + function.source)

    def _entry(self, number: int, role: str) -> str:
        """Define a function that the resampler calls, with its helpers; return its expression."""
        function = self.functions[number]
        if function.package is not None:
            words = self._translator(number).function_value(self._callee(number))
            return (
                f"base.function({words})"
                if self.recording.kwargs and role == "statistic"
                else words
            )
        first = self._counting_from_one(number) if role == "statistic" else []
        # A function that calls itself must do so by the name under which it is defined.
        plain = self._is_recursive(number) and not first
        identity = self._identity(number) if plain else f"{self._identity(number)} entry {first}"
        word = self.module.name(identity, function.name or role)
        enclosed: list[str] = []
        for other in self._reached(number):
            if self.functions[other].package is None and other != number:
                helper = self._callee(other).python
                lines = self._source(other) + self._lines(other, helper)
                if self._variables(other):
                    enclosed += [*lines, ""]
                else:
                    self._define(helper, lines)
        lines = self._source(number) + self._lines(number, word, True, first)
        if not (names := self._variables(number)):
            self._define(word, lines)
            return word
        maker = self.module.name((identity, "maker"), f"make_{word}")
        body = layout.indented([*enclosed, *lines, "", f"return {word}"])
        self._define(
            maker,
            [
                "@base.function",
                f"def {maker}({', '.join(self.outside[name] for name in names)}):",
                *body,
            ],
        )
        values = (f"{self.outside[name]}={self._outside_value(name)}" for name in names)
        return f"{maker}({', '.join(values)})"

    def _is_recursive(self, number: int) -> bool:
        return any(
            number in self.functions[other].functions.values() for other in self._reached(number)
        )

    def _outside_value(self, name: str) -> str:
        return literal(self.recording.outside[name]) or f"{self.variable}.outside[{name!r}]"

    def _counting_from_one(self, number: int) -> list[str]:
        """`r.boot` gives positions from 0, and a translated statistic counts from 1."""
        if not self.recording.gives_positions:
            return []
        parameters = list(spellings(parsed(self.functions[number].tree).labels[:-1]).values())
        word = match_arguments(parameters, ["", "", *map(spelled, self.recording.kwargs)])[1]
        return (
            []
            if word == DOTS
            else ["# r.boot counts from 0, and base.at from 1 as R does.", f"{word} = {word} + 1"]
        )


def literal(value: Any) -> str | None:
    """Python for a single number, flag or string; None for anything larger."""
    if isinstance(value, bool | np.bool_):
        return repr(bool(value))
    if isinstance(value, int | float) and np.isfinite(value):
        return repr(int(value) if value == int(value) and abs(value) < 1e15 else float(value))
    return repr(value) if value is None or isinstance(value, str) else None
