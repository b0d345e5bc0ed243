"""The scratch folder: all that a validator is given, and the only place where it may write."""

import hashlib
import shutil
import stat
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from rpki_harness.adapters.interface import Job
from rpki_harness.adapters.launch.mirror import hand_over
from rpki_harness.adapters.launch.unprivileged import is_public, unprivileged_user
from rpki_harness.system.interrupts import cleanups, uninterrupted

_SLURM = "slurm-files"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder that an unprivileged validator can reach, whatever TMPDIR says."""
    parent = Path(tempfile.gettempdir())
    if unprivileged_user() and not is_public(parent):
        parent = Path("/tmp")
    with cleanups() as stack:
        with uninterrupted():
            temporary = tempfile.TemporaryDirectory(prefix="rpki-harness-", dir=parent)
            folder = Path(stack.enter_context(temporary))
        yield folder


@dataclass(frozen=True)
class Workspace:
    """The paths and values that a validator's command line is made of."""

    root: Path
    tals: Sequence[Path]
    tal_dir: Path
    """Holds these TALs and nothing else."""
    tls_root: Path
    tls_dir: Path
    """Holds the TLS root under the name by which OpenSSL looks for it."""
    cache: Path
    """Kept from step to step."""
    out: Path
    """Empty at the start of each run."""
    time: datetime | None
    time_zone: str = "UTC"
    moved_clock: datetime | None = None
    mirror: Path | None = None
    """The user's own folder, to be copied for a run that must be offline."""
    slurm: Sequence[Path] = ()

    @property
    def slurm_dir(self) -> Path:
        """Holds the SLURM files and nothing else."""
        return self.root / _SLURM

    @property
    def payloads(self) -> Path:
        """Where a cache that validates nothing finds what to serve."""
        return self.root / "payloads.json"

    def environment(self) -> dict[str, str]:
        return {
            "HOME": str(self.out),
            "TMPDIR": str(self.out),
            "TZ": self.time_zone,
            "LC_ALL": "C.UTF-8",
            "SSL_CERT_FILE": str(self.tls_root),
            "SSL_CERT_DIR": str(self.tls_dir),
        }


def prepare(job: Job, tals: Sequence[Path], *, cache: str = "cache", run: str = "run") -> Workspace:
    """Lay out the scratch folder for a run on `tals`, in the subfolders of the given names."""
    root = job.scratch.absolute()
    root.mkdir(parents=True, exist_ok=True)
    if unprivileged_user():
        root.chmod(0o755)
    folder = root / run
    if folder.exists():
        shutil.rmtree(folder)
    for public in (folder, folder / "tals", folder / "tls"):
        public.mkdir()
        public.chmod(0o755)
    pem = job.tls_root.read_bytes()
    _write(folder / "tls" / f"{_subject_hash(pem)}.0", pem)
    return Workspace(
        root=root,
        tals=[_write(folder / "tals" / f"{tal.stem}.tal", tal.read_bytes()) for tal in tals],
        tal_dir=folder / "tals",
        tls_root=_write(folder / "tls-root.pem", pem),
        tls_dir=folder / "tls",
        cache=_writable(root / cache),
        out=_writable(folder / "out"),
        time=job.time,
        time_zone=job.tuning.time_zone,
        moved_clock=job.moved_clock,
        mirror=job.mirror,
        slurm=copy_slurm(job),
    )


def copy_slurm(job: Job) -> list[Path]:
    """Each file has the same path at every step, so that a daemon finds it again."""
    folder = job.scratch.absolute() / _SLURM
    shutil.rmtree(folder, ignore_errors=True)
    if job.slurm:
        folder.mkdir()
        folder.chmod(0o755)
    for file in filter(Path.exists, job.slurm):
        _write(folder / file.name, file.read_bytes())
    return [folder / file.name for file in job.slurm]


def read_result(file: Path) -> bytes:
    """What a validator wrote, if anything. A link or a pipe in the file's place is not followed."""
    try:
        regular = stat.S_ISREG(file.lstat().st_mode)
    except FileNotFoundError:
        return b""
    if not regular:
        raise ValueError("it is not a regular file")
    return file.read_bytes()


def _write(file: Path, data: bytes) -> Path:
    with file.open("xb") as stream:
        stream.write(data)
    file.chmod(0o644)
    return file


def _writable(folder: Path) -> Path:
    folder.mkdir(mode=0o700, exist_ok=True)
    hand_over(folder)
    return folder


def _subject_hash(pem: bytes) -> str:
    """What `openssl x509 -subject_hash` prints, for a subject made of plain text attributes."""
    from cryptography import x509

    subject = x509.load_pem_x509_certificate(pem).subject
    canonical = x509.Name([x509.NameAttribute(a.oid, str(a.value).lower()) for a in subject])
    encoded = canonical.public_bytes()
    header = 2 + (encoded[1] & 0x7F if encoded[1] & 0x80 else 0)
    return hashlib.sha1(encoded[header:], usedforsecurity=False).digest()[3::-1].hex()
