"""What random trees are made of, as source text.

In `like`, each part names the catalogue scenario that tests it in isolation. The part cites that
scenario's clause, and is left out for a validator whose baseline lists that scenario.
"""

from dataclasses import dataclass

SIGNED = ("roa", "aspa", "manifest")
LEAVES = ("roa", "aspa", "router")
FILES = ("certificate", "crl", *LEAVES)


@dataclass(frozen=True)
class Feature:
    """Something legal: the resources of a CA, or one of its products."""

    type: str
    code: str
    like: str = ""


@dataclass(frozen=True)
class Defect:
    like: str
    types: tuple[str, ...]
    code: str
    rule: str = ""
    """Empty for a publication fault, whose consequences need no stated expectation."""
    layer: str = ""
    part: str = ""
    """What the defect changes. Two defects with the same `part` would undo each other."""

    @property
    def overclaims(self) -> bool:
        return self.rule == "resources.overclaim"

    @property
    def postdates(self) -> bool:
        """Whether it dates the object in the future, so that advancing the clock would fix it."""
        return self.rule.endswith(("not-yet-valid", "premature"))

    def clashes(self, other: "Defect", type: str) -> bool:
        """Whether the two cannot be combined. A manifest is checked only to its first error."""
        same_part = (self.part or self.rule) == (other.part or other.rule)
        return same_part or (type == "manifest" and bool(self.rule and other.rule))


HOLDINGS = (
    Feature("certificate", ""),
    Feature("certificate", '"inherit"', "resources/ca-inherits-addresses"),
    Feature("certificate", '"172.16.{n}.0/24, 2001:db8:ff0{n}::/48, AS6510{n}"'),
    Feature(
        "certificate",
        '"172.17.{n}.3-172.17.{n}.200, 2001:db8:fe0{n}::/48, AS652{n}0-AS652{n}9"',
        "resources/ipv4-range",
    ),
    Feature(
        "certificate",
        '"172.18.{n}.0/24, ipv6=inherit, AS6530{n}"',
        "resources/ca-inherits-one-family",
    ),
)

PRODUCTS = (
    Feature("roa", 'roa("{name}")'),
    Feature("aspa", 'aspa("{name}")'),
    Feature("router", 'router("{name}")'),
)

_CA, _MANIFEST, _CRL = ("certificate",), ("manifest",), ("crl",)
_OVERCLAIM = "resources.overclaim"
_THIRD = 'x509.extension("issuerAltName", "2.5.29.18", der.sequence(n=x509.uri("a:b")))'

DEFECTS = (
    Defect("cert/ee-expired", ("roa", "aspa"), "expired()", "cert.expired", ".ee", "dates"),
    Defect("cert/expired", (*_CA, "router"), "expired()", "cert.expired", part="dates"),
    Defect("cert/not-yet-valid", _CA, "not_yet_valid()", "cert.not-yet-valid", part="dates"),
    Defect("cert/ee-not-yet-valid", LEAVES, "not_yet_valid()", "cert.not-yet-valid", part="dates"),
    Defect("cert/revoked", _CA, "revoked()", "cert.revoked"),
    Defect("cert/ee-revoked", LEAVES, "revoked()", "cert.revoked"),
    Defect("cert/bad-signature", (*_CA, "router"), "bad_signature()", "cert.bad-signature"),
    Defect("cert/ee-bad-signature", SIGNED, "bad_signature()", "cert.bad-signature", ".ee"),
    Defect("cms/bad-signature", SIGNED, "bad_signature()", "cms.bad-signature"),
    Defect(
        "cert/policies-missing", _CA, 'remove_field("certificatePolicies")', "cert.policies-missing"
    ),
    Defect(
        "cert/ee-key-usage-missing",
        SIGNED,
        'remove_field("keyUsage")',
        "cert.key-usage-missing",
        ".ee",
    ),
    Defect(
        "cms/signing-time-absent", SIGNED, 'remove_field("signingTime")', "cms.signing-time-missing"
    ),
    Defect("resources/ca-overclaim", _CA, 'also_claims("192.0.2.0/24")', _OVERCLAIM),
    Defect("resources/ca-overclaim-as", _CA, 'also_claims("AS64500")', _OVERCLAIM),
    Defect(
        "resources/roa-ee-overclaims-unused-prefix",
        ("roa",),
        'also_claims("198.51.100.0/24")',
        _OVERCLAIM,
        ".ee",
    ),
    Defect("crl/stale", _CRL, "stale()", "crl.stale"),
    Defect("crl/bad-signature", _CRL, "bad_signature()", "crl.bad-signature"),
    Defect("crl/extra-extension", _CRL, f"add_extension({_THIRD})", "crl.extra-extension"),
    Defect("crl/number-too-large", _CRL, "numbered(2**159)", "crl.number-out-of-range"),
    Defect("manifest/stale", _MANIFEST, "stale()", "manifest.stale"),
    Defect("manifest/premature", _MANIFEST, "premature()", "manifest.premature"),
    Defect("manifest/absent", _MANIFEST, "dropped()"),
    Defect("manifest/missing-roa", FILES, "dropped()"),
    Defect("manifest/moved-object", FILES, 'moved("elsewhere/{file}")'),
    Defect("manifest/altered-roa", FILES, "altered()"),
    Defect("manifest/unlisted-roa", (*_CA, *LEAVES), "unlisted()"),
)
