"""Making vectors, lists and data frames; their sizes, names, types and classes."""

import re
from typing import Any

import numpy as np

from tsboot_ref.r.base.table import Function, labelled, named, provides, require
from tsboot_ref.r.indexing import as_column, at, with_at
from tsboot_ref.r.values import (
    Array,
    Frame,
    List,
    array,
    as_array,
    as_text,
    attributes,
    doubles,
    elements,
    flat,
    is_logical,
    is_missing,
    names_of,
)


def _joined_names(label: str, part: Any) -> list[str]:
    size = int(length(part))
    inner = names_of(part) or [""] * size
    if not label:
        return inner
    return [
        f"{label}.{name}" if name else label if size == 1 else f"{label}{place}"
        for place, name in enumerate(inner, 1)
    ]


@provides()
def c(*parts: Any, use_names: Any = True, **named: Any) -> Any:
    pairs = [(label, part) for label, part in labelled(parts, named) if part is not None]
    if not pairs:
        return None
    values = [part for _, part in pairs]
    names = None
    if use_names and any(label or names_of(part) for label, part in pairs):
        names = [name for pair in pairs for name in _joined_names(*pair)]
    if any(isinstance(part, List) or callable(part) for part in values):
        return List([e for v in values for e in ([v] if callable(v) else elements(v))], names)
    joined = np.concatenate([flat(part) for part in values])
    if joined.dtype == object:
        return array([word for part in values for word in as_text(part)], names)
    if joined.dtype != bool and any(map(is_logical, values)):
        logical = all(is_logical(part) or is_missing(flat(part)).all() for part in values)
        return array(joined, names, logical=logical)
    return array(joined, names)


@provides()
def list_(*parts: Any, **named: Any) -> Any:
    pairs = labelled(parts, named)
    return List([part for _, part in pairs], [label for label, _ in pairs])


@provides()
def unlist(x: Any, recursive: Any = True, use_names: Any = True) -> Any:
    if not isinstance(x, List):
        return x
    parts = [unlist(part) for part in x.parts] if recursive else x.parts
    return c(*map(named, x.names or [""] * len(x), parts), use_names=use_names)


def _column_name(name: str) -> str:
    word = re.sub(r"[^\w.]", ".", name)
    return word if re.match(r"[^\W\d_]|\.(?!\d)", word) else f"X{word}"


@provides("data.frame", "tibble::tibble")
def data_frame(
    *parts: Any,
    stringsAsFactors: Any = False,
    check_names: Any = True,
    row_names: Any = None,
    **named: Any,
) -> Any:
    names, columns = [], []
    for place, (label, part) in enumerate(labelled(parts, named), 1):
        if isinstance(part, List) or np.ndim(part) == 2:
            table = as_data_frame(part)
            own = names_of(part, 1)
            inner = own or [str(number) for number in range(1, len(table) + 1)]
            # The label may be only the variable's name, which R uses for a single column alone.
            names += [label] if label and not own and len(table) == 1 else inner
            columns += table.parts
        elif part is not None:
            names.append(label or f"V{place}")
            columns.append(array(flat(part), **attributes(part) | {"labels": None, "times": None}))
    height = max(map(len, columns), default=0)
    names = list(map(_column_name, names)) if check_names else names
    return Frame([as_column(column, height) for column in columns], names)


@provides("as.data.frame", "tibble::as_tibble")
def as_data_frame(x: Any, **_: Any) -> Any:
    if isinstance(x, List):
        return x if isinstance(x, Frame) else data_frame(**dict(x.items()))
    if np.ndim(x) < 2:
        return Frame([as_array(x)], ["x"])
    names = names_of(x, 1) or [""] * x.shape[1]
    numbered = [name or f"V{place}" for place, name in enumerate(names, 1)]
    return Frame(map(array, np.asarray(x).T), numbered)


@provides()
def vector(mode: Any = "logical", length: Any = 0) -> Any:
    if mode == "list":
        return List([None] * int(length))
    return np.full(int(length), {"logical": False, "character": ""}.get(mode, 0.0))


def _empty(mode: str) -> Function:
    return lambda length=0: vector(mode, length)


for _mode in ("numeric", "double", "integer", "logical", "character", "raw"):
    provides(name=_mode)(_empty(_mode))


@provides()
def length(x: Any) -> Any:
    return len(x) if isinstance(x, List) else 0 if x is None else np.size(x)


