"""Looking at files one by one: what each is, what is wrong with it, and what each field holds.

`inspect` gives all three for an object, a TAL or an RRDP file, below the issuers that it is given.
`examine` does the same with the issuers and CRLs that a `Pool` finds among other files. `flatten`
gives the fields alone, in a form that can be compared between two objects. Importing this package
loads pyasn1's modules, which takes a while, so validation never imports it.
"""

from rpki_validator.inspection.chain import Chain
from rpki_validator.inspection.examine import Inspection, Standing, examine, inspect
from rpki_validator.inspection.fields import flatten
from rpki_validator.inspection.identify import UNKNOWN, File
from rpki_validator.inspection.pool import Pool

__all__ = [
    "UNKNOWN",
    "Chain",
    "File",
    "Inspection",
    "Pool",
    "Standing",
    "examine",
    "flatten",
    "inspect",
]
