"""Certification authorities: the inner nodes of a tree, and the way to add to it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar, TypeVar

from rpki_generator import oids, x509
from rpki_generator.der import Node
from rpki_generator.errors import TreeError
from rpki_generator.faults import base as kinds
from rpki_generator.faults.target import Layer
from rpki_generator.keys import RsaKey, recurring_key
from rpki_generator.resources import Resources
from rpki_generator.tree import allocation
from rpki_generator.tree.objects.aspa import Aspa
from rpki_generator.tree.objects.base import SIGNED_FAULTS, File, Object
from rpki_generator.tree.objects.certificate import Certified
from rpki_generator.tree.objects.checklist import Checklist
from rpki_generator.tree.objects.crl import Crl
from rpki_generator.tree.objects.ghostbusters import VCARD, Ghostbusters
from rpki_generator.tree.objects.manifest import Manifest
from rpki_generator.tree.objects.roa import Roa, RoaPrefix
from rpki_generator.tree.objects.router import Router
from rpki_generator.tree.objects.second import SecondCertificate
from rpki_generator.tree.objects.tak import Tak, TaKey

if TYPE_CHECKING:
    from rpki_generator.tree.repository import Repository

T = TypeVar("T", bound=Object)

# A CA's key, name and pointers are needed for every object that it issues. They are in small shared
# caches, because storing them on each of 50,000 CAs would take too much memory.
_key = lru_cache(maxsize=64)(RsaKey)
_name = lru_cache(maxsize=64)(x509.key_name)


@lru_cache(maxsize=64)
def _pointers(identifier: bytes, uri: str, crl_uri: str) -> tuple[x509.Extension, ...]:
    return (
        x509.authority_key_identifier(identifier),
        x509.crl_distribution_points(crl_uri),
        x509.authority_info_access(uri),
    )


class Ca(Certified):
    """A CA certificate, and the publication point of its subject.

    Unless it is given resources, a CA gets blocks of its own and whatever is needed below it.
    """

    __slots__ = (
        "_key_label",
        "_labels",
        "block",
        "crl",
        "directory",
        "held",
        "issues",
        "manifest",
        "objects",
        "repository",
    )

    type = "certificate"
    noun = "CA certificate"
    purpose = (
        "A CA certificate binds a key to IP addresses and AS numbers. All that the CA publishes "
        "depends on it."
    )
    suffix = ".cer"
    accepts: ClassVar = {"": (*SIGNED_FAULTS, kinds.Revocation), "point": (kinds.OldCopy,)}

    def __init__(
        self,
        issuer: "Ca | None",
        name: str,
        resources: Resources | None,
        repository: "Repository",
        directory: str | None = None,
    ) -> None:
        self.repository = repository
        super().__init__(issuer or self, name)
        self._key_label = f"{self.tree.seed} {self.label}"
        self.directory = directory or f"{repository.uri}{name}/"
        self.block: Resources | None = None
        """Its automatically allocated resources; None if its resources were given explicitly."""
        if resources is None and issuer is not None and issuer.block is None:
            resources = issuer.effective_resources()
        if resources is None:
            resources = self.block = allocation.block(len(self.tree.cas), anchor=issuer is None)
        self.held = resources
        self.objects: list[Object] = []
        self._labels: set[str] = set()
        self.issues = 1
        """How many manifests and CRLs it has issued."""
        self.crl = Crl(self, name)
        self.manifest = Manifest(self, name)
        self.tree.register(self)

    def ca(
        self,
        name: str,
        resources: str | None = None,
        *,
        repository: "Repository | None" = None,
        directory: str | None = None,
    ) -> "Ca":
        """A child CA. ``directory`` is the rsync URI of its publication point."""
        held = None if resources is None else Resources.parse(resources)
        home = self.tree.repository() if self.issuer is self else self.repository
        return self.add(Ca(self, name, held, repository or home, directory))

    def roa(self, name: str, *prefixes: str, asn: int | None = None) -> Roa:
        """A ROA for prefixes such as ``192.0.2.0/24-26``. By default its payload is unique."""
        turn = self.tree.take_turn()
        parsed = tuple(map(RoaPrefix.parse, prefixes)) or (allocation.prefix(self._pool(), turn),)
        return self.add(Roa(self, name, allocation.origin(turn) if asn is None else asn, parsed))

    def aspa(
        self, name: str, customer: int | None = None, providers: Sequence[int] | None = None
    ) -> Aspa:
        turn = self.tree.take_turn()
        customer = allocation.asn(self._pool(), turn) if customer is None else customer
        providers = [allocation.origin(turn)] if providers is None else providers
        return self.add(Aspa(self, name, customer, tuple(providers)))

    def router(self, name: str, *asns: int) -> Router:
        asns = asns or (allocation.asn(self._pool(), self.tree.take_turn()),)
        return self.add(Router(self, name, asns))

    def ghostbusters(self, name: str, lines: Sequence[str] = VCARD) -> Ghostbusters:
        return self.add(Ghostbusters(self, name, tuple(lines)))

    def tak(
        self, name: str, *, predecessor: TaKey | None = None, successor: TaKey | None = None
    ) -> Tak:
        """A trust anchor key object. Only that of a trust anchor is valid."""
        return self.add(Tak(self, name, predecessor, successor))

    def checklist(
        self, name: str, *entries: tuple[str | None, bytes], resources: str | None = None
    ) -> Checklist:
        """A checklist of (name, content) pairs, which is not published: call its ``encode()``.

        By default it is signed with all that the CA holds.
        """
        held = self.effective_resources() if resources is None else Resources.parse(resources)
        return Checklist(self, name, entries, held)

    def certify(self, subject: "Ca", name: str) -> SecondCertificate:
        """One more certificate for the key and publication point of a CA that exists."""
        return self.add(SecondCertificate(self, name, subject))

    def file(self, name: str, data: bytes) -> File:
        return self.add(File(self, name, data))

    def add(self, product: T) -> T:
        """Publish any object here. The CAs above it gain the resources that it needs."""
        if product.label in self._labels:
            raise TreeError(f"there is already a {product.label}")
        self._labels.add(product.label)
        self.objects.append(product)
        self.republish()
        growing = [ca for ca in self.chain() if ca.block is not None]
        if growing and isinstance(product, Certified):
            needed = product.resources & product.resources  # without what it inherits
            for ca in growing:
                if ca.held | needed != ca.held:
                    ca.reissue()
                    ca.held |= needed
        return product

    def withdraw(self, product: Object, *, revoke: bool = True) -> None:
        """Stop publishing an object. A withdrawn CA's own files stay, but are unreachable."""
        if product not in self.objects:
            raise TreeError(f"{self.name} does not publish {product.label}")
        self.objects.remove(product)
        self._labels.discard(product.label)
        self.republish()
        if revoke and isinstance(product, Certified):
            self.crl.retire(product.serial)

    def hold(self, resources: str) -> None:
        """Reissue the certificate with exactly these resources."""
        before = self._visible_in_products()
        self.reissue()
        self.held, self.block = Resources.parse(resources), None
        if self._visible_in_products() != before:
            self.reissue_products()

    def republish(self) -> None:
        """Issue a new manifest and CRL at this step, revoking the last manifest's certificate."""
        if self.manifest.edition != self.tree.edition:
            self.crl.retire(self.manifest.serial)
            self.manifest.edition = self.crl.edition = self.tree.edition
            self.issues += 1

    @property
    def point(self) -> Layer:
        """All the files of its publication point together."""
        return Layer(self, "point")

    @property
    def locations(self) -> tuple[str, ...]:
        """The URIs at which its certificate is served."""
        return (self.uri,)

    @property
    def signing_key(self) -> RsaKey:
        return self.intent.key if isinstance(self.intent.key, RsaKey) else self._own_key()

    @property
    def subject(self) -> Node:
        return self.intent.subject or _name(self.key.identifier)

    @property
    def pointers(self) -> tuple[x509.Extension, ...]:
        """The AKI, CRLDP and AIA extensions for the certificates that it issues."""
        return _pointers(self.key.identifier, self.uri, self.crl.uri)

    def chain(self) -> Iterator["Ca"]:
        """This CA and those above it, ending with the trust anchor."""
        ca = self
        while ca.issuer is not ca:
            yield ca
            ca = ca.issuer
        yield ca

    def effective_resources(self) -> Resources:
        """What it holds without faults, with ``inherit`` resolved."""
        held = self.held
        for ca in self.chain():
            held = held.inheriting(ca.held)
        return held

    def _pool(self) -> Resources:
        return self.block or self.effective_resources()

    def _own_key(self) -> RsaKey:
        return (recurring_key if self.tree.one_of_many else _key)(self._key_label)

    def _needed_resources(self) -> Resources:
        return self.held

    def _visible_in_products(self) -> tuple[object, ...]:
        """The properties of this certificate that appear in the objects that the CA signs."""
        families = tuple(map(bool, self.resources))
        return self.key.identifier, self.uri, self.subject.der, self.reconsidered, families

    def _changed(self, faults: tuple[kinds.Fault, ...]) -> None:
        before = self._visible_in_products()
        super()._changed(faults)
        if self._visible_in_products() != before:
            self.reissue_products()

    def reissue_products(self) -> None:
        """Reissue all that it has signed, as it must once its key, name or CRL URI changes."""
        for product in (self.manifest, *self.objects):
            product.reissue()

    def _encode(self) -> bytes:
        return self._certificate("", self.key, self.ca_extensions()).der

    def ca_extensions(self) -> tuple[x509.Extension, ...]:
        """The basic constraints, key usage and SIA extensions of a certificate for this CA."""
        notification = self.repository.notification
        access = {
            "caRepository": x509.access(oids.CA_REPOSITORY, self.directory),
            "rpkiManifest": x509.access(oids.RPKI_MANIFEST, self.manifest.uri),
            "rpkiNotify": x509.access(oids.RPKI_NOTIFY, notification.url)
            if self.repository.rrdp
            else None,
        }
        return x509.BASIC_CONSTRAINTS, x509.CA_KEY_USAGE, x509.subject_info_access(access)