@provides()
def lengths(x: Any) -> Any:
    return array([length(part) for part in elements(x)], names_of(x))


@provides()
def dim(x: Any) -> Any:
    return x.shape if isinstance(x, Frame | Array) and len(x.shape) > 1 else None


@provides()
def nrow(x: Any) -> Any:
    return at(dim(x), 1)


@provides()
def ncol(x: Any) -> Any:
    return at(dim(x), 2)


@provides()
def NROW(x: Any) -> Any:
    return length(x) if dim(x) is None else nrow(x)


@provides()
def NCOL(x: Any) -> Any:
    return 1 if dim(x) is None else ncol(x)


@provides()
def names(x: Any) -> Any:
    return names_of(x, 1) if attributes(x).get("times") is not None else names_of(x)


@provides("rownames", "row.names")
def rownames(x: Any) -> Any:
    require(not isinstance(x, Frame), "the row names of a data frame")
    return names_of(x, 0)


@provides()
def colnames(x: Any) -> Any:
    return names_of(x, 1)


@provides()
def dimnames(x: Any) -> Any:
    return list_(names_of(x, 0), names_of(x, 1))


def _with(x: Any, **changes: Any) -> Any:
    return array(as_array(x), **attributes(x) | changes)


@provides("setNames", "names<-")
def setNames(object: Any, nm: Any) -> Any:
    words = None if nm is None else as_text(nm) + [""] * int(length(object) - length(nm))
    if isinstance(object, List):
        return object.remade(object.parts, words)
    if np.ndim(object) > 1:
        return with_colnames(object, nm) if object.times is not None else object
    return _with(object, labels=words and (words,))


@provides()
def unname(obj: Any) -> Any:
    return obj.remade(obj.parts, None) if isinstance(obj, List) else _with(obj, labels=None)


@provides("dimnames<-")
def with_dimnames(x: Any, value: Any) -> Any:
    if value is None:
        return unname(x)
    labels = [None if part is None else as_text(part) for part in value.parts]
    if isinstance(x, Frame):
        return x.remade(x.parts, labels[1])
    return _with(x, labels=(*labels, *[None] * (x.ndim - len(labels))))


@provides("colnames<-")
def with_colnames(x: Any, value: Any) -> Any:
    return with_dimnames(x, list_(names_of(x, 0), value))


@provides("rownames<-", "row.names<-")
def with_rownames(x: Any, value: Any) -> Any:
    return with_dimnames(x, list_(value, names_of(x, 1)))


@provides("dim<-")
def with_dim(x: Any, value: Any) -> Any:
    return flat(x).reshape(-1 if value is None else doubles(value).astype(int), order="F")


@provides("length<-")
def with_length(x: Any, value: Any) -> Any:
    return at(x, np.arange(1, int(value) + 1))


@provides()
def replace(x: Any, list: Any, values: Any) -> Any:
    return with_at(x, list, value=values)


def _number(word: Any) -> float:
    try:
        return float(word)
    except (TypeError, ValueError):
        return np.nan


@provides("as.numeric", "as.double")
def as_numeric(x: Any) -> Any:
    values = flat(x)
    return np.array([_number(word) for word in values]) if values.dtype == object else doubles(x)


@provides()
def as_integer(x: Any) -> Any:
    return np.trunc(as_numeric(x))


@provides()
def as_vector(x: Any, mode: Any = "any") -> Any:
    if mode in ("numeric", "double"):
        return as_numeric(x)
    if isinstance(x, List):
        return x
    return as_text(x) if as_array(x).levels else array(flat(x), logical=as_array(x).logical)


@provides()
def as_list(x: Any) -> Any:
    return List(elements(x), names_of(x))


@provides("class")
def class_(x: Any) -> Any:
    if callable(x) or x is None:
        return "NULL" if x is None else "function"
    if isinstance(x, List):
        return ["data.frame"] if isinstance(x, Frame) else x.classes or "list"
    x = as_array(x)
    if x.classes or x.levels:
        return x.classes or "factor"
    if x.tsp:
        return ["mts", "ts", "matrix"] if x.ndim > 1 else "ts"
    if x.ndim > 1:
        return ["matrix", "array"]
    return "logical" if is_logical(x) else "character" if x.dtype == object else "numeric"


@provides("inherits", "is")
def inherits(x: Any, what: Any) -> Any:
    return bool(set(as_text(what)) & set(as_text(class_(x))))


