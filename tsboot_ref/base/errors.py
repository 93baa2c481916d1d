"""The errors and the warning that users see."""

import os
import sys
import warnings

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


class InputError(ValueError):
    """Bad input. The message names the cause and the way out."""


class BackendError(RuntimeError):
    """A peer (R or arch) is missing or failed."""


class BootstrapWarning(UserWarning):
    """The call worked, but its result may mislead."""


def warn(message: str) -> None:
    """Issue a `BootstrapWarning` that points at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, BootstrapWarning, stacklevel=level)


def describe(error: BaseException) -> str:
    """Someone else's exception, on one line."""
    return f"{type(error).__name__}: {' '.join(str(error).split())}".removesuffix(": ")
