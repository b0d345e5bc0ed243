"""The names of the profiles, and the groups in which they agree."""

CURRENT = "current"
RFC8360 = "rfc8360"
VALIDATION_UPDATE = "validation-update"
VALIDATION_UPDATE_03 = "validation-update-03"
TREE_VALIDATION = "tree-validation"
LOCAL_CACHE = "local-cache"

TRIMMING = (VALIDATION_UPDATE, VALIDATION_UPDATE_03)
"""These trim an overclaim, even under the OIDs of RFC 6487."""
BY_HASH = (TREE_VALIDATION, LOCAL_CACHE)
"""These find manifests by AKI and files by hash, wherever they lie."""
PROFILES = (CURRENT, RFC8360, *TRIMMING, *BY_HASH)
