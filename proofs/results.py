"""Tabulates saved runs of real validators, for docs/results.md."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from proofs.pages import DOCS, Passage, table, update_option
from rpki_harness.results import INCONCLUSIVE, UNOBSERVED, Result, Verdict
from rpki_harness.results.causes import grouped
from rpki_harness.results.json import read_run

PASSAGE = Passage(DOCS / "results.md", "results RUN.json...")

_OUTCOMES = ("pass", UNOBSERVED, "fail", "crash", "timeout", "advisory", INCONCLUSIVE, "skipped")
_OF_CACHES = ("rtr/", "slurm/")


def _totals(results: Sequence[Result]) -> list[int]:
    outcomes = Counter(result.outcome for result in results)
    if others := outcomes.keys() - set(_OUTCOMES):
        raise click.ClickException(f"the runs have results that are {' or '.join(sorted(others))}")
    return [outcomes[outcome] for outcome in _OUTCOMES]


def _share(results: Sequence[Result]) -> str:
    judged = [result for result in results if result.verdict is not Verdict.SKIPPED]
    failing = sum(result.verdict.fails() for result in judged)
    return f"{failing} of {len(judged)}" if judged else "-"


def render(files: Sequence[Path]) -> str:
    builds: dict[str, list[Result]] = {}
    caches: dict[str, list[Result]] = {}
    for run in map(read_run, files):
        for validator in run.validators:
            own = [result for result in run.results if result.validator == validator.name]
            build = f"{validator.name} {validator.version}"
            for result in own:
                kind = caches if result.scenario.startswith(_OF_CACHES) else builds
                kind.setdefault(build, []).append(result)

    def of(build: str, transport: str, topic: str = "") -> list[Result]:
        return [
            r for r in builds[build] if r.transport == transport and r.scenario.startswith(topic)
        ]

    totals = [
        [build, transport, *_totals(of(build, transport))]
        for build in builds
        for transport in ("rrdp", "rsync")
        if of(build, transport)
    ]
    names = {result.scenario for results in builds.values() for result in results}
    topics = [
        [
            f"`{topic}`",
            *(_share(of(b, "rsync" if topic == "rsync" else "rrdp", f"{topic}/")) for b in builds),
        ]
        for topic in sorted({name.partition("/")[0] for name in names})
    ]
    by_cache = [
        [build, f"`{topic[:-1]}`", *_totals(own), len(grouped(own))]
        for build, results in caches.items()
        for topic in _OF_CACHES
        if (own := [r for r in results if r.transport == "rrdp" and r.scenario.startswith(topic)])
    ]
    outcomes = list(map(str.capitalize, _OUTCOMES))
    return "\n\n".join(
        [
            table(["Validator", "Transport", *outcomes], totals),
            "Failures, crashes and timeouts by topic, over RRDP but for `rsync`:",
            table(["Topic", *builds], topics),
            "RTR and SLURM, which the tables above leave out:",
            table(["Cache", "Topic", *outcomes, "Causes"], by_cache),
        ]
    )


@click.command(help=__doc__)
@click.argument("runs", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@update_option
def main(runs: Sequence[Path], update: bool) -> None:
    PASSAGE.settle(render(runs), update=update)


if __name__ == "__main__":
    main()
