"""One bootstrap of a user's series, as text, JSON and a page."""

import textwrap
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.provenance import versions
from tsboot_ref.inference.diagnostics import Diagnosis
from tsboot_ref.inference.result import Result

_MOST_PLOTTED = 6
#: The share of the calibrated interval's width under which another is called much narrower.
_MUCH_NARROWER = 2 / 3
_TEST_HEADER = ["", "null hypothesis", "test", "two-sided p-value"]


@dataclass(frozen=True)
class HypothesisTest:
    """Two-sided. `kinds` gives for each value the interval that was inverted, or "rank"."""

    null: float
    p_value: Any
    kinds: list[str]


@dataclass(frozen=True)
class Run:
    """`intervals` maps each kind to (low, high), the main one first. `diagnosed` is in words."""

    source: str
    result: Result
    level: float
    intervals: dict[str, tuple[Any, Any]]
    diagnosis: Diagnosis
    diagnosed: str
    warnings: list[str]
    command: str
    transforms: tuple[str, ...] = ()
    test: HypothesisTest | None = None

    @property
    def labels(self) -> list[str]:
        return self.result.labels or [self.result.statistic.name]

    @property
    def percent(self) -> str:
        return f"{100 * self.level:g}%"

    @property
    def advice(self) -> str | None:
        """One line, if the main interval is much narrower than the calibrated one."""
        if "calibrated" not in self.intervals or self.result.ranks_estimate().any():
            return None
        kind, (low, high) = next(iter(self.intervals.items()))
        widest = np.ravel(self.intervals["calibrated"][1] - self.intervals["calibrated"][0])
        shares = np.ravel(high - low) / np.where(widest > 0, widest, np.nan)
        if not (shares < _MUCH_NARROWER).any():
            return None
        return (
            f"The {kind} interval is much narrower than the calibrated one "
            f"({np.nanmin(shares):.0%} as wide): tsboot-ref assess says how often each covers."
        )

    def settings(self) -> dict[str, str]:
        result = self.result
        failed = f", of which {result.failed:,} failed" if result.failed else ""
        blocks = {"block length": f"{result.block_length:.4g}"} if result.block_length else {}
        return {
            "series": f"{self.source}, {result.n:,} observations",
            "method": ":".join(map(_shortened, result.method.spec.split(":"))),
            **blocks,
            "replicates": f"{result.reps:,}{failed}",
            "seed": str(result.seed),
            "backend": result.backend,
        }

    def estimate_rows(self) -> list[list[str]]:
        """Each value's label, estimate, bias and standard error."""
        return self._rows(self.result.estimate, self.result.bias, self.result.std_error)

    def interval_rows(self) -> list[list[str]]:
        """Each value's label, kind of interval, and the two ends."""
        by_kind = {kind: self._rows(*ends) for kind, ends in self.intervals.items()}
        return [
            [label, kind, *rows[position][1:]]
            for position, label in enumerate(self.labels)
            for kind, rows in by_kind.items()
        ]

    def test_rows(self) -> list[list[str]]:
        """Each value's label, null hypothesis, kind of test and p-value."""
        if self.test is None:
            return []
        method, test = self.result.method, self.test
        resampled = "the surrogates' model" if method.stands_for_null else "no trend"
        return [
            [label, resampled if kind == "rank" else f"equals {test.null:.15g}", kind, f"{p:.3g}"]
            for label, kind, p in zip(
                self.labels, test.kinds, np.atleast_1d(test.p_value), strict=True
            )
        ]

    def _rows(self, *figures: Any) -> list[list[str]]:
        errors = np.atleast_1d(self.result.std_error)
        return [
            [label, *(to_precision(figure, error) for figure in row)]
            for label, error, row in zip(self.labels, errors, np.column_stack(figures), strict=True)
        ]


def _shortened(word: str) -> str:
    return f"{float(word):.4g}" if "." in word and word.replace(".", "").isdigit() else word


