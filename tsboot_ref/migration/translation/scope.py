"""What each name means inside one function, and what Python calls it."""

import builtins
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from tsboot_ref.migration.translation.syntax import ASSIGNMENTS, Call, Python, calls, target, walk
from tsboot_ref.r.base.table import DOTS, spelled

#: The names that translated code needs, and those that it must never reach: a variable that R
#: assigns only in code that is left out would otherwise mean Python's own `exec` or `open`.
RESERVED = frozenset({"r", "np", "base", "dots", "named_dots", "Path", "pytest", *vars(builtins)})

ARITHMETIC = {"+": "+", "-": "-", "*": "*", "/": "/", "^": "**", "%%": "%", "%/%": "//"}
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_LOGICAL = (*COMPARISONS, "!", "&", "|", "&&", "||", "any", "all", "%in%", "isTRUE")


def unused(name: str, taken: Collection[str]) -> str:
    """A Python spelling of `name` that is not among `taken`."""
    word = spelled(name)
    while word in taken or word in RESERVED:
        word += "_"
    return word


def spellings(names: Iterable[str], taken: Collection[str] = ()) -> dict[str, str]:
    """Two R names never share one Python name."""
    chosen: dict[str, str] = {}
    for name in dict.fromkeys(names):
        chosen[name] = DOTS if name == DOTS else unused(name, {*taken, *chosen.values()})
    return chosen


@dataclass(frozen=True)
class Callee:
    """A function that is known when translating: the user's (with a `tree`) or a package's."""

    python: str = ""
    tree: Call | None = None
    table_name: str = ""


@dataclass
class Scope:
    """`variables` maps R's names to Python's, and `assigned` holds those that have a value yet.

    `plain` ones may hold a Python number, which unlike numpy's raises an error where R gives NaN.
    `dots` has the labels of a recorded `...`, whose values are the variables `..1` and so on.
    """

    variables: dict[str, str]
    functions: Mapping[str, Callee]
    parent: "Scope | None" = None
    assigned: set[str] = field(default_factory=set)
    plain: set[str] = field(default_factory=set)
    logical: set[str] = field(default_factory=set)
    defaults: dict[str, Any] = field(default_factory=dict)
    dots: tuple[str, ...] = ()
    body: Any = None

    def chain(self) -> list["Scope"]:
        return [self, *(self.parent.chain() if self.parent else [])]

    def owner(self, name: str) -> "Scope | None":
        return next((scope for scope in self.chain() if name in scope.variables), None)

    def has_value(self, name: str) -> bool:
        return any(name in scope.assigned for scope in self.chain())

    def python_names(self) -> set[str]:
        return {
            word
            for scope in self.chain()
            for word in (*scope.variables.values(), *(f.python for f in scope.functions.values()))
        }

    def temporary(self, name: str) -> str:
        word = unused(name, self.python_names())
        self.variables[f" {word}"] = word
        return word

    def callee(self, name: str) -> Callee | None:
        """What a call of `name` reaches; None for a variable, whose function is known only later.

        R passes over a variable that is no function, as after `mean <- mean(x)`.
        """
        for scope in self.chain():
            if name in scope.functions:
                return scope.functions[name]
            outer = scope.parent.callee(name) if scope.parent else None
            if name in scope.variables and not (outer and scope._holds_data(name)):
                return None
        return None

    def _holds_data(self, name: str) -> bool:
        parts = (part for part in walk(self.body, True) if isinstance(part, Call))
        return any(name in part.args for part in parts)

    def is_plain(self, code: Any) -> bool:
        match code:
            case str(name):
                return name in owner.plain if (owner := self.owner(name)) else True
            case Call(str(head), args) if head in (*ARITHMETIC, *COMPARISONS):
                return all(map(self.is_plain, args))
            case Call("(" | "{" | "if" | "<-" | "=" | "&&" | "||" | "!", args):
                return any(map(self.is_plain, args))
            case Call(str(head)):
                known = self.callee(head)
                return head not in ("[", "[[", "$", ":") and not (known and known.table_name)
        return not isinstance(code, Call)

    def is_logical(self, code: Any) -> bool:
        """Whether `code` may give numpy's flags, whose sum would be their "or"."""
        match code:
            case str(name):
                return name in owner.logical if (owner := self.owner(name)) else False
            case Call("(" | "[" | "[[", (inner, *_)):
                return self.is_logical(inner)
            case Call(str(head)):
                return head in _LOGICAL or head.startswith("is.")
        return False

    def inner(self, function: Call, plain_parameters: bool) -> "Scope":
        """The scope of a function that is defined in this one."""
        *defaults, body = function.args
        parameters = spellings(function.labels[:-1])
        assignments = calls(body, *ASSIGNMENTS, "for")
        own = [name for step in assignments if isinstance(name := target(step.args[0]), str)]
        used = {part for part in walk(function, True) if isinstance(part, str)}
        # A variable may share a Python name with something outside only if that is never needed.
        needed = {f.python for s in self.chain() for name, f in s.functions.items() if name in used}
        needed |= {
            word
            for s in self.chain()
            for name, word in s.variables.items()
            if name in used & s.assigned
        }
        needed |= {
            word for s in self.chain() for name, word in s.variables.items() if name[:1] == " "
        }
        local = spellings(
            (name for name in own if name not in parameters), {*needed, *parameters.values()}
        )
        once = [step.args for step in assignments if own.count(target(step.args[0])) == 1]
        functions = {
            name: Callee(local[name], value)
            for name, value, *_ in once
            if name in local and isinstance(value, Call) and value.head == "function"
        }
        scope = Scope(parameters | local, functions, self, set(parameters), body=body)
        scope.defaults = dict(zip(parameters, defaults, strict=True))
        scope.plain = {
            name for name, default in scope.defaults.items() if plain_parameters or default != ""
        }
        values = [step.args for step in assignments if step.head != "for"]
        for _ in range(len(values)):
            scope.plain |= {
                name for name, value in values if isinstance(name, str) and scope.is_plain(value)
            }
            scope.logical |= {
                name for name, value in values if isinstance(name, str) and scope.is_logical(value)
            }
        return scope


def is_constant(code: Any) -> bool:
    match code:
        case Call("-", (int() | float(),)) | Python() | "T" | "F":
            return True
    return not isinstance(code, str | Call)
