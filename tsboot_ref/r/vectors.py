"""Python values read as R reads a vector."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError


def numbers(name: str, value: Any) -> Floats:
    """`value` as an array of floats, in its own shape. Missing values are allowed."""
    try:
        array = np.asarray(value)
        if value is not None and array.dtype.kind in "biufO":
            return array.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must hold real numbers; got {value!r:.60}.".replace("\n", " "))


def vector(name: str, value: Any) -> Floats:
    """`value` in one dimension; a matrix is read column by column."""
    return numbers(name, value).ravel(order="F")


def c(*parts: Any) -> Floats:
    """R's `c`: join values into one vector.

    Parameters
    ----------
    *parts
        Numbers, arrays, and lists or dicts of them. A matrix is read column by column.

    Returns
    -------
    ndarray of float
        All the values, in order.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.c(1, [2, 3], np.array([[4, 6], [5, 7]]))
    array([1., 2., 3., 4., 5., 6., 7.])
    """
    return np.concatenate([_joined(part) for part in parts]) if parts else np.empty(0)


def _joined(part: Any) -> Floats:
    if isinstance(part, Mapping):
        return c(*part.values())
    return c(*part) if isinstance(part, list | tuple) else vector("each value", part)
