"""R's evidence to and from the entries of `adapters.recorded`."""

from typing import Any

import numpy as np

from tsboot_ref.adapters.r.recorded import fingerprint
from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.checks.coverage import CHUNK, Coverage
from tsboot_ref.validation.evidence import Trial
from tsboot_ref.validation.summary import Estimates, Summary

Entry = dict[str, Any]
_STEPS_PER_SPREAD = 1000  # sorted replicates, rounded this finely, compress to almost nothing


def trial_key(trial: Trial) -> str:
    return f"{trial.method.spec} on {trial.series}"


def coverage_key(coverage: Coverage) -> str:
    return f"coverage of {coverage.method.spec}"


def trial_entry(trial: Trial, summary: Summary) -> Entry:
    return {
        "fingerprint": fingerprint(trial.sample.values),
        "reps": summary.reps,
        "estimates": {name: [e.values, e.spreads] for name, e in summary.estimates.items()},
        "samples": {name: _packed(rows) for name, rows in summary.samples.items()},
    }


def _packed(rows: Floats) -> Entry:
    step = np.maximum(rows.std(axis=1) / _STEPS_PER_SPREAD, 1e-12 * np.abs(rows[:, 0]) + 1e-300)
    counts = np.rint((rows - rows[:, :1]) / step[:, None]).astype(int)
    return {"least": rows[:, 0], "step": step, "rises": np.diff(counts, prepend=0)}


def summary_of(entry: Entry) -> Summary:
    reps = entry["reps"]
    estimates = {
        name: Estimates(np.array(values), np.array(spreads), reps)
        for name, (values, spreads) in entry["estimates"].items()
    }
    steps = {name: np.array(packed["step"]) for name, packed in entry["samples"].items()}
    samples = {
        name: (packed["least"] + steps[name] * np.cumsum(packed["rises"], axis=1).T).T
        for name, packed in entry["samples"].items()
    }
    return Summary(reps, estimates, samples, steps)


def coverage_entry(coverage: Coverage, name: str) -> Entry:
    limits = coverage.limits(name)[:, 0]
    return {"fingerprint": fingerprint(coverage.simulation.series(0)), "limits": limits.round(4)}


def chunks_of(entry: Entry) -> dict[int, Floats]:
    return dict(enumerate(np.array(entry["limits"], float).reshape(-1, CHUNK, 2)))
