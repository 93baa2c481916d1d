"""Hold a test's replicates to the distribution that is stored beside it."""

import re
import zlib
from pathlib import Path
from typing import Any

UPDATE_FLAG = "--tsboot-update-baselines"
_LONGEST_NAME = 100


class Baselines:
    """The baselines of one test. The `baseline` fixture makes one.

    Parameters
    ----------
    folder : Path
        Where the baselines are stored.
    test : str
        The test's name, from which their files are named.
    update : bool
        Whether `check` stores the replicates, and does not test them.

    Examples
    --------
    >>> import tempfile, numpy as np
    >>> from tsboot_ref.testing import Baselines
    >>> old, new = np.random.default_rng(1).normal(size=(2, 10_000))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     Baselines(folder, "test_means", update=True).check(old)
    ...     Baselines(folder, "test_means").check(new)
    """

    def __init__(self, folder: Path, test: str, update: bool = False) -> None:
        self.folder, self.test, self.update = Path(folder), test, update
        self._used: set[str] = set()

    def path(self, name: str = "") -> Path:
        """The file of the baseline with this name."""
        whole = f"{self.test}.{name}" if name else self.test
        safe = re.sub(r"[^\w.-]+", "_", whole, flags=re.ASCII)[:_LONGEST_NAME]
        # Names that differ only in what was replaced, or in case, must not share a file.
        if safe != whole.lower():
            safe += f"-{zlib.crc32(whole.encode(errors='replace')):08x}"
        return self.folder / f"{safe}.json"

    def check(self, replicates: Any, name: str = "", *, change: float = 0.1) -> None:
        """Raise `AssertionError` unless the replicates follow the stored distribution.

        Parameters
        ----------
        replicates : array-like or Result
            Of shape (reps,) or (reps, statistics).
        name : str
            It tells apart several baselines in one test.
        change : float
            The relative change in spread that must be caught.
        """
        __tracebackhide__ = True
        from tsboot_ref.base.arguments import probability
        from tsboot_ref.base.errors import InputError
        from tsboot_ref.validation.black_box.baseline import Baseline, as_table

        table, change, path = as_table(replicates), probability("change", change), self.path(name)
        if name in self._used:
            raise InputError(f"this test has already used the baseline {name!r}. Name each one.")
        self._used.add(name)
        if self.update:
            fresh = Baseline.of(table)
            fresh.require_power(len(table), change)
            fresh.write(path)
            return
        if not path.exists():
            raise AssertionError(f"there is no baseline {path}. Run pytest {UPDATE_FLAG}.")
        findings = Baseline.read(path).compare(table, change)
        lines = [
            f"  {finding.series}, {finding}" if table.shape[1] > 1 else f"  {finding}"
            for finding in findings
            if finding.outcome != "agree"
        ]
        if lines:
            advice = f"If the change is meant, run pytest {UPDATE_FLAG}."
            raise AssertionError(
                "\n".join([f"the replicates do not match {path}:", *lines, advice])
            )
