"""The pytest plugin: scenarios as parametrised tests, and servers for a test's own tree.

::

    @pytest.mark.rpki_scenarios("manifest/*")
    def test_conformance(rpki_scenario):
        rpki_scenario.check()

pytest loads this module in every project that has the harness installed, so the rest is imported
only when a test asks for one of the fixtures. Each xdist worker starts servers of its own.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from rpki_harness.pytest_plugin.fixtures import Bench, ScenarioTest, TreeServer

_SETTINGS = {
    "validator": ("reference", "NAME, NAME=PROGRAM or FILE.toml"),
    "transport": ("", "rrdp, rsync or all"),
    "profile": ("current", "the profile whose expectations apply"),
    "baseline": ("", "a file of known departures, which become expected failures"),
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("rpki-harness")
    for name, (default, meaning) in _SETTINGS.items():
        group.addoption(f"--rpki-{name}", metavar=name.upper(), help=meaning)
        parser.addini(f"rpki_{name}", meaning, default=default)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "rpki_scenarios(*globs, files=(), spec=(), level=()): the scenarios for rpki_scenario",
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if "rpki_scenario" in metafunc.fixturenames:
        from rpki_harness.pytest_plugin.fixtures import parametrise

        parametrise(metafunc)


@pytest.fixture(scope="session")
def _rpki_bench(pytestconfig: pytest.Config) -> Iterator["Bench"]:
    from rpki_harness.pytest_plugin.fixtures import Bench
    from rpki_harness.servers import start_servers

    with start_servers() as servers:
        yield Bench(pytestconfig, servers)


@pytest.fixture
def rpki_scenario(request: pytest.FixtureRequest, _rpki_bench: "Bench") -> "ScenarioTest":
    """Each scenario over each transport. Its `check()` judges the validator."""
    from rpki_harness.pytest_plugin.fixtures import ScenarioTest

    return ScenarioTest(_rpki_bench, *request.param)


@pytest.fixture
def rpki_server(_rpki_bench: "Bench") -> Iterator["TreeServer"]:
    """Serves a tree that the test builds, over RRDP and rsync."""
    from rpki_harness.engine.visits import Settings, visiting
    from rpki_harness.pytest_plugin.fixtures import TreeServer

    with visiting(_rpki_bench.servers, Settings(_rpki_bench.profile)) as visits:
        yield TreeServer(_rpki_bench, visits)
