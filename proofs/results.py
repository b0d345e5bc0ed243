"""Tabulates the JSON of a run of real validators, for docs/results.md."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import IO, Any

import click

from proofs.pages import DOCS, Passage, table, update_option

PASSAGE = Passage(DOCS / "results.md", "results RUN.json")

Result = dict[str, Any]

_FAILING = ("fail", "crash", "timeout")


def _kinds(result: Result) -> set[str]:
    steps = (step for trial in (result, result["twin"]) if trial for step in trial["steps"])
    return {departure["kind"] for step in steps for departure in step["departures"]}


def _totals(results: Sequence[Result]) -> list[int]:
    verdicts = Counter(result["verdict"] for result in results)
    failed = [_kinds(result) for result in results if result["verdict"] == "fail"]
    return [
        verdicts["pass"],
        verdicts["fail"],
        *(sum(way in k for k in failed) for way in ("wrongly-accepted", "wrongly-rejected")),
        verdicts["crash"] + verdicts["timeout"],
        verdicts["advisory"],
        verdicts["skipped"],
    ]


def _share(results: Sequence[Result]) -> str:
    judged = [result for result in results if result["verdict"] != "skipped"]
    failing = sum(result["verdict"] in _FAILING for result in judged)
    return f"{failing} of {len(judged)}" if judged else "-"


def render(run: Result) -> str:
    names = {each["name"]: f"{each['name']} {each['version']}" for each in run["validators"]}
    results = [result for result in run["results"] if not result["blocked"]]

    def of(name: str, transport: str, topic: str = "") -> list[Result]:
        ours = (r for r in results if (r["validator"], r["transport"]) == (name, transport))
        return [result for result in ours if result["scenario"].startswith(topic)]

    heads = ["Pass", "Fail", "Wrongly accepted", "Wrongly rejected", "Crash", "Advisory", "Skipped"]
    totals = [
        [title, transport, *_totals(of(name, transport))]
        for name, title in names.items()
        for transport in ("rrdp", "rsync")
        if of(name, transport)
    ]
    topics = [
        [
            f"`{topic}`",
            *(_share(of(n, "rsync" if topic == "rsync" else "rrdp", f"{topic}/")) for n in names),
        ]
        for topic in sorted({result["scenario"].partition("/")[0] for result in results})
    ]
    return "\n\n".join(
        [
            table(["Validator", "Transport", *heads], totals),
            "Failures and crashes by topic, over RRDP but for `rsync`:",
            table(["Topic", *names.values()], topics),
        ]
    )


@click.command(help=__doc__)
@click.argument("run", type=click.File("rb"))
@update_option
def main(run: IO[bytes], update: bool) -> None:
    PASSAGE.settle(render(json.load(run)), update=update)


if __name__ == "__main__":
    main()
