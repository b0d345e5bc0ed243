"""Faults of intent: a well-formed object that says the wrong thing, or has the wrong signer.

On a signed object, a fault about certificates applies to its EE certificate.
"""

from datetime import timedelta

from rpki_generator.der import Node
from rpki_generator.faults.base import Intent, Revocation, Signing, When
from rpki_generator.keys import Key, RsaKey
from rpki_generator.resources import Resources

_JUST_PAST = timedelta(minutes=-20)
_TOMORROW = timedelta(days=1)


def validity(*, not_before: When | None = None, not_after: When | None = None) -> Intent:
    return Intent("has another validity period", not_before=not_before, not_after=not_after)


def expired() -> Intent:
    return Intent("has expired", not_after=_JUST_PAST)


def not_yet_valid() -> Intent:
    return Intent("is not valid yet", not_before=_TOMORROW)


def updates(*, this_update: When | None = None, next_update: When | None = None) -> Intent:
    """For a CRL or a manifest. A manifest's EE certificate stays valid, and covers both times."""
    return Intent("has other update times", this_update=this_update, next_update=next_update)


def stale() -> Intent:
    return Intent("is past its nextUpdate", next_update=_JUST_PAST)


def premature() -> Intent:
    return Intent("has a thisUpdate in the future", this_update=_TOMORROW)


def serial(value: int) -> Intent:
    return Intent(f"has serial number {value}", serial=value)


def numbered(value: int) -> Intent:
    """The number of a manifest or CRL. It stays until another is given."""
    return Intent(f"is numbered {value}", number=value)


def claims(resources: str) -> Intent:
    """Exactly these resources, whatever the issuer holds and the children need."""
    return Intent(f"claims {resources or 'nothing'}", resources=Resources.parse(resources))


def also_claims(resources: str) -> Intent:
    return Intent(f"also claims {resources}", extra_resources=Resources.parse(resources))


def rfc8360_oids(use: bool = True) -> Intent:
    """Use the policy and resource extension OIDs of RFC 8360, in all certificates below too."""
    return Intent(f"uses the OIDs of RFC {8360 if use else 6487}", reconsidered=use)


def subject_key(key: Key) -> Intent:
    """Certify this key. If it is an RSA key, the subject also signs with it."""
    return Intent("certifies another key", key=key)


def subject_name(name: Node) -> Intent:
    """Set the subject name. Everything that the subject issues has it as the issuer name."""
    return Intent("has another subject name", subject=name)


def file_name(name: str) -> Intent:
    """Publish under this name, which the manifest and every URI of the file then use too."""
    return Intent(f"is named {name!r}", file_name=name)


def revoked() -> Revocation:
    return Revocation("is revoked")


def signed_by(key: RsaKey) -> Signing:
    return Signing("is signed with another key", key=key)


def bad_signature() -> Signing:
    return Signing("is signed with an unrelated key", key=RsaKey("stranger"))


def signed_with(digest: str) -> Signing:
    """Sign with sha1, sha384 or sha512. A signed object's message digest uses it too."""
    return Signing(f"is signed with {digest}", digest=digest)
