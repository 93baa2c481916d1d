"""Compare generated calls with live R and with real arch, seed for seed.

    python tools/parity.py --calls 1000 --seed 1

Positions and the stream's state must be identical; replicates and intervals equal to 1e-9.
"""

import argparse
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tsboot_ref as tb
from tsboot_ref import r
from tsboot_ref.adapters.arch.table import why_absent

TOLERANCE = 1e-9
EXACT_PARTS = ("positions", "positions by RSeed", "stream")

Parts = dict[str, Any]


@dataclass
class Tally:
    """How many calls had each part compared, and each difference found."""

    compared: Counter[str] = field(default_factory=Counter)
    differences: list[str] = field(default_factory=list)
    largest_error: float = 0.0

    def add(self, call: str, ours: Parts, theirs: Parts) -> None:
        for part in sorted(ours.keys() | theirs.keys()):
            self.compared[part] += 1
            error = _error(r.c(ours.get(part, [])), r.c(theirs.get(part, [])))
            if error > (0 if part in EXACT_PARTS else TOLERANCE):
                self.differences.append(f"{part} differ by {error:.3g} in {call}")
            else:
                self.largest_error = max(self.largest_error, error)


def _error(ours: np.ndarray, theirs: np.ndarray) -> float:
    """The largest difference: relative for values above 1, and absolute below."""
    finite = np.isfinite(theirs)
    if ours.shape != theirs.shape or not np.array_equal(ours[~finite], theirs[~finite], True):
        return np.inf
    errors = np.abs(ours[finite] - theirs[finite]) / np.maximum(np.abs(theirs[finite]), 1)
    return float(np.nan_to_num(errors, nan=np.inf).max(initial=0))


def _pick(rng: np.random.Generator, *options: Any) -> Any:
    return options[rng.integers(len(options))]


def _size(rng: np.random.Generator) -> int:
    return int(_pick(rng, 2, 3, rng.integers(4, 12), *rng.integers(12, 200, 3)))


def _series(rng: np.random.Generator, n: int, columns: int) -> np.ndarray:
    values = _pick(rng, -3, 0, 10) + r.filter(rng.normal(size=(n, columns)), 0.6, "recursive")
    # numpy's order of summation, and so the last bit of a mean, follows the memory layout.
    return np.ascontiguousarray(values[:, 0] if columns == 1 else values)


# ------------------------------------------------------------------------------------------ R

# Each R function beside its port.
STATISTICS: dict[str, Any] = {
    "mean": np.mean,
    "function(x) mean(x)": "mean",
    "median": "median",
    "function(x) x": lambda x: x,
    "function(x) c(mean(x), var(x) / length(x))": lambda x: [r.mean(x), r.var(x) / len(x)],
    "function(x) if (x[1] > mean(x) + 1) Inf else max(x)": lambda x: (
        np.inf if x[0] > x.mean() + 1 else x.max()
    ),
    "function(x) if (x[1] < mean(x) - 1) NA else min(x)": lambda x: (
        np.nan if x[0] < x.mean() - 1 else x.min()
    ),
    "function(x) mean(x) + rnorm(1)": lambda x: x.mean() + r.rnorm(1),
    "function(x, p) quantile(x, p)": lambda x, p: r.quantile(x, p),
}
# Only a statistic with a variance has a studentized interval, so it is picked more often.
VECTOR_CHOICES = [*STATISTICS, *[code for code in STATISTICS if "var(x)" in code] * 3]
TABLE_STATISTICS: dict[str, Any] = {
    "colMeans": "mean",
    "function(x) as.matrix(x)": lambda x: x,
    "function(x) mean(x[, 1] * x[, 2])": lambda x: np.prod(np.asarray(x), axis=1).mean(),
}
GENERATORS: dict[str, Callable[..., Any]] = {
    "function(x, n, a) sample(x, n, TRUE) * a": lambda x, n, a: r.sample(x, n, True) * a,
    "function(x, n, a) mean(x) + arima.sim(list(ar = a), n)": lambda x, n, a: (
        x.mean() + r.arima_sim({"ar": a}, n)
    ),
    "function(x, n, a) c(filter(x, a, 'recursive'))": lambda x, n, a: r.filter(x, a, "recursive"),
}
SCALES: dict[str, dict[str, Callable[..., Any]]] = {
    "": {},
    ", h = asinh, hdot = function(t) 1 / sqrt(1 + t^2), hinv = sinh": {
        "h": np.arcsinh,
        "hdot": lambda t: 1 / np.sqrt(1 + t**2),
        "hinv": np.sinh,
    },
    ", h = atan": {"h": np.arctan},
}
STOPPED = "(boot.ci stopped with an error)"
INTERVALS = ("normal", "basic", "student", "percent")

