"""Results that real R gave on the bundled series. They stand in for R where it is missing.

`tools/record_r.py` makes two files. One has summaries of many resamples, each found by its name if
its data still have the same fingerprint. The other has R's answers to single jobs.
"""

import gzip
import hashlib
import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError

FORMAT = 1
PATH = Path(__file__).with_name("recorded_r.json.gz")
ANSWERS_PATH = PATH.with_name("recorded_answers.json.gz")

Answer = dict[str, Floats]


def key_of(job: Mapping[str, Any]) -> str:
    """A digest of a job. Single precision makes it blind to another machine's rounding."""
    digest = hashlib.sha256()
    for name, value in sorted(job.items()):
        numbers = value.encode() if isinstance(value, str) else np.asarray(value, "<f4").tobytes()
        digest.update(name.encode() + numbers)
    return digest.hexdigest()[:20]


def fingerprint(values: Floats) -> float:
    """A number that changes with any value, yet survives another machine's rounding."""
    return float(np.cos(np.arange(values.size)) @ values.reshape(-1))


class RecordedR:
    name = "r"

    def __init__(self, document: dict[str, Any], answers: dict[str, Any]) -> None:
        self.answers = answers
        self.versions: dict[str, str] = document["versions"]
        self.entries: dict[str, dict[str, Any]] = document["entries"]

    def answer(self, key: str) -> Answer | None:
        found = self.answers.get(key)
        return found and {name: np.array(values, float) for name, values in found.items()}

    def find(self, key: str, values: Floats) -> dict[str, Any] | None:
        entry = self.entries.get(key)
        if entry and math.isclose(entry["fingerprint"], fingerprint(values), rel_tol=1e-9):
            return entry
        return None


@cache
def recorded_r() -> RecordedR:
    try:
        return RecordedR(
            *(json.loads(gzip.decompress(p.read_bytes())) for p in (PATH, ANSWERS_PATH))
        )
    except (OSError, ValueError, EOFError, KeyError) as error:
        raise BackendError(f"the recordings of R cannot be read ({error}). Reinstall.") from error
