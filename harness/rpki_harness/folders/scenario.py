"""Writing a built scenario as a generated folder."""

import base64
import hashlib
from collections.abc import Mapping
from pathlib import Path

from rpki_generator import Endpoints
from rpki_generator.payloads import Payload, RouterKey, Vap, Vrp
from rpki_generator.publishing.folder import write_files, write_mirror
from rpki_generator.tree.objects.anchor import MODULE
from rpki_harness.folders import expected as document
from rpki_harness.folders.expected import Header, Json
from rpki_harness.folders.layout import Index, Serving, StepFolder, write_index, write_tals
from rpki_scenarios.model.case import Case
from rpki_scenarios.model.definition import Definition
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.step import Step


def write_scenario(root: Path, definition: Definition, case: Case, profile: str) -> None:
    files: dict[str, bytes] = {}
    for step, (first, *others) in zip(case.steps, definition.expected(case, profile), strict=True):
        folder = StepFolder(root, step.number)
        _write_publication(folder, step, case.tree.endpoints)
        files |= {hashlib.sha256(d).hexdigest(): d for d in step.publication.mirror.values()}
        lists = {
            **_payloads(first, files),
            "objects": [
                document.object_entry(o.uri, o.type, o.sha256, o.outcome) for o in first.objects
            ],
            "alternatives": [
                document.alternative_entry(other.advisory, _payloads(other, files))
                for other in others
            ],
        }
        document.write_expected(
            folder.expected,
            Header(definition.id, step.number, profile, step.time),
            {name: [document.rows(entries)] for name, entries in lists.items()},
        )
    steps = [serving(step) for step in case.steps]
    write_index(root, Index(definition.id, case.tree.endpoints, steps))


def serving(step: Step) -> Serving:
    return Serving(step.title, step.time, step.publication.modules, step.publication.replies)


def _write_publication(folder: StepFolder, step: Step, endpoints: Endpoints) -> None:
    publication = step.publication
    write_tals(folder, publication.tals)
    write_mirror(publication.mirror, folder.mirror, step.number)
    if MODULE not in publication.modules:  # The TALs give only HTTPS URIs, so a mirror needs those.
        anchors = (at for at in publication.web if at.startswith(f"/{MODULE}/"))
        copies = {endpoints.https + at: publication.web[at] for at in anchors}
        write_mirror(copies, folder.mirror, step.number)
    write_files(publication.web, folder.web)
    host = folder.mirror / endpoints.rsync.removeprefix("rsync://")
    for perhaps_empty in (folder.web, host, *(host / module for module in publication.modules)):
        perhaps_empty.mkdir(parents=True, exist_ok=True)


def _payloads(expected: Expected, files: Mapping[str, bytes]) -> dict[str, list[Json]]:
    """The three lists, as ``validate`` has them. ``files`` are by their hashes."""
    issuers = {o.label: o.issuer for o in expected.objects}
    kept = expected.payloads
    sources: dict[tuple[Payload, str], ExpectedObject] = {
        (payload, _anchor_of(o.label, issuers)): o
        for o in expected.objects
        if o.outcome.is_valid
        for payload in o.payloads
        if payload in kept
    }
    lists: dict[str, list[Json]] = {"roas": [], "aspas": [], "bgpsec_keys": []}
    providers: dict[tuple[int, str], list[int]] = {}
    for (payload, ta), source in sources.items():
        match payload:
            case Vrp():
                lists["roas"].append(document.roa_entry(payload, ta))
            case Vap():
                providers.setdefault((payload.customer, ta), []).append(payload.provider)
            case RouterKey():
                pubkey = _public_key(files.get(source.sha256 or "", b""))
                lists["bgpsec_keys"].append(document.router_key_entry(payload, pubkey, ta))
    lists["aspas"] = [document.aspa_entry(c, p, ta) for (c, ta), p in providers.items()]
    return lists


def _anchor_of(label: str, issuers: Mapping[str, str | None]) -> str:
    while issuer := issuers.get(label):
        label = issuer
    return label.removesuffix(".cer")


def _public_key(certificate: bytes) -> str | None:
    # Imported here because few scenarios have a router, and start-up time counts.
    from cryptography import x509
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

    try:
        key = x509.load_der_x509_certificate(certificate).public_key()
    except (ValueError, UnsupportedAlgorithm, x509.InvalidVersion):
        return None
    info = key.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return base64.b64encode(info).decode()
