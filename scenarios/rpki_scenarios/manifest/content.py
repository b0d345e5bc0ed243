"""The fields of a manifest's content. A manifest that is invalid counts as absent."""

from datetime import timedelta

from rpki_generator import der, faults, oids
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, valid
from rpki_scenarios.resources._parts import overlong

_SHA512 = "2.16.840.1.101.3.4.2.3"


@scenario(MUST, "RFC 9286 §4.4", "RFC 9286 §4.2.1")
def version_1(s: Scenario) -> None:
    """A manifest says that it is of version 1.

    Only version 0 exists, and a relying party has to check for it. The manifest is discarded,
    and the CA is left without one.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.set_field("version", der.explicit(0, der.integer(1))))
    s.expect(ca.manifest, invalid("manifest.version"))


@scenario(MUST, "RFC 9286 §4.4", "RFC 9286 §4.2.1")
def version_overlong(s: Scenario) -> None:
    """A manifest's version is an INTEGER of 2,000 octets.

    Narrowed to a machine integer, it is the 0 that a relying party has to check for.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.set_field("version", der.explicit(0, overlong(0))))
    s.expect(ca.manifest, invalid("manifest.version"))


@scenario(OPEN, "RFC 9286 §4.2", "RFC 9286 §4.4", "RFC 6488 §3")
def version_0_spelled_out(s: Scenario) -> None:
    """A manifest encodes its version, 0, although that is the default.

    The issuer has to use DER, which leaves a default value out. But a relying party is told to
    check only that the signed object around the content is DER, and that the version is 0.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.set_field("version", der.explicit(0, der.integer(0))))
    s.expect(ca.manifest, either(invalid("der.not-der"), valid()))


@scenario(MUST, "RFC 9286 §4.4", "RFC 9286 §4.1", "RFC 9286 §4.3")
def content_type_of_a_roa(s: Scenario) -> None:
    """A manifest is labelled as a ROA, both in eContentType and in the signed attribute.

    The two content types agree, so the checks common to all signed objects pass. The first check
    that is specific to manifests fails, whatever the file is called.
    """
    ca = s.ta.ca("ca")
    s.fault(
        ca.manifest,
        faults.set_field("eContentType", der.oid(oids.ROA)),
        faults.set_field("signedAttrs.contentType.attrValues.value", der.oid(oids.ROA)),
    )
    s.expect(ca.manifest, invalid("cms.wrong-content-type"))


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §4.2.1", "RFC 9286 §4.4")
def no_number(s: Scenario) -> None:
    """A manifest has no manifestNumber.

    The field is not optional, and without it a replay could not be told from an update.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.remove_field("manifestNumber"))
    s.expect(ca.manifest, invalid("manifest.malformed"))


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §6.3")
def no_next_update(s: Scenario) -> None:
    """A manifest has no nextUpdate.

    The ASN.1 of a CRL lets that field be absent, and the ASN.1 of a manifest does not. A validator
    that accepted this manifest would never find it stale.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.remove_field("nextUpdate"))
    s.expect(ca.manifest, invalid("manifest.malformed"))


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §6")
def no_file_list(s: Scenario) -> None:
    """A manifest ends after fileHashAlg.

    The manifest lists no file, so none may be used. A validator must not treat a missing list as
    permission to use whatever is in the directory.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.remove_field("fileList"))
    s.expect(ca.manifest, invalid("manifest.malformed"))


@scenario(MUST, "RFC 9286 §6", "RFC 9286 §4.2")
def file_list_empty(s: Scenario) -> None:
    """A manifest's fileList is empty, while a CRL and a ROA lie in the directory.

    The syntax allows that, but a manifest that lists no CRL makes the fetch fail. A validator must
    not take an empty list as permission to use whatever is there.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.empty_field("fileList"))
    s.expect(ca.manifest, invalid("manifest.no-crl"))


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §4.4")
def field_after_file_list(s: Scenario) -> None:
    """A manifest has one more field after its fileList.

    The ASN.1 has no room for extensions, so this is no manifest. A decoder that stops after the
    last field that it knows would accept signed content that it has not read.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.add_field("", "surplus", der.integer(1)))
    s.expect(ca.manifest, invalid("manifest.malformed"))


