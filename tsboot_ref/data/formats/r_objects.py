"""Read a series from R's `.rds` and `.RData` files. R is not needed, and nothing in them is run."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.formats.frames import named_columns, reading_as
from tsboot_ref.data.formats.spreadsheets import cell_text
from tsboot_ref.data.table import Table, name_key, some_of
from tsboot_ref.data.time.spacing import period_labels, time_labels

Named = list[tuple[str, list[str]]]
_SECONDS_IN = {"Date": 86400, "POSIXct": 1}
_PERIODS_IN = {"yearmon": 12, "yearqtr": 4}


def is_r_data(start: bytes) -> bool:
    return bool(
        re.match(rb"RD[XAB][23]\r?\n|X\n\0\0\0|B\n[\2\3]\0|A\r?\n[23]\r?\n\d{6}\r?\n", start)
    )


def read_r_data(content: bytes, wanted: object, names: Sequence[str]) -> Table:
    """The object that is `wanted`; else the only series, or the one that `names` point to."""
    with reading_as("R data", "Save the series by itself, with saveRDS."):
        root = _parsed(content)
        if _kind(root) == "LIST":  # a workspace
            objects = {name: each for name, each in _pairs(root) if not name.startswith(".")}
        elif _kind(root) == "VEC" and "data.frame" not in _classes(root):
            objects = dict(zip(_names(root), root.value, strict=True))
        else:
            objects = {"value": root}
        series = {name: named for name, each in objects.items() if (named := _columns(name, each))}
    return named_columns(series[_choose(series, wanted, names)])


def _parsed(content: bytes) -> Any:
    from rdata.parser import RObjectType, parse_data

    # Fitted models refer to R's base namespace and its unbound value, which rdata does not know.
    # Like the base environment, each is a bare code with nothing after it.
    for code in (250, 252):
        RObjectType._value2member_map_.setdefault(code, RObjectType.BASEENV)
    return parse_data(content).object


def _choose(series: dict[str, Named], wanted: object, names: Sequence[str]) -> str:
    if not series:
        raise InputError(
            "it holds no series: no numeric vector, matrix, ts, zoo, xts or data frame."
        )
    known = some_of(list(series))
    if wanted is not None:
        by_key = {str(position): name for position, name in enumerate(series, 1)}
        by_key |= {name_key(name): name for name in series}
        if wanted not in series and name_key(str(wanted)) not in by_key:
            near = suggestion(wanted, series)
            raise InputError(f"it holds no series named {wanted!r}; it has {known}.{near}")
        return str(wanted) if wanted in series else by_key[name_key(str(wanted))]
    keys = set(map(name_key, names))
    with_names = [
        name for name, named in series.items() if keys <= {name_key(each) for each, _ in named}
    ]
    if len(choices := with_names or list(series)) > 1:
        raise InputError(f"several objects hold numbers: {known}. Choose one with --sheet.")
    return choices[0]


def _columns(name: str, node: Any) -> Named:
    """An object's time, if it has one, and its columns; nothing if it is not a series."""
    attributes, classes = _attributes(node), _classes(node)
    if "data.frame" in classes:
        named = [
            column
            for each, values in zip(_names(node), node.value, strict=True)
            for column in _vectors(each, values)
        ]
        row_names = attributes.get("row.names")
        if row_names is not None and _kind(row_names) == "STR":
            named.insert(0, ("", _strings(row_names)))
        return named
    if _kind(node) not in ("REAL", "INT") or {"factor", *_SECONDS_IN} & set(classes):
        return []
    named = _vectors(name, node)
    if not named or len(named[0][1]) < 2:
        return []
    if "tsp" in attributes:
        start, _, frequency = attributes["tsp"].value
        return [("time", period_labels(start, frequency, len(named[0][1]))), *named]
    if "index" in attributes:  # an xts holds seconds whatever its class of time
        return [("time", _cells(attributes["index"], "POSIXct" * ("xts" in classes))), *named]
    labels = (
        attributes["dimnames"].value[0] if "dimnames" in attributes else attributes.get("names")
    )
    return [("", _strings(labels)), *named] if labels and _kind(labels) == "STR" else named


def _vectors(name: str, node: Any) -> Named:
    """A vector, or each column of a matrix."""
    if _kind(node) not in ("REAL", "INT", "LGL", "STR"):
        return []
    cells, attributes = _cells(node), _attributes(node)
    shape = list(attributes["dim"].value) if "dim" in attributes else [len(cells)]
    if len(shape) != 2:
        return [(name, cells)] if len(shape) == 1 else []
    rows, count = shape
    names = [name] if count == 1 else [f"V{position}" for position in range(1, count + 1)]
    if "dimnames" in attributes and _kind(given := attributes["dimnames"].value[1]) == "STR":
        names = _strings(given)
    return [(each, cells[at * rows : (at + 1) * rows]) for at, each in enumerate(names)]


def _cells(node: Any, time_class: str = "") -> list[str]:
    if _kind(node) == "STR":
        return _strings(node)
    values = np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan)
    for kind in [time_class, *_classes(node)]:
        if kind == "factor":
            levels = _strings(_attributes(node)["levels"])
            return ["NA" if np.isnan(code) else levels[int(code) - 1] for code in values]
        if kind in _PERIODS_IN:
            return time_labels(values, _PERIODS_IN[kind])
        if kind in _SECONDS_IN:
            return _dates(values * _SECONDS_IN[kind], node)
        if kind == "integer64":  # whole numbers, stored in the bits of doubles
            whole = values.view(np.int64).tolist()
            return ["NA" if each == -(2**63) else str(each) for each in whole]
    return [cell_text(value) for value in values.tolist()]


def _dates(seconds: Any, node: Any) -> list[str]:
    """Times in UTC; but where each is midnight in its own time zone, those days."""
    import pandas as pd

    times = pd.DatetimeIndex(np.round(seconds * 1e6).astype("datetime64[us]"))
    zone = _attributes(node).get("tzone")
    if zone is not None and _kind(zone) == "STR" and (name := _strings(zone)[0]):
        try:
            local = times.tz_localize("UTC").tz_convert(name).tz_localize(None)
        except (KeyError, ValueError):  # a zone that this machine does not know
            local = times
        times = local if local.is_normalized else times
    return list(np.datetime_as_string(times.to_numpy()).tolist())


def _strings(node: Any) -> list[str]:
    return [_string(each) for each in node.value]


def _string(node: Any) -> str:
    if node.value is None:
        return "NA"
    try:
        return str(node.value.decode().strip())
    except UnicodeError:
        return str(node.value.decode("cp1252", "replace").strip())


def _names(node: Any) -> list[str]:
    names = _attributes(node).get("names")
    given = _strings(names) if names else [""] * len(node.value)
    return [name or f"V{position}" for position, name in enumerate(given, 1)]


def _classes(node: Any) -> list[str]:
    classes = _attributes(node).get("class")
    return _strings(classes) if classes else []


def _attributes(node: Any) -> dict[str, Any]:
    return dict(_pairs(node.attributes))


def _pairs(node: Any) -> Iterator[tuple[str, Any]]:
    """The names and values in one of R's pairlists."""
    while node is not None and _kind(node) == "LIST":
        tag = node.tag.referenced_object or node.tag
        value, node = node.value
        yield _string(tag.value), value


def _kind(node: Any) -> str:
    return str(node.info.type.name)
