"""Finding an object's issuers and their CRLs among other files."""

from collections import defaultdict
from datetime import datetime
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

from rpki_validator.inspection.chain import Link, decode_any, is_self_signed
from rpki_validator.inspection.identify import File, identify, unarmoured
from rpki_validator.objects import Ca, Crl, Decoded, ObjectType, algorithms, decode


class _Member(NamedTuple):
    file: File
    decoded: Decoded
    start: datetime | None
    """Its notBefore or thisUpdate."""


class Pool:
    """The CA certificates and CRLs among some files. A file's name is its path.

    Where several would do, as in a folder with two states of a repository, the one that lies
    nearest is taken. Among equals, it is the latest that has begun.
    """

    def __init__(self, time: datetime) -> None:
        self._time = time
        self._by_ski: defaultdict[bytes | None, list[_Member]] = defaultdict(list)
        self._by_name: defaultdict[str, list[_Member]] = defaultdict(list)
        self._crls: defaultdict[bytes | None, list[_Member]] = defaultdict(list)

    def add(self, armoured: File) -> bool:
        """Keep the file if it is a CA certificate or a CRL, and tell whether it is."""
        kept = False
        for file in unarmoured(armoured):
            kind = identify(file)
            if kind not in (ObjectType.CERTIFICATE, ObjectType.CRL):
                continue
            decoded = decode(file.data, kind)
            _, _, aki, certificate, content = decoded.summary
            if isinstance(content, Crl):
                self._crls[aki].append(_Member(file, decoded, content.this_update))
                kept = True
            elif isinstance(content, Ca) and certificate is not None:
                member = _Member(file, decoded, certificate.not_before)
                self._by_ski[content.ski].append(member)
                if content.subject:
                    self._by_name[content.subject.folded].append(member)
                kept = True
        return kept

    def links(self, file: File, kind: str) -> list[Link]:
        """The chain of an object as far as it is here, nearest first."""
        links: list[Link] = []
        below = _Member(file, decode_any(file.data, kind), None)
        seen = {file.data}
        while not is_self_signed(below.decoded):
            issuers = [each for each in self._issuers(below.decoded) if each.file.data not in seen]
            issuer = self._best(issuers, below.file)
            if issuer is None:
                break
            crl = None
            if below.decoded.summary.certificate is not None:
                crl = self._best(self._crls.get(_ca(issuer).ski, []), below.file)
            links.append(Link(issuer.file, crl.file if crl else None))
            seen.add(issuer.file.data)
            below = issuer
        return links

    def _issuers(self, decoded: Decoded) -> list[_Member]:
        """By the AKI or, since that may be the defect, by name and signature."""
        issuance = decoded.issuance
        if issuance is None:
            return []
        if issuance.aki in self._by_ski or issuance.issuer is None:
            return self._by_ski.get(issuance.aki, [])
        return [
            member
            for member in self._by_name.get(issuance.issuer.folded, [])
            if algorithms.verifies(
                algorithms.issuer_key(_ca(member).public_key), issuance.signature
            )
        ]

    def _best(self, members: list[_Member], near: File) -> _Member | None:
        if len(members) < 2:
            return members[0] if members else None
        home = PurePath(near.name).parent.parts

        def merit(member: _Member) -> tuple[int, bool, datetime]:
            pairs = zip(PurePath(member.file.name).parent.parts, home, strict=False)
            folders = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
            start = member.start or self._time
            return folders, member.start is not None and start <= self._time, start

        return max(members, key=merit)


def _ca(member: _Member) -> Ca:
    content = member.decoded.summary.content
    assert isinstance(content, Ca)
    return content
