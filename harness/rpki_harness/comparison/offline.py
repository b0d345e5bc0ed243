"""Running validators on a mirror.

The user's mirror may name real hosts. So each validator first gets a healthy mirror whose URIs all
name a tripwire on loopback. That shows that its offline mode works, that it does not try to fetch,
and what it can do. `engine.probe` cannot tell us that, since it needs the validator to fetch.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from rpki_generator import Publisher, Tree
from rpki_generator.publishing.folder import write_files, write_mirror
from rpki_harness.adapters import (
    Adapter,
    AdapterError,
    Clock,
    Job,
    Observation,
    scratch_folder,
)
from rpki_harness.adapters.launch import faketime
from rpki_harness.adapters.launch.mirror import anchor_uris, find_anchor
from rpki_harness.comparison.tripwire import Tripwire
from rpki_harness.engine.probe import FAR_AHEAD, add_optional_kinds
from rpki_harness.errors import HarnessError
from rpki_harness.judge.clues import log_patterns
from rpki_harness.payload_kinds import kind_of
from rpki_harness.servers.tls import Root

_PROBE_SECONDS = 60
_LOG_SHOWN = 600


@dataclass(frozen=True)
class Input:
    tals: Sequence[Path]
    mirror: Path
    time: datetime | None
    """None is now, by each validator's own clock."""
    profile: str = "current"
    time_limit: float = _PROBE_SECONDS


@dataclass(frozen=True)
class Ready:
    """A validator whose offline mode works, with its `features` complete."""

    adapter: Adapter
    usual_log: frozenset[str]
    """The patterns of what it logs when nothing is wrong."""


def check_input(given: Input) -> None:
    """Refuse input on which all validators would agree, by finding nothing."""
    if not given.mirror.is_dir():
        raise HarnessError(f"the mirror {given.mirror} is not a folder")
    names: dict[str, Path] = {}
    for tal in given.tals:
        if (other := names.setdefault(tal.stem, tal)) is not tal:
            raise HarnessError(f"{other} and {tal} have the same name, so rename one")
        try:
            uris = anchor_uris(tal)
        except OSError as error:
            raise HarnessError(f"cannot read the TAL {tal}: {error.strerror}") from None
        if not uris:
            raise HarnessError(f"{tal} is not a TAL: no line of it is an rsync or HTTPS URI")
        if find_anchor(tal, given.mirror) is None:
            place = f"{given.mirror}/{uris[0].partition('://')[2]}"
            raise HarnessError(
                f"the mirror lacks the trust anchor of {tal}: {uris[0]} must be a file at {place}, "
                "with no symbolic link on the way"
            )


def prepare(validator: Adapter, *, with_clock: bool) -> Ready:
    """Raises AdapterError, naming the validator, if it cannot take part."""
    adapter = validator.offline()
    if adapter.features.in_process:
        return Ready(adapter, frozenset())
    if with_clock:
        for clock in adapter.unknowns.clocks or [adapter.features.clock]:
            if clock is not Clock.LIBFAKETIME or faketime.is_installed():
                adapter.features = replace(adapter.features, clock=clock)
                seen, works = _probe(adapter, datetime.now(UTC) + FAR_AHEAD)
                if works:
                    return _ready(adapter, seen)
    seen, works = _probe(adapter, None)
    if not works:
        raise AdapterError(
            f"{adapter.name} does not validate a healthy mirror in its offline mode "
            f"({seen.cause or 'a VRP is missing'}).\nIt was run as: {seen.command}\n"
            + seen.log.strip()[-_LOG_SHOWN:]
        )
    if with_clock:
        raise AdapterError(
            f"{adapter.name} cannot be told the time that --time gives{faketime.hint()}"
        )
    return _ready(adapter, seen)


def observe(adapter: Adapter, given: Input) -> Observation:
    with scratch_folder() as scratch:
        tls_root = scratch / "unused-root.pem"  # Command lines name one, though it signs nothing.
        tls_root.write_bytes(Root("unused root").pem)
        job = Job(given.tals, scratch, tls_root, given.time, given.profile, given.time_limit)
        return adapter.run(replace(job, alone=True, moved_clock=given.time, mirror=given.mirror))


def _probe(adapter: Adapter, time: datetime | None) -> tuple[Observation, bool]:
    """A run on a healthy tree with each kind of payload, and whether it gave the tree's VRP."""
    with Tripwire() as tripwire, scratch_folder() as folder:
        tree = Tree(time=time, endpoints=tripwire.endpoints)
        wanted = tree.ta.ca("ca").roa("a").payloads()
        add_optional_kinds(tree)
        publication = Publisher(tree).publish().publication
        write_files({"ta.tal": publication.tals["ta"]}, folder)
        write_mirror(publication.mirror, folder / "mirror", 1)
        seen = observe(adapter, Input([folder / "ta.tal"], folder / "mirror", time))
    if tripwire.tripped:
        raise AdapterError(
            f"{adapter.name} tried to fetch in its offline mode, so it is not given your mirror.\n"
            f"It was run as: {seen.command}"
        )
    return seen, seen.payloads.issuperset(wanted)


def _ready(adapter: Adapter, probed: Observation) -> Ready:
    found = adapter.unknowns.payloads.intersection(map(kind_of, probed.payloads))
    adapter.features = replace(adapter.features, payloads=adapter.features.payloads | found)
    return Ready(adapter, log_patterns([probed.log]))
