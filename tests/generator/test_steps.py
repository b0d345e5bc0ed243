"""From one step to the next: deltas, and what is issued anew."""

from cryptography import x509
from pyasn1_modules import rfc6486

from generator.decoding import content, ee_certificate, full_tree
from generator.relying import Notification
from rpki_generator import Publisher


def history():
    """Five steps: the start, an addition, a reissue, a withdrawal, and no change."""
    tree, objects = full_tree()
    publisher, ca = Publisher(tree), objects["ca"]
    steps = [publisher.publish().publication]
    for change in (
        lambda: ca.roa("new"),
        objects["other"].reissue,
        lambda: ca.withdraw(objects["roa"]),
        lambda: None,
    ):
        tree.advance()
        change()
        steps.append(publisher.publish().publication)
    return objects, steps


def test_deltas_lead_from_any_snapshot_to_any_later_one():
    _, steps = history()
    notifications = [Notification(step.web.__getitem__, "repo") for step in steps]
    assert [notification.serial for notification in notifications] == [1, 2, 3, 4, 4]
    for number, (step, later) in enumerate(zip(steps, notifications, strict=True)):
        files = {uri: data for uri, data in step.mirror.items() if "/repo/" in uri}
        assert later.snapshot() == files
        for earlier in notifications[:number]:
            assert later.update(earlier.snapshot(), earlier.serial) == files


def test_only_what_changes_is_issued_anew():
    _, (first, second, *_) = history()
    changed = {uri for uri, data in second.mirror.items() if first.mirror.get(uri) != data}
    assert {uri.rpartition("/")[2] for uri in changed} == {"new.roa", "ca.mft", "ca.crl"}


def test_manifests_move_forward():
    objects, steps = history()
    uri = objects["manifest"].uri
    manifests = [content(step.mirror[uri], rfc6486.Manifest()) for step in steps[:4]]
    assert [manifest["manifestNumber"] for manifest in manifests] == [1, 2, 3, 4]
    times = [str(manifest["thisUpdate"]) for manifest in manifests]
    assert times == sorted(set(times))


def test_what_is_replaced_or_withdrawn_is_revoked_and_its_successor_is_not():
    objects, steps = history()
    revoked = {
        e.serial_number for e in x509.load_der_x509_crl(steps[-1].mirror[objects["crl"].uri])
    }

    def serial(step, name):
        data = ee_certificate(steps[step].mirror[objects[name].uri])
        return x509.load_der_x509_certificate(data).serial_number

    assert {serial(0, "roa"), serial(0, "other"), serial(0, "manifest")} <= revoked
    assert not {serial(-1, "other"), serial(-1, "manifest")} & revoked
