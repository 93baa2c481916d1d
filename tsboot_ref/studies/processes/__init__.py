"""Simulated processes whose true values are known."""

import dataclasses
from collections.abc import Mapping

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.errors import InputError
from tsboot_ref.studies.processes.arma import Arma, LinearTrend
from tsboot_ref.studies.processes.custom import Custom
from tsboot_ref.studies.processes.garch import Garch
from tsboot_ref.studies.processes.process import Process
from tsboot_ref.studies.processes.threshold import ThresholdAr

__all__ = ["Arma", "Custom", "Garch", "LinearTrend", "Process", "ThresholdAr", "as_process"]

_REGISTERED: tuple[type[Process], ...] = (Arma, Garch, ThresholdAr, LinearTrend)
KINDS = {process.kind: process for process in _REGISTERED}


def as_process(process: object) -> Process:
    """A `Process`, or its table in a study file, such as `{"kind": "arma", "ar": [0.4]}`."""
    if isinstance(process, Process):
        return process
    if not isinstance(process, Mapping):
        raise InputError(
            'a process must be a table such as { kind = "arma", ar = [0.4] }, or in Python an '
            f"object such as Arma(ar=[0.4]) or Custom(function); got {process!r:.60}."
        )
    settings = dict(process)
    make = KINDS[choice("a process's kind", settings.pop("kind", None), KINDS)]
    for key in settings:
        choice(f"a setting of {make.kind}", key, [f.name for f in dataclasses.fields(make)])
    return make(**settings)
