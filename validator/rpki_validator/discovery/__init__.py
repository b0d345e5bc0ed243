"""Deciding which manifest, CRL and files to use for a CA. Profiles differ most in this.

- ``at_uri``: the manifest at the CA's URI, if complete, else the last good one (RFC 9286).
- ``by_key``: shared by two profiles: manifests found by key identifier, files by hash.
- ``highest_valid`` and ``newest_complete``: manifest choice and cache cleanup for the profiles
  tree-validation and local-cache.

``base`` has the interface that the walk calls, and the checks of a manifest and its CRL.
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
