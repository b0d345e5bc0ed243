"""Deciding which manifest, CRL and files stand for a CA: the part in which profiles differ most.

- ``at_uri``: the manifest at the CA's URI, all or nothing, else the last good one (RFC 9286).
- ``by_key``: what both drafts share: manifests found by key identifier, files by hash.
- ``highest_valid`` and ``newest_complete``: how each draft chooses, and how it cleans up.

``base`` has what the walk asks of them all, and the examination of a manifest with its CRL.
``unlisted`` finds the files that no manifest accounts for.
"""

from rpki_validator.discovery.at_uri import AtUri
from rpki_validator.discovery.base import Discovery
from rpki_validator.discovery.highest_valid import HighestValid
from rpki_validator.discovery.newest_complete import NewestComplete

DISCOVERIES: dict[str, type[Discovery]] = {
    "at-uri": AtUri,
    "highest-valid": HighestValid,
    "newest-complete": NewestComplete,
}
