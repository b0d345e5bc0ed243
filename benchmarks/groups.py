"""The groups of benchmarks. Each yields table rows as it measures them."""

import json
import os
import shutil
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from benchmarks.measure import GIB, HARNESS, Row, Timing, timed
from benchmarks.peers import PEERS, run_peer
from benchmarks.trees import Tree

_GLOBAL = 50_000, 350_000
_CORES = len(os.sched_getaffinity(0))


def startup(scratch: Path) -> Iterator[Row]:
    bare = statistics.median(timed(HARNESS[0], "-c", "").seconds for _ in range(5))
    for words, target in ((["--help"], 0.3), (["list"], 1), (["run", "manifest/stale"], 1)):
        seconds = statistics.median(timed(*HARNESS, *words).seconds for _ in range(5))
        baseline = f"Python starts in {bare:.2f} s"
        yield Row(f"`{' '.join(words)}`", "median of 5", baseline, seconds, target, " s")


def medium(scratch: Path) -> Iterator[Row]:
    tree = Tree(scratch / "medium", 250, 20_000)
    made, signature = tree.generate(), _signature_seconds()
    each = made.seconds / tree.objects
    yield Row(
        f"`generate`, {tree.objects:,} objects",
        f"{made}, {each * 1000:.3f} ms each",
        f"one RSA-2048 signature, {signature * 1000:.3f} ms",
        each / signature,
        0.25,
    )
    ours = tree.validate("--mirror", tree.mirror())
    for peer in filter(shutil.which, PEERS):
        theirs, _ = run_peer(peer, tree)
        target = 0.5 if peer == "rpki-client" else None
        baseline = f"{peer} offline, {theirs}"
        yield Row(
            "`validate --mirror`, that tree", str(ours), baseline, _ratio(ours, theirs), target
        )

    tree.generate("--steps", 2, "--churn", 0.01)
    time.sleep(2)  # The validator does not trust the times of files newer than this.
    cache = ("--cache", scratch / "cache")
    cold = tree.validate("--mirror", tree.mirror(1), *cache)
    warm = tree.validate("--mirror", tree.mirror(2), *cache, step=2)
    work = "`validate --cache` after 1% of its CAs changed"
    yield Row(work, str(warm), f"cold, {cold}", _ratio(warm, cold), 0.3)


def catalogue(scratch: Path) -> Iterator[Row]:
    ours = timed(*HARNESS, "run")
    if not shutil.which("rpki-client"):
        yield Row("`run`, reference validator", str(ours))
        return
    words = (*HARNESS, "run", "--validator", "rpki-client")
    theirs = timed(*words, statuses=(0, 1))
    baseline = f"with rpki-client, {theirs}"
    yield Row("`run`, reference validator", str(ours), baseline, _ratio(ours, theirs), 0.5)
    # With more jobs than cores, the validator's own time would include waiting for a core.
    results = scratch / "results.json"
    theirs = timed(*words, "--jobs", _CORES, "--json", results, statuses=(0, 1))
    own = json.loads(results.read_bytes())["validator_seconds"] / _CORES
    baseline = f"rpki-client's own time, {own:.1f} s a core"
    work = f"`run --jobs {_CORES}` with rpki-client"
    yield Row(work, str(theirs), baseline, theirs.seconds / own, 1.3)


def whole(scratch: Path) -> Iterator[Row]:
    tenth = Tree(scratch / "tenth", *(count // 10 for count in _GLOBAL))
    full = Tree(scratch / "global", *_GLOBAL)

    def scaling(work: str, measure: Callable[[Tree], Timing], gib: int) -> Iterator[Row]:
        small, large = measure(tenth), measure(full)
        ratio = _ratio(large, small) * tenth.objects / full.objects
        yield Row(f"{work}, time for each object", str(large), f"a tenth, {small}", ratio, 1.3)
        yield Row(f"{work}, memory", "peak", "", large.peak_bytes / GIB, gib, " GiB")

    def over_rrdp(tree: Tree) -> Timing:
        with tree.served("--validator", "reference") as status:
            return tree.validate("--ca-file", status["tls_root"], memory=True)

    def from_mirror(tree: Tree) -> Timing:
        return tree.validate("--mirror", tree.mirror(), memory=True)

    work = f"`generate`, {full.objects:,} objects"
    yield from scaling(work, lambda tree: tree.generate(memory=True), 1)
    yield from scaling("`validate --mirror`, that tree", from_mirror, 2)
    yield from scaling("`validate` over RRDP, that tree", over_rrdp, 2)
    with full.served("--validator", "reference") as status:
        for peer in filter(shutil.which, ("rpki-client", "routinator")):
            timing, count = run_peer(peer, full, status["tls_root"])
            yield Row(f"{peer} on that tree, from `serve`", f"{timing}, exactly the {count:,} VRPs")


def _ratio(ours: Timing, baseline: Timing) -> float:
    return ours.seconds / baseline.seconds


def _signature_seconds(count: int = 2000) -> float:
    key = rsa.generate_private_key(65537, 2048)
    started = time.perf_counter()
    for _ in range(count):
        key.sign(b"message", padding.PKCS1v15(), hashes.SHA256())
    return (time.perf_counter() - started) / count


GROUPS = {group.__name__: group for group in (startup, medium, catalogue, whole)}
