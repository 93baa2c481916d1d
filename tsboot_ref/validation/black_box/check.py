"""Judge anyone's sampler as a black box."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.adapters.user import Sampler
from tsboot_ref.api import settle
from tsboot_ref.base.arguments import flag, probability, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BootstrapWarning, InputError
from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.methods import Method, Moving, Tapered, as_method, probing
from tsboot_ref.validation import checks
from tsboot_ref.validation.black_box import causes, conduct, probes, variants
from tsboot_ref.validation.black_box.calling.caller import Caller, find_caller, misconduct
from tsboot_ref.validation.black_box.calling.functions import SIZE_ONLY
from tsboot_ref.validation.black_box.calling.roles import Role, names_a_block_length
from tsboot_ref.validation.black_box.calling.search import NoWayFound
from tsboot_ref.validation.black_box.calling.tables import NoTables, caller_for_tables
from tsboot_ref.validation.black_box.subject import default_notes, loaded, snippet
from tsboot_ref.validation.black_box.verdict import Verdict
from tsboot_ref.validation.checks.distribution import distribution
from tsboot_ref.validation.checks.law import counted
from tsboot_ref.validation.effort import EFFORTS, LOOKS, Effort, effort_named
from tsboot_ref.validation.evidence import NATIVE_SHARE, Evidence, Trial, derived_seed
from tsboot_ref.validation.findings import Comparison, Finding, Measured, judge, overall
from tsboot_ref.validation.judging import judge_until_settled
from tsboot_ref.validation.positions import Impossible

_NUMBERS_OF_THE_LONG_SERIES = 120_000
_NUMBERS_TO_EXPLAIN, _REPS_TO_EXPLAIN = 4_000_000, 4000
# So small a share of alpha would survive the correction for all the other series, so they can wait.
_BEYOND_DOUBT = 0.01
_SHORT, _LONG, _FEW = 32, 500, 50
_WIDEST_SCALE = 1e60


def check(
    sampler: Sampler | str,
    method: Method | str,
    *,
    args: Mapping[str, Any] | None = None,
    columns: bool = True,
    data: Any = None,
    seed: int = 0,
    alpha: float = ALPHA,
    effort: str = "standard",
) -> Verdict:
    """Does a function, as it was written, draw the resamples that `method` should?

    How to call it and to read its result is worked out from its signature and a few trial calls.
    More replicates are drawn while a finding is inconclusive, up to eight times the first look's.

    Parameters
    ----------
    sampler : callable or str
        It takes a series or its length, and returns or yields resamples or their indices, or passes
        them to a statistic. Text names one: `module:function`, `file.py:function` or
        `file.R:function`.
    method : Method or str
        What it should implement. A required block length is taken from it.
    args : dict, optional
        Values for the sampler's other parameters. Its defaults stand.
    columns : bool
        Whether to try it on a table too, where the method takes tables.
    data : array-like, optional
        A series to try it on, in place of the method's probing series.
    seed : int
        The same seed gives the same verdict.
    alpha : float
        The most that correct code risks differing, over all findings and looks.
    effort : {"quick", "standard", "thorough"}
        It sets the margins within which the sampler must agree.

    Returns
    -------
    Verdict
        True only if the sampler agrees. Printed, it gives the outcome and the likeliest cause.

    Raises
    ------
    InputError
        If the way to call the function cannot be worked out. It shows what was tried.

    Examples
    --------
    >>> import numpy as np, tsboot_ref as tb
    >>> def blocks(n, width):
    ...     starts = np.random.randint(n - width, size=n // width)
    ...     return (starts[:, None] + np.arange(width)).ravel()
    >>> verdict = tb.check(blocks, "moving:6", effort="quick")
    >>> verdict.outcome, verdict.cause[:29]
    ('differ', 'the last start is never drawn')
    """
    run = SamplerRun(sampler, method, data, seed, effort, args, flag("columns", columns))
    return run.explained(run.verdict(alpha))


def _usable(sample: Sample) -> Sample:
    ranges = np.ptp(sample.values.reshape(sample.n, -1), axis=0)
    for width in ranges[ranges > 0]:
        if not 1 / _WIDEST_SCALE < width < _WIDEST_SCALE:
            raise InputError(
                f"data must span between {1 / _WIDEST_SCALE:g} and {_WIDEST_SCALE:g}, since its "
                f"fourth powers are compared; it spans {width:.3g}. Rescale it."
            )
    return sample


def _trial(sample: Sample, method: Method, effort: Effort, name: str) -> Trial:
    return Trial(sample, variants.judged_as(settle(sample, method)), effort, name)


# This and `_reference` are cached since a test suite holds many samplers to one method.
@lru_cache(maxsize=32)
def _probe_trials(method: Method, effort: Effort) -> tuple[tuple[Trial, ...], Trial | None]:
    named = probes.probes(method).items()
    trials = tuple(_trial(sample, method, effort, name) for name, sample in named)
    long = probes.long_probe(method)
    return trials, None if long is None else _trial(long, method, effort, f"probe of {long.n}")


@lru_cache(maxsize=8)
def _reference(trial: Trial, reps: int, seed: int) -> Evidence:
    reference = Evidence(trial, "native reference", with_law=False)
    reference.draw(BACKENDS["native"], NATIVE_SHARE * reps, derived_seed(seed, trial.series))
    return reference


def _first_reps(trial: Trial) -> int:
    """A short series shows few joins a replicate, so it needs more replicates."""
    return trial.effort.reps * max(1, _SHORT // trial.sample.n)


def _chooses_its_length(method: Method) -> bool:
    try:
        method.used_block_length()
    except InputError:
        return True
    return False


def _comparison(trial: Trial, method: Method, subject: str, reference: str = "exact") -> Comparison:
    source = "exact" if reference == "exact" else "live"
    shown = trial.method if variants.judged_as(method) == method else method
    return Comparison(shown.spec, subject, reference, source, trial.series)


class SamplerRun:
    """One sampler's way through the trials. What it drew serves a verdict at any `alpha`."""

    def __init__(
        self,
        sampler: Sampler | str,
        method: Method | str,
        data: Any,
        seed: int,
        effort: str,
        args: Mapping[str, Any] | None = None,
        columns: bool = True,
    ) -> None:
        self.function, self.method = loaded(sampler, args), as_method(method)
        self.seed, self.effort = whole_number("seed", seed, 0), effort_named(effort)
        self.sampler, self.name, self.data, self.columns = (
            sampler,
            self.function.name,
            data,
            columns,
        )
        self.notes: list[str] = []
        self.caller: Caller | None = None
        #: Every series on which the sampler has been called, the latest last.
        self.begun: dict[str, _OnSeries] = {}

    def verdict(self, alpha: float) -> Verdict:
        alpha = probability("alpha", alpha)
        with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
            try:
                findings = self._judged(alpha)
            except Impossible as error:
                who = _comparison(self.current, self.method, self.name)
                findings = [who.finding("law", "differ", "what the method can produce", str(error))]
        options = {"args": self.function.given} | ({} if self.columns else {"columns": False})
        again = snippet(
            "check",
            self.sampler,
            self.method,
            *["data=data"] * (self.data is not None),
            **options,
            seed=self.seed,
            alpha=alpha,
            effort=self.effort.name,
        )
        seen = {name: n for each in self.begun.values() for name, n in each.variants.notes.items()}
        return Verdict(
            self.name,
            self.method,
            [replace(finding, snippet=again) for finding in findings],
            [*seen.values(), *self.notes],
            self.seed,
            alpha,
            self.effort.name,
            [each.evidence for each in self.begun.values() if each.evidence],
            call=self.caller.description if self.caller else "",
        )

    def explained(self, verdict: Verdict) -> Verdict:
        """The verdict with its cause and effect, which take some more draws."""
        if verdict.outcome != "differ":
            return verdict
        chief = verdict.exceptions()[0]
        cause, effect, notes = causes.meaning(verdict.exceptions()), "", verdict.notes
        with warnings.catch_warnings(action="ignore"), suppress(Impossible, KeyError):
            failed = self.begun[chief.series]
            trial = failed.called_on
            due = trial.method.used_block_length()
            notes = notes + default_notes(self.function, names_a_block_length, due) * bool(due)
            if trial.sample.width > 1 and self.caller and failed.caller is not self.caller:
                notes = [*notes, causes.ONLY_ON_TABLES]
            reps = min(_REPS_TO_EXPLAIN, _NUMBERS_TO_EXPLAIN // trial.sample.values.size + 50)
            resamples = failed.as_returned(reps, derived_seed(self.seed, "cause"))
            reference = variants.native(trial, reps, derived_seed(self.seed, "effect"))
            effect = causes.effect(trial, resamples, reference)
            fits = partial(self._samples_like, failed)
            cause = causes.cause(trial, self.method, resamples, reference, fits) or cause
        return replace(verdict, cause=cause, effect=effect, notes=notes)

    def _samples_like(self, failed: "_OnSeries", method: Method) -> bool:
        trial, roles = failed.called_on, failed.caller.call.roles
        held = {name for name, role in roles.items() if role is Role.BLOCK}
        args = self.function.given | dict.fromkeys(held, trial.method.used_block_length())
        settings = trial.sample.values, self.seed, self.effort.name, args, False
        try:
            return bool(SamplerRun(self.sampler, method, *settings).verdict(ALPHA))
        except InputError:
            return False

    @cached_property
    def _trials(self) -> tuple[list[Trial], list[Trial], Trial | None]:
        """Those of the first kind of series, the tables to try too, and the long series."""
        if self.data is not None:
            given = _trial(_usable(as_sample(self.data)), self.method, self.effort, "the data")
            if given.sample.width > 1 or not given.copies:
                return [given], [], None
            table = Sample(probing.table(given.sample.n, 2))
            return [given], [Trial(table, given.method, self.effort, f"table of {table.n}")], None
        # A caller's own model or covariance is neither kept alive nor assumed to stay the same.
        prepare = _probe_trials.__wrapped__ if self.method.words() is None else _probe_trials
        trials, long = prepare(self.method, self.effort)
        width = trials[0].sample.width
        tables = [trial for trial in trials if trial.sample.width != width]
        return [trial for trial in trials if trial not in tables], tables, long

    @cached_property
    def _experiments(self) -> list["_OnSeries"]:
        """Raises `Impossible`."""
        trials, tables, long = self._trials
        self.current = first = trials[0]
        try:
            caller = find_caller(
                self.function, first.sample, first.method.used_block_length(), self.seed
            )
        except NoWayFound as failure:
            if self.data is None and self.columns and tables:
                with suppress(NoTables):
                    return self._on_tables_only(tables)
            if self.function.has_own_form and failure.first:  # that is known to be the call
                raise misconduct(failure.first, first.sample) from None
            raise
        if caller.call.series_form == SIZE_ONLY and not first.copies:
            raise InputError(
                f"{self.name} was given only a length, but {self.method!r} needs the values. "
                f"{caller.description}"
            )
        experiments = self._begin(caller, trials)
        return experiments + ([_OnSeries(self, caller, long, is_long=True)] if long else [])

    def _on_tables_only(self, tables: list[Trial]) -> list["_OnSeries"]:
        caller = self._table_caller(tables[0])
        self.notes.append("The sampler does not take one series, so it was judged on tables only.")
        self._trials = tables, [], None
        return self._begin(caller, tables)

    def _table_caller(self, trial: Trial) -> Caller:
        self.current, block_length = trial, trial.method.used_block_length()
        like = self.caller.call if self.caller else None
        return caller_for_tables(self.function, trial.sample, block_length, self.seed, like)

    def _begin(self, caller: Caller, trials: list[Trial]) -> list["_OnSeries"]:
        self.caller = caller
        experiments = [_OnSeries(self, caller, trial) for trial in trials]
        first = experiments[0]
        self.notes += conduct.examine(first.as_returned, first.trial, self.seed)
        return self._stand_ins(first) + experiments

    @cached_property
    def _on_tables(self) -> list["_OnSeries"]:
        tables = self._trials[1]
        if (
            not (self.columns and tables and self.caller)
            or self.caller.call.series_form == SIZE_ONLY
        ):
            return []
        try:
            is_free = self.data is None and not self.caller.call.has(Role.BLOCK)
            if is_free and _chooses_its_length(self.method):
                raise NoTables("may choose a table's block length in any of several ways")
            caller = self._table_caller(tables[0])
            self._require_meant_for_tables(caller, tables[0])
        except NoTables as reason:
            self.notes.append(f"The sampler {reason}, so it was judged on one series only.")
            return []
        is_long = self.data is not None and tables[0].sample.n > _LONG
        return [_OnSeries(self, caller, trial, is_long) for trial in tables]

    def _require_meant_for_tables(self, caller: Caller, trial: Trial) -> None:
        """Any code that copies observations can copy rows. A model needs code of its own."""

        def on(table: Sample) -> Trial:
            return Trial(table, trial.method, trial.effort)

        def draw(table: Sample) -> Floats:
            batches = caller.draw(table, trial.method.used_block_length(), _FEW, self.seed)
            return variants.Variants(on(table)).of_full_length(batches, _FEW, self.seed)

        def correct(table: Sample) -> Floats:
            return variants.native(on(table), _FEW, self.seed)

        if not trial.copies and conduct.is_for_one_series(draw, correct, trial.sample.n):
            raise NoTables(
                "answers a table with numbers that ignore its columns, and with no error"
            )

    def _stand_ins(self, first: "_OnSeries") -> list["_OnSeries"]:
        """Where ties, rounding or a taper hide what was drawn, a view that shows it."""
        given, method = first.trial, first.trial.method

        def on(words: str, sample: Sample, method: Method = method) -> _OnSeries:
            trial = Trial(sample, method, given.effort, f"{given.series}, {words}")
            return _OnSeries(self, first.caller, trial)

        if first.may_break_ties:
            return [on("with ties broken", probes.jittered(given.sample))]
        if isinstance(method, Tapered) and given.sample.values.ndim == 1:
            size = int(method.size)
            whole = given.sample.rows(np.arange(given.sample.n // size * size))
            tapered = on("in whole blocks", probes.jittered(whole)).trial
            blocks = on("with the taper undone", tapered.sample, Moving(size))
            blocks.call_on(tapered, partial(variants.untapered, tapered, method))
            return [blocks]
        if given.position_law is None or conduct.shows_positions(first.draw, given, self.seed):
            return []
        copies = {"with ties broken": probes.jittered(given.sample)}
        if given.copies:
            copies["as ranks"] = probes.ranked(given.sample)
        for words, sample in copies.items():
            copy = on(words, sample)
            if conduct.shows_positions(copy.draw, copy.trial, self.seed):
                return [copy]
        self.notes.append(
            "Rounding hides which residuals were drawn, so only the resamples' moments were judged."
        )
        return []

    def _judged(self, alpha: float) -> list[Finding]:
        for stage in (lambda: self._experiments, lambda: self._on_tables):
            for experiment in (each for each in stage() if not each.is_long):
                findings = judge(experiment.measured(0), alpha, LOOKS)
                least = min((f.p_value for f in findings if f.p_value is not None), default=1)
                if least < alpha * _BEYOND_DOUBT:
                    settled = (f for f in findings if f.outcome == "differ")
                    return list(settled) if experiment.only_objects else findings
        experiments = self._experiments + self._on_tables
        return judge_until_settled(experiments, alpha, stop_at_difference=True)


class _OnSeries:
    """The sampler on one series. A long series has too few replicates to do more than object."""

    def __init__(
        self, run: SamplerRun, caller: Caller, trial: Trial, is_long: bool = False
    ) -> None:
        self.run, self.caller, self.trial, self.is_long = run, caller, trial, is_long
        self.subject = Evidence(trial, run.name)
        self.evidence: tuple[Evidence, Evidence] | None = None
        self.may_break_ties = trial.plan.keeps_values and probes.has_ties(trial.sample)
        self.heavy_tails = trial.plan.why_moments_mislead()
        if self.heavy_tails and not is_long:
            self.run.notes.append(f"Only whole distributions were compared: {self.heavy_tails}")
        #: Ties cause gross faults or none, so a probe with ties gets few replicates.
        self.only_objects = is_long or trial.series.startswith(probing.TIED)
        self._looks: dict[int, list[Measured]] = {}
        self.call_on(trial, lambda resamples: resamples)

    def call_on(self, trial: Trial, view: Callable[[Floats], Floats]) -> None:
        """Let the sampler stand for this trial's method, and judge a `view` of its resamples."""
        self.called_on, self.view, self.variants = trial, view, variants.Variants(trial)

    def as_returned(self, reps: int, seed: int) -> Floats:
        self.run.current, self.run.begun[self.trial.series] = self.trial, self
        trial = self.called_on
        batches = self.caller.draw(trial.sample, trial.method.used_block_length(), reps, seed)
        return self.variants.of_full_length(batches, reps, seed)

    def draw(self, reps: int, seed: int) -> Floats:
        return self.view(self.variants.conformed(self.as_returned(reps, seed), seed))

    def measured(self, look: int) -> list[Measured]:
        if look not in self._looks:
            self._looks[look] = self._measure(look)
            if self.may_break_ties:
                if overall(judge(self._looks[look], ALPHA)) == "differ":
                    self.variants.notes["ties"] = variants.OTHER_TIES
                self._looks[look] = []
        return self._looks[look]

    def _measure(self, look: int) -> list[Measured]:
        run, trial, subject = self.run, self.trial, self.subject
        reps = _first_reps(trial) << look
        if self.is_long:
            reps = max(_NUMBERS_OF_THE_LONG_SERIES // trial.sample.values.size, 10)
        elif self.only_objects:
            reps = EFFORTS["quick"].reps
        subject.fill(self.draw, reps, derived_seed(run.seed, trial.series, "subject"))
        if subject.impossible:
            run.current = trial
            raise Impossible(subject.impossible)
        reference = _reference(trial, reps, run.seed)
        if self.is_long or self.heavy_tails:
            exact, relative = list(counted(subject)), list(distribution(subject, reference))
        else:
            self.evidence = subject, reference
            exact, relative = checks.measure(subject, None), checks.measure(subject, reference)
            exact += conduct.unseen_ends(subject)
            relative.append(conduct.repeated_replicates(subject, reference))
            relative += self.variants.measurements(run.seed)
        return [
            (
                _comparison(trial, run.method, run.name, against),
                replace(found, only_objects=self.only_objects),
            )
            for against, measurements in (("exact", exact), ("native", relative))
            for found in measurements
        ]
