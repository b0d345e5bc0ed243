"""`--keep`: for each departure, a folder with all that a bug report needs.

The folder has the layout that `generate` writes, so `serve` can serve the same bytes again.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rpki_generator.publishing.folder import write_files
from rpki_harness.adapters import Adapter
from rpki_harness.engine.runner import Evidence
from rpki_harness.folders.layout import StepFolder
from rpki_harness.folders.replacing import replacing
from rpki_harness.folders.scenario import write_scenario
from rpki_harness.reports import markdown
from rpki_harness.results import Result, json
from rpki_harness.system.files import remove, writing
from rpki_scenarios.model.definition import Definition


def keep(
    root: Path,
    result: Result,
    definition: Definition,
    adapter: Adapter,
    evidence: Sequence[Evidence],
) -> Result:
    """Write this result's evidence in place of any earlier run's. Nothing is kept for a pass."""
    names = (result.validator, result.transport, *result.scenario.split("/"))
    folder = root.joinpath(*(re.sub(r"[^\w.-]|^\.", "_", name) for name in names))
    if not result.verdict.departs:
        with writing(folder):
            remove(folder)
        return result
    result = replace(result, kept=str(folder))
    with replacing(folder) as draft:
        for one in evidence:
            if one.case:
                place = draft / "twin" if one.trial.is_twin else draft
                write_scenario(place, definition, one.case, result.profile)
                _write_logs(place, one)
        texts = {
            "README.md": markdown.bug_report(result, definition.story, adapter.version),
            "result.json": json.render_result(result),
        }
        write_files({name: _bytes(text) for name, text in texts.items()}, draft)
    return result


def _write_logs(folder: Path, evidence: Evidence) -> None:
    for judged, seen in zip(evidence.trial.steps, evidence.observations, strict=True):
        texts = {
            "validator.log": f"$ {seen.command}\n{seen.log}",
            "requests.log": "".join(f"{request}\n" for request in judged.requests),
            "payloads.txt": "".join(sorted(f"{payload}\n" for payload in seen.payloads)),
        }
        files = {name: _bytes(text) for name, text in texts.items()}
        write_files(files, StepFolder(folder, judged.number).path)


def _bytes(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