def to_precision(value: float, std_error: float) -> str:
    """As many decimals as give the standard error four digits."""
    if not (1e-8 < std_error < 1e12 and abs(value) < 1e15):
        return f"{value:.7g}"
    return f"{value:z.{max(0, 3 - int(np.floor(np.log10(std_error))))}f}"


def aligned(rows: list[list[str]], words: int) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{{:{'<' if at < words else '>'}{width}}}" for at, width in enumerate(widths)]
    return "\n".join("  ".join(formats).format(*row).rstrip() for row in rows)


def run_text(run: Run) -> str:
    parts = [
        aligned([list(pair) for pair in run.settings().items()], 2),
        aligned([["", "estimate", "bias", "std. error"], *run.estimate_rows()], 1),
        aligned([["", f"{run.percent} interval", "low", "high"], *run.interval_rows()], 2),
        *([run.advice] if run.advice else []),
        *([aligned([_TEST_HEADER, *run.test_rows()], 3)] if run.test else []),
        textwrap.fill(f"Diagnosis of {run.diagnosed}: {run.diagnosis.recommendation}", 88),
    ]
    return "\n\n".join(parts)


def diagnosis_document(diagnosis: Diagnosis, diagnosed: str) -> dict[str, Any]:
    return {
        "of": diagnosed,
        "finding": diagnosis.finding,
        "adf": asdict(diagnosis.adf),
        "kpss": asdict(diagnosis.kpss),
        "recommendation": diagnosis.recommendation,
    }


def run_document(run: Run) -> dict[str, Any]:
    """Figures are numbers for a scalar statistic, and lists in the order of `labels` otherwise."""
    result, test = run.result, run.test
    kind, interval = next(iter(run.intervals.items()))
    return {
        "format": 1,
        "n": result.n,
        "statistic": result.statistic.name,
        "labels": result.labels,
        "estimate": result.estimate,
        "bias": result.bias,
        "std_error": result.std_error,
        "level": run.level,
        "kind": kind,
        "conf_int": interval,
        "intervals": run.intervals,
        **(
            {"null": test.null, "p_value": test.p_value, "p_value_kinds": test.kinds}
            if test
            else {}
        ),
        "method": result.method.spec,
        "block_length": result.block_length,
        "reps": result.reps,
        "failed": result.failed,
        "seed": getattr(result.seed, "seed", result.seed),
        "backend": result.backend,
        "diagnosis": diagnosis_document(run.diagnosis, run.diagnosed),
        "advice": run.advice,
        "warnings": run.warnings,
        "command": run.command,
        "versions": versions(),
    }


def run_page(run: Run) -> str:
    from tsboot_ref.plots.distributions import histogram, normal_qq
    from tsboot_ref.report.page import render

    result = run.result
    replicates = result.replicates.reshape(result.reps, -1)
    figures = np.column_stack([result.estimate, *next(iter(run.intervals.values()))])
    distributions = [
        (
            label,
            histogram({result.backend: values}, label, estimate, (low, high)),
            normal_qq(values, label, result.backend),
        )
        for label, values, (estimate, low, high) in zip(
            run.labels[:_MOST_PLOTTED], replicates.T, figures, strict=False
        )
    ]
    original, resample = _series_figures(result, run.transforms)
    return render(
        "run.html",
        run=run,
        test_header=_TEST_HEADER,
        distributions=distributions,
        original=original,
        resample=resample,
        versions=versions(),
    )


def transformed_name(name: str, transforms: Iterable[str]) -> str:
    """
    >>> transformed_name("sales", ["log", "diff"])
    'diff(log(sales))'
    """
    for transform in transforms:
        name = f"{transform}({name})"
    return name


def _series_figures(result: Result, transforms: Iterable[str]) -> tuple[Any, Any]:
    """The first column of the series, and of the first resample."""
    from tsboot_ref.plots.series import series

    sample = result.sample
    name = sample.column_names[0] if sample.width > 1 else str(sample.name or "value")
    name = transformed_name(name, transforms)
    first = result.resamples().values(0, 1).reshape(result.length, -1)[:, 0]
    return (
        series(sample.values.reshape(sample.n, -1)[:, 0], name),
        series(first, name, implementation=result.backend),
    )
