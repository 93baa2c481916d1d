"""Simple R statistics, such as `function(x) c(mean(x), sd(x))`, rewritten in Python.

Only names and operators from the tables here reach the output. Anything else is left to the user.
"""

import keyword
import re
from typing import Any

from tsboot_ref.migration.recording import Recording

# The Python function, and the arguments that it shares with R's, in R's order after the first.
_FUNCTIONS = {
    "mean": ("r.mean", ("trim", "na.rm")),
    "median": ("r.median", ("na.rm",)),
    "sd": ("r.sd", ("na.rm",)),
    "var": ("r.var", ("y", "na.rm")),
    "quantile": ("r.quantile", ("probs", "na.rm", "names", "type")),
    "length": ("np.size", ()),
    **{name: (f"np.{name}", ()) for name in ("min", "max", "sum", "sqrt", "log", "exp", "abs")},
    **dict.fromkeys(("identity", "as.numeric", "as.vector"), ("r.c", ())),
}
_OPERATORS = {"+": "+", "-": "-", "*": "*", "/": "/", "^": "**"}
_MISSING = ""
_SAFE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class _Untranslatable(Exception):
    pass


def python_function(name: str, recording: Recording) -> str | None:
    """The definition of `name` as the recording's statistic, if that is simple enough."""
    parameters, body = recording.statistic_tree
    if hasattr(recording.data, "columns"):  # R's functions treat a data frame as a list
        return None
    try:
        if parameters is None and isinstance(body, str):  # the function itself was passed
            return _forwarding(name, body, recording)
        names: dict[str, str] = {}
        signature = _signature(parameters, names, recording.has_arguments)
        lines = "".join(f"    {line}\n" for line in _statements(body, names))
    except _Untranslatable:
        return None
    return f"def {name}({signature}):\n{lines}"


def _forwarding(name: str, function: str, recording: Recording) -> str:
    if function == "c":
        function = "identity"
    if function not in _FUNCTIONS:
        raise _Untranslatable
    python, accepted = _FUNCTIONS[function]
    if not accepted and recording.has_arguments:
        raise _Untranslatable
    rest = ", *args, **kwargs" if recording.has_arguments else ""
    return f"def {name}(x{rest}):\n    return {python}(x{rest})\n"


def _declare(name: Any, names: dict[str, str]) -> str:
    """The Python spelling of a new variable. Two R names never share one."""
    if isinstance(name, str) and names.get(name):
        return names[name]
    spelling = str(name).replace(".", "_")
    taken = keyword.iskeyword(spelling) or spelling in ("r", "np", *names.values())
    if taken or not (isinstance(name, str) and _SAFE_NAME.fullmatch(spelling)):
        raise _Untranslatable
    names[name] = spelling
    return spelling


def _signature(parameters: Any, names: dict[str, str], has_arguments: bool) -> str:
    match parameters:
        case ["function", [_, *defaults], [first, *others]]:
            words = [_declare(first, names)]
        case _:
            raise _Untranslatable
    for name, default in zip(others, defaults, strict=True):
        if default == "" and not has_arguments:
            names[name] = _MISSING
        elif name != "...":
            value = "None" if default == "" else _expression(default, {})
            words.append(f"{_declare(name, names)}={value}")
    return ", ".join(words)


def _statements(body: Any, names: dict[str, str]) -> list[str]:
    match body:
        case ["{", [*assignments, last], _]:
            lines = [_assignment(step, names) for step in assignments]
            return lines + _statements(last, names)
        case ["return", [value], _]:
            return _statements(value, names)
    return [f"return {_expression(body, names)}"]


def _assignment(step: Any, names: dict[str, str]) -> str:
    match step:
        case ["<-" | "=", [target, value], _]:
            expression = _expression(value, names)
            return f"{_declare(target, names)} = {expression}"
    raise _Untranslatable


def _expression(tree: Any, names: dict[str, str]) -> str:
    """R's brackets are calls in its tree, and both languages rank these operators alike."""
    match tree:
        case bool() | int() | float():
            return f"({tree!r})" if tree < 0 else repr(tree)
        case str(name) if names.get(name):
            return names[name]
        case ["[", [inner, str(index)], _] if names.get(index) == _MISSING:
            return _expression(inner, names)  # x[i], written for boot(); tsboot gives no i
        case "T" | "F":
            return repr(tree == "T")
        case ["(", [inner], _]:
            return f"({_expression(inner, names)})"
        case ["-", [inner], _]:
            return f"-{_expression(inner, names)}"
        case [str(sign), [left, right], _] if sign in _OPERATORS:
            return f"{_expression(left, names)} {_OPERATORS[sign]} {_expression(right, names)}"
        case ["c", list(parts), _]:
            return f"r.c({', '.join(_expression(part, names) for part in parts)})"
        case [str(function), [first, *others], ["" | "x", *labels]] if function in _FUNCTIONS:
            python, accepted = _FUNCTIONS[function]
            words = [_expression(first, names), *_keywords(others, labels, accepted, names)]
            return f"{python}({', '.join(words)})"
    raise _Untranslatable


def _keywords(
    values: list[Any], labels: list[str], accepted: tuple[str, ...], names: dict[str, str]
) -> list[str]:
    unclaimed = (name for name in accepted if name not in labels)
    words = []
    for value, label in zip(values, labels, strict=True):
        name = label or next(unclaimed, "")
        if name not in accepted or name == "y":
            raise _Untranslatable
        words.append(f"{name.replace('.', '_')}={_expression(value, names)}")
    return words
