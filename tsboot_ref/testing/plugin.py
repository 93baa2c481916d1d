"""The pytest plugin: the `baseline` fixture and its flag."""

import pytest

from tsboot_ref.testing.baselines import UPDATE_FLAG, Baselines

# Other projects define this flag too, and pytest refuses to start if two plugins declare one flag.
_SHORT_FLAG = "--update-baselines"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("tsboot-ref").addoption(
        UPDATE_FLAG, action="store_true", help="Store each baseline anew instead of testing it."
    )


@pytest.hookimpl(trylast=True)  # by then the project's own conftest.py has declared its flags
def pytest_load_initial_conftests(parser: pytest.Parser, args: list[str]) -> None:
    """Read the short flag as ours, if nobody else has declared it."""
    if _SHORT_FLAG in args and _SHORT_FLAG in parser.parse_known_and_unknown_args(args)[1]:
        args[:] = [UPDATE_FLAG if word == _SHORT_FLAG else word for word in args]


@pytest.fixture
def baseline(request: pytest.FixtureRequest) -> Baselines:
    """`baseline.check(replicates)` fails if their distribution is not the stored one."""
    test = request.node.nodeid.partition("::")[2].replace("::", ".")
    folder = request.path.parent / "baselines" / request.path.stem
    return Baselines(folder, test, request.config.getoption(UPDATE_FLAG))
