"""Retrieving the trust anchor certificate from a TAL's URIs, and checking it against the key."""

from rpki_generator import faults
from rpki_generator.faults.base import Placement
from rpki_generator.keys import RsaKey
from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, either, fetched, not_fetched, scenario
from rpki_scenarios.model.outcomes import NOTHING_NEW
from rpki_scenarios.tal._parts import at, beside, home, may_refuse, not_found

_FORMAT = "RFC 8630 §2.2"
_CERTIFICATE = "RFC 8630 §2.3"
_USE = "RFC 8630 §3"
_SCHEMES = "RFC 8630 §4"


@scenario(
    MUST, _FORMAT, transport="rsync", reports=("https://github.com/NLnetLabs/krill/issues/125",)
)
def https_only(s: Scenario) -> None:
    """The only URI of a TAL is an HTTPS one, and the repositories offer only rsync.

    The certificate is a plain download that has nothing to do with RRDP. The rsync URI by which
    its children point to it is not in the TAL.
    """
    s.vary(s.ta.tal, faults.tal_uris(s.ta.url))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT, transport="rrdp")
def rsync_only(s: Scenario) -> None:
    """The only URI of a TAL is an rsync one, and the certificate there points to RRDP.

    All TALs were like that before RFC 8630, and they are still good.
    """
    s.ta.repository.rsync = True
    s.vary(s.ta.tal, faults.tal_uris(s.ta.uri))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT, _CERTIFICATE, transport="rrdp")
def three_uris(s: Scenario) -> None:
    """A TAL has an rsync URI and then two HTTPS URIs, which all work.

    The validator may pick any. They lead to one trust anchor, and not to three.
    """
    s.ta.repository.rsync = True
    s.vary(s.ta.tal, faults.tal_uris(s.ta.uri, s.ta.url, at(s, s.endpoints.other_https)))
    s.expect(s.ta.tal, fetched())


@scenario(MUST, _FORMAT, _CERTIFICATE)
def uris_with_different_file_names(s: Scenario) -> None:
    """A TAL has two URIs that end in different file names, and both serve the certificate.

    Each URI must lead to the same certificate, but nothing asks that the names agree.
    """
    s.vary(s.ta, faults.copied("copy.cer"))
    s.vary(s.ta.tal, faults.tal_uris(home(s), beside(s, "copy.cer")))
    s.expect(s.ta.tal, fetched())


@scenario(OPEN, _FORMAT, "RFC 6481 §2.2", transport="rrdp")
def uri_without_extension(s: Scenario) -> None:
    """The only URI of a TAL is an HTTPS one that does not end in `.cer`.

    RFC 8630 asks nothing of the name. RFC 6481 demands that extension of published certificates,
    but this one lies at no publication point.
    """
    s.vary(s.ta, faults.copied("current"))
    s.vary(s.ta.tal, faults.tal_uris(beside(s, "current")))
    s.expect(s.ta.tal, either(fetched(), NOTHING_NEW))


@scenario(SHOULD, "RFC 3986 §3.1", _FORMAT)
def scheme_in_capitals(s: Scenario) -> None:
    """The scheme of a TAL's only URI is in capital letters.

    Schemes are case-insensitive, and an implementation should accept either case.
    """
    scheme, colon, rest = home(s).partition(":")
    s.vary(s.ta.tal, faults.tal_uris(scheme.upper() + colon + rest))
    s.expect(s.ta.tal, either(fetched(), NOTHING_NEW))


@scenario(SHOULD, _USE)
def first_uri_refuses(s: Scenario) -> None:
    """Nothing listens at the first URI of a TAL, and the second works.

    This is what several URIs are for. The validator should go on to the next.
    """
    over_https = s.ta.repository.rrdp
    dead = s.endpoints.refusing_https if over_https else s.endpoints.refusing_rsync
    s.fault(s.ta.tal, faults.tal_uris(f"{dead}/anchors/ta.cer", home(s)))
    rule = "fetch.unreachable" if over_https else "rsync.failed"
    s.expect(s.ta.tal, either(fetched(rule), NOTHING_NEW))


@scenario(SHOULD, _USE, transport="rrdp")
def https_fails_rsync_works(s: Scenario) -> None:
    """The HTTPS URI of a TAL is answered with 500, and its rsync URI works.

    HTTPS is the preferred scheme, but the next URI should be tried whatever its scheme.
    """
    s.ta.repository.rsync = True
    s.fault(s.ta, faults.http_status(500))
    s.expect(s.ta.tal, either(fetched("fetch.http-status"), NOTHING_NEW))


