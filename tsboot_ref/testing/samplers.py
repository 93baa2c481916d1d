"""Assert that a sampler implements a method."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from tsboot_ref.base.verdicts import RESAMPLE_CHECKS

if TYPE_CHECKING:
    from tsboot_ref.adapters.user import Sampler
    from tsboot_ref.methods import Method
    from tsboot_ref.validation.black_box.verdict import Verdict


def assert_samples_like(
    sampler: "Sampler | str", method: "Method | str", **options: Any
) -> "Verdict":
    """Raise `AssertionError` unless `check` agrees; inconclusive fails too.

    Parameters
    ----------
    sampler : callable or str
        Any function that `check` takes.
    method : Method or str
        What it should implement.
    **options
        Those of `check`, such as `args` and `effort`.

    Returns
    -------
    Verdict
        The verdict, which agrees. The text of any other is the error's message.

    Examples
    --------
    >>> from tsboot_ref.testing import assert_samples_like
    >>> def draw(n, count, rng):
    ...     return rng.integers(n, size=(count, n))
    >>> assert_samples_like(draw, "iid", effort="quick").outcome
    'agree'
    """
    __tracebackhide__ = True
    from tsboot_ref.validation.black_box.check import check

    verdict = check(sampler, method, **options)
    if not verdict:
        raise AssertionError(str(verdict))
    return verdict


def for_each_check(method: "Method | str", **options: Any) -> Callable[["Sampler | str"], Any]:
    """Turn a sampler into a pytest test with one case for each check.

    Either decorate a sampler whose name starts with `test_`, or write
    `test_mine = for_each_check("moving:5")(my_sampler)`. The cases share one run.

    Parameters
    ----------
    method : Method or str
        What the sampler should implement.
    **options
        Those of `check`, such as `args` and `effort`.

    Returns
    -------
    callable
        It takes the sampler, and returns the test.

    Examples
    --------
    >>> from tsboot_ref.testing import for_each_check
    >>> @for_each_check("iid")
    ... def test_draw(n, count, rng):
    ...     return rng.integers(n, size=(count, n))
    """
    import pytest

    def as_test(sampler: "Sampler | str") -> Any:
        @cache
        def verdict() -> "Verdict":
            from tsboot_ref.validation.black_box.check import check

            return check(sampler, method, **options)

        @pytest.mark.parametrize("check_name", RESAMPLE_CHECKS)
        def test(check_name: str) -> None:
            __tracebackhide__ = True
            _require_agreement(verdict(), check_name)

        vars(test)["pytestmark"] += getattr(sampler, "pytestmark", [])
        return staticmethod(test)  # so that it works in a test class too

    return as_test


def _require_agreement(verdict: "Verdict", check_name: str) -> None:
    __tracebackhide__ = True
    from dataclasses import replace

    import pytest

    own = replace(verdict, findings=[f for f in verdict.findings if f.check == check_name])
    if not own.findings and verdict.outcome == "differ":
        pytest.skip("not run, since the sampler already fails the law check")
    if not own:
        pytest.fail(str(own), pytrace=False)
