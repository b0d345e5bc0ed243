"""Serves scenarios to validators and judges their output.

::

    with start_servers() as servers:
        result = run_scenario(definition, load_adapter("rpki-client"), servers)
    result.verdict, result.departures

For one scenario, `engine.runner` publishes each step on the `servers`, runs the validator through
one of the `adapters`, and gives its output to the `judge`. `engine.suite` does that for many
scenarios, in worker processes. The `results` are then compared with a `baseline`, and written as
`reports`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rpki_harness.adapters import load_adapter
    from rpki_harness.engine.runner import run_scenario
    from rpki_harness.errors import HarnessError
    from rpki_harness.results import Result, Verdict
    from rpki_harness.servers import start_servers

__version__ = "0.1.0"

__all__ = ["HarnessError", "Result", "Verdict", "load_adapter", "run_scenario", "start_servers"]

_HOMES = {
    "HarnessError": "errors",
    "Result": "results",
    "Verdict": "results",
    "load_adapter": "adapters",
    "run_scenario": "engine.runner",
    "start_servers": "servers",
}


def __getattr__(name: str) -> object:
    # Every pytest run and every subcommand imports this package, so its exports load lazily.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
