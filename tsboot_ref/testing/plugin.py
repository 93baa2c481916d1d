"""The pytest plugin: the `baseline` fixture and its flag."""

import pytest

from tsboot_ref.testing.baselines import UPDATE_FLAG, Baselines


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("tsboot-ref").addoption(
        UPDATE_FLAG, action="store_true", help="Store each baseline anew instead of testing it."
    )


@pytest.fixture
def baseline(request: pytest.FixtureRequest) -> Baselines:
    """`baseline.check(replicates)` fails if their distribution is not the stored one."""
    test = request.node.nodeid.partition("::")[2].replace("::", ".")
    folder = request.path.parent / "baselines" / request.path.stem
    return Baselines(folder, test, request.config.getoption(UPDATE_FLAG))
