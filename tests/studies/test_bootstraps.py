import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.studies.bootstraps import opened, outcomes


def by_definition(name, y):
    shifted = y - y[0]  # exact, also about 1e9
    centred = shifted - shifted.mean()
    with np.errstate(all="ignore"):
        return {
            "mean": y.mean(),
            "var": shifted.var(ddof=1),
            "std": shifted.std(ddof=1),
            "acf1": centred[1:] @ centred[:-1] / (centred @ centred),
            "lag1_corr": np.corrcoef(y[1:] - y[1], y[:-1] - y[0])[0, 1],
        }[name]


@given(
    n=st.integers(3, 40),
    share=st.floats(0, 1),
    kind=st.sampled_from([tb.Circular, tb.Stationary]),
    offset=st.sampled_from([0, 1e9]),
    outlier=st.sampled_from([0, 1e8]),
)
def test_one_shared_pass_gives_each_statistic_by_its_definition(n, share, kind, offset, outlier):
    x = offset + np.random.default_rng(n).normal(size=n)
    x[n // 2] += outlier
    method, names = kind(max(1, round(share * n))), ["mean", "var", "std", "acf1", "lag1_corr"]
    sample, _, source = opened(x, method, "native", 12, 1)
    found = outcomes(sample, source, list(map(as_statistic, names)), None)
    resamples = tb.resample(x, method, reps=12, seed=1)
    for name, outcome in zip(names, found, strict=True):
        expected = [by_definition(name, y) for y in resamples]
        slack = 1e-9 + (1e-15 * outlier if name == "mean" else 0)  # rounding, at the series' scale
        assert outcome.replicates[0] == pytest.approx(expected, rel=1e-8, abs=slack, nan_ok=True)
