"""The same flaw in each URI of the SIA, AIA and CRLDP, with a CA for each URI.

A URI here either names a port of the harness, or does not begin as a URI that could be fetched.
None has an empty host after its "//", which rsync would hand to the system's resolver.
"""

from collections.abc import Callable

from rpki_generator import faults, oids, x509
from rpki_generator.faults import Fault
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, unreached, valid
from rpki_scenarios.cert._parts import instead, located, sia_entry
from rpki_scenarios.model.profiles import BY_HASH

Flaw = Callable[[str], str]

_SYNTAX = "cert.uri-syntax"
_MALFORMED = (
    "RFC 6487 §7.2",
    "RFC 6487 §4.8.6",
    "RFC 6487 §4.8.7",
    "RFC 6487 §4.8.8",
    "RFC 5781 §2",
    "RFC 5280 §4.2.1.6",
)


def _notify(uri: str) -> Fault:
    return faults.set_field("rpkiNotify", x509.access(oids.RPKI_NOTIFY, uri))


def _flawed_point(s: Scenario, flaw: Flaw) -> Ca:
    """A CA whose caRepository and rpkiManifest have the flaw, so that they still agree."""
    ca = s.ta.ca("point")
    directory = flaw(ca.directory)
    s.fault(
        ca,
        located("caRepository", directory),
        located("rpkiManifest", directory + ca.manifest.file_name),
    )
    return ca


def _flawed_pointers(s: Scenario, flaw: Flaw) -> tuple[Roa, Roa, Roa]:
    """Three ROAs, with the flaw in signedObject, in caIssuers and in the CRLDP."""
    own, aia, crldp = (s.ta.ca(name).roa("a") for name in ("object", "aia", "crldp"))
    s.fault(own.ee, located("signedObject", flaw(own.uri)))
    s.fault(aia.ee, located("caIssuers", flaw(aia.issuer.uri)))
    s.fault(crldp.ee, instead(x509.crl_distribution_points(flaw(crldp.issuer.crl.uri))))
    return own, aia, crldp


def _no_rsync_uri(s: Scenario, flaw: Flaw) -> None:
    directory, manifest = s.ta.ca("directory"), s.ta.ca("manifest")
    s.fault(directory, located("caRepository", flaw(directory.directory)))
    s.expect(directory, invalid(_SYNTAX, "cert.sia-no-repository"))
    s.fault(manifest, located("rpkiManifest", flaw(manifest.manifest.uri)))
    s.expect(manifest, invalid(_SYNTAX, "cert.sia-no-manifest"))
    rules = "cert.sia-no-signed-object", "cert.aia-no-rsync", "cert.crldp-no-rsync"
    for roa, rule in zip(_flawed_pointers(s, flaw), rules, strict=True):
        s.expect(roa, invalid(_SYNTAX, rule))


def _malformed(s: Scenario, flaw: Flaw) -> None:
    for target in (_flawed_point(s, flaw), *_flawed_pointers(s, flaw)):
        s.expect(target, invalid(_SYNTAX))


def _roundabout(s: Scenario, flaw: Flaw) -> None:
    notify = s.ta.ca("notify")
    s.fault(notify, _notify(flaw(s.repo.notification.url)))
    for ca in (_flawed_point(s, flaw), notify):
        s.expect(ca, either(invalid("cert.sia-path"), valid()))
    s.expect(_leading_elsewhere(s, flaw), either(invalid("cert.crldp-mismatch"), valid()))


def _leading_elsewhere(s: Scenario, flaw: Flaw) -> Roa:
    """Leave the choice for the two URIs that validation does not use. Return the CRLDP's ROA."""
    own, aia, crldp = _flawed_pointers(s, flaw)
    s.expect(own, either(valid("cert.sia-object-mismatch"), invalid("cert.sia-object-mismatch")))
    s.expect(aia, either(valid("cert.aia-mismatch"), invalid("cert.aia-mismatch")))
    return crldp


def _with_segment(segment: str) -> Flaw:
    """Put one more segment before the last slash."""
    return lambda uri: f"/{segment}/".join(uri.rsplit("/", 1))


def _without_host(uri: str) -> str:
    return uri.replace("://", ":/")


@scenario(MUST, *_MALFORMED)
def uris_empty(s: Scenario) -> None:
    """The caRepository, rpkiManifest, signedObject, caIssuers and CRL URIs are empty in turn.

    Each of the five certificates lacks an rsync URI that it must have. There is no last character
    to look at, and no scheme to skip.
    """
    _no_rsync_uri(s, lambda uri: "")


@scenario(MUST, *_MALFORMED)
def uris_without_host(s: Scenario) -> None:
    """Each of the five rsync URIs in turn has one slash after its scheme, and so no host.

    RFC 3986 allows that, and what looks like the host is then the start of the path. But RFC 5781
    gives every rsync URI a host, so each of the five certificates lacks a URI that it must have.
    """
    _no_rsync_uri(s, _without_host)


@scenario(MUST, *_MALFORMED)
def uris_with_control_characters(s: Scenario) -> None:
    """The rsync URIs of four certificates have a line feed and an escape character in their paths.

    No URI has such characters. They would end up in file names, in logs and in rsync's arguments.
    """
    _malformed(s, _with_segment("a\n\x1bb"))


@scenario(MUST, *_MALFORMED)
def uris_not_ascii(s: Scenario) -> None:
    """The rsync URIs of four certificates have a letter in UTF-8 in their paths.

    A URI is an IA5String, which has no octet above 127. That holds for the URIs that a validator
    only compares, as well as for those that it fetches.
    """
    _malformed(s, _with_segment("caf\N{LATIN SMALL LETTER E WITH ACUTE}"))


