"""The text of `test_port.py`: the translated functions, and a test for each key."""

from collections.abc import Iterable, Sequence

from tsboot_ref.migration.recording import Recording
from tsboot_ref.migration.tolerances import tolerance_of
from tsboot_ref.migration.translation import layout
from tsboot_ref.migration.translation.module import Module, Port

FILE_NAME = "test_port.py"

_BASE_IMPORT = "from tsboot_ref.r import base\n"
_HEADER = f'''\
"""Does the Python port give the numbers that R gave? Run it with pytest; R is not needed.

Each function stands under its R source. Fill in whatever raises NotImplementedError or calls
base.untranslated. Capturing again keeps your edits.
"""

from pathlib import Path

import numpy as np
import pytest

from tsboot_ref import r
{_BASE_IMPORT}
RECORDINGS = r.load_recordings(Path(__file__).parent)


def recorded(key):
    """Run a test on every recorded call that used the same R functions and outside values."""
    calls = [recording for recording in RECORDINGS if recording.key == key]
    return pytest.mark.parametrize("recording", calls, ids=[call.name for call in calls])
'''


def first_of_each_key(recordings: Iterable[Recording]) -> list[Recording]:
    first: dict[str, Recording] = {}
    for recording in recordings:
        first.setdefault(recording.key, recording)
    return list(first.values())


def whole_file(recordings: Sequence[Recording]) -> str:
    return _HEADER + _sections(recordings, Module())


def additions(recordings: Sequence[Recording], edited: str) -> str:
    """What to append to a user's file, under names that it does not use."""
    if not recordings:
        return ""
    sections = _sections(recordings, Module(edited))
    if "def recorded(" not in edited:  # the user has written the file afresh
        return f"\n\n{_HEADER}{sections}"
    return sections if _BASE_IMPORT in edited else f"\n\n{_BASE_IMPORT}{sections}"


def _sections(recordings: Iterable[Recording], module: Module) -> str:
    blocks = []
    for recording in first_of_each_key(recordings):
        port = module.port(recording, "recording")
        heading = layout.comment(f"{recording.call}\nThe data is {recording.data_text}.")
        test = [f'@recorded("{recording.key}")', f"def test_{recording.key}(recording):"]
        check = [*verifying(recording, port), "assert verification.matches, str(verification)"]
        blocks += [*port.definitions, [*heading, *test, *layout.indented(check)]]
    return "".join(f"\n\n{layout.as_text(block)}" for block in blocks)


def verifying(recording: Recording, port: Port) -> list[str]:
    """The lines that set `verification` from `recording`."""
    words, lines = [port.statistic], [f"recording = {layout.tidy(port.with_r_values('recording'))}"]
    if port.ran_gen is not None:
        words.append(f"ran_gen={port.ran_gen}")
    call = layout.tidy(f"recording.verify({', '.join(words)})")
    if tolerance := tolerance_of(recording, port.needs):
        call = f"{call[:-1]}, tolerance={tolerance[0]})"
        lines += layout.comment(tolerance[1])
    return [*lines, f"verification = {call}"]
