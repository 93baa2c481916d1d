"""Commands that are printed for the user to paste."""

import shlex
import sys


def shell_line(*words: object, platform: str = sys.platform) -> str:
    """A line that the platform's shell, which on Windows is cmd, reads back word for word."""
    if platform != "win32":
        return shlex.join(map(str, words))
    import mslex

    return " ".join(mslex.quote(str(word)) for word in words)
