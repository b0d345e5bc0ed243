"""The reference relying party.

::

    report = validate([Path("ta.tal")], mirror=Path("mirror"))
    for vrp in report.roas:
        print(vrp.asn, vrp.prefix, vrp.max_length)

``run`` ties the parts together. For each TAL, ``anchors`` finds the trust anchor certificate and
``walk`` descends from it. At each CA, ``fetch`` brings the repository into the ``store``,
``discovery`` decides which manifest, CRL and files count, and ``objects`` checks each of them.
The profile selects how objects are found and checked. Afterwards ``slurm`` applies local
exceptions, and ``daemon`` repeats the run and serves routers through ``rtr``. Only what is exported
here is public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rpki_validator.errors import ValidatorError
from rpki_validator.limits import Limits
from rpki_validator.profiles import PROFILES
from rpki_validator.report import Report

if TYPE_CHECKING:
    from rpki_validator.run import validate

__all__ = ["PROFILES", "Limits", "Report", "ValidatorError", "validate"]


def __getattr__(name: str) -> object:
    # Listing profiles or rules should not have to load the cryptography.
    if name == "validate":
        return import_module(f"{__name__}.run").validate
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
