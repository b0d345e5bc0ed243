"""The ``rpki-harness`` command.

Each subcommand is the ``command`` of a module in ``commands``. A module is imported only when
its subcommand runs, which keeps ``--help`` and the small commands quick.
"""

import os
import sys
from importlib import import_module
from io import TextIOWrapper
from pathlib import Path
from typing import Any

import click

from rpki_harness import __version__
from rpki_harness.errors import HarnessError, as_harness_errors
from rpki_harness.text import printable

_COMMANDS = {
    "run": "Judge validators on the catalogue.",
    "report": "Make reports or a baseline from saved runs.",
    "diff": "List what was fixed and what regressed between two runs.",
    "list": "List the scenarios.",
    "explain": "Explain a scenario or a rule.",
    "generate": "Write a scenario, or a tree of a given size, to a folder.",
    "export": "Write the scenarios as fixtures for another test suite.",
    "serve": "Serve a scenario or a generated folder over RRDP and rsync.",
    "validate": "Run the reference validator.",
    "compare": "Show where validators differ on your own repository.",
    "inspect": "Show and check objects, TALs and RRDP files.",
    "rules": "List the reference validator's rules.",
    "validators": "Show which validators are installed and ready.",
    "fingerprint": "Describe a validator's policy and name the nearest profile.",
    "explore": "Look for disagreements in random trees.",
}
_INTERRUPTED = 130


class _BadInput(click.ClickException):
    exit_code = 2


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.commands.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with as_harness_errors():
                return super().invoke(ctx)
        except HarnessError as error:
            raise _BadInput("\n".join(map(printable, str(error).split("\n")))) from error
        except KeyboardInterrupt:  # Click would exit with 1, which stands for a verdict.
            click.echo("\nInterrupted.", err=True)
            raise SystemExit(_INTERRUPTED) from None

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for name in ("stdin", "stdout", "stderr"):
            if getattr(sys, name) is None:  # Closed, as by `>&-`.
                setattr(sys, name, Path(os.devnull).open("r+"))  # noqa: SIM115
        if isinstance(sys.stdout, TextIOWrapper) and sys.stdout.errors == "strict":
            sys.stdout.reconfigure(errors="backslashreplace")  # Not every terminal has a "§".
        try:
            return super().main(*args, **kwargs)
        except OSError as error:
            _BadInput(str(error)).show()
            raise SystemExit(_BadInput.exit_code) from error
        finally:
            _drop_unwritable_output()


def _drop_unwritable_output() -> None:
    """Discard output that cannot be written, or Python would retry at exit and print an error."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    "rpki-harness", cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__)
def main() -> None:
    """Find where an RPKI validator departs from the RFCs."""
