"""Certificate revocation lists (RFC 6487 §5, RFC 9829)."""

from typing import TYPE_CHECKING, ClassVar

from rpki_generator import der, oids, x509
from rpki_generator.faults.base import Fault, Revocation
from rpki_generator.tree.objects.base import SIGNED_FAULTS
from rpki_generator.tree.objects.certificate import Certified
from rpki_generator.tree.objects.periodic import Periodic

if TYPE_CHECKING:
    from rpki_generator.tree.objects.ca import Ca


class Crl(Periodic):
    """Lists the certificates that are revoked on purpose, and those replaced or withdrawn."""

    __slots__ = ("_retired",)

    type = "crl"
    noun = "CRL"
    purpose = (
        "A CRL lists the certificates that a CA has revoked. Nothing that the CA issued can be "
        "validated without it, not even the manifest."
    )
    suffix = ".crl"
    accepts: ClassVar = {"": SIGNED_FAULTS}

    def __init__(self, issuer: "Ca", name: str) -> None:
        super().__init__(issuer, name)
        self._retired: tuple[int, ...] = ()

    def retire(self, serial: int) -> None:
        """List this serial number from now on."""
        self._retired += (serial,)

    def _changed(self, faults: tuple[Fault, ...]) -> None:
        before = self.uri
        super()._changed(faults)
        if self.uri != before:
            self.issuer.reissue_products()

    def _serials(self) -> list[int]:
        issued = [
            o for o in (self.issuer.manifest, *self.issuer.objects) if isinstance(o, Certified)
        ]
        revoked = {o.serial for o in issued if o.faults and o.faults_of(Revocation)}
        # A serial set by a fault is reused on reissue. Listing it would revoke the replacement.
        pinned = {o.intent.serial for o in issued}
        return sorted(revoked | set(self._retired) - pinned)

    def _encode(self) -> bytes:
        revoked_at = der.time(min(self.this_update, self.tree.issued(self.edition)))
        entries = [
            der.sequence(
                userCertificate=der.integer(serial),
                revocationDate=revoked_at,
                crlEntryExtensions=None,
            )
            for serial in self._serials()
        ]
        extensions = (
            x509.authority_key_identifier(self.issuer.key.identifier),
            x509.extension("cRLNumber", oids.CRL_NUMBER, der.integer(self.number)),
        )
        to_be_signed = der.sequence(
            version=der.integer(1),
            signature=x509.SHA256_WITH_RSA,
            issuer=self.issuer.subject,
            thisUpdate=der.time(self.this_update),
            nextUpdate=der.time(self.next_update),
            revokedCertificates=der.sequence_of(entries) if entries else None,
            extensions=der.explicit(0, der.sequence_of(dict(extensions))),
        )
        return self._sign_x509("", "tbsCertList", to_be_signed).der
