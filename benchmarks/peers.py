"""Other validators on a generated tree. Each gets that tree's TAL and no other."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measure import Timing, timed
from benchmarks.trees import Tree

Command = tuple[list[object], Path]
"""The command line, and the file that it writes the VRPs to."""


def _rpki_client(tree: Tree, home: Path, tls_root: str | None) -> Command:
    words: list[object] = ["rpki-client", "-j", "-t", home / "tals/ta.tal", "-d", home / "cache"]
    if tls_root:
        return ["env", f"SSL_CERT_FILE={tls_root}", *words, home], home / "json"
    shutil.copytree(tree.mirror(), home / "cache", dirs_exist_ok=True)
    shutil.copytree(next(tree.mirror().glob("*/anchors")), home / "cache/ta/ta")
    return [*words, "-n", home], home / "json"


def _fort(tree: Tree, home: Path, tls_root: str | None) -> Command:
    shutil.copytree(tree.mirror(), home / "cache", dirs_exist_ok=True)
    words: list[object] = ["fort", "--mode=standalone", "--work-offline", f"--tal={home}/tals"]
    words += [f"--local-repository={home}/cache", "--output.format=json"]
    return [*words, f"--output.roa={home}/json"], home / "json"


def _routinator(tree: Tree, home: Path, tls_root: str | None) -> Command:
    words: list[object] = ["routinator", "--no-rir-tals", f"--extra-tals-dir={home}/tals"]
    words += [f"--repository-dir={home}/cache", "--allow-dubious-hosts"]
    if tls_root:
        words += [f"--rrdp-root-cert={tls_root}"]
    else:  # It cannot read a mirror, so it is made to believe that rsync has fetched one.
        shutil.copytree(tree.mirror(), home / "cache/rsync")
        words += ["--disable-rrdp", "--rsync-command=true"]
    return [*words, "vrps", "--format=json", f"--output={home}/json"], home / "json"


PEERS: dict[str, Callable[[Tree, Path, str | None], Command]] = {
    "rpki-client": _rpki_client,
    "fort": _fort,
    "routinator": _routinator,
}


def run_peer(name: str, tree: Tree, tls_root: str | None = None) -> tuple[Timing, int]:
    """The time and the number of VRPs. Without a TLS root it reads a copy of the mirror."""
    with _home(tree) as home:
        if tls_root:
            tls_root = str(shutil.copy(tls_root, home))
        words, output = PEERS[name](tree, home, tls_root)
        # Run as root, rpki-client switches to an unprivileged user.
        subprocess.run(["chmod", "-R", "a+rwX", home], check=True)
        timing = timed("env", f"HOME={home}", *words)
        return timing, tree.check(name, output)


@contextmanager
def _home(tree: Tree) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="rpki-peer-") as folder:
        home = Path(folder)
        (home / "cache").mkdir()
        (home / "tals").mkdir()
        shutil.copy(tree.tal, home / "tals")
        yield home
