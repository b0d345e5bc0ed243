"""The fields in which a step differs from its healthy twin, with the relevant ones picked out.

One changed field changes a digest, a signature, a hash on the manifest and so on up to the RRDP
notification. Such side effects (`_Echo`) are hidden, unless they are the only differences.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum
from itertools import zip_longest
from typing import NamedTuple

from rpki_generator.faults.target import Target
from rpki_generator.tree.repository import Document, Repository
from rpki_harness.explain.fields import Fields, File, files_of
from rpki_scenarios.model.step import Step

_MOST_FILES = 12
_MOST_SHOWN = 8
_MOST_SHOWN_OF_SEVERAL = 4
_MOST_FOLDED = 40
_REISSUE_DELAY = timedelta(minutes=5)
_TIME = re.compile(r"(\d{4}-\d\d-\d\dT[\d:]{8}Z) (.*)")
_WRAPPERS = re.compile(r"encapContentInfo\.|tbsCertificate\.|tbsCertList\.")


class _Echo(IntEnum):
    """How likely a difference is to be just a side effect of another. Higher is likelier."""

    NO = 0
    IDENTIFIER = 1
    DIGEST = 2
    SIGNATURE = 3


_ECHOES = {
    _Echo.SIGNATURE: re.compile(r"(^|\.)signature(Value)?$"),
    _Echo.DIGEST: re.compile(r"message-digest$|\.content$"),
    _Echo.IDENTIFIER: re.compile(
        r"([kK]eyIdentifier|modulus|commonName|serialNumber|userCertificate|\.hash)$|fileList\["
    ),
}


class Difference(NamedTuple):
    field: str
    healthy: str | None
    """None where the field is absent."""
    here: str | None


@dataclass(frozen=True)
class FileDifferences:
    label: str
    shown: tuple[Difference, ...]
    folded: tuple[Difference, ...]
    omitted: int
    """The number of further differences, which are not listed."""


@dataclass(frozen=True)
class Differences:
    files: tuple[FileDifferences, ...]
    """Files with differences to show come first."""
    omitted: int
    """The number of further files that differ."""

    @property
    def telling(self) -> list[FileDifferences]:
        return [file for file in self.files if file.shown]

    @property
    def folded(self) -> int:
        return sum(len(file.folded) + file.omitted for file in self.files)


_Ranked = list[tuple[_Echo, Difference]]


def compare(step: Step, twin: Step) -> Differences:
    ours, theirs = files_of(step), files_of(twin)
    targets = list(dict.fromkeys(_file_of(c.target, ours | theirs) for c in step.changes))
    every = dict.fromkeys([*targets, *ours, *theirs])
    labels = [label for label in every if ours.get(label) != theirs.get(label)]
    repositories = {c.label for c in step.changes if isinstance(c.target, Repository)}
    # A revocation, say, leaves its object as it was, and shows only in another file.
    indirect = [t for t in targets if t not in labels or t in repositories]
    in_transport = any(t not in ours or ours[t].kind != "object" for t in indirect)
    near = {f for f in labels if ((ours.get(f) or theirs[f]).kind != "object") == in_transport}
    labels.sort(key=lambda label: (label not in targets, label not in near))
    ranked = {
        label: _rank(theirs.get(label), ours.get(label), reissued=step.number > 1)
        for label in labels[:_MOST_FILES]
    }
    plain = {label for label, found in ranked.items() if any(e is _Echo.NO for e, _ in found)}
    strays = near & (ours.keys() ^ theirs.keys()) if targets else set()
    witnesses = (near & plain or plain) if indirect else strays
    files = sorted(_share(ranked, targets, witnesses), key=lambda file: not file.shown)
    return Differences(tuple(files), len(labels) - len(files))


def _share(
    ranked: dict[str, _Ranked], targets: list[str], witnesses: set[str]
) -> Iterator[FileDifferences]:
    """Divide the available lines among the faulty files and the files that a fault affects."""
    room = _MOST_SHOWN
    for label, found in ranked.items():
        telling = min(echo for echo, _ in found) if label in {*targets, *witnesses} else None
        is_alone = targets == [label] and telling is _Echo.NO
        limit = room if is_alone else min(room, _MOST_SHOWN_OF_SEVERAL)
        file = _fold(label, found, telling, max(limit, label in targets))
        room -= min(room, len(file.shown))
        yield file


def _file_of(target: Target, files: dict[str, File]) -> str:
    """The label of the file that a fault is in. A delta without a serial is the newest."""
    if not (isinstance(target, Document) and target.kind == "delta" and target.serial is None):
        return target.label
    serials = {
        label: file.delta[1]
        for label, file in files.items()
        if file.delta and file.delta[0] == target.repository.name
    }
    return max(serials, key=serials.__getitem__, default=target.label)


def _fold(label: str, found: _Ranked, telling: _Echo | None, limit: int) -> FileDifferences:
    shown = [difference for echo, difference in found if echo is telling][:limit]
    rest = [difference for _, difference in found if difference not in shown]
    folded = rest[:_MOST_FOLDED]
    return FileDifferences(label, tuple(shown), tuple(folded), len(rest) - len(folded))


def _rank(healthy: File | None, here: File | None, *, reissued: bool) -> _Ranked:
    if healthy is None or here is None:
        return [(_Echo.NO, Difference("(whole)", _presence(healthy), _presence(here)))]
    before, after = healthy.fields(), here.fields()
    found = [
        Difference(path, before.get(path), after.get(path))
        for path in {**after, **before}
        if before.get(path) != after.get(path)
    ]
    found += _reordering(before, after)
    found.sort(key=lambda difference: not difference.field.endswith("(encoding)"))
    is_cut_short = here.is_cut_short

    def echo(difference: Difference) -> _Echo:
        if is_cut_short and difference.field != "(encoding)":
            return _Echo.SIGNATURE
        return _echo(difference, reissued)

    return [
        (echo(difference), difference._replace(field=_shorten(difference.field)))
        for difference in found or [_first_octets(healthy.data or b"", here.data or b"")]
    ]


def _presence(file: File | None) -> str | None:
    if file is None:
        return None
    if file.data is None:
        return "served over rsync" if file.kind == "module" else "answered"
    return f"{len(file.data)} octets" + (f" at {file.location}" if file.location else "")


def _reordering(before: Fields, after: Fields) -> Iterator[Difference]:
    pairs = zip((p for p in before if p in after), (p for p in after if p in before), strict=True)
    for first, other in pairs:
        if first != other:
            yield Difference("(order)", f"{_shorten(first)} first", f"{_shorten(other)} first")
            return


def _first_octets(healthy: bytes, here: bytes) -> Difference:
    """The first differing octets, for files whose decoded fields are equal."""
    pairs = enumerate(zip_longest(healthy, here))
    at = next((position for position, (a, b) in pairs if a != b), 0)
    before, after = (repr(data[at : at + 16])[1:] for data in (healthy, here))
    return Difference(f"(from octet {at})", before, after)


def _echo(difference: Difference, reissued: bool) -> _Echo:
    path, healthy, here = difference
    if healthy is None or here is None:
        return _Echo.NO
    if reissued and _are_moments_apart(healthy, here):
        return _Echo.IDENTIFIER
    if _shape(healthy) != _shape(here):
        return _Echo.NO
    return next((echo for echo, paths in _ECHOES.items() if paths.search(path)), _Echo.NO)


def _shape(value: str) -> str:
    """A value with its arbitrary parts, such as hashes and lengths, masked."""
    return re.sub(r"[0-9A-Fa-f]{8,}|\d+(?= octets)", "#", value)


def _are_moments_apart(healthy: str, here: str) -> bool:
    """Whether two times differ only because a fault reissued the object in a later step."""
    before, after = _TIME.fullmatch(healthy), _TIME.fullmatch(here)
    if not before or not after or before[2] != after[2]:
        return False
    delay = datetime.fromisoformat(after[1]) - datetime.fromisoformat(before[1])
    return abs(delay) < _REISSUE_DELAY


def _shorten(path: str) -> str:
    return _WRAPPERS.sub("", path).replace("certificates[0].", "EE.", 1)
