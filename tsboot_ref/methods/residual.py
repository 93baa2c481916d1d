"""The residual bootstrap: a fit that stays, plus residuals that are resampled."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from tsboot_ref.base.arguments import flag
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.laws import Law, Shifted
from tsboot_ref.methods.method import LengthRule, Method, frozen_array, require_words
from tsboot_ref.methods.plan import Fit, ModelPlan, Plan, column_of, require_at_most
from tsboot_ref.methods.probing import SCALE, Probe, noise
from tsboot_ref.methods.trend import Trend


@dataclass(frozen=True, eq=False, repr=False)
class Residual(Method):
    """Fitted values plus resampled residuals.

    Leading observations that have no fit stay as they were observed.

    Parameters
    ----------
    model : Trend, array, statsmodels result or callable
        The fit: a line, the fitted values, a fitted model, or a function from the series to one.
    resampler : Method
        `IID`, a block or wild method, or `Cholesky`.
    center : bool
        Subtract the residuals' mean first.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> method = tb.Residual(tb.Trend(), tb.Moving(12))
    >>> tb.resample(tb.datasets.load("air_passengers"), method, reps=3, seed=1).shape
    (3, 144)
    """

    model: Any
    resampler: Method
    center: bool = True

    name = "residual"

    def __post_init__(self) -> None:
        if isinstance(self.model, type):
            raise InputError(
                f"model must be an object; write {self.model.__name__}() with brackets."
            )
        if not (isinstance(self.model, Trend) or callable(self.model)):
            self._set(model=_fitted_values(self.model))
        if not (isinstance(self.resampler, Method) and self.resampler.resamples_residuals):
            raise InputError(
                f"resampler must be IID(), a block or wild method, or Cholesky(); "
                f"got {self.resampler!r}."
            )
        self._set(center=flag("center", self.center))

    def fit_to(self, sample: Sample) -> Callable[[int], Floats]:
        """The fitted values for a resample of any length."""
        if isinstance(self.model, Trend):
            columns = sample.values.reshape(sample.n, -1).T
            return partial(_line, sample, self.model.coefficients(columns, sample.time()))
        fitted = self._call_model(sample) if callable(self.model) else self.model
        if len(fitted) != sample.n or fitted.size != sample.values.size:
            raise InputError(
                f"the fitted values must have the series' shape, {sample.values.shape}; "
                f"got {fitted.shape}."
            )
        return partial(_first, fitted.reshape(sample.values.shape))

    @property
    def keeps_time(self) -> bool:
        return True

    def probes(self) -> list[Probe]:
        if isinstance(self.model, np.ndarray):
            fitted = np.nan_to_num(self.model, nan=float(np.nanmean(self.model)))
            return [Probe(series=fitted + (noise(fitted.size).reshape(fitted.shape) + SCALE))]
        order = self.model.ar_order if isinstance(self.model, Trend) else 0
        # A line would break any ties, and a user's function need not fit a table.
        kinds = ("probe", "table") if isinstance(self.model, Trend) else ("probe",)
        errors = [probe for probe in self.resampler.probes() if probe.name in kinds]
        return [_on_a_line(probe, 8 * order) for probe in errors]

    def _call_model(self, sample: Sample) -> Floats:
        try:
            fit = self.model(sample.like_input(sample.values.copy()))
        except Exception as error:
            raise InputError(f"the model function raised {describe(error)}") from error
        return _fitted_values(fit)

    def _residuals(self, sample: Sample, fitted: Floats) -> Sample:
        has_fit = np.asarray(np.isfinite(fitted).reshape(sample.n, -1).all(axis=1))
        held = int(has_fit.argmax())
        if not has_fit[held:].all() or sample.n - held < 2:
            raise InputError(
                "the fitted values must be finite after the first few, but the one at position "
                f"{held + has_fit[held:].argmin()} is not. Extend the fit, or trim the series."
            )
        residuals = (sample.values - fitted)[held:]
        return Sample(residuals - residuals.mean(axis=0) if self.center else residuals)

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        if not self.resampler.awaits_block_length():
            return self
        residuals = Sample(self.stationary_part(sample)[1])
        return replace(self, resampler=self.resampler.settled(residuals, rule))

    def stationary_part(self, sample: Sample) -> tuple[str, Floats]:
        return "the residuals", self._residuals(sample, self.fit_to(sample)(sample.n)).values

    def dependence_length(self, n: int) -> float:
        return self.resampler.dependence_length(n)

    def plan(self, sample: Sample) -> Plan:
        fit = self.fit_to(sample)
        residuals = self._residuals(sample, fit(sample.n))
        head = sample.values[: sample.n - residuals.n]
        return _ResidualPlan(fit, head, self.resampler.plan(residuals))

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        form = "residual:RESAMPLER or residual:arP:RESAMPLER, such as residual:ar12:moving:12"
        require_words(words, 0, 5, form)
        center = "uncentred" not in words
        words = [word for word in words if word not in ("uncentred", "trend")]
        ar_order = 0
        if words and words[0].startswith("ar") and words[0][2:].isdecimal():
            ar_order, words = int(words[0][2:]), words[1:]
        return cls(Trend(ar_order), parse(":".join(words) or "stationary"), center)

    def words(self) -> list[object] | None:
        if not isinstance(self.model, Trend) or self.resampler.words() is None:
            return None
        errors = [f"ar{self.model.ar_order}"] if self.model.ar_order else []
        return [*errors, *([] if self.center else ["uncentred"]), self.resampler.spec]


def _on_a_line(errors: Probe, shortest: int) -> Probe:
    def deviations(n: int, candidate: int) -> Floats:
        x = errors.deviations(n, candidate)
        slopes = 0.4 if x.ndim == 1 else np.array([0.4, -0.7])
        return x + np.multiply.outer(np.arange(n), slopes)

    return replace(errors, deviations=deviations, shortest=max(errors.shortest, shortest))


def _line(sample: Sample, coefficients: Floats, length: int) -> Floats:
    lines = coefficients[:, 0] + np.outer(sample.time(length), coefficients[:, 1])
    return lines.reshape(length, *sample.values.shape[1:])


def _first(fitted: Floats, length: int) -> Floats:
    require_at_most(length, len(fitted), "the fitted values end there (a Trend goes on)")
    return fitted[:length]


def _fitted_values(fit: Any) -> Floats:
    if hasattr(fit, "fittedvalues"):
        values = np.asarray(fit.fittedvalues, dtype=float)
        # An autoregression has no fit for its first observations.
        unfitted = len(getattr(getattr(fit, "model", None), "endog", values)) - len(values)
        # A state-space model's first errors only show its diffuse start, and are no residuals.
        burn = max(int(getattr(fit, name, 0)) for name in ("loglikelihood_burn", "nobs_diffuse"))
        fit = np.concatenate([np.full((unfitted + burn, *values.shape[1:]), np.nan), values[burn:]])
    elif hasattr(fit, "observed") and hasattr(fit, "resid"):  # a decomposition, such as STL's
        fit = np.asarray(fit.observed) - np.asarray(fit.resid)
    fitted = frozen_array("model, unless a Trend, a statsmodels result or a function,", fit)
    if fitted.ndim not in (1, 2):
        raise InputError(f"the model must give one fitted value an observation; got {fit!r:.60}.")
    return fitted


class _ResidualPlan(ModelPlan):
    def __init__(self, fit: Callable[[int], Floats], head: Floats, inner: Plan) -> None:
        super().__init__(inner.pool, inner.scheme)
        self.fitted, self.head, self.inner = fit, head, inner
        self.trailing, self.reveals_positions = head.shape[1:], inner.reveals_positions

    def _resampled(self, length: int) -> int:
        return max(length - len(self.head), 1)

    def draw_count(self, length: int) -> int:
        self.fitted(length)  # refuses a length that the fit does not reach
        self.scheme.check_length(length, len(self.head) + len(self.pool))
        return self.inner.draw_count(self._resampled(length))

    def build(self, draws: Floats, length: int) -> Floats:
        held = len(self.head)
        resamples = np.empty((len(draws), length, *self.head.shape[1:]))
        resamples[:, :held] = self.head[:length]
        if length > held:
            resamples[:, held:] = self.fitted(length)[held:] + self.inner.build(
                draws, length - held
            )
        return resamples

    def recover(self, resamples: Floats) -> Floats | None:
        return self.inner.recover(
            (resamples - self.fitted(resamples.shape[1]))[:, len(self.head) :]
        )

    def law(self, length: int, column: int) -> Law | None:
        errors = self.inner.law(self._resampled(length), column)
        levels = np.concatenate([self.head[:length], self.fitted(length)[len(self.head) :]])
        return errors and Shifted(column_of(levels, column), len(self.head), errors)

    def fit(self) -> Fit:
        fitted = self.fitted(len(self.head) + len(self.pool))[len(self.head) :]
        inner = self.inner.fit()
        return {"fitted values": fitted, **(inner or {"residuals": self.pool})}
