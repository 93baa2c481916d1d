"""Results that real R gave on the bundled series. They stand in for R where it is missing.

`tools/record_r.py` makes the file. An entry is found by its key, and only if the data that it was
made from still have the same fingerprint.
"""

import gzip
import json
import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError

FORMAT = 1
PATH = Path(__file__).with_name("recorded_r.json.gz")


def fingerprint(values: Floats) -> float:
    """A number that changes with any value, yet survives another machine's rounding."""
    return float(np.cos(np.arange(values.size)) @ values.reshape(-1))


class RecordedR:
    name = "r"

    def __init__(self, document: dict[str, Any]) -> None:
        self.versions: dict[str, str] = document["versions"]
        self.entries: dict[str, dict[str, Any]] = document["entries"]

    def find(self, key: str, values: Floats) -> dict[str, Any] | None:
        entry = self.entries.get(key)
        if entry and math.isclose(entry["fingerprint"], fingerprint(values), rel_tol=1e-9):
            return entry
        return None


@cache
def recorded_r() -> RecordedR:
    try:
        return RecordedR(json.loads(gzip.decompress(PATH.read_bytes())))
    except (OSError, ValueError, EOFError, KeyError) as error:
        raise BackendError(f"the recordings of R cannot be read ({error}). Reinstall.") from error
