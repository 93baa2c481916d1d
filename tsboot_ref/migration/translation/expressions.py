"""The rules for R's expressions: names, operators and formulas."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from tsboot_ref.migration.translation.formulas import terms_of
from tsboot_ref.migration.translation.layout import tidy
from tsboot_ref.migration.translation.scope import ARITHMETIC, COMPARISONS, Callee, Scope, spellings
from tsboot_ref.migration.translation.syntax import (
    EMPTY,
    Call,
    Python,
    Text,
    call,
    calls,
    deparsed,
    walk,
)
from tsboot_ref.r.base.table import TABLE, spelled, table_name

STATEMENTS = ("{", "for", "while", "return", "break", "next", "<-", "=", "<<-")

_BASE_CONSTANTS = {"T": "True", "F": "False", "pi": "np.pi"}


@dataclass
class Needs:
    """What a translation turned out to need: `stubs` are the R functions that a user must write."""

    gaps: list[str] = field(default_factory=list)
    stubs: dict[str, str] = field(default_factory=dict)
    inexact: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Data:
    """Inside `with` or a formula, the columns of `word` hide the variables from before it."""

    word: str
    scope: Scope
    earlier: frozenset[str]

    def is_hidden_by(self, name: str, owner: Scope) -> bool:
        if owner is self.scope:
            return name in owner.assigned - self.earlier
        return name in owner.assigned and all(owner is not outer for outer in self.scope.chain())


class Expressions(ABC):
    """`before` collects the lines that must precede the expression, such as an inner `def`."""

    def __init__(self, scope: Scope, needs: Needs, r_version: tuple[int, ...]) -> None:
        self.scope, self.needs, self.r_version = scope, needs, r_version
        self.before: list[str] = []
        self.data: Data | None = None

    @abstractmethod
    def anonymous(self, function: Call, name: str) -> str:
        """A lambda, or the name of a function that is defined in `before`."""

    @abstractmethod
    def _call(self, code: Call) -> str:
        """Any call that is not syntax."""

    def gap(self, what: str) -> str:
        self.needs.gaps.append(what)
        return f"base.untranslated({what!r})"

    def expression(self, code: Any) -> str:
        match code:
            case Python(text):
                return text
            case Text(text):
                return repr(text)
            case str(name):
                return self._name(name)
            case Call():
                return f"({self._syntax(code) or self._operator(code) or self._call(code)})"
        return f"({code!r})"

    def condition(self, code: Any) -> str:
        match code:
            case Call("!", (inner,)):
                return f"(not {self.condition(inner)})"
            case Call("(", (inner,)):
                return self.condition(inner)
        return self.expression(code)

    def _name(self, name: str) -> str:
        if name == EMPTY:
            return "..."
        owner, known = self.scope.owner(name), self.scope.callee(name)
        if self.data and not (owner and self.data.is_hidden_by(name, owner)):
            if owner is not None and self.scope.has_value(name):
                return f"{self.data.word}.get({name!r}, {owner.variables[name]})"
            if name not in _BASE_CONSTANTS:
                return f"{self.data.word}[{name!r}]"
        if owner is not None:
            return owner.variables[name]
        if known is not None:
            return self.function_value(known)
        return _BASE_CONSTANTS.get(name) or self.gap(f"the variable {name}")

    def function_value(self, known: Callee) -> str:
        if known.python:
            return known.python
        if (entry := TABLE.get(known.table_name)) is None:
            self.needs.gaps.append(known.table_name)
            word = self.needs.stubs[known.table_name] = f"r_{spelled(known.table_name)}".replace(
                "__", "_"
            )
            return word
        if entry.inexact:
            self.needs.inexact[known.table_name] = entry.inexact
        return f"base.{entry.python_name}"

    def _syntax(self, code: Call) -> str | None:
        say = self.expression
        match code:
            case Call("(" | "{", (inner,)):
                return say(inner)
            case Call("function"):
                return self.anonymous(code, "each")
            case Call("<-" | "=", (str(name), value)):
                words = say(value)
                self.scope.assigned.add(name)
                return f"{self.scope.variables[name]} := {words}"
            case Call(head) if head in STATEMENTS:
                if calls(code, "return", "break", "next"):
                    return self.gap(f"{head} inside an expression")
                return f"{self.anonymous(call('function', code), 'block')}()"
            case Call("if", (test, yes, *no)):
                return f"{say(yes)} if {self.condition(test)} else {say(*no) if no else None}"
            case Call("$", (value, str(name) | Text(name))):
                return f"{say(value)}[{name!r}]"
            case Call("::" | ":::", (str(package), str(name))):
                return self.function_value(Callee(table_name=table_name(package, name)))
            case Call("~"):
                return self._formula(code, has_data=True)
            case Call("is.null", (value,)):
                return f"{say(value)} is None"
            case Call("missing", (str(name),)) if self.scope.defaults.get(name) == EMPTY:
                return f"{say(name)} is ..."
            case Call("match.arg", (str(name),)) if name in self.scope.defaults:
                return f"base.match_arg({say(name)}, {say(self.scope.defaults[name])})"
            case Call("get", (Text(name),)):
                return say(name)
            case Call("with", (data, inner)):
                with self._in_data(self._variable(data)):
                    return say(inner)
            case Call("subset" | "transform" as head, (data, *rest), (_, *labels)):
                with self._in_data(word := self._variable(data)):
                    return self._call(Call(head, (Python(word), *rest), ("", *labels)))
        return None

    def _operator(self, code: Call) -> str | None:
        say, scope = self.expression, self.scope
        match code:
            case Call("&&" | "||" as sign, (left, right)):
                word = "and" if sign == "&&" else "or"
                return f"{self.condition(left)} {word} {self.condition(right)}"
            case Call("!", (inner,)) if scope.is_logical(inner) and not scope.is_plain(inner):
                return f"~{say(inner)}"
            case Call("-" | "+" as sign, (inner,)) if not scope.is_logical(inner):
                return f"{sign}{say(inner)}"
            case Call(sign, (left, right)) if sign in (*COMPARISONS, "&", "|"):
                return f"{say(left)} {sign} {say(right)}"
            case Call(str(sign), (left, right)) if sign in ARITHMETIC:
                harmless = isinstance(right, int | float) and (sign == "/" or right in (2, 3, 4))
                if sign in "/^" and scope.is_plain(code) and not (harmless and right):
                    function = "np.divide" if sign == "/" else "np.float_power"
                    return f"{function}({say(left)}, {say(right)})"
                factor = "1 * " * (scope.is_logical(left) and scope.is_logical(right))
                return f"({factor}{say(left)}) {ARITHMETIC[sign]} {say(right)}"
        return None

    @contextmanager
    def _in_data(self, word: str | None) -> Iterator[None]:
        """Look each name up among the columns of `word` first."""
        outer = self.data
        self.data = Data(word, self.scope, frozenset(self.scope.assigned)) if word else None
        try:
            yield
        finally:
            self.data = outer

    def _variable(self, value: Any) -> str:
        """A Python variable that holds `value`."""
        if (words := self.expression(value)).isidentifier():
            return words
        word = self.scope.temporary("rows")
        self.before.append(f"{word} = {tidy(words)}")
        return word

    def _formula(self, code: Call, has_data: bool) -> str:
        """With data, a function of it, so that `predict` can give it other data."""
        try:
            terms, removed, intercept = terms_of(code.args[-1])
        except NotImplementedError as missing:
            return self.gap(str(missing))
        left = code.args[:-1]
        rows = spellings(["rows"], self.scope.python_names())["rows"]
        others = [
            part
            for side in (*left, *sum(removed, ()))
            for part in walk(side)
            if isinstance(part, str)
        ]

        def entry(*variables: Any) -> str:
            if variables == (".",):
                return f"**{rows}.without({', '.join(map(repr, others))})"
            label = ":".join(map(deparsed, variables))
            value = (
                f"{{{', '.join(map(entry, variables))}}}"
                if variables[1:]
                else self.expression(variables[0])
            )
            return f"{label!r}: {value}"

        with self._in_data(rows) if has_data else nullcontext():
            sides = (
                f"{{{''.join(map(entry, left))}}}, {{{', '.join(entry(*term) for term in terms)}}}"
            )
        model = f"base.formula({sides}{'' if intercept else ', intercept=False'})"
        return f"lambda {rows}: {model}" if has_data else model
