"""The types of signed object that the validator knows. A new one is listed here."""

from rpki_validator.objects import aspa, ghostbusters, manifest, roa
from rpki_validator.objects.model import ObjectType

SIGNED_TYPES = {
    signed.name: signed
    for signed in (manifest.MANIFEST, roa.ROA, aspa.ASPA, ghostbusters.GHOSTBUSTERS)
}

_BY_EXTENSION = {
    ".cer": ObjectType.CERTIFICATE,
    ".crl": ObjectType.CRL,
    **{signed.extension: signed.name for signed in SIGNED_TYPES.values()},
}


def type_of(name: str) -> str:
    """The type that the extension of a file name or URI stands for.

    A router certificate has the extension of a CA certificate, and is recognised when it is read.
    """
    return _BY_EXTENSION.get(name[-4:], ObjectType.OTHER)
