"""How much a departure matters, from the rule that was not enforced or from what was lost."""

from collections.abc import Iterable
from enum import StrEnum

from rpki_harness.results import ObjectResult, StepResult


class Impact(StrEnum):
    """The worst first."""

    STOPS = "stops"
    SPREADS = "spreads"
    FORGED = "forged"
    DROPS = "drops"
    PROTOCOL = "protocol"
    LENIENT = "lenient"
    ADVISORY = "advisory"

    @property
    def rank(self) -> int:
        return list(Impact).index(self)

    @property
    def meaning(self) -> str:
        """Completes "The validator ..."."""
        return _MEANINGS[self]


_MEANINGS = {
    Impact.STOPS: "crashes, hangs, or gives nothing at all",
    Impact.SPREADS: "lets one CA's or repository's fault cost others their payloads",
    Impact.FORGED: "gives a payload that the holder did not authorise, or no longer does",
    Impact.DROPS: "loses a valid payload",
    Impact.PROTOCOL: "makes a wrong request, or gives a router a wrong answer",
    Impact.LENIENT: "accepts something malformed that only its own publisher could have made",
    Impact.ADVISORY: "passes over a SHOULD",
}

BY_TOPIC = {"fetch": Impact.PROTOCOL, "rsync": Impact.PROTOCOL, "rtr": Impact.PROTOCOL}
"""The rules of any other topic are about form, and not enforcing them is lenient."""

_FORGED = (
    # The signature or hash does not show that the holder made it.
    "cert.bad-signature cms.bad-signature crl.bad-signature ta.bad-signature tal.key-mismatch",
    "cms.message-digest-missing cms.message-digest-mismatch cms.signed-attributes-missing",
    "manifest.hash-mismatch manifest.all-signatures-bad",
    # The signer does not hold the resources, or did not name that AS.
    "roa.asn-out-of-range",
    "resources.overclaim resources.trimmed roa.prefix-not-held roa.ee-no-ip-resources",
    "aspa.customer-not-held aspa.ee-no-as-resources router.asn-not-held",
    # It is revoked, out of date, replayed or withheld.
    "cert.revoked cert.expired cert.not-yet-valid crl.stale crl.premature",
    "manifest.stale manifest.premature manifest.number-not-increasing",
    "manifest.this-update-not-later manifest.location-mismatch tal.superseded-certificate",
    "manifest.missing manifest.file-missing manifest.unlisted-file manifest.no-crl",
    "manifest.failed-fetch",
)
_PROTOCOL = (
    "rrdp.cross-origin-redirect rrdp.cross-origin-uri rrdp.serial-regressed rrdp.delta-mutated",
    "rrdp.hash-mismatch rrdp.session-mismatch rrdp.serial-mismatch rrdp.delta-gap",
    "rrdp.publish-existing rrdp.unknown-object rrdp.object-hash-mismatch",
    # Routers get what the operator has filtered out, or a mixture that no file describes.
    "slurm.prefix-filter slurm.asn-filter slurm.key-filter slurm.aspa-filter",
    "slurm.partly-applied slurm.stale-entry",
)
_DROPS = (
    "slurm.prefix-assertion slurm.key-assertion slurm.aspa-assertion",
    "slurm.filter-too-wide slurm.assertion-replaces slurm.assertion-filtered",
)
BY_RULE = {
    rule: impact
    for impact, lines in (
        (Impact.FORGED, _FORGED),
        (Impact.DROPS, _DROPS),
        (Impact.PROTOCOL, _PROTOCOL),
    )
    for line in lines
    for rule in line.split()
}
"""The exceptions to `BY_TOPIC`."""

FALLBACKS = frozenset({"manifest.cached", "tal.cached-certificate"})
"""Rules that say to use the cache when something else is wrong."""

CONSEQUENCES = FALLBACKS | {"manifest.failed-fetch", "manifest.no-usable-crl", "rsync.failed"}
"""Rules that are mostly broken only because another one is."""


def topic_of(rule: str) -> str:
    return rule.partition(".")[0]


def of_rule(rule: str) -> Impact:
    """The impact of accepting what breaks this rule."""
    return BY_RULE.get(rule) or BY_TOPIC.get(topic_of(rule), Impact.LENIENT)


def of_loss(step: StepResult) -> Impact:
    """The impact of the payloads that a step lacks."""
    issuers = {o.label: o.issuer for o in step.objects}
    anchors = {o.label for o in step.objects if o.issuer is None}
    # A CA's certificate is that CA's concern. Any other object is its publisher's.
    concerned = {
        o.label if o.type == "certificate" else o.issuer for o in step.objects if o.under_test
    }
    if concerned & anchors or any(d.label.endswith(".tal") for d in step.departures):
        return Impact.DROPS
    if not step.payloads:
        return Impact.STOPS
    lost = [o for o in step.objects if _is_lost(o)]
    if concerned:
        spreads = any(concerned.isdisjoint(_chain(o, issuers)) for o in lost)
    else:  # A repository is under test, and the trust anchor publishes in another one.
        spreads = any(o.issuer in anchors and o.type != "certificate" for o in lost)
    return Impact.SPREADS if spreads else Impact.DROPS


def _is_lost(product: ObjectResult) -> bool:
    not_lost = ("valid", "accepted", "unobserved")
    return product.expected == "valid" and product.observed not in not_lost


def _chain(product: ObjectResult, issuers: dict[str, str | None]) -> Iterable[str]:
    """The object and the CAs above it. The tree may have a loop."""
    labels: list[str] = []
    label: str | None = product.label
    while label is not None and label not in labels:
        labels.append(label)
        label = issuers.get(label)
    return labels
