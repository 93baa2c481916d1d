"""The rules for calls: which function a name reaches, and which parameter gets each argument."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tsboot_ref.migration.translation.expressions import Expressions
from tsboot_ref.migration.translation.scope import Callee, spellings
from tsboot_ref.migration.translation.syntax import EMPTY, Call, Text, call, calls, deparsed
from tsboot_ref.r.base.arithmetic import IN_NUMPY
from tsboot_ref.r.base.table import DOTS, TABLE, formals, match_arguments, spelled, table_name

#: Calls that only show, log or tidy up, and so have no part in a statistic's value.
UNSEEN = (
    *("cat", "message", "warning", "plot", "lines", "points", "abline", "par", "flush.console"),
    *("library", "require", "rm", "gc", "Sys.sleep", "setTxtProgressBar", "options", "on.exit"),
)

_FUNCTION_PARAMETERS = ("FUN", "f", "what")
_EVALUATED_IN_DATA = ("subset", "weights")
_NAMED_AFTER_VARIABLES = ("cbind", "rbind", "data_frame", "ts_union", "ts_intersect")
_KEEPING_LABELS = ("c", "list", "transform", *_NAMED_AFTER_VARIABLES)


@dataclass(frozen=True)
class _Argument:
    """`parameter` is the one that gets it, or `DOTS`; `label` is what the script called it."""

    parameter: str
    label: str
    value: Any


def _matched(parameters: Sequence[str], code: Call) -> list[_Argument]:
    names = match_arguments(parameters, [label and spelled(label) for label in code.labels])
    return list(map(_Argument, names, code.labels, code.args))


def _column_label(value: Any, function: str) -> str:
    """R names a column after the variable, or in a data frame the code, that it came from."""
    is_code = function == "data_frame" and isinstance(value, Call)
    return deparsed(value) if isinstance(value, str) or is_code else ""


class Calls(Expressions):
    def _callee(self, head: Any) -> Callee | None:
        match head:
            case Call("::" | ":::", (str(package), str(name))):
                return Callee(table_name=table_name(package, name))
            case str(name) if (known := self.scope.callee(name)) or self.scope.owner(name):
                return known
            case str(name):
                return Callee(table_name=name)
        return None

    def _call(self, code: Call) -> str:
        code, known = self._with_recorded_dots(code), self._callee(code.head)
        if known and known.table_name in UNSEEN:
            return "None"
        if known and known.table_name and known.table_name not in TABLE:
            return self._missing(code, known)
        with self._in_data(None):
            function = self.function_value(known) if known else self.expression(code.head)
        if known is None or DOTS in code.args:  # the arguments can be matched only as it runs
            words = self._further(code.args, code.labels, function)
            if any(code.labels) or DOTS in code.args:
                function, words = "base.call", [function, *words]
            return f"{function}({', '.join(words)})"
        try:
            if known.tree is not None:
                return self._own_call(function, known.tree, code)
            return self._table_call(function, known.table_name, code)
        except TypeError as unmatched:
            self._arguments_of_a_gap(code)  # one of them may call a function that is missing too
            return self.gap(f"{known.table_name or known.python} with its {unmatched}")

    def _with_recorded_dots(self, code: Call) -> Call:
        if DOTS not in code.args or self.scope.owner(DOTS):
            return code
        labels, place = self.scope.chain()[-1].dots, code.args.index(DOTS)
        values = tuple(f"..{number}" for number in range(1, len(labels) + 1))
        return Call(
            code.head,
            (*code.args[:place], *values, *code.args[place + 1 :]),
            (*code.labels[:place], *labels, *code.labels[place + 1 :]),
        )

    def _missing(self, code: Call, known: Callee) -> str:
        """A call of a stub; or, if its arguments mean nothing outside R, a bare mark."""
        words = self._arguments_of_a_gap(code)
        if words is None:
            return self.gap(known.table_name)
        return f"{self.function_value(known)}({', '.join(words)})"

    def _arguments_of_a_gap(self, code: Call) -> list[str] | None:
        """None if they mean nothing outside R. Missing functions among them are noted even so."""
        gaps, count = self.needs.gaps, len(self.needs.gaps)
        words = self._further(code.args, code.labels, "")
        if not any(gap.startswith("the variable") for gap in gaps[count:]):
            return words
        gaps[count:] = [gap for gap in gaps[count:] if gap in self.needs.stubs]
        return None

    def _further(self, values: Sequence[Any], labels: Sequence[str], function: str) -> list[str]:
        """Arguments that no parameter takes. Labels that are data keep their spelling and place."""
        are_data = function.removeprefix("base.") in _KEEPING_LABELS
        names = [label for label in labels if label]
        come_last = list(labels[len(labels) - len(names) :]) == names
        as_keywords = len(set(map(spelled, names))) == len(names) and (come_last or not are_data)
        positional, keywords = [], []
        for label, value in zip(labels, values, strict=True):
            if value == DOTS:
                positional.append("*dots")
                keywords.append("**named_dots")
            elif not label:
                positional.append(self.expression(value))
            elif not as_keywords or (are_data and any(spelled(n) != n for n in names)):
                positional.append(f"base.named({label!r}, {self.expression(value)})")
            else:
                keywords.append(f"{spelled(label)}={self.expression(value)}")
        return positional + keywords

    def _written(
        self,
        function: str,
        parameters: Sequence[str],
        arguments: list[_Argument],
        words: dict[str, str],
    ) -> str:
        """By position for as long as the script did or Python needs it, and then by name."""
        further = [argument for argument in arguments if argument.parameter == DOTS]
        values, labels = [a.value for a in further], [a.label for a in further]
        by_name = {argument.parameter for argument in arguments if argument.label}
        leading = []
        for name in parameters:
            if name not in words or (name in by_name and all(labels)):
                break
            leading.append(words.pop(name))
        keywords = [f"{name}={value}" for name, value in words.items()]
        rest = self._further(values, labels, function)
        return f"{function}({', '.join([*leading, *rest, *keywords])})"

    def _own_call(self, function: str, tree: Call, code: Call) -> str:
        parameters = list(spellings(tree.labels[:-1]).values())
        arguments = _matched(parameters, code)
        words = {a.parameter: self.expression(a.value) for a in arguments if a.parameter != DOTS}
        for name, default in zip(parameters, tree.args, strict=False):
            if default == EMPTY and name != DOTS:
                words.setdefault(name, "...")
        return self._written(function, parameters, arguments, words)

    def _table_call(self, function: str, name: str, code: Call) -> str:
        entry = TABLE[name]
        if name in IN_NUMPY and code.labels == ("",):
            return f"np.{IN_NUMPY[name]}({self.expression(code.args[0])})"
        if name == "nls":  # its formula is arithmetic, on the data and the parameters
            args = (
                call("~", a.args[0], call("I", a.args[-1])) if calls(a, "~") else a
                for a in code.args
            )
            code = Call(code.head, tuple(args), code.labels)
        parameters = formals(entry.function)
        arguments = _matched(parameters, code)
        takes_labels = inspect.unwrap(entry.function).__code__.co_flags & inspect.CO_VARKEYWORDS
        data = next((a.value for a in arguments if a.parameter in ("data", "by", "start")), None)
        words = {}
        for place, argument in enumerate(arguments):
            if argument.parameter != DOTS:
                if argument.value != EMPTY:
                    words[argument.parameter] = self._value(argument, entry.lazy, data)
            elif argument.label and not takes_labels:
                raise TypeError(f"argument {argument.label}")
            elif not argument.label and entry.python_name in _NAMED_AFTER_VARIABLES:
                label = _column_label(argument.value, entry.python_name)
                arguments[place] = _Argument(DOTS, label, argument.value)
        if name == "ar" and words.get("method", "").startswith("'m"):
            self.function_value(Callee(table_name="ar.mle"))  # which needs an optimiser's tolerance
        if "fuzz" in parameters and "type" in words and self.r_version >= (4, 5):
            words.setdefault("fuzz", "4 * np.finfo(float).eps")
        if name == "density" and self.r_version >= (4, 4):
            words.setdefault("old_coords", "False")
        return self._written(function, parameters, arguments, words)

    def _value(self, argument: _Argument, lazy: tuple[str, ...], data: Any) -> str:
        match argument.parameter, argument.value:
            case parameter, Call() as value if parameter in lazy:
                return f"({self.anonymous(call('function', value), parameter)})"
            case parameter, Text(name) if parameter in _FUNCTION_PARAMETERS:
                if known := self.scope.callee(name):
                    return self.function_value(known)
            case parameter, str() as name if parameter in _FUNCTION_PARAMETERS:
                with self._in_data(None):
                    return self.expression(name)
            case _, Call("~") as value:
                predicts = any(calls(scope.body, "predict") for scope in self.scope.chain())
                return f"({self._formula(value, data is not None or (predicts and not self.data))})"
            case parameter, value if parameter in _EVALUATED_IN_DATA and data is not None:
                with self._in_data(self._variable(data)):
                    return self.expression(value)
        return self.expression(argument.value)