@scenario(OPEN, "RFC 9286 §4.2", "RFC 9286 §4.4", "RFC 6488 §3")
def bytes_after_content(s: Scenario) -> None:
    """A NULL follows a manifest's content, inside the eContent and under the signature.

    The CA must put one Manifest there and nothing else. But RFC 9286, unlike the ROA profile, has
    no check that the content conforms as a whole, so a relying party may stop at the end of that
    value.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.append_bytes(der.NULL.der))
    s.expect(ca.manifest, either(invalid("der.trailing-data"), valid()))


@scenario(MUST, "RFC 9286 §4.2", "RFC 9286 §4.4")
def this_update_as_utc_time(s: Scenario) -> None:
    """A manifest's thisUpdate is a UTCTime.

    That is how a CRL writes a date before 2050, and §4.2.1 models the field on the CRL's. But the
    ASN.1 allows GeneralizedTime alone, so the content does not decode as a manifest.
    """
    ca = s.ta.ca("ca")
    time = der.utc_time(ca.manifest.this_update)
    s.fault(ca.manifest.content, faults.set_field("thisUpdate", time))
    s.expect(ca.manifest, invalid("manifest.time-encoding"))


@scenario(OPEN, "RFC 9286 §4.2.1", "RFC 5280 §5.1.2.4")
def fraction_of_a_second(s: Scenario) -> None:
    """A manifest's thisUpdate has a fraction of a second.

    DER allows that. Manifests use the time format of CRLs, which forbids the issuer to write a
    fraction, but does not say what a relying party does with one.
    """
    ca = s.ta.ca("ca")
    fraction = faults.edit_field("thisUpdate", lambda t: t.holding(t.content[:-1] + b".5Z"))
    s.fault(ca.manifest.content, fraction)
    s.expect(ca.manifest, either(invalid("der.time-format"), valid()))


@scenario(MUST, "RFC 9286 §4.4", "RFC 9286 §4.2.1")
def times_reversed(s: Scenario) -> None:
    """A manifest's thisUpdate lies tomorrow, and its nextUpdate yesterday.

    The present lies between the two, which would satisfy a test that ignores their order.
    thisUpdate has to come first.
    """
    ca = s.ta.ca("ca")
    s.fault(
        ca.manifest, faults.updates(this_update=timedelta(days=1), next_update=timedelta(days=-1))
    )
    s.expect(ca.manifest, invalid("manifest.times-reversed"))


@scenario(MUST, "RFC 9286 §4.4", "RFC 9286 §4.2.1")
def times_equal(s: Scenario) -> None:
    """A manifest's thisUpdate and nextUpdate are the same moment, half an hour ago.

    One must precede the other, so this manifest is invalid and not merely stale. Even a validator
    that is configured to accept stale manifests has to discard it.
    """
    ca = s.ta.ca("ca")
    moment = timedelta(minutes=-30)
    s.fault(ca.manifest, faults.updates(this_update=moment, next_update=moment))
    s.expect(ca.manifest, invalid("manifest.times-reversed"))


@scenario(MUST, "RFC 9286 §4.2.1", "RFC 9286 §6.5", "RFC 7935 §2")
def other_hash_algorithm(s: Scenario) -> None:
    """A manifest names SHA-512 as its fileHashAlg, and lists SHA-256 hashes.

    Only SHA-256 is allowed, and none of the listed hashes is the SHA-512 hash of its file. A
    validator that accepts this manifest has not read the field.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.content, faults.set_field("fileHashAlg", der.oid(_SHA512)))
    s.expect(ca.manifest, invalid("manifest.hash-algorithm"))
