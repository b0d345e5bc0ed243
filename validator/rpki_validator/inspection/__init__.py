"""Looking at one file: what it is, what is wrong with it, and what each field holds.

`inspect` gives all three for an object, a TAL or an RRDP file. `flatten` gives the fields alone,
in a form that can be compared between two objects. Importing this package loads pyasn1's modules,
which takes a while, so validation never imports it.
"""

from rpki_validator.inspection.examine import Inspection, inspect
from rpki_validator.inspection.fields import flatten
from rpki_validator.inspection.identify import File

__all__ = ["File", "Inspection", "flatten", "inspect"]
