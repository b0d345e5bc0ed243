"""What a user needs to point a validator at the step that is being served."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from rpki_generator.publishing.folder import write_files
from rpki_harness.adapters import RELYING_PARTIES, Adapter, AdapterError, Clock, Job, load_adapter
from rpki_harness.explain import sequence
from rpki_harness.interactive.stages import Stage
from rpki_harness.text import timestamp
from rpki_scenarios.model.case import Slurm

# Healthy objects are dated an hour back, and faults that lie in the future are a day ahead.
_AHEAD, _BEHIND = timedelta(minutes=15), timedelta(hours=23)
_WIDTH = 80


class Briefing:
    """Each validator has a folder in ``scratch``, so its cache lasts from step to step."""

    def __init__(self, validators: Sequence[str], scratch: Path, tls_root: Path) -> None:
        self.tls_root = tls_root
        self.tals: list[Path] = []
        self.slurm: list[Path] = []
        self._commands: dict[str, str] = {}
        self._scratch = scratch
        self._stage: Stage | None = None
        self._adapters: dict[str, Adapter] = {}
        self._absent: list[str] = []
        for validator in validators or RELYING_PARTIES:
            try:
                adapter = load_adapter(validator)
            except AdapterError as error:
                if validators:
                    raise
                self._absent.append(str(error))
            else:
                self._adapters[validator] = adapter

    @property
    def commands(self) -> dict[str, str]:
        """Each command by what the user wrote, and by its validator's name if that is free."""
        commands = dict(self._commands)
        for validator, command in self._commands.items():
            commands.setdefault(self._adapters[validator].name, command)
        return commands

    def update(self, stage: Stage) -> list[str]:
        """Get ready for a step, and give the lines to print: none if they have not changed."""
        last, self._stage = self._stage, stage
        if last and (last.tals, last.time, last.slurm) == (stage.tals, stage.time, stage.slurm):
            return []
        files = {f"{name}.tal": data for name, data in stage.tals.items()}
        write_files(files, self._scratch / "tals")
        self.tals = [self._scratch / "tals" / name for name in files]
        self.slurm = [self._write_slurm(name, data) for name, data in stage.slurm.items()]
        for position, (validator, adapter) in enumerate(self._adapters.items(), 1):
            job = Job(self.tals, self._scratch / f"validator-{position}", self.tls_root, stage.time)
            job = replace(job, slurm=() if _lacks(adapter, stage) else self.slurm)
            self._commands[validator] = adapter.shell_command(job)
        return list(self._lines(stage))

    def _write_slurm(self, name: str, data: bytes | None) -> Path:
        file = self._scratch / "slurm" / f"{name}.slurm"
        if data is None:
            file.unlink(missing_ok=True)
        else:
            write_files({file.name: data}, file.parent)
        return file

    def _lines(self, stage: Stage) -> Iterator[str]:
        yield from (f"TAL       {tal}" for tal in self.tals)
        for file in self.slurm:
            yield f"SLURM     {file}{'' if file.exists() else ' (absent on purpose)'}"
        yield f"TLS root  {self.tls_root}"
        yield f"Time      {timestamp(stage.time)}"
        is_now = stage.time - _AHEAD < datetime.now(UTC) < stage.time + _BEHIND
        for validator, adapter in self._adapters.items():
            yield ""
            yield f"# {adapter.name} {adapter.version}"
            if not (is_now or adapter.features.clock is Clock.OPTION):
                yield "# It cannot be told the time, so its results may not be the expected ones."
            if feature := _lacks(adapter, stage):
                yield f"# It takes no {feature}, so it gets none, and gives other payloads."
            yield self._commands[validator]
        for problem in self._absent:
            yield from ("", f"# {problem}")
        yield ""


def routers(stage: Stage, scenario: str) -> list[str]:
    """What the scenario's routers would do at this step."""
    if not stage.has_routers:
        return []
    lead = "serve plays no routers. `rpki-harness run` does"
    if not stage.exchange:
        return [f"{lead}, and `rpki-harness explain {scenario}` draws what they send.", ""]
    drawn = (line for line, _ in sequence.as_text(stage.exchange, _WIDTH))
    return [f"{lead}. With the validator as a daemon:", *drawn, ""]


def _lacks(adapter: Adapter, stage: Stage) -> Slurm | None:
    wanted = (Slurm.FILE, Slurm.SEVERAL)[: len(stage.slurm)]
    return next((feature for feature in wanted if feature not in adapter.features.slurm), None)
