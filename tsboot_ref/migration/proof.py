"""Run each translation against its recording, with the very lines that its test has."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from tsboot_ref import r
from tsboot_ref.base.errors import describe
from tsboot_ref.migration.port_tests import first_of_each_key, verifying
from tsboot_ref.migration.recording import Recording
from tsboot_ref.migration.tolerances import tolerance_of
from tsboot_ref.migration.translation import layout
from tsboot_ref.migration.translation.module import Module, Port
from tsboot_ref.migration.verification import Verification
from tsboot_ref.r import base


class Outcome(Enum):
    PROVED = "proved"
    DIFFERS = "differs"
    NEEDS_A_HAND = "needs a hand"
    UNREPEATABLE = "cannot be repeated"


@dataclass(frozen=True)
class Proof:
    """`detail` completes the outcome. `invalid_in_r` is None where that could not be tried."""

    recording: Recording
    outcome: Outcome
    detail: str = ""
    invalid_in_r: bool | None = None


def prove(recordings: Sequence[Recording]) -> Iterator[Proof]:
    module, namespace = Module(), {"np": np, "r": r, "base": base}
    checks = {}
    for first in first_of_each_key(recordings):
        port = module.port(first, "recording")
        exec("".join(map(layout.as_text, port.definitions)), namespace)
        checks[first.key] = first, port
    for recording in recordings:
        yield _proof(recording, *checks[recording.key], namespace)


def _proof(recording: Recording, first: Recording, port: Port, namespace: dict[str, Any]) -> Proof:
    """`first` is the call from which the test of this key is written."""
    if obstacle := recording.with_r_values().obstacle():
        return Proof(recording, Outcome.UNREPEATABLE, obstacle)
    gaps, variables = ", ".join(dict.fromkeys(port.needs.gaps)), {"recording": recording}
    try:
        with warnings.catch_warnings(action="ignore"):
            exec(layout.as_text(verifying(first, port)), namespace, variables)
    except Exception as error:  # whatever stops one port, the others are still worth having
        if gaps:
            return Proof(recording, Outcome.NEEDS_A_HAND, f"no translation of {gaps}")
        return Proof(recording, Outcome.DIFFERS, describe(error).removeprefix("InputError: "))
    found = variables["verification"]
    assert isinstance(found, Verification)
    if found.missing:
        missing = ", ".join(dict.fromkeys([found.missing, *port.needs.gaps]))
        return Proof(recording, Outcome.NEEDS_A_HAND, f"no translation of {missing}")
    if found.obstacle:
        return Proof(recording, Outcome.UNREPEATABLE, found.obstacle)
    if not found.matches:
        advice = (
            found.tolerance_needed and f" A tolerance of {found.tolerance_needed:.0e} would hold."
        )
        return Proof(recording, Outcome.DIFFERS, found.explanation.split("\n")[1] + (advice or ""))
    notes = [f"to a tolerance of {given[0]}"] if (given := tolerance_of(first, port.needs)) else []
    notes += [f"it never reached {gaps}, which has no translation"] if gaps else []
    return Proof(recording, Outcome.PROVED, "; ".join(notes), found.invalid_in_r)
