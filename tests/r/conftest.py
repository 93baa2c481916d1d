import pytest

from tsboot_ref import r


@pytest.fixture(autouse=True)
def default_stream():
    """R's stream is global, so each test starts from the same place."""
    r.set_seed(1, "default", "default", "default", "default")
    yield
    r.RNGkind("default", "default", "default", "default")