@provides()
def attr(x: Any, which: Any) -> Any:
    """Attributes of the user's own are kept on a vector or matrix, beside R's."""
    standard = {"dim": dim, "names": names, "dimnames": dimnames, "class": class_}
    if which in standard:
        return standard[which](x)
    found = attributes(x).get(which if which in ("tsp", "levels") else f"attr {which}")
    require(found is not None, f"the attribute {which}")
    return found


@provides("attr<-")
def with_attr(x: Any, which: Any, value: Any) -> Any:
    standard = {"dim": with_dim, "names": setNames, "dimnames": with_dimnames, "class": with_class}
    if which in standard:
        return standard[which](x, value)
    if which == "tsp":
        return _with(x, tsp=None if value is None else tuple(doubles(value)))
    require(not isinstance(x, List), "an attribute of a list")
    return _with(x, **{f"attr {which}": value})


@provides()
def structure(_Data: Any, **named: Any) -> Any:
    for which, value in named.items():
        _Data = with_attr(_Data, which.removesuffix("_").replace("_Names", "names"), value)
    return _Data


@provides("class<-")
def with_class(x: Any, value: Any) -> Any:
    classes = tuple(as_text(value))
    if isinstance(x, List):
        return (Frame if "data.frame" in classes else List)(x.parts, x.names, classes)
    return _with(x, classes=classes)


@provides()
def unclass(x: Any) -> Any:
    return (
        List(x.parts, x.names)
        if isinstance(x, List)
        else _with(x, classes=(), levels=None, times=None)
    )


@provides()
def is_null(x: Any) -> Any:
    return x is None


@provides("is.numeric", "is.double")
def is_numeric(x: Any) -> Any:
    atomic = isinstance(x, Array | np.float64)
    return atomic and x.dtype == float and not (is_logical(x) or as_array(x).levels)


@provides()
def is_list(x: Any) -> Any:
    return isinstance(x, List)


@provides()
def is_vector(x: Any) -> Any:
    return set(as_text(class_(x))) <= {"list", "numeric", "logical", "character"}


def _class_test(kind: str) -> Function:
    return lambda x: inherits(x, kind)


for _kind in ("data.frame", "ts", "factor", "function", "character", "logical"):
    provides(name=f"is_{_kind.replace('.', '_')}")(_class_test(_kind))


@provides()
def is_matrix(x: Any) -> Any:
    return isinstance(x, Array) and x.ndim == 2


@provides()
def complete_cases(*parts: Any) -> Any:
    columns = [column for part in parts for column in as_data_frame(part).parts]
    return ~np.any([is_missing(flat(column)) for column in columns], axis=0)


@provides()
def na_omit(object: Any) -> Any:
    kept = complete_cases(object)
    result = at(object, kept) if dim(object) is None else at(object, kept, ..., drop=False)
    if (span := attributes(object).get("tsp")) is None:
        return result
    rows = np.flatnonzero(flat(kept))
    if not rows.size or rows[-1] - rows[0] >= len(rows):
        raise ValueError("time series contains internal NAs")
    return _with(result, tsp=(span[0] + rows[0] / span[2], span[0] + rows[-1] / span[2], span[2]))


@provides()
def na_pass(object: Any) -> Any:
    return object


@provides()
def na_fail(object: Any) -> Any:
    if not complete_cases(object).all():
        raise ValueError("missing values in object")
    return object


@provides("writeBin", inexact="single precision")
def writeBin(object: Any, con: Any, size: Any = 8) -> Any:
    require(isinstance(con, Array), "writeBin to a file")
    return doubles(object).astype(f"f{int(size)}").view(np.uint8)


@provides("readBin")
def readBin(con: Any, what: Any, n: Any = 1, size: Any = 8) -> Any:
    of_numbers = as_text(what) in (["double"], ["numeric"], [])
    require(isinstance(con, Array) and of_numbers, "readBin of a file, or of anything but doubles")
    return flat(con).astype(np.uint8).view(f"f{int(size)}")[: int(n)]


@provides()
def expand_grid(*parts: Any, **named: Any) -> Any:
    pairs = labelled(parts, named)
    grids = np.meshgrid(*(flat(part) for _, part in pairs), indexing="ij")
    labels = [label or f"Var{place}" for place, (label, _) in enumerate(pairs, 1)]
    return Frame((array(flat(grid)) for grid in grids), labels)
