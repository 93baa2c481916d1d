"""The study's measurements. Each function gives the rows of one independent piece of it."""

import math
import warnings

import numpy as np
from peers import STD_ERRORS, real_series
from processes import SLOPE
from scipy.special import ndtri

import tsboot_ref as tb
from tsboot_ref.data.sample import Sample
from tsboot_ref.studies import Simulator, Study, run_study

SEED, REPS, LEVEL = 2026, 199, 0.95
METHOD, KINDS = "stationary:auto", ["calibrated", "percentile", "bca", "studentized"]
_Z = ndtri((1 + LEVEL) / 2)
_SERIES_FOR_TRUE_ERROR = 20_000
_LONGEST_FOR_R = 200  # at 1,000, R would take longer than all the rest
_WINDOW, _STEP = 100, 10


def _figures(low, high, truth, std_error, independent):
    """A missing interval counts as a miss."""
    coverage = np.mean((low <= truth) & (truth <= high))
    return {
        "series": len(low),
        "coverage": coverage,
        "mcse": math.sqrt(coverage * (1 - coverage) / independent),
        "miss_low": np.mean(truth < low),
        "miss_high": np.mean(truth > high),
        "width": np.nanmedian(high - low) / (2 * _Z * std_error),
    }


def _peers(series, estimates):
    for name, errors in STD_ERRORS.items():
        if name == "kernHAC" and series.shape[1] > _LONGEST_FOR_R:
            continue
        margins = _Z * errors(series)
        yield name, estimates - margins, estimates + margins


def _true_error(process, n, statistic):
    """The spread of the statistic's last value, over series that the study does not use."""
    rng, estimates = np.random.default_rng(SEED), []
    for _ in range(_SERIES_FOR_TRUE_ERROR // 500):
        batch = process.simulate(n, 500, rng)
        sample = Sample(batch[0])
        estimates.append(statistic.bound(sample)[0].on_values(batch, sample)[:, -1])
    return np.std(estimates)


def coverage(part, process, n, name, statistic, series):
    """A row for each interval. Of a regression, only the slope is kept."""
    study = Study(
        processes=process,
        n=n,
        methods=METHOD,
        statistics={name: statistic},
        intervals=KINDS,
        series=series,
        reps=REPS,
        seed=SEED,
        vectorized=True,
    )
    result, error = run_study(study, workers=1), _true_error(process, n, study.statistics[name])
    labels, found = {"part": part, "process": process.label, "n": n, "statistic": name}, []
    for cell in result.table.tail(len(KINDS)).itertuples():
        raw = result.rows(cell.Index)
        figures = _figures(raw["low"], raw["high"], cell.truth, error, series)
        found.append(labels | {"interval": cell.interval} | figures)
    if name in ("mean", SLOPE):
        simulator = Simulator(SEED, process, n)
        batches = [simulator.batch(at) for at in range(-(-series // simulator.batch_size))]
        for peer, low, high in _peers(np.concatenate(batches)[:series], raw["estimate"]):
            figures = _figures(low, high, cell.truth, error, series)
            found.append(labels | {"interval": peer} | figures)
    return found


def real(name):
    """Windows of a long series, against its overall mean. They overlap, so few are independent."""
    x = real_series(name)
    windows = np.lib.stride_tricks.sliding_window_view(x, _WINDOW)[::_STEP].copy()
    with warnings.catch_warnings(action="ignore"):
        results = [
            tb.bootstrap(w, "mean", METHOD, reps=REPS, seed=at) for at, w in enumerate(windows)
        ]
        ours = [(kind, *np.transpose([r.conf_int(LEVEL, kind) for r in results])) for kind in KINDS]
    means = windows.mean(axis=1)
    labels = {"part": "real", "process": name, "n": _WINDOW, "statistic": "mean"}
    return [
        labels | {"interval": kind} | _figures(low, high, x.mean(), means.std(), len(x) / _WINDOW)
        for kind, low, high in [*ours, *_peers(windows, means)]
    ]


def assessments(process, n, count):
    """What `assess` says of each of `count` series."""
    simulator, found = Simulator(SEED + 1, process, n), []
    for number in range(count):
        with warnings.catch_warnings(action="ignore"):
            table = tb.assess(
                simulator.series(number), seed=number, methods=METHOD, intervals=KINDS[:2]
            ).table
        rows = table[["interval", "coverage", "coverage_low", "coverage_high"]].to_dict("records")
        found += [{"process": process.label, "series": number} | row for row in rows]
    return found