@scenario(SHOULD, _USE)
def first_uri_has_other_key(s: Scenario) -> None:
    """The first URI of a TAL leads to a good certificate with another key, and the second is right.

    A download that works is not yet a success. On a mismatch the validator should try the next URI.
    """
    other, old = s.tree.anchor("control"), f"old/{s.ta.file_name}"

    def both(uri: str, data: bytes) -> dict[str, bytes]:
        return {uri: data, uri.replace(s.ta.file_name, old): other.encode()}

    s.fault(s.ta, Placement(f"has another key's certificate beside it, at {old}", both))
    s.fault(s.ta.tal, faults.tal_uris(beside(s, old), home(s)))
    s.expect(s.ta.tal, either(fetched("tal.key-mismatch"), NOTHING_NEW))


@scenario(MUST, _CERTIFICATE, _USE)
def other_key(s: Scenario) -> None:
    """The certificate at a TAL's URI is sound, and has another key than the TAL.

    Anyone can make a self-signed certificate. Only the comparison with the TAL's key stops whoever
    controls the server from controlling the whole tree.
    """
    s.fault(s.ta.tal, faults.tal_key(RsaKey("another anchor")))
    s.expect(s.ta.tal, not_fetched("tal.key-mismatch"))


@scenario(MUST, _CERTIFICATE, _USE)
def other_exponent(s: Scenario) -> None:
    """The key in a TAL differs from the certificate's in its last byte, which is in the exponent.

    The modulus alone is not the key.
    """
    s.fault(s.ta.tal, faults.replace_bytes(b"AQAB\n", b"AQAD\n"))
    s.expect(s.ta.tal, not_fetched("tal.key-mismatch"))


@scenario(MUST, _CERTIFICATE, _USE)
def key_of_another_tal(s: Scenario) -> None:
    """A TAL gives the key of the validator's other trust anchor, and its own URI.

    The certificate at that URI has a key that is in no TAL, so it is rejected, even though this
    TAL's key belongs to another trust anchor. That other trust anchor is not affected.
    """
    other = s.tree.anchor("control")
    s.fault(s.ta.tal, faults.tal_key(other.key))
    s.expect(s.ta.tal, not_fetched("tal.key-mismatch"))


@scenario(MUST, _USE, _CERTIFICATE)
def certificate_not_found(s: Scenario) -> None:
    """There is no file at the URI of one TAL, and nothing is cached.

    That trust anchor's tree cannot be validated, though its repositories are up. The other TAL's
    tree can.
    """
    s.fault(s.ta, faults.dropped())
    s.expect(s.ta.tal, not_fetched(not_found(s)))


@scenario(OPEN, _CERTIFICATE)
def directory_uri(s: Scenario) -> None:
    """The first URI of a TAL names a directory, and the second the certificate.

    Each URI must name a single object. A validator may refuse the TAL, or use its good URI.
    """
    s.fault(s.ta.tal, faults.tal_uris(beside(s, ""), home(s)))
    s.expect(s.ta.tal, may_refuse("tal.directory-uri"))


@scenario(OPEN, _FORMAT)
def uri_with_control_character(s: Scenario) -> None:
    """The first URI of a TAL has a control and a non-ASCII character, and the second is good.

    Neither may stand in a URI. A validator may refuse the TAL, or use its good URI.
    """
    s.fault(s.ta.tal, faults.tal_uris(beside(s, f"\x1bé/{s.ta.file_name}"), home(s)))
    s.expect(s.ta.tal, may_refuse("tal.bad-uri"))


@scenario(OPEN, _FORMAT, "RFC 5781 §2", transport="rsync")
def uri_with_dot_segments(s: Scenario) -> None:
    """The only URI of a TAL reaches the certificate by way of `..`.

    The URI is well formed, but validators map such URIs to paths in their caches, so they commonly
    refuse them.
    """
    s.fault(s.ta.tal, faults.tal_uris(beside(s, f"up/../{s.ta.file_name}")))
    s.expect(s.ta.tal, may_refuse("tal.bad-uri"))


