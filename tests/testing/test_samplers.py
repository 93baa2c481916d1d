import pytest

from tsboot_ref.testing import assert_samples_like, for_each_check
from tsboot_ref.validation.black_box import check as sampler_check
from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS


def test_only_agreement_passes(monkeypatch):
    assert assert_samples_like(CORRECT["moving"].sampler, "moving:5").outcome == "agree"
    with pytest.raises(AssertionError, match=r"^differ"):
        assert_samples_like(DEFECTS["last_start_never_drawn"].sampler, "moving:5")
    monkeypatch.setattr(sampler_check, "_first_reps", lambda trial: 40)
    with pytest.raises(AssertionError, match=r"^inconclusive"):
        assert_samples_like(CORRECT["moving"].sampler, "moving:5")


@for_each_check("iid", effort="quick")
def test_a_decorated_sampler(x, reps, rng):
    return rng.choice(x, (reps, len(x)))


def test_pytest_shows_one_case_for_each_check(pytester):
    pytester.makepyfile(
        """
        from tsboot_ref.testing import for_each_check
        from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS

        test_right = for_each_check("moving:5")(CORRECT["moving"].sampler)

        class TestInAClass:
            test_wraps = for_each_check("moving:5")(DEFECTS["moving_wraps"].sampler)
        """
    )
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=4, failed=1, skipped=3)
    result.stdout.fnmatch_lines(["FAILED *test_wraps?law?*"])
