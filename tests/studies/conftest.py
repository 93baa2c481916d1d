import pytest

from tsboot_ref.studies import Arma, Study


@pytest.fixture
def small_study():
    """Make a study that takes a fraction of a second; keywords change it."""

    def make(**changes):
        settings = {"processes": Arma(ar=[0.4]), "n": 40, "methods": "circular:4"}
        return Study(**settings | {"series": 60, "reps": 99, "seed": 1} | changes)

    return make