@scenario(OPEN, _CERTIFICATE, "RFC 5781 §2", transport="rsync")
def uri_without_module(s: Scenario) -> None:
    """The first URI of a TAL has a file name directly after the host, and the second is good.

    To rsync, that name is a module, and so no single object. A validator may refuse the TAL, or use
    its good URI.
    """
    s.fault(s.ta.tal, faults.tal_uris(f"{s.endpoints.rsync}/{s.ta.file_name}", home(s)))
    s.expect(s.ta.tal, may_refuse("tal.directory-uri"))


@scenario(SHOULD, _USE, transport="rrdp")
def download_cut_off(s: Scenario) -> None:
    """The HTTPS download of the certificate breaks off halfway, and the TAL's rsync URI works.

    The status was 200, so the failure shows only in the body. The next URI should be tried.
    """
    s.ta.repository.rsync = True
    s.fault(s.ta, faults.cut_off())
    s.expect(s.ta.tal, either(fetched("fetch.truncated"), NOTHING_NEW))


@scenario(OPEN, _FORMAT, _SCHEMES)
def http_uri(s: Scenario) -> None:
    """The first URI of a TAL is plain HTTP, and the second is in order.

    Only rsync and HTTPS are allowed. A validator may refuse the TAL or pass over that line, but
    should not fetch from there.
    """
    s.fault(s.ta.tal, faults.tal_uris(at(s, s.endpoints.http), home(s)))
    s.expect(s.ta.tal, may_refuse("tal.bad-uri"))
    s.expect_request(f"{s.endpoints.http}/", made=False, level=SHOULD)


@scenario(MUST, _SCHEMES, transport="rrdp")
def tls_unknown_root(s: Scenario) -> None:
    """The server at a TAL's only URI has a TLS certificate from an untrusted root.

    TLS validation is a MUST for a TAL's URIs, unlike for RRDP. An on-path attacker cannot forge the
    trust anchor's certificate, but could serve an old one.
    """
    s.fault(s.ta.tal, faults.tal_uris(at(s, s.endpoints.untrusted_https)))
    s.expect(s.ta.tal, not_fetched("fetch.tls-certificate"))


@scenario(MUST, _SCHEMES, transport="rrdp")
def tls_other_host(s: Scenario) -> None:
    """The server at a TAL's only URI has a trusted TLS certificate for another host.

    The host name must be validated as well as the chain.
    """
    s.fault(s.ta.tal, faults.tal_uris(at(s, s.endpoints.misnamed_https)))
    s.expect(s.ta.tal, not_fetched("fetch.tls-certificate"))


@scenario(OPEN, _USE, "RFC 9674 §3.2", transport="rrdp")
def redirect_to_other_origin(s: Scenario) -> None:
    """The HTTPS URI of a TAL redirects to another HTTPS origin.

    The same-origin policy is RRDP's, and does not cover this download. Nothing obliges a
    validator to follow a redirect either.
    """
    s.vary(s.ta, faults.redirected(at(s, s.endpoints.other_https)))
    s.expect(s.ta.tal, either(fetched(), NOTHING_NEW))


@scenario(OPEN, _SCHEMES, transport="rrdp")
def redirect_to_http(s: Scenario) -> None:
    """The HTTPS URI of a TAL redirects to plain HTTP.

    Following the redirect loses the TLS validation that the RFC requires. But the RFC does not
    mention redirects, and the certificate is still checked against the key in the TAL.
    """
    s.fault(s.ta, faults.redirected(at(s, s.endpoints.http)))
    s.expect(s.ta.tal, may_refuse("fetch.bad-uri"))


@scenario(MUST, _USE)
def five_anchors(s: Scenario) -> None:
    """The validator has five TALs, as in the real RPKI, whose children share one repository.

    Each tree is validated, and the payloads of all are put together.
    """
    for name in ("north", "east", "south", "west"):
        anchor = s.tree.anchor(name)
        anchor.ca(f"{name}-member")
        s.expect(anchor.tal, fetched())


@scenario(MUST, _CERTIFICATE, _USE)
def same_file_name(s: Scenario) -> None:
    """The certificates of two TALs have the same file name, in different directories.

    Many trust anchor certificates are called `ta.cer`. A cache that keeps them by file name has
    room for only one.
    """
    other = s.tree.anchor("other")
    s.vary(other, faults.file_name(f"other/{s.ta.file_name}"))
    s.step("Both are cached")
    s.expect(other.tal, fetched())
