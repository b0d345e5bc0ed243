"""The objects of one permitted result, as a tree."""

from collections import defaultdict

from rpki_generator.payloads import Payload
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.outcomes import NO_USABLE_CRL, Status

STRUCTURAL = ("certificate", "manifest", "crl")
"""Types with no payloads of their own. Their acceptance shows only in the payloads below them."""


class Hierarchy:
    """CAs are known by the labels of their certificates."""

    def __init__(self, expected: Expected) -> None:
        self.objects = expected.objects
        self._issuers = {o.label: o.issuer for o in self.objects}
        self._below: dict[str, set[Payload]] = defaultdict(set)
        for product in self.objects:
            for ca in self.chain(product):
                self._below[ca].update(product.payloads)

    def chain(self, product: ExpectedObject) -> list[str]:
        """The CAs above an object, nearest first."""
        cas: list[str] = []
        ca = product.issuer
        while ca is not None and ca not in cas:
            cas.append(ca)
            ca = self._issuers.get(ca)
        return cas

    def below(self, ca: str) -> set[Payload]:
        return self._below[ca]

    def witnesses(self, product: ExpectedObject) -> set[Payload]:
        """The payloads that cannot appear unless this object is accepted."""
        if product.type in ("manifest", "crl") and product.issuer:
            return self.below(product.issuer)
        return self.below(product.label).union(product.payloads)

    def obstacles(self, product: ExpectedObject) -> list[ExpectedObject]:
        """The objects whose faults make this one unusable. That may be the object itself."""
        if product.outcome.status is not Status.UNREACHED:
            return [product]
        for ca in self.chain(product):
            if spoilers := [o for o in self.objects if o.issuer == ca and _spoils_point(o)]:
                return [o for o in spoilers if NO_USABLE_CRL not in o.outcome.errors] or spoilers
            certificates = [o for o in self.objects if o.label == ca]
            if any(o.outcome.is_valid for o in certificates):
                break
            if bad := [o for o in certificates if o.outcome.status is not Status.UNREACHED]:
                return bad
        return []


def _spoils_point(product: ExpectedObject) -> bool:
    """Whether its errors make its whole publication point unusable."""
    outcome = product.outcome
    return bool(outcome.errors) and (product.type in ("manifest", "crl") or outcome.is_consequence)
