"""R values, as r_scripts/capture_json.R writes them, turned into Python ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats


@dataclass(frozen=True)
class RCode:
    """An R value that is not data, such as a function. Its source is only ever text."""

    source: str


def floats(items: Any) -> Floats:
    """Nested lists in which null is NA, and "Inf" and "-Inf" are infinite."""
    return np.array(items, dtype=object).astype(float)


def decode(encoded: dict[str, Any] | None, *, scalars: bool = True) -> Any:
    """A named list becomes a dict and a data frame a DataFrame.

    With `scalars`, a vector of one element becomes that element, and an int if it is whole.
    """
    match encoded:
        case None:
            return None
        case {"flag": bool(flag)}:
            return flag
        case {"numbers": [int(number)], "dim": None} if scalars:
            return number
        case {"numbers": list(numbers), "dim": dim}:
            values = floats(numbers).reshape(dim or -1, order="F")
            return values.item() if scalars and values.shape == (1,) else values
        case {"text": list(text)}:
            return text[0] if scalars and len(text) == 1 else text
        case {"frame": list(columns), "names": list(names)}:
            return _frame([decode(column, scalars=False) for column in columns], names)
        case {"list": list(items), "names": list(names)} if all(names):
            return dict(zip(names, map(decode, items), strict=True))
        case {"list": list(items)}:
            return [decode(item) for item in items]
        case {"source": str(source)}:
            return RCode(source)
    raise ValueError(f"{encoded!r:.40} is no R value")


def _frame(columns: list[Any], names: list[str]) -> Any:
    import pandas as pd

    parts = [
        pd.DataFrame(column).add_prefix(f"{name}.")  # R lets a column be a matrix
        if getattr(column, "ndim", 1) > 1
        else pd.Series(column, name=name)
        for column, name in zip(columns, names, strict=True)
    ]
    return pd.concat(parts, axis=1) if parts else pd.DataFrame()


def decode_arguments(encoded: dict[str, Any]) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """R's `...` as positional and keyword arguments, with dots in names as underscores."""
    values = [decode(item) for item in encoded["list"]]
    named = list(zip(encoded["names"] or [""] * len(values), values, strict=True))
    return (
        tuple(value for name, value in named if not name),
        {name.replace(".", "_"): value for name, value in named if name},
    )
