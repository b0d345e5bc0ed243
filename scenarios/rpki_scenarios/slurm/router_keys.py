"""BGPsec filters and assertions."""

import base64

from rpki_generator.slurm import unpadded
from rpki_scenarios import MUST, OPEN, Scenario, scenario
from rpki_scenarios.slurm import (
    EcKey,
    KeyAssertion,
    KeyFilter,
    PrefixFilter,
    drop_member,
    set_member,
)
from rpki_scenarios.slurm._parts import ERRORS, local_key, sound_file

_FILTERS, _ASSERTIONS = "RFC 8416 §3.3.2", "RFC 8416 §3.4.2"


@scenario(MUST, _FILTERS)
def key_filter_asn(s: Scenario) -> None:
    """A BGPsec filter has only an AS number.

    Both keys of that AS go. One of them is certified for a second AS too, and stays for that one.
    """
    ca = s.ta.ca("ca")
    ca.router("first", 65001)
    ca.router("second", 65001, 65002)
    s.slurm(KeyFilter(asn=65001))


@scenario(MUST, _FILTERS)
def key_filter_ski(s: Scenario) -> None:
    """A BGPsec filter has only an SKI.

    That key goes for both its AS numbers. Another key of the same AS stays.
    """
    ca = s.ta.ca("ca")
    ca.router("other", 65001)
    s.slurm(KeyFilter(ca.router("filtered", 65001, 65002).key))


@scenario(MUST, _FILTERS)
def key_filter_ski_and_asn(s: Scenario) -> None:
    """A BGPsec filter has both an SKI and an AS number.

    The key stays for its other AS, and the AS keeps its other key.
    """
    ca = s.ta.ca("ca")
    ca.router("other", 65001)
    s.slurm(KeyFilter(ca.router("filtered", 65001, 65002).key, asn=65001))


@scenario(MUST, "RFC 8416 §3.3.1", _FILTERS)
def filters_keep_to_their_kind(s: Scenario) -> None:
    """Two ASes each have a VRP and a router key. One has a prefix filter, the other a BGPsec one.

    The two filters are written alike, but each removes only its own kind of payload.
    """
    ca = s.ta.ca("ca")
    for asn in (65001, 65002):
        ca.roa(f"as{asn}", asn=asn)
        ca.router(f"as{asn}", asn)
    s.slurm(PrefixFilter(asn=65001), KeyFilter(asn=65002))


@scenario(MUST, _ASSERTIONS)
def assert_key(s: Scenario) -> None:
    """A file asserts a second router key for an AS.

    Routers get both. The SKI and the key are in base64 without the trailing '=', as is required.
    """
    s.ta.ca("ca").router("certified", 65001)
    s.slurm(KeyAssertion(local_key(), 65001))


@scenario(MUST, _ASSERTIONS)
def assert_key_url_safe(s: Scenario) -> None:
    """An asserted key's SKI has both '-' and '_' in its base64.

    The RFC prescribes the URL-safe alphabet, which has these in place of '+' and '/'.
    """
    s.slurm(KeyAssertion(EcKey("local 5"), 65001))


@scenario(MUST, _ASSERTIONS, "RFC 8210 §5.10")
def assert_key_duplicate(s: Scenario) -> None:
    """A file asserts a certified router key, for its own AS and for another.

    A router must get the key once for each AS.
    """
    key = s.ta.ca("ca").router("certified", 65001).key
    s.slurm(KeyAssertion(key, 65001), KeyAssertion(key, 65002))
    s.router(1).load()


@scenario(MUST, "RFC 8416 §3.2", _ASSERTIONS)
def key_assertion_within_filter(s: Scenario) -> None:
    """A file filters the router keys of an AS, and asserts another one for it.

    Filters come first, so the asserted key replaces the certified one.
    """
    s.ta.ca("ca").router("certified", 65001)
    s.slurm(KeyFilter(asn=65001), KeyAssertion(local_key(), 65001))


@scenario(MUST, _FILTERS, ERRORS)
def key_filter_empty(s: Scenario) -> None:
    """A BGPsec filter has a comment, and neither an SKI nor an AS number.

    It must have one of them. It might otherwise be taken to match every key, or none.
    """
    entry = KeyFilter(asn=65001, comment="All keys")
    sound_file(s, entry).fault("slurm.empty-filter", drop_member("asn", of=entry))


@scenario(MUST, ERRORS, _FILTERS)
def key_filter_with_unknown_member(s: Scenario) -> None:
    """A BGPsec filter has an AS number, and a key's identifier under the name keyIdentifier.

    That member is not defined. If it is ignored, the filter removes every key of the AS.
    """
    entry, ski = KeyFilter(asn=65001), unpadded(local_key().identifier)
    sound_file(s, entry).fault("slurm.unknown-member", set_member("keyIdentifier", ski, of=entry))


@scenario(MUST, _FILTERS, ERRORS)
def ski_padded(s: Scenario) -> None:
    """An SKI in base64 ends in '='.

    The RFC says that it is written without, and that any deviation is an error.
    """
    entry, ski = KeyFilter(asn=65001), base64.b64encode(local_key().identifier).decode()
    sound_file(s, entry).fault("slurm.bad-base64", set_member("SKI", ski, of=entry))


@scenario(OPEN, _FILTERS, "RFC 8416 §3.5")
def ski_too_short(s: Scenario) -> None:
    """A filter's SKI has three octets.

    No certificate has such an SKI, but the RFC's own example does. It may be refused, or match
    nothing.
    """
    entry = KeyFilter(asn=65001)
    sound_file(s, entry).fault("slurm.bad-ski", set_member("SKI", "Zm9v", of=entry), disputed=True)


@scenario(MUST, _ASSERTIONS, ERRORS)
def key_not_public_key_info(s: Scenario) -> None:
    """An asserted routerPublicKey is the bare point on the curve.

    It must be the whole subjectPublicKeyInfo. Routers could not read what the cache passes on.
    """
    file, entry = sound_file(s), KeyAssertion(local_key(), 65001)
    file.add(entry)
    point = unpadded(entry.key.public_key)
    file.fault("slurm.bad-key", set_member("routerPublicKey", point, of=entry))