@scenario(OPEN, "RFC 5280 §7.4", "RFC 6487 §4.8.8", "RFC 5781 §2")
def uris_with_dot_segments(s: Scenario) -> None:
    """The URIs of five certificates lead to the right place by way of "x/..".

    RFC 5280 removes such segments before it compares URIs. No RFC says that a validator must fetch
    them, and one that maps URIs to files has good reason to refuse.
    """
    _roundabout(s, _with_segment("x/.."))


@scenario(OPEN, "RFC 5280 §7.4", "RFC 6487 §4.8.8", "RFC 5781 §2")
def uris_with_encoded_dot_segments(s: Scenario) -> None:
    """The URIs of five certificates lead to the right place by way of "x/%2E%2E".

    By the rules for URIs that is "x/..", while rsync decodes nothing. A validator may refuse each
    URI or follow it, and the other CAs must not be affected.
    """
    _roundabout(s, _with_segment("x/%2E%2E"))


@scenario(
    MUST,
    "RFC 6487 §4.8.8.1",
    "RFC 9286 §6.2",
    "RFC 5781 §2",
    reports=(
        "https://github.com/rpki-client/rpki-client-openbsd/commit/"
        "935f82641abc08c4b0652958f2079600d1318d11",
    ),
)
def sia_without_module(s: Scenario) -> None:
    """The caRepository and rpkiManifest of a CA certificate have a host, and no rsync module.

    Nothing can be published there. A validator may reject the certificate or fail the fetch, but it
    must finish and keep the other CAs.
    """
    ca = _flawed_point(s, lambda uri: f"{s.endpoints.rsync}/")
    s.expect(ca, either(invalid("cert.sia-path"), valid()))


@scenario(MUST, "RFC 9829 §3.2", "RFC 6487 §4.8.6", "RFC 5781 §2")
def pointers_without_module(s: Scenario) -> None:
    """The signedObject, caIssuers and CRL URIs have in turn a host and an empty path.

    They are rsync URIs by their syntax, but name no file. The last ROA is invalid, as its CRLDP
    does not name its issuer's CRL. Validation does not use the other two URIs, so those ROAs may
    be accepted or not.
    """
    crldp = _leading_elsewhere(s, lambda uri: f"{s.endpoints.rsync}/")
    s.expect(crldp, invalid("cert.crldp-mismatch"))


@scenario(OPEN, "RFC 8182 §3.2", "RFC 5280 §4.2.1.6")
def sia_notify_malformed(s: Scenario) -> None:
    """Five CA certificates have an rpkiNotify that is no well-formed HTTPS URI.

    It is empty, lacks a host, is an rsync URI, has a line feed, or is not ASCII. A validator may
    reject each certificate, or ignore the entry and fetch the files in another way.
    """
    url, not_https = s.repo.notification.url, "cert.sia-notify-not-https"
    variants = {
        "empty": ("", [_SYNTAX, not_https]),
        "hostless": (_without_host(url), [_SYNTAX, not_https]),
        "rsync": (f"{s.repo.uri}notification.xml", [not_https]),
        "newline": (_with_segment("a\nb")(url), [_SYNTAX]),
        "accent": (_with_segment("\N{LATIN SMALL LETTER E WITH ACUTE}")(url), [_SYNTAX]),
    }
    for name, (uri, rules) in variants.items():
        ca = s.ta.ca(name)
        s.fault(ca, _notify(uri))
        s.expect(ca, either(invalid(*rules), valid()))


@scenario(OPEN, "RFC 8182 §3.2", "RFC 6487 §4.8.8.1", transport="rrdp")
def sia_notify_twice(s: Scenario) -> None:
    """A CA certificate has the same rpkiNotify entry twice.

    RFC 8182 asks for an instance of the entry. It neither allows more, as RFC 6487 does for the
    other entries, nor forbids them.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, sia_entry(oids.RPKI_NOTIFY, s.repo.notification.url))
    s.expect(ca, either(valid(), invalid("cert.sia-notify-not-https")))


@scenario(MUST, "RFC 9286 §6.2", "RFC 6481 §2.2", "RFC 9286 §4.2.2")
def sia_manifest_with_odd_name(s: Scenario) -> None:
    """A CA's manifest is called ca+1.mft, and its certificate says so.

    A file on a manifest may not have such a name, but a manifest does not list itself. Its own name
    need only end in .mft, and a relying party must fetch it from the URI in the certificate.
    """
    ca = s.ta.ca("ca")
    s.vary(ca.manifest, faults.file_name("ca+1.mft"))
    s.expect(ca, valid())


@scenario(MUST, "RFC 9286 §6.2", "RFC 9286 §6.1")
def sia_names_absent_manifest(s: Scenario) -> None:
    """A CA certificate names a manifest that does not exist, beside the CA's real one.

    Only the manifest at the certificate's URI counts, so the fetch fails. The drafts that look
    manifests up by key identifier find the real one.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, located("rpkiManifest", f"{ca.directory}absent.mft"))
    s.expect(ca.roa("a"), unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 6487 §7.2", "RFC 9286 §6.1", "RFC 6488 §3")
def sia_names_point_of_other_ca(s: Scenario) -> None:
    """A CA certificate, nearer the trust anchor, names the directory and manifest of another CA.

    The manifest is not signed under this certificate's key, so this CA yields nothing. The other
    CA's ROA stays valid, which it does not if a validator visits each manifest only once.
    """
    victim = s.ta.ca("parent").ca("victim")
    ca = s.ta.ca("ca")
    s.no_witness(ca)
    s.fault(
        ca, located("caRepository", victim.directory), located("rpkiManifest", victim.manifest.uri)
    )
    s.expect(victim.roa("a"), valid())
