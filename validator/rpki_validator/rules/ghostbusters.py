"""Ghostbusters records."""

from rpki_validator.findings import Rule

MALFORMED = Rule(
    "ghostbusters.malformed",
    "RFC 6493 §5",
    "The content is one vCard in UTF-8, from BEGIN:VCARD to END:VCARD.",
)
VERSION = Rule("ghostbusters.version", "RFC 6493 §5", "The second line is VERSION:4.0.")
NAME_MISSING = Rule("ghostbusters.name-missing", "RFC 6493 §5", "The FN property is present.")
NO_CONTACT = Rule(
    "ghostbusters.no-contact", "RFC 6493 §5", "At least one of ADR, TEL and EMAIL is present."
)
EXTRA_PROPERTY = Rule(
    "ghostbusters.extra-property",
    "RFC 6493 §5",
    "The only properties are FN, ORG, ADR, TEL and EMAIL.",
)
STRUCTURED_NAME = Rule(
    "ghostbusters.structured-name",
    "RFC 6493 §5",
    "The vCard has no N property, which vCard libraries tend to add.",
)
EE_NOT_INHERIT = Rule(
    "ghostbusters.ee-not-inherit", "RFC 6493 §6", "The EE certificate inherits all its resources."
)
