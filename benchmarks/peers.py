"""Other validators on a generated tree, run as their adapters run them."""

from pathlib import Path

from benchmarks.measure import Timing, timed
from benchmarks.trees import Tree
from rpki_harness.adapters import Job, load_adapter, scratch_folder
from rpki_harness.servers.tls import Root

PEERS = {"rpki-client": "json", "fort": "roa.json", "routinator": "payloads.json"}
"""The file that each writes its VRPs to."""


def run_peer(name: str, tree: Tree, tls_root: str | None = None) -> tuple[Timing, int]:
    """The time and the number of VRPs. Without a TLS root it reads a copy of the mirror."""
    adapter = load_adapter(name) if tls_root else load_adapter(name).offline()
    with scratch_folder() as scratch:
        root = scratch / "root.pem"
        root.write_bytes(Path(tls_root).read_bytes() if tls_root else Root("unused root").pem)
        job = Job([tree.tal], scratch, root, mirror=None if tls_root else tree.mirror())
        line = adapter.shell_command(job)  # This copies the mirror, which is not to be timed.
        timing = timed("sh", "-c", line)
        return timing, tree.check(name, next(scratch.glob(f"*/out/{PEERS[name]}")))