R_PRELUDE = """
library(boot)
options(warn = -1)
answers <- file("answers.bin", "wb")
numbers <- file("data.bin", "rb")
tell <- function(x) writeBin(as.double(c(length(x), x)), answers)
limits <- function(x) if (!is.null(x)) t(x[, ncol(x) - 1:0, drop = FALSE])
sink(nullfile())
"""


def _in_r(value: Any) -> str:
    if isinstance(value, list):
        return f"c({', '.join(map(_in_r, value))})"
    return str(value).upper() if isinstance(value, bool) else repr(value)


def _arguments_in_r(arguments: dict[str, Any]) -> str:
    return "".join(f", {key.replace('_', '.')} = {_in_r(v)}" for key, v in arguments.items())


class RCall:
    """One call of tsboot, then boot.array and boot.ci, in both languages."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.seed = int(rng.integers(-(2**31) + 1, 2**31))
        self.sample_kind = _pick(rng, "Rejection", "Rejection", "Rounding")
        sim = _pick(rng, "fixed", "fixed", "fixed", "geom", "geom", "geom", "model", "scramble")
        self.has_blocks = sim in ("fixed", "geom")
        tables = ("cbind", "data.frame") if self.has_blocks else ()
        self.holder = _pick(rng, "c", "c", "c", "ts", "ts", *tables)
        is_table = self.holder in tables
        self.values = _series(rng, _size(rng), 2 if is_table else 1)
        self.statistic = _pick(rng, *(TABLE_STATISTICS if is_table else VECTOR_CHOICES))
        self.ported = (TABLE_STATISTICS if is_table else STATISTICS)[self.statistic]
        generates = sim == "model" or (self.has_blocks and not is_table and rng.random() < 0.25)
        self.generator = _pick(rng, *GENERATORS) if generates else None
        self.arguments = self._tsboot_arguments(rng, sim)
        self.interval_arguments = self._interval_arguments(rng)
        self.scale = _pick(rng, "", *SCALES)

    def _tsboot_arguments(self, rng: np.random.Generator, sim: str) -> dict[str, Any]:
        n = len(self.values)
        arguments = {"R": _pick(rng, 1, 2, 19, *rng.integers(3, 120, 3).tolist()), "sim": sim}
        if self.has_blocks:
            fraction = [float(rng.uniform(1, n))] * 2 if sim == "geom" else []
            arguments["l"] = _pick(rng, 1, n, *rng.integers(1, n + 1, 2).tolist(), *fraction)
            arguments["endcorr"] = _pick(rng, True, False)
        if sim == "scramble":
            arguments["norm"] = _pick(rng, True, False)
        elif rng.random() < 0.5:
            arguments["n_sim"] = int(_pick(rng, rng.integers(2, n + 1), rng.integers(n, 3 * n)))
        if rng.random() < 0.15:
            arguments["orig_t"] = False
        if self.generator:
            arguments["ran_args"] = round(float(rng.uniform(-0.9, 0.9)), 2) or 0.5
        elif self.has_blocks and not self.draws and rng.random() < 0.03:
            arguments |= {"parallel": "multicore", "ncpus": 2}
        if "quantile" in self.statistic:
            arguments["p"] = [0.1, float(rng.random())]
        return arguments

    def _interval_arguments(self, rng: np.random.Generator) -> dict[str, Any]:
        has_variance = "var(x)" in self.statistic
        arguments = {
            "conf": _pick(rng, 0.95, 0.5, [0.8, 0.9, 0.99], float(rng.uniform(0.2, 0.999))),
            "type": _pick(rng, "all", "all", "perc", ["norm", "basic"], ["stud", "norm"]),
            "index": _pick(rng, [1, 2], [1, 2], 2) if has_variance else 1,
        }
        return arguments | ({"var_t0": 0.3} if rng.random() < 0.15 else {})

    @property
    def draws(self) -> bool:
        return "rnorm" in self.statistic

    @property
    def has_positions(self) -> bool:
        """boot.array replays from the seed, and so is wrong in R if the statistic has drawn."""
        return self.has_blocks and not self.draws

    @property
    def parts(self) -> list[str]:
        positions = ["positions", "positions by RSeed"] if self.has_positions else []
        return ["original", "replicates", "stream", *positions, STOPPED, *INTERVALS]

    def __str__(self) -> str:
        n = len(self.values)
        read = f"readBin(numbers, 'double', {n})"
        data = read if self.values.ndim == 1 else f"a = {read}, b = {read}"
        generator = f", ran.gen = {self.generator}" if self.generator else ""
        return (
            f"x <- {self.holder}({data}); "
            f"set.seed({self.seed}, sample.kind = '{self.sample_kind}'); "
            f"b <- tsboot(x, {self.statistic}{_arguments_in_r(self.arguments)}{generator})"
        )

    def script(self) -> str:
        """R code that tells `parts`."""
        interval = f"boot.ci(b{_arguments_in_r(self.interval_arguments)}{self.scale})"
        if not self.arguments.get("orig_t", True):
            interval = "NULL"
        return "\n".join(
            [
                f"{self}; tell(b$t0); tell(b$t); tell(.Random.seed)",
                "tell(boot.array(b)); tell(boot.array(b))" if self.has_positions else "",
                f"ci <- tryCatch({interval}, error = identity)",
                "tell(if (inherits(ci, 'error')) 1)",
                *(f"tell(limits(ci${name}))" for name in INTERVALS),
            ]
        )

    def ours(self) -> Parts:
        data = pd.DataFrame(self.values) if self.holder == "data.frame" else self.values
        r.set_seed(self.seed, sample_kind=self.sample_kind)
        ran_gen = GENERATORS[self.generator] if self.generator else None
        b = r.tsboot(data, self.ported, ran_gen=ran_gen, **self.arguments)
        parts = {"original": b.t0, "replicates": b.t, "stream": r.random_seed()}
        if self.has_positions:
            seed, n = tb.RSeed(self.seed, self.sample_kind), len(data)
            direct = tb.indices(n, b.scheme.method, reps=b.R, seed=seed, length=b.n_sim)
            parts |= {"positions": r.boot_array(b), "positions by RSeed": direct + 1}
        parts |= self._intervals(b) if b.t0 is not None else {}
        return {name: values for name, values in parts.items() if values is not None}

    def _intervals(self, b: Any) -> Parts:
        try:
            found = r.boot_ci(b, **self.interval_arguments, **SCALES[self.scale])
        except tb.InputError:  # no replicate is finite
            return {}
        ends = {name: getattr(found, name, None) for name in INTERVALS}
        return {name: np.ravel(values) for name, values in ends.items() if values is not None}


def _answers_of_r(calls: list[RCall]) -> list[Parts]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        r.c(*(call.values for call in calls)).tofile(folder / "data.bin")
        lines = [R_PRELUDE, *(call.script() for call in calls), "close(answers)"]
        (folder / "calls.R").write_text("\n".join(lines))
        subprocess.run(["Rscript", "--vanilla", "calls.R"], cwd=folder, check=True)
        told = np.fromfile(folder / "answers.bin")
    answers: list[Parts] = []
    for call in calls:
        answers.append({})
        for part in call.parts:
            values, told = np.split(told[1:], [int(told[0])])
            answers[-1] |= {part: values} if len(values) else {}
    return answers


def against_r(count: int, seed: int) -> Tally:
    rng, tally = np.random.default_rng(seed), Tally()
    calls = [RCall(rng) for _ in range(count)]
    with warnings.catch_warnings(action="ignore", category=tb.BootstrapWarning):
        for call, theirs in zip(calls, _answers_of_r(calls), strict=True):
            ours = call.ours()
            if theirs.pop(STOPPED, None) is not None:  # there is no interval to compare with
                tally.compared[STOPPED] += 1
                ours = {part: values for part, values in ours.items() if part not in INTERVALS}
            tally.add(f"{call}; {call.interval_arguments}{call.scale}", ours, theirs)
    return tally


# --------------------------------------------------------------------------------------- arch

ARCH_KINDS = {
    "percentile": "percentile",
    "basic": "basic",
    "normal": "norm",
    "studentized": "studentized",
    "bc": "bc",
    "bca": "bca",
}
ARCH_STATISTICS: dict[str, Callable[[np.ndarray], Any]] = {
    "mean": lambda x: x.mean(axis=0),
    "median": lambda x: np.median(x, axis=0),
    "quantile:0.9": lambda x: np.quantile(x, 0.9, axis=0),
}


def _std_error(x: np.ndarray) -> np.ndarray:
    return np.atleast_1d(0.1 + x.std(axis=0))


class ArchCall:
    """One bootstrap and one interval, by arch and by `ArchSeed`."""

    def __init__(self, rng: np.random.Generator) -> None:
        n = _size(rng)
        self.values = _series(rng, n, _pick(rng, 1, 1, 2))
        l = int(_pick(rng, 1, n, *rng.integers(1, n + 1, 3)))
        self.method, self.peer, self.parameters = _pick(
            rng,
            (tb.IID, "IIDBootstrap", ()),
            (tb.Moving, "MovingBlockBootstrap", (l,)),
            (tb.Circular, "CircularBlockBootstrap", (l,)),
            (tb.Stationary, "StationaryBootstrap", (l,)),
            (tb.Stationary, "StationaryBootstrap", (float(rng.uniform(1, n)),)),
            (tb.Local, "LocalBlockBootstrap", (l, int(rng.integers(n)))),
        )
        self.seed = int(rng.integers(2**32))
        self.reps = int(_pick(rng, 1, 2, *rng.integers(3, 120, 4)))
        self.statistic, self.kind = _pick(rng, *ARCH_STATISTICS), _pick(rng, *ARCH_KINDS)
        self.level = _pick(rng, 0.95, float(rng.uniform(0.55, 0.999)))
        self.tail = _pick(rng, "two", "two", "lower", "upper")

    def __str__(self) -> str:
        return (
            f"{self.peer}{self.parameters} on {self.values.shape}, seed {self.seed}, {self.reps} "
            f"of {self.statistic}, {self.kind} {self.level} {self.tail}"
        )

    def _peer(self, data: np.ndarray) -> Any:
        from arch import bootstrap

        return getattr(bootstrap, self.peer)(*self.parameters, data, seed=self.seed)

    def theirs(self) -> Parts:
        def statistic(x: np.ndarray) -> np.ndarray:
            return np.atleast_1d(ARCH_STATISTICS[self.statistic](x))

        drawn = self._peer(np.arange(len(self.values))).bootstrap(self.reps)
        parts = {
            "positions": np.array([data[0] for data, _ in drawn]),
            "replicates": self._peer(self.values).apply(statistic, self.reps),
        }
        try:
            ends = self._peer(self.values).conf_int(
                statistic,
                self.reps,
                ARCH_KINDS[self.kind],
                self.level,
                self.tail,
                std_err_func=lambda _, x: _std_error(x),
            )
        except (RuntimeError, ValueError):  # all replicates lie on one side of the estimate
            return parts
        return parts | {self.kind: ends}

    def ours(self) -> Parts:
        method, seed = self.method(*self.parameters), tb.ArchSeed(self.seed)
        # bc and bca count the replicates below the estimate, so one that ties with it must have
        # the same last bit on both sides: they get the function, and not the compiled statistic.
        counts = self.kind in ("bc", "bca")
        statistic = ARCH_STATISTICS[self.statistic] if counts else self.statistic
        result = tb.bootstrap(self.values, statistic, method, reps=self.reps, seed=seed)
        ends = result.conf_int(
            self.level, self.kind, convention="arch", tail=self.tail, std_error=_std_error
        )
        parts = {
            "positions": tb.indices(len(self.values), method, reps=self.reps, seed=seed),
            "replicates": result.replicates,
        }
        return parts if np.isnan(ends).any() else parts | {self.kind: np.array(ends)}


def against_arch(count: int, seed: int) -> Tally:
    rng, tally = np.random.default_rng(seed), Tally()
    is_old = int(version("arch").partition(".")[0]) < 9
    with warnings.catch_warnings(action="ignore"):
        for call in (ArchCall(rng) for _ in range(count)):
            # arch 7 centres a table's jackknife on the mean of all its columns; arch 9 does not.
            is_pooled = is_old and call.kind == "bca" and call.values.ndim > 1
            if not (why_absent(call.peer) or is_pooled):
                tally.add(str(call), call.ours(), call.theirs())
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--calls", type=int, default=1000, help="calls against each peer")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    differs = False
    for peer, compare in (("R", against_r), ("arch", against_arch)):
        tally = compare(options.calls, options.seed)
        print(
            f"{peer}: {options.calls:,} calls, {len(tally.differences)} differences; largest "
            f"error otherwise {tally.largest_error:.1e}"
        )
        print("  compared:", ", ".join(f"{part} {n:,}" for part, n in tally.compared.items()))
        print(*(f"  {difference}\n" for difference in tally.differences), sep="", end="")
        differs |= bool(tally.differences)
    return int(differs)


if __name__ == "__main__":
    sys.exit(main())
