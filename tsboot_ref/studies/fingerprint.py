"""A digest of settings, users' functions included, that changes when their behaviour may."""

import dataclasses
import functools
import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, slice, np.generic)


def fingerprint(*values: Any) -> str:
    """It covers a user's code, its defaults and closure, and the globals and helpers it names."""
    digest = hashlib.sha256()
    for piece in _pieces(values, ()):
        digest.update(f"{len(piece)}:{piece}".encode(errors="backslashreplace"))
    return digest.hexdigest()[:20]


def _pieces(value: Any, parents: tuple[int, ...]) -> Iterator[str]:
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif id(value) in parents:
        yield "itself"
    else:
        yield f"({type(value).__name__}"
        for part in _parts(value):
            yield from _pieces(part, (*parents, id(value)))
        yield ")"


def _parts(value: Any) -> list[Any]:
    """What `value` is made of."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, set | frozenset):
        return sorted(map(fingerprint, value))
    if isinstance(value, np.ndarray) and value.dtype != object:
        return [value.shape, value.dtype.str, hashlib.sha256(value.tobytes()).hexdigest()]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, ModuleType):
        return [value.__name__]
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, type):
        return _class_parts(value)
    return _object_parts(value)


def _is_users(module_name: str | None) -> bool:
    if (module_name or "").partition(".")[0] in ("tsboot_ref", *sys.stdlib_module_names):
        return False
    file = getattr(sys.modules.get(module_name or ""), "__file__", None) or ""
    return not file.startswith(_INSTALLED)


def _names(code: CodeType) -> list[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return sorted(set(code.co_names).union(*inner))


def _function_parts(function: FunctionType) -> list[Any]:
    closure = [_content(cell) for cell in function.__closure__ or ()]
    if not _is_users(function.__module__):
        return [function.__module__, function.__qualname__, list(filter(callable, closure))]
    names = _names(function.__code__)
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [m for m in used + closure if isinstance(m, ModuleType) and _is_users(m.__name__)]
    used += [vars(module)[name] for module in modules for name in names if name in vars(module)]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, closure, used]


def _content(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # the enclosing function has not yet set it
        return None


def _class_parts(kind: type) -> list[Any]:
    if not _is_users(kind.__module__):
        return [kind.__qualname__]
    members = [
        (name, member)
        for name, member in vars(kind).items()
        if name in ("__call__", "__init__") or not name.startswith(("__", "_abc"))
    ]
    return [kind.__qualname__, kind.__bases__, members]


def _field_values(value: Any) -> list[Any]:
    """An option that a method gained later counts only when it is used, so stored keys hold."""
    pairs = [(f, getattr(value, f.name)) for f in dataclasses.fields(value) if f.compare]
    return [v for f, v in pairs if not (f.metadata.get("later_option") and v == f.default)]


def _object_parts(value: Any) -> list[Any]:
    kind = type(value)
    if dataclasses.is_dataclass(value):
        return [kind, _field_values(value)]
    if "__wrapped__" in getattr(value, "__dict__", ()):  # cached or compiled
        return [kind, value.__wrapped__]
    if hasattr(value, "__dict__") and (_is_users(kind.__module__) or "tsboot" in kind.__module__):
        return [kind, vars(value)]
    try:
        return [kind, hashlib.sha256(pickle.dumps(value, 5)).hexdigest()]
    except Exception:  # a lock or an open file, say: only its type can be told
        return [kind]
