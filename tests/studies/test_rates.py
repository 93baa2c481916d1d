import pytest
from hypothesis import given
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.studies.rates import length_at, method_at


@given(st.integers(2, 10**9) | st.integers(2, 1000).map(lambda root: root**3), st.integers(1, 4))
def test_a_cube_root_rate_is_the_least_whole_number_that_reaches_it(n, factor):
    length = length_at(f"{factor}*n^(1/3)", n)
    assert (length - 1) ** 3 < factor**3 * n <= length**3


@pytest.mark.parametrize(
    ("text", "method"),
    [
        ("circular:2*n^(1/3)", tb.Circular(10)),
        ("Circular: 2 * N ** (1 / 3)", tb.Circular(10)),
        ("moving:1.5n^0.5", tb.Moving(15)),
        ("stationary:sqrt(n):no-wrap", tb.Stationary(10, wrap=False)),
        ("local:n^(1/3):n/8", tb.Local(5, 13)),
        ("residual:moving:n^(.5)/4", tb.parse_method("residual:moving:3")),
        ("stationary:2.5", tb.Stationary(2.5)),
    ],
)
def test_a_rate_may_stand_for_any_number_of_a_method(text, method):
    assert method_at(text, 100) == method


@pytest.mark.parametrize(
    "rate", ["n^1/3", "n^(1/0)", "0*n", "n^99", "9**9**9", "n/0", "1 0", "open('ran', 'w')"]
)
def test_anything_else_is_refused_and_never_run(rate, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(tb.InputError):
        method_at(f"circular:{rate}", 100)
    assert list(tmp_path.iterdir()) == []
