"""The steps of `tsboot-ref run`, apart so that `--help` need not import them."""

import re
import shutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from tsboot_ref.adapters.user import load_sampler
from tsboot_ref.base.arguments import choice, probability
from tsboot_ref.base.errors import BootstrapWarning, InputError, warn
from tsboot_ref.base.files import Content, write_files
from tsboot_ref.base.limits import size_text
from tsboot_ref.data.source import source_name
from tsboot_ref.inference.diagnostics import Diagnosis, diagnose
from tsboot_ref.inference.intervals import CONVENTIONS, FROM_SERIES, KINDS
from tsboot_ref.inference.result import Result
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.methods import Method, parse_method
from tsboot_ref.report.run import HypothesisTest, Run, run_page, transformed_name
from tsboot_ref.report.run_tables import replicates_csv, resamples_csv

_BYTES_A_ROW = 30


def check_intervals(level: float, kinds: list[str], convention: str) -> None:
    probability("--level", level)
    choice("--convention", convention, CONVENTIONS)
    for kind in kinds:
        choice("--interval", kind, KINDS)


def load_statistic(text: str) -> Any:
    """A named statistic, or the function of `file.py:function`."""
    if not re.search(r"\.py(:|$)", text, re.IGNORECASE):
        return as_statistic(text)
    with redirect_stdout(sys.stderr):
        return load_sampler(text)


def choose_method(text: str | None, statistic: str) -> Method:
    """By default stationary blocks. Those of the series itself would destroy a trend's slope."""
    name, _, ar_order = statistic.strip().partition(":")
    default = f"residual:ar{ar_order or 0}:stationary" if name == "trend" else "stationary"
    return parse_method(default if text is None else text)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather each distinct warning, and keep what a user's function prints out of the results."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught, redirect_stdout(sys.stderr):
        warnings.simplefilter("always", BootstrapWarning)
        yield messages
    for each in caught:  # an interval's warning has a line for each reason, which others may share
        text = str(each.message)
        lines = text.split("\n") if each.category is BootstrapWarning else [text]
        messages += [line for line in lines if line not in messages]


def transformed(x: Any, transforms: list[str]) -> Any:
    for name in transforms:
        if choice("--transform", name, ("log", "diff")) == "diff":
            x = x.diff().iloc[1:]
        elif (x.to_numpy() > 0).all():
            x = np.log(x)
        else:
            raise InputError(f"--transform log needs positive values; got {x.to_numpy().min():g}.")
    return x


def describe_source(x: Any, file: str, transforms: list[str]) -> str:
    names = ", ".join(x.columns) if x.ndim == 2 else x.name
    return f"{transformed_name(names, transforms)} in {Path(source_name(file)).name}"


def require_disk(folder: Path, rows: int) -> None:
    if rows * _BYTES_A_ROW > (free := shutil.disk_usage(folder).free):
        raise InputError(
            f"resamples.csv would take about {size_text(rows * _BYTES_A_ROW)}, but "
            f"{size_text(free)} is free. Lower --reps, or leave out --resamples."
        )


def test_of(result: Result, null: float, kind: str) -> HypothesisTest:
    """It inverts the main kind of interval, except where the replicates stand for the null."""
    chosen = None if result.ranks_estimate().any() and kind not in FROM_SERIES else kind
    kinds = ["rank" if ranks else chosen or "percentile" for ranks in result.ranks_estimate(chosen)]
    return HypothesisTest(null, result.p_value(null, kind=chosen), kinds)


def diagnose_for(result: Result) -> tuple[str, Diagnosis]:
    """What the method takes to be stationary, in words, and its diagnosis."""
    subject, values = result.method.stationary_part(result.sample)
    if (values == values[0]).all():  # a perfect fit leaves nothing to test
        subject, values = "the series", result.sample.values
    diagnosis = diagnose(result.sample.with_values(values))
    for message in diagnosis.warnings:
        warn(message if subject == "the series" else f"judging by {subject}, {message}")
    return subject, diagnosis


def write_outputs(run: Run, folder: Path, with_resamples: bool) -> list[str]:
    files: dict[str, Content] = {
        "report.html": run_page(run),
        "replicates.csv": replicates_csv(run.result),
    }
    if with_resamples:
        files["resamples.csv"] = resamples_csv(run.result)
    elif (folder / "resamples.csv").exists():
        warn(f"{folder / 'resamples.csv'} is left from an earlier run.")
    write_files(folder, files)
    return list(files)
