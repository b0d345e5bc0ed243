"""Malformed prefix filters and assertions. Each stands between sound entries."""

from rpki_scenarios import MUST, OPEN, Scenario, scenario
from rpki_scenarios.slurm import PrefixAssertion, PrefixFilter, drop_member, set_member
from rpki_scenarios.slurm._parts import ATOMIC, ERRORS, sound_file

_FILTERS, _ASSERTIONS = "RFC 8416 §3.3.1", "RFC 8416 §3.4.1"

_FILTER = PrefixFilter("192.0.2.0/24", comment="Replaced locally")
_ASSERTION = PrefixAssertion("198.51.100.0/24", 65002)


@scenario(MUST, _FILTERS, ERRORS, ATOMIC)
def filter_empty(s: Scenario) -> None:
    """A prefix filter has a comment, and neither a prefix nor an AS number.

    It must have one of them. Taken to match everything, it would leave routers without any VRP.
    """
    sound_file(s, _FILTER).fault("slurm.empty-filter", drop_member("prefix", of=_FILTER))


@scenario(MUST, _FILTERS, ERRORS, ATOMIC)
def filter_with_max_length(s: Scenario) -> None:
    """A prefix filter has a maxPrefixLength.

    Only an assertion may have one. To ignore it is to remove more than the operator meant.
    """
    edit = set_member("maxPrefixLength", 24, of=_FILTER)
    sound_file(s, _FILTER).fault("slurm.unknown-member", edit)


@scenario(MUST, _FILTERS, ERRORS, ATOMIC)
def filter_without_length(s: Scenario) -> None:
    """A filter's prefix is an address without a length.

    That is no prefix. If the member is then treated as absent, the filter matches every VRP.
    """
    edit = set_member("prefix", "192.0.2.0", of=_FILTER)
    sound_file(s, _FILTER).fault("slurm.bad-prefix", edit)


@scenario(OPEN, _FILTERS, ATOMIC)
def filter_host_bits(s: Scenario) -> None:
    """A filter's prefix has a bit set beyond its length.

    The RFC does not say whether that is a prefix. It may be refused, or the bit may be cleared.
    """
    edit = set_member("prefix", "192.0.2.1/24", of=_FILTER)
    sound_file(s, _FILTER).fault("slurm.host-bits", edit, disputed=True)


@scenario(MUST, _FILTERS, ERRORS)
def comment_not_a_string(s: Scenario) -> None:
    """A filter's comment is a number.

    It must be a string. Any deviation is an error, even in a member that has no effect.
    """
    sound_file(s, _FILTER).fault("slurm.wrong-type", set_member("comment", 4711, of=_FILTER))


@scenario(MUST, _ASSERTIONS, ERRORS, ATOMIC)
def assertion_without_asn(s: Scenario) -> None:
    """A prefix assertion has no AS number.

    It is required. Read as AS 0, the assertion would make the operator's own route invalid.
    """
    sound_file(s, _ASSERTION).fault("slurm.missing-member", drop_member("asn", of=_ASSERTION))


@scenario(MUST, _ASSERTIONS, ERRORS, ATOMIC)
def assertion_without_prefix(s: Scenario) -> None:
    """A prefix assertion has only an AS number.

    That is enough for a filter, but not for an assertion. The other entries must not apply alone.
    """
    sound_file(s, _ASSERTION).fault("slurm.missing-member", drop_member("prefix", of=_ASSERTION))


@scenario(MUST, ERRORS, _ASSERTIONS)
def assertion_with_max_length_misnamed(s: Scenario) -> None:
    """An assertion has maxLength, as a ROA does, in place of maxPrefixLength.

    If the member is ignored, the operator's more specific routes become invalid.
    """
    edit = set_member("maxLength", 26, of=_ASSERTION)
    sound_file(s, _ASSERTION).fault("slurm.unknown-member", edit)


@scenario(MUST, _ASSERTIONS, ERRORS, ATOMIC)
def asn_as_string(s: Scenario) -> None:
    """An assertion's AS number is the string "AS65002".

    Validators print it that way, but in a SLURM file it must be a number.
    """
    sound_file(s, _ASSERTION).fault("slurm.bad-asn", set_member("asn", "AS65002", of=_ASSERTION))


@scenario(MUST, _ASSERTIONS, ATOMIC)
def asn_too_large(s: Scenario) -> None:
    """An assertion's AS number needs 33 bits.

    No VRP can hold it. Cut to 32 bits, it would authorise another AS.
    """
    edit = set_member("asn", 2**32 + 65009, of=_ASSERTION)
    sound_file(s, _ASSERTION).fault("slurm.bad-asn", edit)


@scenario(MUST, _ASSERTIONS, ATOMIC)
def asn_negative(s: Scenario) -> None:
    """An assertion's AS number is -2.

    No VRP can hold it. Taken as unsigned, it would authorise AS 4294967294.
    """
    sound_file(s, _ASSERTION).fault("slurm.bad-asn", set_member("asn", -2, of=_ASSERTION))


@scenario(MUST, _ASSERTIONS, ERRORS, ATOMIC)
def prefix_too_long(s: Scenario) -> None:
    """An asserted IPv4 prefix has the length 33.

    That is no prefix. To skip the entry and apply the others is to use half of the file.
    """
    edit = set_member("prefix", "198.51.100.0/33", of=_ASSERTION)
    sound_file(s, _ASSERTION).fault("slurm.bad-prefix", edit)


@scenario(MUST, _ASSERTIONS, ATOMIC)
def max_length_too_long(s: Scenario) -> None:
    """An IPv4 assertion has the maxPrefixLength 33.

    That describes no VRP, so the file cannot be applied whole.
    """
    edit = set_member("maxPrefixLength", 33, of=_ASSERTION)
    sound_file(s, _ASSERTION).fault("slurm.bad-max-length", edit)


@scenario(OPEN, _ASSERTIONS, ATOMIC)
def max_length_too_short(s: Scenario) -> None:
    """An assertion's maxPrefixLength is less than the length of its prefix.

    The RFC asks only for a number. The file may be refused, or the prefix's own length be used.
    """
    edit = set_member("maxPrefixLength", 16, of=_ASSERTION)
    sound_file(s, _ASSERTION).fault("slurm.bad-max-length", edit, disputed=True)
