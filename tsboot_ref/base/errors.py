"""The errors and the warning that users see."""

import os
import sys
import warnings

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


class InputError(ValueError):
    """Raised for a bad argument or file. The message names the cause and the way out.

    It is a `ValueError`. On the command line it gives the exit status 2.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> try:
    ...     tb.indices(10, tb.IID(), reps=0)
    ... except tb.InputError as error:
    ...     print(error)
    reps must be at least 1; got 0.
    """


class BackendError(RuntimeError):
    """Raised when R or arch was asked to draw the resamples, but is missing or fails.

    It is a `RuntimeError`. On the command line it gives the exit status 3.

    Examples
    --------
    Where R is not installed, an `RSeed` gives the same resamples.

    >>> import tsboot_ref as tb
    >>> try:
    ...     drawn = tb.indices(20, tb.Circular(5), reps=3, seed=1, backend="r")
    ... except tb.BackendError:
    ...     drawn = tb.indices(20, tb.Circular(5), reps=3, seed=tb.RSeed(1))
    >>> drawn.shape
    (3, 20)
    """


class BootstrapWarning(UserWarning):
    """Issued when a call worked, but left something out or gave a result that may mislead.

    Examples
    --------
    To make such a warning stop a program, turn it into an error.

    >>> import io, warnings
    >>> import tsboot_ref as tb
    >>> with warnings.catch_warnings(action="error", category=tb.BootstrapWarning):
    ...     try:
    ...         tb.read_series(io.StringIO("year,x\\n2022,5\\n2021,7\\n2020,4"))
    ...     except tb.BootstrapWarning as warning:
    ...         print(warning)
    the rows run from newest to oldest, and were put in time order.
    """


def warn(message: str) -> None:
    """Issue a `BootstrapWarning` that points at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, BootstrapWarning, stacklevel=level)


def describe(error: BaseException) -> str:
    """Someone else's exception, on one line."""
    return f"{type(error).__name__}: {' '.join(str(error).split())}".removesuffix(": ")
