"""The text of `test_port.py`: one test for each distinct R statistic and generator.

Text from the user's script reaches the file only as comments, escaped to printable characters.
"""

from collections.abc import Iterable, Sequence

from tsboot_ref.migration.recording import Recording
from tsboot_ref.migration.translation import python_function

FILE_NAME = "test_port.py"

_HEADER = '''\
"""Does the Python port give the numbers that R gave? Run it with pytest; R is not needed.

Fill in each function that raises NotImplementedError, or import it from your port.
Capturing again keeps your edits.
"""

from pathlib import Path

import numpy as np
import pytest

from tsboot_ref import r

RECORDINGS = r.load_recordings(Path(__file__).parent)


def recorded(key):
    """Run a test on every recorded call that used one R statistic and generator."""
    calls = [recording for recording in RECORDINGS if recording.key == key]
    return pytest.mark.parametrize("recording", calls, ids=[call.name for call in calls])
'''

_TEST = """\
@recorded("{key}")
def test_{key}(recording):
    verification = recording.verify({functions})
    assert verification.matches, str(verification)
"""


def whole_file(recordings: Sequence[Recording]) -> str:
    return _HEADER + sections(recordings)


def has_header(text: bytes) -> bool:
    """Whether `text` still defines what a section needs."""
    return b"def recorded(" in text


def sections(recordings: Iterable[Recording]) -> str:
    """The functions and the test for each key, in order of first use."""
    first_of: dict[str, Recording] = {}
    for recording in recordings:
        first_of.setdefault(recording.key, recording)
    return "".join(f"\n\n{part}" for call in first_of.values() for part in _section(call))


def needs_porting(recording: Recording) -> bool:
    """Whether the recording's test fails until the user writes a function."""
    return recording.ran_gen_source is not None or python_function("f", recording) is None


def _section(recording: Recording) -> list[str]:
    key = recording.key
    statistic, ran_gen = f"statistic_{key}", f"ran_gen_{key}"
    rest = ", *args, **kwargs" if recording.has_arguments else ""
    parts = [
        _comment(f"{recording.call}\n\nx is {recording.data_text}. The statistic, in R:")
        + _comment(recording.statistic_source, indent="    ")
        + (python_function(statistic, recording) or _stub(f"{statistic}(x{rest})"))
    ]
    functions = statistic
    if recording.ran_gen_source is not None:
        functions += f", ran_gen={ran_gen}"
        parts.append(
            _comment("Draw with r.sample, r.rnorm, r.arima_sim and so on. The generator, in R:")
            + _comment(recording.ran_gen_source, indent="    ")
            + _stub(f"{ran_gen}(x, n_sim, ran_args)")
        )
    return [*parts, _TEST.format(key=key, functions=functions)]


def _stub(signature: str) -> str:
    return f"def {signature}:\n    raise NotImplementedError\n"


def _comment(text: str, indent: str = "") -> str:
    lines = (
        "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
        for line in text.split("\n")
    )
    return "".join(f"# {indent}{line}".rstrip() + "\n" for line in lines)
