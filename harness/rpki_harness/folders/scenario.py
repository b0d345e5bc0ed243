"""Writing a built scenario as a generated folder."""

import base64
import hashlib
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from rpki_generator import Endpoints
from rpki_generator.payloads import Payload
from rpki_generator.publishing.folder import write_files, write_mirror
from rpki_generator.tree.objects.anchor import MODULE
from rpki_harness.errors import HarnessError
from rpki_harness.folders import expected as document
from rpki_harness.folders.expected import Header
from rpki_harness.folders.layout import (
    Index,
    Serving,
    StepFolder,
    write_index,
    write_slurm,
    write_tals,
)
from rpki_harness.payload_kinds import KINDS, ROUTER_KEYS, Json, Sourced, kind_of
from rpki_harness.system.files import differ_only_in_case, ignores_case
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.definition import Definition
from rpki_scenarios.model.exceptions import Exceptions, asserted, removes
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.record import Record, Version
from rpki_scenarios.model.step import Step

_ASSERTED = "slurm"
"""What `validate` gives as the trust anchor of an asserted payload."""


def write_scenario(root: Path, definition: Definition, case: Case, profile: str) -> None:
    files: dict[str, bytes] = {}
    anchors = {anchor.label: anchor.name for anchor in case.tree.anchors}
    for step, (first, *others) in zip(case.steps, definition.expected(case, profile), strict=True):
        folder = StepFolder(root, step.number)
        _write_publication(folder, step, case.tree.endpoints)
        files |= {hashlib.sha256(d).hexdigest(): d for d in step.publication.mirror.values()}
        lists = {
            **_payloads(first, step.record, files, anchors),
            "objects": [
                document.object_entry(o.uri, o.type, o.sha256, o.outcome) for o in first.objects
            ],
            "alternatives": [
                document.alternative_entry(
                    other.advisory, _payloads(other, step.record, files, anchors)
                )
                for other in others
            ],
        }
        document.write_expected(
            folder.expected,
            Header(definition.id, step.number, profile, step.time),
            {name: [document.rows(entries)] for name, entries in lists.items()},
            _slurm(folder, step),
        )
    steps = [serving(step) for step in case.steps]
    write_index(root, Index(definition.id, case.tree.endpoints, steps))


def serving(step: Step) -> Serving:
    served, has_routers = step.publication, bool(step.script.acts or step.script.early)
    return Serving(
        step.title, step.time, served.modules, served.replies, list(served.slurm), has_routers
    )


def _slurm(folder: StepFolder, step: Step) -> Json | None:
    paths = [folder.slurm(name).relative_to(folder.path) for name in step.publication.slurm]
    return document.slurm_entry(map(Path.as_posix, paths), step.slurm) if paths else None


def _write_publication(folder: StepFolder, step: Step, endpoints: Endpoints) -> None:
    publication = step.publication
    write_tals(folder, publication.tals)
    write_slurm(folder, publication.slurm)
    if differ_only_in_case(publication.mirror) and ignores_case(folder.path):
        raise HarnessError("two file names differ only in case, and this disk cannot hold both")
    write_mirror(publication.mirror, folder.mirror, step.number)
    if MODULE not in publication.modules:  # The TALs give only HTTPS URIs, so a mirror needs those.
        anchors = (at for at in publication.web if at.startswith(f"/{MODULE}/"))
        copies = {endpoints.https + at: publication.web[at] for at in anchors}
        write_mirror(copies, folder.mirror, step.number)
    write_files(publication.web, folder.web)
    host = folder.mirror / endpoints.rsync.removeprefix("rsync://")
    for perhaps_empty in (folder.web, host, *(host / module for module in publication.modules)):
        perhaps_empty.mkdir(parents=True, exist_ok=True)


def _payloads(
    expected: Expected, record: Record, files: Mapping[str, bytes], anchors: Mapping[str, str]
) -> dict[str, list[Json]]:
    """The lists of payloads, as ``validate`` has them.

    ``files`` maps hashes to contents, and ``anchors`` the labels of trust anchors to their names.
    """
    certificates = _certificates(expected, record)
    kept = expected.payloads
    sources: dict[tuple[Payload, str], ExpectedObject] = {
        (payload, anchors[top]): o
        for o in expected.objects
        if o.outcome.is_valid
        for payload in o.payloads
        for top in _anchors_above(o, certificates)
        if payload in kept and not any(removes(each.entry, payload) for each in expected.slurm)
    }
    found = [
        Sourced(payload, ta, files.get(source.sha256 or "", b""))
        for (payload, ta), source in sources.items()
    ]
    added = dict.fromkeys(payload for each in expected.slurm for payload in asserted(each.entry))
    found += [Sourced(payload, _ASSERTED) for payload in added if payload in kept]
    lists = {
        kind.json_list: kind.write(each for each in found if kind_of(each.payload) is kind)
        for kind in KINDS
    }
    keys = Exceptions(entries=expected.slurm).keys
    for entry in lists[ROUTER_KEYS.json_list]:
        if entry["ta"] == _ASSERTED and entry["ski"] in keys:
            entry["pubkey"] = base64.b64encode(keys[entry["ski"]]).decode()
    return lists


def _certificates(expected: Expected, record: Record) -> dict[str, list[Version]]:
    """The certificates for each CA's key, by the CA's label: the valid ones, if it has any."""
    valid = {o.sha256 for o in expected.objects if o.outcome.is_valid}
    every: dict[str, list[Version]] = defaultdict(list)
    for version in record.versions.values():
        if version.subject:
            every[version.subject.label].append(version)
    return {
        label: [v for v in versions if v.hash.hex() in valid] or versions
        for label, versions in every.items()
    }


def _anchors_above(product: ExpectedObject, certificates: Mapping[str, list[Version]]) -> list[str]:
    """The labels of the trust anchors at which an object's certification paths end."""
    cas, tops = [product.issuer or product.label], set()
    for ca in cas:
        for certificate in certificates[ca]:
            if certificate.issuer is None:
                tops.add(ca)
            elif certificate.issuer not in cas:
                cas.append(certificate.issuer)
    return sorted(tops)
