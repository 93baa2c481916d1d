"""A one-line fault, found by its function's name so that it outlives edits elsewhere."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[3]

#: Where faults are planted. A file belongs to the first area with a pattern that it matches.
AREAS = {
    "block length": ("inference/block_length*.py", "inference/correlogram.py"),
    "statistics": ("inference/statistics/*.py",),
    "intervals": (
        "inference/intervals.py",
        "inference/quantiles.py",
        "inference/jackknife.py",
        "inference/bootstraps.py",
        "inference/calibrated/*.py",
    ),
    "R's stream": ("streams/r_*.py", "adapters/r/order.py"),
    "fits": (
        "methods/*_fit.py",
        "methods/arima.py",
        "methods/autoregressive.py",
        "methods/covariance.py",
        "methods/residual.py",
        "methods/trend.py",
    ),
    "kernels": ("methods/*.py", "streams/native.py", "adapters/arch/order.py"),
}


@dataclass(frozen=True)
class Fault:
    """In the definition called `function`, such as `Mean.of_rows`, `old` becomes `new`."""

    function: str
    old: str
    new: str
    story: str
    drawn_at_random: bool = False


@dataclass(frozen=True)
class Definition:
    """A function, a method or a module's constant."""

    name: str
    #: Relative to the package.
    file: str
    area: str
    node: ast.stmt
    #: Every line of the file, with its ending.
    lines: list[str]

    def line_numbers(self, text: str) -> list[int]:
        """The zero-based number of the line, for each time that `text` occurs here."""
        own = range(self.node.lineno - 1, self.node.end_lineno or 0)
        return [at for at in own for _ in range(self.lines[at].count(text))]


def _named(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, ast.stmt]]:
    for node in body:
        match node:
            case ast.ClassDef():
                yield from _named(node.body, f"{prefix}{node.name}.")
            case ast.FunctionDef():
                yield prefix + node.name, node
            case ast.Assign(targets=[target]) | ast.AnnAssign(target=target):
                yield prefix + ast.unparse(target), node


@cache
def definitions() -> list[Definition]:
    """Those of every file in `AREAS`."""
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        file = path.relative_to(PACKAGE).as_posix()
        areas = [area for area, globs in AREAS.items() if any(fnmatch(file, g) for g in globs)]
        if areas:
            source = path.read_text(encoding="utf-8")
            lines, body = source.splitlines(keepends=True), ast.parse(source).body
            found += [Definition(name, file, areas[0], node, lines) for name, node in _named(body)]
    return found


def places(fault: Fault) -> list[tuple[Definition, int]]:
    """Each definition and line that the fault could mean. A sound fault has one."""
    named = (each for each in definitions() if each.name == fault.function)
    return [(each, at) for each in named for at in each.line_numbers(fault.old)]


def faulty_source(fault: Fault) -> tuple[Definition, str]:
    """Where the fault goes, and that file's text with it planted."""
    found = places(fault)
    if len(found) != 1:
        raise LookupError(
            f"{fault.old!r} occurs {len(found)} times in {fault.function}, not once. Update the "
            "fault in validation/power/planted/chosen.py to match the code."
        )
    definition, at = found[0]
    lines = list(definition.lines)
    lines[at] = lines[at].replace(fault.old, fault.new)
    return definition, "".join(lines)
