"""A fault at each of the five stages changes what it should, and nothing else."""

import hashlib

from cryptography import x509
from pyasn1_modules import rfc5280, rfc6486

from generator.decoding import NOW, content, decode, ee_certificate, full_tree, publish
from rpki_generator import Publisher, Tree, der, faults
from rpki_generator.publication import Reply


class Trial:
    """The healthy tree beside one that has a fault on the target that `where` picks."""

    def __init__(self, where, fault):
        tree, self.objects = full_tree()
        self.healthy = publish(tree)
        target = self.objects[where] if isinstance(where, str) else where(tree)
        target.apply(fault)
        self.faulty = publish(tree)

    def changed(self, part="mirror"):
        """The last segments of the names whose files differ."""
        before, after = getattr(self.healthy, part), getattr(self.faulty, part)
        return {n.rpartition("/")[2] for n in {*before, *after} if before.get(n) != after.get(n)}

    def versions(self, name):
        uri = self.objects[name].uri
        return self.healthy.mirror[uri], self.faulty.mirror[uri]

    def is_listed(self, name):
        """Whether the faulty tree's manifest has the hash of the file as it is served."""
        entries = content(self.versions("manifest")[1], rfc6486.Manifest())["fileList"]
        digest = hashlib.sha256(self.versions(name)[1]).digest()
        return digest in [entry["hash"].asOctets() for entry in entries]

    def ee_fields_changed(self, name):
        """The EE certificate's fields that differ. Its signature must still verify."""
        certificates = [ee_certificate(data) for data in self.versions(name)]
        issuer = x509.load_der_x509_certificate(self.versions("ca")[1])
        x509.load_der_x509_certificate(certificates[1]).verify_directly_issued_by(issuer)
        before, after = (decode(c, rfc5280.Certificate())["tbsCertificate"] for c in certificates)
        return {
            field for field in before if before[field].isValue and before[field] != after[field]
        }


def test_an_intent_changes_one_field_of_one_object():
    trial = Trial("roa", faults.expired())
    assert trial.changed() == {"a.roa", "ca.mft"}
    assert trial.ee_fields_changed("roa") == {"validity"}
    certificate = x509.load_der_x509_certificate(ee_certificate(trial.versions("roa")[1]))
    assert certificate.not_valid_after_utc < NOW
    assert trial.is_listed("roa")


def test_a_revocation_changes_the_crl_and_not_the_object():
    trial = Trial("roa", faults.revoked())
    assert trial.changed() == {"ca.crl", "ca.mft"}
    certificate = x509.load_der_x509_certificate(ee_certificate(trial.versions("roa")[1]))
    crl = x509.load_der_x509_crl(trial.versions("crl")[1])
    assert [entry.serial_number for entry in crl] == [certificate.serial_number]


def test_a_field_is_changed_before_signing():
    trial = Trial(
        lambda tree: tree.cas["ca"].objects[1].ee,
        faults.set_field("serialNumber", der.integer(7)),
    )
    assert trial.changed() == {"a.roa", "ca.mft"}
    assert trial.ee_fields_changed("roa") == {"serialNumber"}
    assert trial.is_listed("roa")


def test_a_field_can_be_removed_and_the_signature_holds():
    trial = Trial("crl", faults.remove_field("nextUpdate"))
    assert trial.changed() == {"ca.crl", "ca.mft"}
    crl = x509.load_der_x509_crl(trial.versions("crl")[1])
    assert crl.next_update_utc is None
    assert crl.is_signature_valid(
        x509.load_der_x509_certificate(trial.versions("ca")[1]).public_key()
    )


def test_bytes_are_changed_after_signing_and_before_the_manifest():
    trial = Trial("roa", faults.append_bytes(b"tail"))
    before, after = trial.versions("roa")
    assert after == before + b"tail"
    assert trial.changed() == {"a.roa", "ca.mft"}
    assert trial.is_listed("roa")


def test_a_file_is_altered_after_the_manifest():
    trial = Trial("roa", faults.altered())
    assert trial.changed() == {"a.roa"}
    assert not trial.is_listed("roa")


def test_a_file_is_moved_after_the_manifest():
    trial = Trial("roa", faults.moved("elsewhere.roa"))
    roa = trial.objects["roa"]
    assert trial.changed() == {"a.roa", "elsewhere.roa"}
    assert roa.uri not in trial.faulty.mirror
    assert trial.faulty.mirror[roa.issuer.directory + "elsewhere.roa"] == roa.encode()


def test_an_unlisted_file_changes_only_the_manifest():
    trial = Trial("roa", faults.unlisted())
    assert trial.changed() == {"ca.mft"}
    assert not trial.is_listed("roa")
    assert trial.is_listed("other")


def test_an_xml_fault_leaves_the_objects_alone_and_the_notification_right():
    trial = Trial(lambda tree: tree.repository().snapshot, faults.set_attribute("version", "2"))
    assert not trial.changed()
    assert trial.changed("web") == {"snapshot.xml", "notification.xml"}
    (path,) = (p for p in trial.faulty.web if p.startswith("/repo/") and "snapshot" in p)
    snapshot = trial.faulty.web[path]
    assert snapshot == trial.healthy.web[path].replace(b'version="1"', b'version="2"')
    digest = hashlib.sha256(snapshot).hexdigest()
    assert digest.encode() in trial.faulty.web["/repo/notification.xml"]


def test_an_outage_changes_no_file():
    trial = Trial(lambda tree: tree.repository(), faults.down())
    assert not trial.changed() | trial.changed("web")
    assert trial.healthy.modules - trial.faulty.modules == {"repo"}
    notification = trial.objects["ca"].repository.notification
    assert trial.faulty.replies == {notification.url: Reply(status=503)}


def test_a_tal_fault_changes_only_the_tal():
    trial = Trial(lambda tree: tree.ta.tal, faults.tal_uris("rsync://localhost:1/x/ta.cer"))
    assert not trial.changed() | trial.changed("web")
    key = trial.healthy.tals["ta"].partition(b"\n\n")[2]
    assert trial.faulty.tals["ta"] == b"rsync://localhost:1/x/ta.cer\n\n" + key


def test_descriptions_leave_out_wrappers_and_python_notation():
    described = {
        "has the members of ipAddrBlocks in reverse order": faults.reverse_fields(
            "ipAddrBlocks.extnValue.value"
        ),
        "repeats the value of contentType": faults.repeat_field("contentType.value"),
        "lacks signatureValue": faults.remove_field("signatureValue"),
        "has '<CR><LF>' in place of '<LF>'": faults.replace_bytes(b"\n", b"\r\n"),
    }
    assert [fault.description for fault in described.values()] == list(described)


def test_a_dropped_rrdp_document_stays_dropped_under_a_later_placement():
    tree = Tree()
    tree.repository().notification.apply(faults.dropped(), faults.altered())
    web = Publisher(tree).publish().publication.web
    assert "/ta/notification.xml" in web
    assert "/repo/notification.xml" not in web
