"""The function under test, with the settings that every kind of check takes."""

import ast
from collections.abc import Callable, Mapping
from typing import Any

from tsboot_ref.adapters.user import Sampler, load_sampler
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods import Method
from tsboot_ref.validation.black_box.calling.functions import Function, as_function


def loaded(sampler: Sampler | str, args: Mapping[str, Any] | None) -> Function:
    if isinstance(sampler, str):
        sampler = load_sampler(sampler)
    if not callable(sampler):
        raise InputError(
            f"sampler must be a function, or text that names one; got {sampler!r:.60}."
        )
    return as_function(sampler, args)


def snippet(check: str, sampler: Sampler | str, method: Method, *more: str, **options: Any) -> str:
    """Code that makes a verdict again. An option that has no literal form goes by its name."""
    words = [repr(sampler) if isinstance(sampler, str) else "sampler"]
    words += [repr(method.spec) if method.words() is not None else "method", *more]
    words += [f"{name}={_literal(value) or name}" for name, value in options.items() if value != {}]
    return f"import tsboot_ref as tb\nprint(tb.{check}({', '.join(words)}))"


def _literal(value: Any) -> str:
    try:
        ast.literal_eval(text := repr(value))
    except (ValueError, SyntaxError):
        return ""
    return text


def default_notes(function: Function, is_named: Callable[[str], bool], *due: Any) -> list[str]:
    """For a verdict of "differ": the defaults that stood, though they are none of those `due`."""
    return [
        f"Its parameter {each.name} kept its default, {each.default!r}. To judge another value, "
        f'pass args={{"{each.name}": ...}} or --arg {each.name}=...'
        for each in function.parameters
        if is_named(each.name)
        and not (each.required or each.name in function.given or isinstance(each.default, bool))
        and isinstance(each.default, int | float | None)
        and each.default not in due
    ]
