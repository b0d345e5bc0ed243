"""The TAK under test, and keys for it to name."""

from rpki_generator import der, faults
from rpki_generator.faults import Fault
from rpki_generator.keys import RsaKey
from rpki_generator.tree.objects.tak import Tak, TaKey
from rpki_scenarios import Scenario

VALIDATION = "RFC 9691 §2.3"


def specimen(s: Scenario) -> Tak:
    """A TAK of the trust anchor. A second anchor has the control, in case this tree is lost."""
    s.tree.anchor("control")
    return s.ta.tak("ta")


def other_key(s: Scenario, name: str) -> TaKey:
    """A key whose certificate is not at the URI given for it."""
    return TaKey(RsaKey(name), (s.ta.locations[0].replace(s.ta.file_name, f"{name}.cer"),))


def names(role: str, key: TaKey) -> Fault:
    """Give a TAK a predecessor or a successor."""
    return faults.set_field(role, der.explicit(("predecessor", "successor").index(role), key.node))


def located_at(*uris: str) -> Fault:
    return faults.set_field("current.certificateURIs", der.sequence_of(map(der.ia5, uris)))
