"""What the plugin's fixtures hand to a test."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest

from rpki_generator import Publisher, Tree
from rpki_generator.tree import Transport
from rpki_harness.adapters import Adapter, Observation, Unknowns, load_adapter
from rpki_harness.baseline import Baseline, load_baselines
from rpki_harness.engine.probe import learn
from rpki_harness.engine.runner import run_scenario
from rpki_harness.engine.selection import Selection
from rpki_harness.engine.visits import Settings, Visits
from rpki_harness.errors import HarnessError, as_harness_errors
from rpki_harness.reports import wording
from rpki_harness.results import Result, Standing, Verdict
from rpki_harness.servers import Request, Servers, start_servers
from rpki_harness.system.pausing import sleep_until
from rpki_harness.text import printable
from rpki_scenarios.model.definition import Definition
from rpki_scenarios.model.profiles import PROFILES


def parametrise(metafunc: pytest.Metafunc) -> None:
    """Give `rpki_scenario` all that the nearest `rpki_scenarios` marker selects."""
    marker = metafunc.definition.get_closest_marker("rpki_scenarios")
    globs, wishes = (marker.args, marker.kwargs) if marker else ((), {})
    with _plainly():
        if unknown := wishes.keys() - {"files", "spec", "level"}:
            raise HarnessError(f"rpki_scenarios takes files, spec and level, not {min(unknown)}")
        files = [metafunc.definition.path.parent / file for file in _each(wishes.get("files"))]
        selection = Selection(globs, files, _each(wishes.get("spec")), _each(wishes.get("level")))
        transport = _choice(metafunc.config, "transport", ("rrdp", "rsync", "all"))
        pairs = selection.pairs(selection.definitions(), transport or None)
    ids = [f"{definition.id}-{transport}" for definition, transport in pairs]
    metafunc.parametrize("rpki_scenario", pairs, ids=ids, indirect=True)


class Bench:
    """The servers and the configured validator, for a whole session."""

    def __init__(self, config: pytest.Config, servers: Servers) -> None:
        self._config = config
        self.servers = servers
        with _plainly():
            self.profile = _choice(config, "profile", PROFILES)

    @cached_property
    def adapter(self) -> Adapter:
        validator = _setting(self._config, "validator")
        if validator.lower().endswith(".toml"):
            validator = str(self._base("validator") / Path(validator).expanduser())
        with _plainly():
            adapter = load_adapter(validator)
            if adapter.unknowns != Unknowns():
                with start_servers() as servers:  # Ours may be serving a test's tree.
                    learn(adapter, servers, Settings())
        return adapter

    @cached_property
    def baselines(self) -> list[Baseline]:
        file = _setting(self._config, "baseline")
        files = [self._base("baseline") / file] if file else []
        with _plainly():
            return load_baselines(files, [self.adapter.name], self.profile, create=False)

    def _base(self, name: str) -> Path:
        """The base of a relative path: the working folder for an option, else pytest's rootdir."""
        config = self._config
        return config.invocation_params.dir if config.getoption(f"rpki_{name}") else config.rootpath


@dataclass(frozen=True)
class ScenarioTest:
    _bench: Bench
    definition: Definition
    transport: Transport

    def check(self, *, strict: bool = False) -> Result:
        """Run the scenario and its twin, and fail, skip or xfail the test as the verdict says."""
        __tracebackhide__ = True
        bench = self._bench
        result = run_scenario(
            self.definition,
            bench.adapter,
            bench.servers,
            transport=self.transport,
            profile=bench.profile,
        )
        for baseline in bench.baselines:
            result = baseline.compare(result, strict)
        if result.verdict is Verdict.SKIPPED:
            pytest.skip(result.trial.reason)
        if result.fails(strict=strict):
            pytest.fail(f"{wording.badge(result)} {wording.plain(result)}", pytrace=False)
        if result.standing is Standing.KNOWN:
            pytest.xfail(printable(result.baseline_reason or wording.gist(result)))
        return result


class TreeServer:
    """Change `tree`, then `publish()` it. After `tree.advance()`, do the same for the next step."""

    def __init__(self, bench: Bench, visits: Visits) -> None:
        self.tree = Tree(endpoints=bench.servers.endpoints)
        self.tls_root = bench.servers.tls_root
        self._bench = bench
        self._visits = visits
        self._publisher = Publisher(self.tree)

    @property
    def tals(self) -> list[Path]:
        return self._visits.tals

    def publish(self) -> None:
        sleep_until(self._visits.not_before)
        self._visits.publish(self._publisher.publish().publication, self.tree.clock())

    def requests(self) -> list[Request]:
        """What was fetched since the last `publish()`."""
        return self._bench.servers.requests()

    def validate(self) -> Observation:
        """Run the configured validator, which keeps its cache for the length of the test."""
        if not self.tals:
            raise HarnessError("there is nothing to validate before publish()")
        sleep_until(self._visits.not_before)
        return self._visits.validate(self._bench.adapter)


def _setting(config: pytest.Config, name: str) -> str:
    return str(config.getoption(f"rpki_{name}") or config.getini(f"rpki_{name}")).strip()


def _choice(config: pytest.Config, name: str, choices: tuple[str, ...]) -> str:
    value = _setting(config, name).lower()
    if value and value not in choices:
        raise HarnessError(f"the RPKI {name} is one of {', '.join(choices)}, not {value!r}")
    return value


def _each(value: str | Path | Iterable[str | Path] | None) -> list[str]:
    return [str(value)] if isinstance(value, str | Path) else [str(item) for item in value or ()]


@contextmanager
def _plainly() -> Iterator[None]:
    """Show a mistake in the settings as a message, not a traceback."""
    try:
        with as_harness_errors():
            yield
    except HarnessError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
