"""R values, as r_scripts/capture_json.R writes them, turned into Python ones."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.r.autoregression import ArResult
from tsboot_ref.r.values import Frame, List, array


@dataclass(frozen=True)
class RCode:
    """An R value that is not data, such as a function. Its source is only ever text."""

    source: str


class Fields(dict[str, Any]):
    """A named list. `fit["x.mean"]` is also `fit.x_mean`, as on a model that is fitted here."""

    def __getattr__(self, name: str) -> Any:
        for key in self:
            if key.replace(".", "_") == name:
                return self[key]
        raise AttributeError(f"the list has no element {name!r}")


class _ArFields(Fields, ArResult):
    """A fit of R's `ar`, which `r.arima_sim` takes as it takes one of `r.ar`."""


def floats(items: Any) -> Floats:
    """Nested lists in which null is NA, and "Inf" and "-Inf" are infinite."""
    return np.array(items, dtype=object).astype(float)


def decode(encoded: dict[str, Any] | None, *, scalars: bool = True) -> Any:
    """A value for code that is written by hand: a named list is a dict, a data frame a DataFrame.

    With `scalars`, a vector of one element becomes that element, and an int if it is whole.
    """
    match encoded:
        case None:
            return None
        case {"flag": bool(flag)}:
            return flag
        case {"numbers": [int(number)], "dim": None} if scalars:
            return number
        case {"numbers": [_, _, *_] as numbers, "dim": None, "names": list(names)} if scalars:
            return array(floats(numbers), names)
        case {"numbers": list(numbers), "dim": dim}:
            values = floats(numbers).reshape(dim or -1, order="F")
            return values.item() if scalars and values.shape == (1,) else values
        case {"text": list(text)}:
            return text[0] if scalars and len(text) == 1 else text
        case {"frame": list(columns), "names": list(names)}:
            return _frame([decode(column, scalars=False) for column in columns], names)
        case {"list": list(items), "names": list(names)} if all(names):
            kind = _ArFields if encoded.get("class") == ["ar"] else Fields
            return kind(zip(names, map(decode, items), strict=True))
        case {"list": list(items)}:
            return [decode(item) for item in items]
        case {"source": str(source)}:
            return RCode(source)
    raise ValueError(f"{encoded!r:.40} is no R value")


def decode_as_in_r(encoded: dict[str, Any] | None, functions: Mapping[int, Any]) -> Any:
    """A value for translated code, with its names, times and class, and its functions' ports."""
    match encoded:
        case None:
            return None
        case {"flag": bool(flag)}:
            return np.bool_(flag)
        case {"frame": list(items)} | {"list": list(items)}:
            parts = [decode_as_in_r(item, functions) for item in items]
            if "frame" in encoded:
                return Frame(
                    (array(part) if np.ndim(part) == 0 else part for part in parts),
                    encoded["names"],
                )
            return List(parts, encoded.get("names"), encoded.get("class", ()))
        case {"source": str(source)}:
            # A fitted model's formula stays text, from which only plain names are ever read.
            is_formula = "~" in source and "function" not in encoded
            return functions.get(
                encoded.get("function", -1), source if is_formula else RCode(source)
            )
    return _atomic(encoded)


def _atomic(encoded: dict[str, Any]) -> Any:
    kept: dict[str, Any] = {}
    if levels := encoded.get("levels"):
        codes = {level: code for code, level in enumerate(levels, 1)}
        values, kept["levels"] = floats([codes.get(word) for word in encoded["text"]]), levels
    elif "numbers" in encoded or "since_1970" in encoded:
        values = floats(encoded.get("numbers", encoded.get("since_1970")))
    else:
        values = np.array(encoded["text"], dtype=object)
    if "since_1970" in encoded:
        kept["classes"] = tuple(encoded["class"])
    if encoded.get("logical"):
        values, kept["logical"] = values if np.isnan(values).any() else values == 1, True
    if labels := encoded.get("dimnames") or (encoded.get("names") and [encoded["names"]]):
        kept["labels"] = tuple(labels)
    if encoded.get("tsp"):
        kept["tsp"] = tuple(map(float, encoded["tsp"]))
    if encoded.get("times"):
        kept |= {"times": floats(encoded["times"]), "classes": tuple(encoded["class"])}
    values = values.reshape(encoded.get("dim") or -1, order="F")
    return values[0] if values.shape == (1,) and not kept else array(values, **kept)


def function_numbers(encoded: Any) -> Iterator[int]:
    """The functions and formulas inside encoded values, by their place in the recording."""
    if isinstance(encoded, dict) and "source" in encoded:
        yield from [encoded["function"]] if "function" in encoded else []
    elif isinstance(encoded, dict) and not {"numbers", "text", "frame"} & set(encoded):
        for part in encoded["list"] if isinstance(encoded.get("list"), list) else encoded.values():
            yield from function_numbers(part)


def _frame(columns: list[Any], names: list[str]) -> Any:
    import pandas as pd

    parts = [
        pd.DataFrame(column).add_prefix(f"{name}.")  # R lets a column be a matrix
        if np.ndim(column) > 1
        else pd.Series(column, name=name)
        for column, name in zip(columns, names, strict=True)
    ]
    return pd.concat(parts, axis=1) if parts else pd.DataFrame()


def decode_arguments(
    encoded: dict[str, Any] | None, read: Callable[[Any], Any] = decode
) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """R's `...` as positional and keyword arguments, with dots in names as underscores."""
    encoded = encoded or {"list": [], "names": None}
    values = [read(item) for item in encoded["list"]]
    named = list(zip(encoded["names"] or [""] * len(values), values, strict=True))
    return (
        tuple(value for name, value in named if not name),
        {name.replace(".", "_"): value for name, value in named if name},
    )
