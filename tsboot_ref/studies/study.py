"""The description of a study, checked when it is made."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.base.arguments import choice, flag, probability, whole_number
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import MAX_LENGTH, MAX_REPS
from tsboot_ref.inference.intervals import CONVENTIONS, KINDS
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.studies.processes import as_process
from tsboot_ref.studies.published import Published
from tsboot_ref.studies.rates import method_at, method_label

MAX_SERIES = 10**7
MAX_CELLS = 10**5


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    """The description of a coverage study, which `run_study` carries out.

    The study has a cell for every combination of the first six settings. Each of those is a list,
    or a single value.

    Parameters
    ----------
    processes : list of Process
        What simulates the series.
    n : list of int
        The lengths of the series.
    methods : list of Method or str
        The bootstrap methods. In text, a block length may grow with n, as in "circular:2*n^(1/3)".
    statistics : list or dict
        Named statistics, or a dict from names to your own functions.
    intervals : list of str
        The kinds of interval.
    backends : list of str
        Who draws the resamples: "native", "r" or "arch". Each is compared with the first.
    series : int
        The number of series simulated for each cell.
    reps : int
        The number of replicates for each series.
    level : float
        The intervals' nominal coverage.
    seed : int
        The seed of the whole study.
    convention : {"r", "arch"}
        Whose rules for quantiles and bias the intervals follow.
    jackknife : {"block", "observation"}, optional
        What the jackknife of a "bca" interval deletes. By default `convention` decides.
    vectorized : bool
        Whether your functions take a whole array of resamples, one in each row.
    title : str
        The report's title.
    published : Published, optional
        A table of coverages to compare with.

    Examples
    --------
    >>> from tsboot_ref.studies import Arma, Study
    >>> study = Study(processes=Arma(ar=[0.4]), n=[50, 100], methods="circular:n^(1/3)")
    >>> study.intervals, study.series
    (['percentile'], 1000)
    """

    processes: Any
    n: Any
    methods: Any
    statistics: Any = "mean"
    intervals: Any = "percentile"
    backends: Any = "native"
    series: int = 1000
    reps: int = 999
    level: float = 0.95
    seed: int = 0
    convention: str = "r"
    jackknife: str | None = None
    vectorized: bool = False
    title: str = "Coverage study"
    published: Published | None = None

    def __post_init__(self) -> None:
        for name, value in (self._checked_settings() | self._checked_factors()).items():
            object.__setattr__(self, name, value)
        for method in self.methods:
            method_at(method, self.n[0])
        _require_distinct("processes", [process.label for process in self.processes])
        _require_distinct("methods", [method_label(method) for method in self.methods])
        cells = len(self.processes) * len(self.methods) * len(self.statistics)
        for name in ("n", "intervals", "backends"):
            _require_distinct(name, getattr(self, name))
            cells *= len(getattr(self, name))
        whole_number("the number of cells", cells, 1, MAX_CELLS)

    def _checked_settings(self) -> dict[str, Any]:
        rules = CONVENTIONS[choice("convention", self.convention, CONVENTIONS)]
        usual = "block" if rules.deletes_blocks else "observation"
        if not isinstance(self.title, str):
            raise InputError(f"title must be text; got {self.title!r:.60}.")
        if not isinstance(self.published, Published | None):
            raise InputError(f"published must be a Published table; got {self.published!r:.60}.")
        return {
            "series": whole_number("series", self.series, 2, MAX_SERIES),
            "reps": whole_number("reps", self.reps, 2, MAX_REPS),
            "level": probability("level", self.level),
            "seed": whole_number("seed", self.seed, 0),
            "jackknife": choice("jackknife", self.jackknife or usual, ("block", "observation")),
        }

    def _checked_factors(self) -> dict[str, Any]:
        def listed(name: str) -> list[Any]:
            return _listed(name, getattr(self, name))

        return {
            "processes": [as_process(process) for process in listed("processes")],
            "n": [whole_number("n", n, 2, MAX_LENGTH) for n in listed("n")],
            "methods": listed("methods"),
            "statistics": _named(self.statistics, flag("vectorized", self.vectorized)),
            "intervals": [choice("interval", kind, KINDS) for kind in listed("intervals")],
            "backends": [choice("backend", name, BACKENDS) for name in listed("backends")],
        }


def _listed(name: str, given: Any) -> list[Any]:
    is_one = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    values = [given] if is_one else list(given)
    if not values:
        raise InputError(f"{name} must list at least one value; got none.")
    return values


def _named(given: Any, vectorized: bool) -> dict[str, Statistic]:
    if isinstance(given, Mapping) and given:
        return {str(name): as_statistic(value, vectorized) for name, value in given.items()}
    statistics = [as_statistic(value, vectorized) for value in _listed("statistics", given or [])]
    names = [_own_name(statistic) for statistic in statistics]
    _require_distinct("statistics", names)
    return dict(zip(names, statistics, strict=True))


def _own_name(statistic: Statistic) -> str:
    # Two sets of lags are both called "acf"; their parts tell them apart.
    parts = getattr(statistic, "parts", None)
    return ",".join(parts) if parts and parts[0].startswith(statistic.name) else statistic.name


def _require_distinct(name: str, labels: list[Any]) -> None:
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise InputError(f"{name} lists {label!r} {count} times. Keep one, or name them apart.")
