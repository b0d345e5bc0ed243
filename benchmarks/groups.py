"""The groups of benchmarks. Each yields table rows as it measures them."""

import shutil
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import release
from benchmarks.measure import GIB, HARNESS, Row, Timing, medians, timed
from benchmarks.network import network
from benchmarks.peers import PEERS, run_peer
from benchmarks.trees import Tree
from rpki_harness.adapters import load_adapter

_GLOBAL = 50_000, 350_000


def startup(scratch: Path) -> Iterator[Row]:
    bare = statistics.median(timed(HARNESS[0], "-c", "").seconds for _ in range(5))
    for words in (["--help"], ["list"], ["run", "manifest/stale"]):
        seconds = statistics.median(timed(*HARNESS, *words).seconds for _ in range(5))
        baseline = f"Python starts in {bare:.2f} s"
        yield Row(f"`{' '.join(words)}`", "median of 5", baseline, seconds, " s")


def medium(scratch: Path) -> Iterator[Row]:
    tree = Tree(scratch / "medium", 250, 20_000)
    then, now = medians(partial(tree.generate, source=release.unpack(scratch)), tree.generate)
    work = f"`generate`, {tree.objects:,} objects"
    yield Row(work, str(now), f"{release.COMMIT}, {then}", _ratio(now, then))

    def of_peer(name: str) -> Timing:
        return run_peer(name, tree)[0]

    peers = [load_adapter(name) for name in PEERS if shutil.which(name)]
    measures = (partial(of_peer, peer.name) for peer in peers)
    ours, *others = medians(partial(tree.validate, "--mirror", tree.mirror()), *measures)
    for peer, theirs in zip(peers, others, strict=True):
        baseline = f"{peer.name} {peer.version} offline, {theirs}"
        yield Row("`validate --mirror`, that tree", str(ours), baseline, _ratio(ours, theirs))
    work = "The main process's share of that"
    yield Row(work, "processor time", "all processes", ours.parent_share)

    tree.generate("--steps", 2, "--churn", 0.01)
    time.sleep(2)  # The validator does not trust the times of files newer than this.
    cache = ("--cache", scratch / "cache")
    cold = tree.validate("--mirror", tree.mirror(1), *cache)
    warm = tree.validate("--mirror", tree.mirror(2), *cache, step=2)
    work = "`validate --cache` after 1% of its CAs changed"
    yield Row(work, str(warm), f"cold, {cold}", _ratio(warm, cold))


def catalogue(scratch: Path) -> Iterator[Row]:
    if not shutil.which("routinator"):
        return
    source = release.unpack(scratch)
    names = release.scenarios(source)[::2]
    words = (*HARNESS, "run", "--validator", "routinator", *names)
    then, now = (timed(*words, statuses=(0, 1), source=each) for each in (source, None))
    work = f"`run` with Routinator, {len(names)} scenarios"
    yield Row(work, str(now), f"{release.COMMIT}, {then}", _ratio(now, then))


def whole(scratch: Path) -> Iterator[Row]:
    tenth = Tree(scratch / "tenth", *(count // 10 for count in _GLOBAL))
    full = Tree(scratch / "global", *_GLOBAL)

    def scaling(work: str, measure: Callable[[Tree], Timing]) -> Iterator[Row]:
        small, large = measure(tenth), measure(full)
        ratio = _ratio(large, small) * tenth.objects / full.objects
        yield Row(f"{work}, time for each object", str(large), f"a tenth, {small}", ratio)
        yield Row(f"{work}, memory", "peak", "", large.peak_bytes / GIB, " GiB")

    def over_rrdp(tree: Tree) -> Timing:
        with tree.served("--validator", "reference") as status:
            return tree.validate("--ca-file", status["tls_root"], memory=True)

    def from_mirror(tree: Tree) -> Timing:
        return tree.validate("--mirror", tree.mirror(), memory=True)

    work = f"`generate`, {full.objects:,} objects"
    yield from scaling(work, lambda tree: tree.generate(memory=True))
    yield from scaling("`validate --mirror`, that tree", from_mirror)
    yield from scaling("`validate` over RRDP, that tree", over_rrdp)


def served(scratch: Path) -> Iterator[Row]:
    full = Tree(scratch / "global", *_GLOBAL)
    full.generate()
    with full.served("--validator", "reference") as status:
        for peer in filter(shutil.which, ("rpki-client", "routinator")):
            timing, count = run_peer(peer, full, status["tls_root"])
            yield Row(f"{peer} on that tree, from `serve`", f"{timing}, exactly the {count:,} VRPs")


def _ratio(ours: Timing, baseline: Timing) -> float:
    return ours.seconds / baseline.seconds


GROUPS = {group.__name__: group for group in (startup, medium, network, catalogue, whole, served)}
