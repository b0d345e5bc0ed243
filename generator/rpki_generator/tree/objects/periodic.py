"""What manifests and CRLs share: a number, and a period in which they are current."""

from datetime import datetime, timedelta

from rpki_generator.tree.objects.base import Object

PERIOD = timedelta(days=7)


class Periodic(Object):
    __slots__ = ()

    @property
    def number(self) -> int:
        return self.issuer.issues if self.intent.number is None else self.intent.number

    @property
    def this_update(self) -> datetime:
        return self._when(self.intent.this_update, timedelta())

    @property
    def next_update(self) -> datetime:
        return self._when(self.intent.next_update, PERIOD)

    def reissue(self) -> None:
        self.issuer.republish()
