"""R code as a tree. A name is a `str`, and everything else that R does is a `Call`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

ASSIGNMENTS = ("<-", "=")
#: An argument that is left empty, as in `x[, 1]`.
EMPTY = ""

_CONSTANTS = {"NULL": "None", "NA": "np.nan", "Inf": "np.inf", "-Inf": "-np.inf"}


@dataclass(frozen=True)
class Call:
    """`labels` has the name of each argument, or "". Those of `function` are its parameters."""

    head: Any
    args: tuple[Any, ...]
    labels: tuple[str, ...]

    def given(self, label: str) -> Any:
        return self.args[self.labels.index(label)] if label in self.labels else None

    def without(self, label: str) -> "Call":
        place = self.labels.index(label)
        args, labels = (part[:place] + part[place + 1 :] for part in (self.args, self.labels))
        return Call(self.head, args, labels)


@dataclass(frozen=True)
class Text:
    value: str


@dataclass(frozen=True)
class Python:
    """An expression that is already translated."""

    code: str


def call(head: Any, *args: Any) -> Call:
    return Call(head, args, ("",) * len(args))


def parsed(tree: Any) -> Any:
    """The tree that r_scripts/capture_functions.R wrote, with its shorthands written out."""
    match tree:
        case bool() | int() | float() | str():
            return tree
        case {"text": str(text)}:
            return Text(text)
        case {"constant": str(name)}:
            return Python(_CONSTANTS[name])
        case {"imaginary": int(number) | float(number)}:
            return Python(repr(number * 1j))
        case [head, list(args), list(labels)]:
            return _written_out(
                Call(parsed(head), tuple(map(parsed, args)), tuple(map(str, labels)))
            )
    return call("a value that was pasted into the code")


def _written_out(code: Call) -> Any:
    match code:
        case Call("%>%", (left, Call(head, args, labels) as right)) if head not in ("(", "::", "{"):
            if "." in args:
                return Call(head, tuple(left if arg == "." else arg for arg in args), labels)
            return Call(right.head, (left, *args), ("", *labels))
        case Call("%>%", (left, right)):
            return call(right, left)
        case Call("repeat", (body,)):
            return call("while", True, body)
        case Call("local", (body,)):
            return call(call("function", body))
        case Call("%||%", (left, right)):
            return call("if", call("is.null", left), right, left)
        case Call("switch", (str() | Call("$") as chosen, *cases), (_, *labels)):
            return _switch(chosen, cases, labels)
        case Call("switch", (chosen, *cases), (_, *labels)):
            return call("{", call("<-", "choice.", chosen), _switch("choice.", cases, labels))
        case Call(Text(name), args, labels):
            return Call(name, args, labels)
        case Call("<-" | "=" | "<<-" as head, (Text(name), value)):
            return call(head, name, value)
    return code


def _switch(chosen: Any, cases: list[Any], labels: list[str]) -> Any:
    """A chain of `if`. An empty case falls through to the next."""
    rest: Any = Python("None")
    by_name, body = any(labels), None
    for place in reversed(range(len(cases))):
        body = body if cases[place] == EMPTY else cases[place]
        if by_name and not labels[place]:
            rest = body
        else:
            key = Text(labels[place]) if by_name else place + 1
            rest = call("if", call("==", chosen, key), body, rest)
    return rest


def walk(code: Any, into_functions: bool = False) -> Iterator[Any]:
    """Every part of `code`, outermost first."""
    yield code
    if isinstance(code, Call) and (into_functions or code.head != "function"):
        for part in (code.head, *code.args):
            yield from walk(part, into_functions)


def calls(code: Any, *heads: str) -> list[Call]:
    """The calls of these functions, outside any inner function."""
    return [part for part in walk(code) if isinstance(part, Call) and part.head in heads]


def target(code: Any) -> Any:
    """The variable that an assignment changes: x, for `names(x)[2] <- value`."""
    return target(code.args[0]) if isinstance(code, Call) and code.args else code


def is_read_first(name: str, code: Any) -> bool | None:
    """Whether `name` is read before it is assigned; None if it is neither."""
    match code:
        case Call("<-" | "=" | "for", (str(assigned), value, *rest)):
            found = is_read_first(name, value)
            if found is None and assigned == name:
                return False
            return is_read_first(name, call("{", *rest)) if found is None else found
        case Call("function"):
            return None
        case Call("$", (value, _)):
            return is_read_first(name, value)
        case Call(_, args):
            answers = (is_read_first(name, arg) for arg in args)
            return next((answer for answer in answers if answer is not None), None)
    return True if code == name else None


def deparsed(code: Any) -> str:
    """Code as R prints it, which is how R labels the terms of a model."""
    match code:
        case bool():
            return str(code).upper()
        case Text(text):
            return f'"{text}"'
        case Call("(", (inner,)):
            return f"({deparsed(inner)})"
        case Call("[" | "[[" as head, (value, *indices)):
            return f"{deparsed(value)}{head}{', '.join(map(deparsed, indices))}{']' * len(head)}"
        case Call("-" | "+" | "!" as sign, (inner,)):
            return f"{sign}{deparsed(inner)}"
        case Call(str(sign), (left, right)) if not (sign[0].isalpha() or sign[0] == "."):
            gap = "" if sign in ("^", "/", ":", "$", "::", "%%", "%/%") else " "
            return f"{deparsed(left)}{gap}{sign}{gap}{deparsed(right)}"
        case Call(head, args, labels):
            pairs = zip(labels, map(deparsed, args), strict=True)
            return f"{deparsed(head)}({', '.join(f'{n} = {v}' if n else v for n, v in pairs)})"
    return str(code)
