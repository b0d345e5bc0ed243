"""Names, extensions and other parts that certificates and CRLs are made of."""

from collections.abc import Mapping
from typing import NamedTuple

from rpki_generator import der, oids
from rpki_generator.der import Node

SHA256_WITH_RSA = der.sequence(algorithm=der.oid(oids.SHA256_WITH_RSA), parameters=der.NULL)


class Extension(NamedTuple):
    name: str
    """What field paths call it."""
    node: Node


def extension(name: str, oid: str, value: Node, *, critical: bool = False) -> Extension:
    flag = der.TRUE if critical else None
    return Extension(
        name, der.sequence(extnID=der.oid(oid), critical=flag, extnValue=der.octets(value))
    )


def name_attribute(oid: str, value: Node) -> Node:
    return der.sequence(type=der.oid(oid), value=value)


def name(common_name: str) -> Node:
    attribute = name_attribute(oids.COMMON_NAME, der.printable(common_name))
    return der.sequence(rdn=der.set_of({"commonName": attribute}))


def key_name(identifier: bytes) -> Node:
    """The name that a subject has by default: its key identifier."""
    return name(identifier.hex().upper())


def uri(text: str) -> Node:
    """The uniformResourceIdentifier choice of GeneralName."""
    return Node(der.CONTEXT | 6, text.encode())


def access(method: str, location: str) -> Node:
    return der.sequence(accessMethod=der.oid(method), accessLocation=uri(location))


def subject_info_access(descriptions: Mapping[str, Node | None]) -> Extension:
    return extension("subjectInfoAccess", oids.SUBJECT_INFO_ACCESS, der.sequence_of(descriptions))


def authority_info_access(issuer_uri: str) -> Extension:
    value = der.sequence(caIssuers=access(oids.CA_ISSUERS, issuer_uri))
    return extension("authorityInfoAccess", oids.AUTHORITY_INFO_ACCESS, value)


def crl_distribution_points(crl_uri: str) -> Extension:
    full_name = der.implicit(0, der.sequence(uri=uri(crl_uri)))
    point = der.sequence(
        distributionPoint=der.implicit(0, der.sequence(fullName=full_name)),
        reasons=None,
        cRLIssuer=None,
    )
    return extension(
        "cRLDistributionPoints", oids.CRL_DISTRIBUTION_POINTS, der.sequence(point=point)
    )


def subject_key_identifier(identifier: bytes) -> Extension:
    return extension("subjectKeyIdentifier", oids.SUBJECT_KEY_IDENTIFIER, der.octets(identifier))


def authority_key_identifier(identifier: bytes) -> Extension:
    value = der.sequence(
        keyIdentifier=der.implicit(0, der.octets(identifier)),
        authorityCertIssuer=None,
        authorityCertSerialNumber=None,
    )
    return extension("authorityKeyIdentifier", oids.AUTHORITY_KEY_IDENTIFIER, value)


def key_usage(*positions: int) -> Extension:
    return extension("keyUsage", oids.KEY_USAGE, der.named_bits(*positions), critical=True)


def ext_key_usage(*purposes: str) -> Extension:
    return extension("extKeyUsage", oids.EXT_KEY_USAGE, der.sequence_of(map(der.oid, purposes)))


def certificate_policies(policy: str) -> Extension:
    information = der.sequence(policyIdentifier=der.oid(policy), policyQualifiers=None)
    value = der.sequence(policy=information)
    return extension("certificatePolicies", oids.CERTIFICATE_POLICIES, value, critical=True)


BASIC_CONSTRAINTS = extension(
    "basicConstraints",
    oids.BASIC_CONSTRAINTS,
    der.sequence(cA=der.TRUE, pathLenConstraint=None),
    critical=True,
)
CA_KEY_USAGE = key_usage(5, 6)  # keyCertSign, cRLSign
EE_KEY_USAGE = key_usage(0)  # digitalSignature
