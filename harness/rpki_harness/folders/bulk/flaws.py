"""The faults that a large tree may have, and what each leads to under the ``current`` profile.

A CA's flaw is there from the first step to the last, so it makes no difference what a validator has
cached. Only CAs without children get one, so that the loss stays in proportion to the rate.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import Generic, NamedTuple, TypeVar

from rpki_generator import faults
from rpki_generator.faults import Fault
from rpki_generator.faults.target import Layer, Target
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_scenarios.model.outcomes import NO_USABLE_CRL, Outcome, invalid, missing, unreached, valid

T = TypeVar("T")
F = TypeVar("F")

VALID = valid()
UNREACHED = unreached()


class Flaw(NamedTuple, Generic[T]):
    place: Callable[[T], Target | Layer]
    fault: Fault
    outcome: Outcome
    """The outcome of the ROA, or of the CA's certificate."""
    manifest: Outcome = UNREACHED
    crl: Outcome = UNREACHED

    def apply(self, to: T) -> None:
        self.place(to).apply(self.fault)


ROA_FLAWS: Sequence[Flaw[Roa]] = (
    Flaw(lambda roa: roa, faults.expired(), invalid("cert.expired")),
    Flaw(lambda roa: roa, faults.revoked(), invalid("cert.revoked")),
    Flaw(lambda roa: roa, faults.bad_signature(), invalid("cms.bad-signature")),
    Flaw(lambda roa: roa.ee, faults.bad_signature(), invalid("cert.bad-signature")),
    Flaw(lambda roa: roa, faults.also_claims("192.0.2.0/24"), invalid("resources.overclaim")),
)

CA_FLAWS: Sequence[Flaw[Ca]] = (
    Flaw(lambda ca: ca, faults.expired(), invalid("cert.expired")),
    Flaw(lambda ca: ca, faults.revoked(), invalid("cert.revoked")),
    Flaw(lambda ca: ca, faults.bad_signature(), invalid("cert.bad-signature")),
    Flaw(lambda ca: ca.manifest, faults.stale(), VALID, invalid("manifest.stale")),
    Flaw(lambda ca: ca.manifest, faults.dropped(), VALID, missing("manifest.missing")),
    Flaw(lambda ca: ca.crl, faults.stale(), VALID, invalid(NO_USABLE_CRL), invalid("crl.stale")),
    Flaw(lambda ca: ca.crl, faults.dropped(), VALID, invalid(NO_USABLE_CRL), missing()),
)


def draw(flaws: Sequence[F], rate: float, random: Random) -> F | None:
    return random.choice(flaws) if random.random() < rate else None
