import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import tsboot_ref
from tsboot_ref.base.compiled import kernel, summing_kernel


def test_a_kernel_keeps_its_order_of_sums_whoever_calls_it_first():
    @kernel
    def in_order(values):
        total = 0.0
        for at in range(len(values)):
            total += values[at]
        return total

    @summing_kernel
    def caller(values):
        return in_order(values)

    values = np.r_[1e17, np.ones(4096), -1e17]  # in order, every 1 is rounded away
    caller(values)
    assert in_order(values) == 0


def test_an_edit_to_a_kernel_reaches_its_cached_callers_in_other_files(tmp_path):
    package = tmp_path / "tsboot_ref"
    shutil.copytree(Path(tsboot_ref.__file__).parent / "base", package / "base")
    (package / "__init__.py").touch()
    header = "from tsboot_ref.base.compiled import kernel\n"
    (package / "outer.py").write_text(
        f"{header}from tsboot_ref.inner import inner\n@kernel\ndef outer(): return inner()"
    )

    def answer_and_cache_hits(value):
        (package / "inner.py").write_text(f"{header}@kernel\ndef inner(): return {value}")
        code = "from tsboot_ref.outer import outer; print(outer(), len(outer.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-Bc", code], cwd=tmp_path).split()

    assert answer_and_cache_hits(1) == [b"1", b"0"]
    assert answer_and_cache_hits(1) == [b"1", b"1"]
    assert answer_and_cache_hits(2) == [b"2", b"0"]
