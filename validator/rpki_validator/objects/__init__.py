"""RPKI objects: functions from bytes to findings, with no I/O.

An object is validated in three stages, of which only the last is repeated in every run::

    decoded = decode(data, type_of(name), max_nesting=32)    # 1. the object alone
    summary = check_issued(decoded, issuer)                        # 2. against its issuer's key
    verdict = judge(summary, context, uri)                         # 3. time, CRL, resources

1. `decode` checks syntax and profile, and a signed object's own signature. Its result has a
   `summary` already, whose `aki` tells which CA the object belongs to.
2. `check_issued` checks name, key identifier and signature against a `Ca`. For a trust anchor,
   `check_trust_anchor(data)` performs the first two stages, and its content is an `AnchorCa`.
3. `judge` checks times, revocation, resources and URIs against a `Context`, made once for each
   CA, and applies the policy to the findings of all three stages. What the context or the call
   leaves out (`crl`, `crl_uri`, `issuer_uris`, `resources`, `uri`) is not checked.

A `Summary` depends on the object's bytes, the issuer's `Ca.identity` and `max_nesting` alone: not
on time, policy, profile or location. It is made of named tuples, so it pickles, and may be kept
for as long as this code is the same. Its `type` tells a router certificate from a CA's.

An object is valid unless `verdict.findings.failed`. Then `summary.content` is its `Ca`, `Crl`,
`RouterKey` or signed content (`Manifest`, `Roa`, ...), and `verdict.resources` is the verified
set to put in the context of a CA's products. Since any rule can be ignored, even a valid object
may have None for its content, or a `Ca` None for a URI: there is then nothing to use. The names
in a `Manifest` never hold a slash or start with a dot, whatever is ignored.

No input makes these functions raise.
"""

from rpki_validator.objects.aspa import MAX_PROVIDERS, Aspa
from rpki_validator.objects.crl import Crl
from rpki_validator.objects.judging import Context, Overclaim, Verdict, judge
from rpki_validator.objects.manifest import Manifest
from rpki_validator.objects.model import (
    SUMMARY_FORMAT,
    Ca,
    Certificate,
    Decoded,
    ObjectType,
    Summary,
)
from rpki_validator.objects.reader import MAX_NESTING
from rpki_validator.objects.registry import SIGNED_TYPES, type_of
from rpki_validator.objects.roa import Roa, RoaPrefix
from rpki_validator.objects.router import RouterKey
from rpki_validator.objects.stages import (
    AnchorCa,
    check_issued,
    check_trust_anchor,
    decode,
    decode_template,
)
from rpki_validator.objects.tak import Tak

__all__ = [
    "MAX_NESTING",
    "MAX_PROVIDERS",
    "SIGNED_TYPES",
    "SUMMARY_FORMAT",
    "AnchorCa",
    "Aspa",
    "Ca",
    "Certificate",
    "Context",
    "Crl",
    "Decoded",
    "Manifest",
    "ObjectType",
    "Overclaim",
    "Roa",
    "RoaPrefix",
    "RouterKey",
    "Summary",
    "Tak",
    "Verdict",
    "check_issued",
    "check_trust_anchor",
    "decode",
    "decode_template",
    "judge",
    "type_of",
]
