"""Adding a method is one file and one line, and what users built on a release goes on working."""

import json
import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.methods.fixed_blocks import FixedBlocks

ROOT = Path(__file__).parents[2]


def test_the_manuals_new_method_resamples_gets_intervals_and_is_validated(tmp_path):
    page = (ROOT / "docs" / "architecture.md").read_text()
    file, source = re.search(r"```py\n# (\S+)\n(.*?)```", page, re.DOTALL).groups()
    line = re.search(r"`(from tsboot_ref.methods.\w+ import \w+)`", page)[1]
    for folder in ("tsboot_ref", "r_scripts"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / file).write_text(source)
    registry = tmp_path / "tsboot_ref" / "methods" / "__init__.py"
    registry.write_text(registry.read_text().replace("\nfrom ", f"\n{line}\nfrom ", 1))
    program = """
import json, tsboot_ref as tb
x = tb.datasets.load("nile")
low, high = tb.bootstrap(x, "mean", "even-starts:8", seed=1).conf_int(0.95, "bca")
assert low < x.mean() < high
found = tb.validate(methods=["even-starts"], effort="quick").findings
print(json.dumps([(f.check, f.reference, f.outcome) for f in found if "even" in f.method]))
"""
    found = json.loads(subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path))
    assert {outcome for _, _, outcome in found} == {"agree"}
    assert {c for c, reference, _ in found if reference == "exact"} >= {"law", "moments", "acf"}


@dataclass(frozen=True, eq=False, repr=False)
class Seasonal(FixedBlocks):
    name = "seasonal"

    def starts(self, n):
        return range(0, n - self.size + 1, 12)


class WithRefusal(Seasonal):
    def r_job(self, n, size):
        raise tb.BackendError("R has no such method.")


@pytest.mark.parametrize("kind", [Seasonal, WithRefusal])
def test_a_users_block_method_is_native_only(kind):
    for seed in (1, tb.RSeed(1)):
        assert (tb.indices(144, kind(24), reps=50, seed=seed)[:, ::24] % 12 == 0).all()
    # The means of the three blocks are 5.5, 17.5 and 29.5, and a resample averages three.
    assert tb.exact(range(36), kind(12)).variance == pytest.approx(96 / 3)
    with pytest.raises(tb.BackendError, match="R has no such method"):
        tb.indices(144, kind(24), backend="r")
    with pytest.raises(tb.InputError, match="arch has no such method"):
        tb.indices(144, kind(24), backend="arch")


def test_methods_that_the_first_release_pickled_give_its_resamples():
    stored = pickle.loads(Path(__file__).with_name("released_methods.pickle").read_bytes())
    for text, method, first_values in stored:
        assert method == tb.parse_method(text)
        found = tb.resample(tb.datasets.load("nile"), method, reps=1, seed=3)[0, :8]
        np.testing.assert_allclose(found, first_values, rtol=1e-6)
