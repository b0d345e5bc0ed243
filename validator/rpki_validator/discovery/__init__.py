"""Deciding which manifest, CRL and files to use for a CA. Profiles differ most in this.

- ``at_uri``: the manifest at the CA's URI, if complete, else the last good one (RFC 9286).
- ``by_key``: shared by two profiles: manifests found by key identifier, files by hash.
- ``highest_valid`` and ``newest_complete``: manifest choice and cache cleanup for the profiles
  tree-validation and local-cache.

Each has two parts. A ``base.Discovery`` examines one CA, perhaps in a worker process. A
``keeper.Keeper`` stays with the store.
``unlisted`` finds the files that no manifest accounts for.
"""

from rpki_validator.discovery.at_uri import AtUriKeeper
from rpki_validator.discovery.highest_valid import HighestValidKeeper
from rpki_validator.discovery.keeper import Keeper
from rpki_validator.discovery.newest_complete import NewestCompleteKeeper

KEEPERS: dict[str, type[Keeper]] = {
    "at-uri": AtUriKeeper,
    "highest-valid": HighestValidKeeper,
    "newest-complete": NewestCompleteKeeper,
}
