"""The rules for R's statements and functions. In R each has a value, which goes to a `Sink`."""

from collections.abc import Callable
from typing import Any

from tsboot_ref.migration.translation.calls import UNSEEN, Calls
from tsboot_ref.migration.translation.expressions import STATEMENTS
from tsboot_ref.migration.translation.layout import indented, tidy
from tsboot_ref.migration.translation.scope import is_constant
from tsboot_ref.migration.translation.syntax import (
    ASSIGNMENTS,
    EMPTY,
    Call,
    Python,
    Text,
    call,
    calls,
    is_read_first,
    target,
)
from tsboot_ref.r.base.table import DOTS, TABLE

#: Makes the lines that use a value. None is for a value that is not used.
Sink = Callable[[str], list[str]] | None

_TRANSPARENT = ("(", "invisible", "suppressWarnings", "suppressMessages")
_SETTERS = {"[": "with_at", "[[": "with_item"}


def _returned(words: str) -> list[str]:
    return [f"return {tidy(words)}"]


def _has_statements(code: Any) -> bool:
    return any(step.head != "{" or len(step.args) != 1 for step in calls(code, *STATEMENTS))


class Statements(Calls):
    """Translates the code of one function."""

    def definition(
        self, function: Call, name: str, *, is_entry: bool = False, first: Any = ()
    ) -> list[str]:
        """A `def` in this scope. `first` has lines to run before the function's own."""
        inner = self._inner(function, plain_parameters=not is_entry)
        signature, defaults = inner._signature()
        body = function.args[-1]
        changed = {target(step.args[0]) for step in calls(body, "<<-")}
        outer = sorted(
            owner.variables[name] for name in changed if (owner := self.scope.owner(name))
        )
        lines = [f"nonlocal {', '.join(outer)}"] if outer else []
        for variable, word in inner.scope.variables.items():
            owner = self.scope.owner(variable)
            # R reads a variable from outside until the function has one of its own.
            if (
                owner
                and variable not in inner.scope.assigned
                and variable in owner.assigned
                and (owner.parent is None or is_read_first(variable, body))
            ):
                lines.append(f"{word} = {owner.variables[variable]}")
                inner.scope.assigned.add(variable)
        lines += first
        lines += inner.block(call("{", *defaults, body), _returned)
        return [f"def {name}({signature}):", *indented(lines)]

    def _inner(self, function: Call, plain_parameters: bool) -> "Statements":
        inner = Statements(self.scope.inner(function, plain_parameters), self.needs, self.r_version)
        inner.data = self.data
        return inner

    def anonymous(self, function: Call, name: str) -> str:
        if not _has_statements(function.args[-1]) and all(
            d == EMPTY or is_constant(d) for d in function.args[:-1]
        ):
            inner = self._inner(function, plain_parameters=True)
            signature, body = inner._signature()[0], inner.expression(function.args[-1])
            if not inner.before:
                return f"lambda {signature}: {body}"
        word = self.scope.temporary(name)
        self.before += ["", *self.definition(function, word), ""]
        return word

    def _signature(self) -> tuple[str, list[Any]]:
        """The parameters; and statements for the defaults that are no constants."""
        words, late, optional = [], [], False
        for name, default in self.scope.defaults.items():
            word = self.scope.variables[name]
            if name == DOTS:
                words.append("*dots")
            elif default == EMPTY:
                words.append(f"{word}=..." if optional else word)
            elif is_constant(default):
                words.append(f"{word}={tidy(self.expression(default))}")
            else:
                words.append(f"{word}=...")
                late.append(call("if", Python(f"{word} is ..."), call("<-", name, default)))
            optional |= default != EMPTY or name == DOTS
        return ", ".join(words + ["**named_dots"] * (DOTS in self.scope.defaults)), late

    def block(self, code: Any, sink: Sink) -> list[str]:
        return self._statement(code, sink) or ["pass"]

    def _line(
        self, code: Any, use: Callable[[str], list[str]], as_condition: bool = False
    ) -> list[str]:
        words = self.condition(code) if as_condition else self.expression(code)
        lines = use(words)
        before, self.before = self.before, []
        return before + lines

    def _statement(self, code: Any, sink: Sink) -> list[str]:
        match code:
            case Call("{", (*steps, last)):
                return [
                    line for step in steps for line in self._statement(step, None)
                ] + self._statement(last, sink)
            case Call("{", ()):
                return self._statement(Python("None"), sink)
            case Call(head, (inner,)) if head in _TRANSPARENT:
                return self._statement(inner, sink)
            case Call("return", values):
                return self._statement(values[0] if values else Python("None"), _returned)
            case Call("with", (data, body)) if sink is _returned:
                with self._in_data(self._variable(data)):
                    before, self.before = self.before, []
                    return before + self._statement(body, sink)
            case Call("break" | "next" as head):
                return ["break" if head == "break" else "continue"]
            case Call("<-" | "=" | "<<-" as head, (place, value)):
                return self._assignment(head, place, value) + (
                    self._statement(place, sink) if sink else []
                )
            case Call("if", (test, yes, *no)) if (
                sink is None or len(no) != 1 or calls(call("{", yes, *no), "if", *STATEMENTS)
            ):
                return self._choice(test, yes, no[0] if no else Python("None"), sink)
            case Call("for", (str(name), values, body)):
                is_numbers = isinstance(values, Call) and values.head in (
                    ":",
                    "seq",
                    "seq_len",
                    "seq_along",
                )
                each = "{}" if is_numbers else "base.elements({})"
                start = self._line(
                    values,
                    lambda v: [f"for {self.scope.variables[name]} in {tidy(each.format(v))}:"],
                )
                self.scope.assigned.add(name)
                return (
                    start + indented(self.block(body, None)) + self._statement(Python("None"), sink)
                )
            case Call("while", (test, body)):
                start = self._line(test, lambda words: [f"while {tidy(words)}:"], as_condition=True)
                return (
                    start + indented(self.block(body, None)) + self._statement(Python("None"), sink)
                )
            case Call("try" | "tryCatch", (risky, *_), ("" | "expr", *labels)) if set(labels) <= {
                "finally",
                "error",
                "warning",
                "silent",
                "",
            }:
                return self._attempt(code, risky, sink)
            case Call(head) if (
                sink is None
                and (head in UNSEEN or head == "print")
                and not calls(code, *ASSIGNMENTS)
            ):
                return []
        if sink is None:
            return self._line(code, lambda words: [tidy(words)]) if isinstance(code, Call) else []
        return self._line(code, sink)

    def _choice(self, test: Any, yes: Any, no: Any, sink: Sink) -> list[str]:
        lines = self._line(test, lambda words: [f"if {tidy(words)}:"], as_condition=True)
        lines += indented(self.block(yes, sink))
        otherwise = self._statement(no, sink)
        if not otherwise or sink is _returned:
            return lines + otherwise
        if isinstance(no, Call) and no.head == "if" and otherwise[0].startswith("if "):
            return [*lines, f"el{otherwise[0]}", *otherwise[1:]]
        return [*lines, "else:", *indented(otherwise)]

    def _attempt(self, code: Call, risky: Any, sink: Sink) -> list[str]:
        if (last := code.given("finally")) is not None:
            attempt = self._attempt(code.without("finally"), risky, sink)
            return [
                "try:",
                *indented(attempt or ["pass"]),
                "finally:",
                *indented(self.block(last, None)),
            ]
        if "warning" in code.labels:
            rest = code.without("warning")
            return [
                "# R's handler of warnings is left out: nothing here warns.",
                *self._attempt(rest, risky, sink),
            ]
        handler, error = code.given("error"), self.scope.temporary("error")
        if code.head == "tryCatch" and handler is None:
            return self._statement(risky, sink)
        lines = ["try:", *indented(self.block(risky, sink))]
        recovery: Any = Python(f"base.condition({error})")
        match handler:
            case Call("function", (_, body), (name, _)) if is_read_first(
                name, body
            ) is None and not calls(body, *ASSIGNMENTS, "<<-", "for"):
                while (
                    isinstance(body, Call)
                    and body.head in ("{", "return")
                    and body.args
                    and not any(map(_has_statements, body.args[:-1]))
                ):
                    body = body.args[-1]
                if not calls(body, "return"):
                    return [*lines, "except base.ERRORS:", *indented(self.block(body, sink))]
        recovery = recovery if handler is None else call(handler, recovery)
        return [*lines, f"except base.ERRORS as {error}:", *indented(self.block(recovery, sink))]

    def _assignment(self, sign: str, place: Any, value: Any) -> list[str]:
        name = target(place)
        scope = self.scope.parent if sign == "<<-" else self.scope
        owner = scope.owner(name) if scope and isinstance(name, str) else None
        if owner is None:
            return [tidy(self.gap(f"{sign} to {name}, which does not exist yet"))]
        word = owner.variables[name]
        if place == name and isinstance(value, Call) and value.head == "function":
            owner.assigned.add(name)
            return ["", *self.definition(value, word), ""]

        def store(words: str) -> list[str]:
            line = f"{word} = {tidy(self._replaced(place, words))}"
            owner.assigned.add(name)
            return [line]

        return self._statement(value, store)

    def _replaced(self, place: Any, words: str) -> str:
        """The whole variable after a part of it is replaced, from the inside out as in R."""
        match place:
            case Call("$", (whole, str(name) | Text(name))):
                return self._replaced(call("[[", whole, Text(name)), words)
            case Call("[" | "[[" as head, (whole, *indices)):
                parts = ", ".join(map(self.expression, (whole, *indices)))
                return self._replaced(whole, f"base.{_SETTERS[head]}({parts}, value={words})")
            case Call(head, (whole, *rest)):
                if (entry := TABLE.get(f"{head}<-")) is None:
                    return self.gap(f"{head}<-")
                parts = ", ".join(map(self.expression, (whole, *rest)))
                return self._replaced(whole, f"base.{entry.python_name}({parts}, {words})")
        return words
