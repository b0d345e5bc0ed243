"""Bugs in how the reference cache answers a router's queries."""

from collections.abc import Callable

from proofs.bugs import Patches, around, bug
from rpki_validator.rtr.session import Session


@bug(
    "rtr.session-mismatch", "rtr/other-session-id", report="https://github.com/bgp/stayrtr/pull/84"
)
def adopts_the_session_id() -> Patches:
    """A Serial Query with another Session ID is answered with data, under the router's ID."""

    def answer(
        real: Callable[..., object],
        session: Session,
        version: int,
        kind: int,
        their_id: int,
        *rest: object,
    ) -> object:
        if kind == 1:
            session._session_ids = [their_id] * 3
        return real(session, version, kind, their_id, *rest)

    yield around(Session, "_answer", answer)
