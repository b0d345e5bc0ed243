"""What payloads show: which objects a validator accepted, and which of them it got wrong."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rpki_generator.payloads import Payload
from rpki_harness.judge.hierarchy import STRUCTURAL, Hierarchy
from rpki_harness.payload_kinds import kind_of
from rpki_harness.results import Kind
from rpki_scenarios.model.expected import Expected, ExpectedObject
from rpki_scenarios.model.outcomes import Outcome, Status

ACCEPTED, REJECTED, UNOBSERVED = "accepted", "rejected", "unobserved"

_NAMED = 3


class Blame(NamedTuple):
    """A departure, with the object that it is about if there is one."""

    kind: Kind
    label: str
    expected: str
    observed: str
    product: ExpectedObject | None = None
    rules: frozenset[str] = frozenset()
    """For a wrong acceptance: the rules that should have prevented it."""


@dataclass(frozen=True)
class Focus:
    """What a scenario is about, up to the present step."""

    labels: tuple[str, ...]
    """Labels of objects, repositories and TALs: changed ones first, then others, latest first."""
    sources: tuple[str, ...]
    """The labels that name a repository or a TAL."""
    control: str
    sibling: str
    history: tuple[ExpectedObject, ...]
    """The objects of earlier steps."""


class _Suspect(NamedTuple):
    kind: Kind
    label: str
    expected: str
    product: ExpectedObject | None = None
    doubt: str = ""
    """Which other objects would explain the same payloads, and what decided among them."""
    rules: frozenset[str] = frozenset()


class Inference:
    """`wanted` are the payloads of `expected`, of the kinds that the validator prints.

    `is_logged` tells whether the validator's log names an object.
    """

    def __init__(
        self,
        expected: Expected,
        wanted: frozenset[Payload],
        seen: frozenset[Payload],
        focus: Focus,
        is_logged: Callable[[ExpectedObject], bool],
    ) -> None:
        self.unexpected = seen - wanted
        self.lost = wanted - seen
        self._expected = expected
        self._is_logged = is_logged
        self._tree = Hierarchy(expected)
        self._wanted, self._seen, self._focus = wanted, seen, focus
        evidence: dict[_Suspect, list[Payload]] = defaultdict(list)
        self._known = [*sorted(self._tree.objects, key=self._rank), *reversed(focus.history)]
        self._owners = {payload: o for o in reversed(self._known) for payload in o.payloads}
        for payloads in self._by_owner(self.unexpected):
            for suspect in self._let_in(payloads[0]):
                evidence[suspect] += payloads
        first: dict[_Suspect, _Suspect] = {}  # An object is blamed once, whatever the doubts.
        for payloads in self._by_owner(self.lost):
            suspect = self._kept_out(payloads[0])
            evidence[first.setdefault(suspect._replace(doubt=""), suspect)] += payloads
        self.blames = [self._blame(suspect, payloads) for suspect, payloads in evidence.items()]

    def outcome(self, product: ExpectedObject) -> str:
        """Accepted, rejected or unobserved."""
        blamed = {blame.kind for blame in self.blames if blame.product is product}
        if blamed:
            return REJECTED if blamed == {Kind.WRONGLY_REJECTED} else ACCEPTED
        witnesses = self._tree.witnesses(product)
        if product.outcome.is_valid:
            if witnesses & self._seen:
                return ACCEPTED
            return REJECTED if self.lost.intersection(product.payloads) else UNOBSERVED
        if witnesses & self.unexpected:
            return ACCEPTED
        return REJECTED if witnesses - self._wanted else UNOBSERVED

    def is_hidden(self, product: ExpectedObject) -> bool:
        """Whether the payloads would be the same, whether this object is accepted or not."""
        if product.outcome.is_consequence or self.outcome(product) != UNOBSERVED:
            return False
        return product.type not in STRUCTURAL or not product.outcome.is_valid

    def notes(self) -> list[str]:
        lost = [o for o in self._tree.objects if self.lost.intersection(o.payloads)]
        if any(o.label == self._focus.control for o in lost):
            return ["The control was lost, so nothing shows that the tree was validated at all."]
        if any(o.issuer == self._focus.sibling for o in lost):
            return ["The healthy sibling CA was lost: the damage spreads through the repository."]
        return []

    def _by_owner(self, payloads: Iterable[Payload]) -> Iterable[list[Payload]]:
        """One object can have thousands of payloads, and they share one explanation."""
        groups: dict[int, list[Payload]] = defaultdict(list)
        for payload in sorted(payloads, key=str):
            groups[id(self._owner(payload))].append(payload)
        return groups.values()

    def _let_in(self, payload: Payload) -> list[_Suspect]:
        """What must have been accepted for this payload to appear."""
        owner = self._owner(payload)
        if owner is None:
            return [_Suspect(Kind.WRONG_PAYLOADS, "the output", "only payloads of this tree")]
        if owner not in self._tree.objects:
            return [_Suspect(Kind.WRONGLY_ACCEPTED, owner.label, "replaced or withdrawn", owner)]
        if owner.outcome.is_valid:
            return [self._misread(owner)]
        obstacles = self._tree.obstacles(owner)
        unfetched = all(o.type == "manifest" and o.sha256 is None for o in obstacles)
        if unfetched and self._focus.sources and self._expected.source_rules:
            source, rules = self._focus.sources[0], self._expected.source_rules
            expected = f"not used ({', '.join(sorted(rules))})"
            return [_Suspect(Kind.WRONGLY_ACCEPTED, source, expected, rules=rules)]
        return [_suspect(Kind.WRONGLY_ACCEPTED, o) for o in obstacles or [owner]]

    def _owner(self, payload: Payload) -> ExpectedObject | None:
        """The object with this payload. A fault may alter a payload, so fall back on its AS."""
        if payload in self._owners:
            return self._owners[payload]
        carriers = [o for o in self._known if o.type == kind_of(payload).carrier]
        guesses = (
            (o for o in carriers if any(other[0] == payload[0] for other in o.payloads)),
            (o for o in carriers if o.label in self._focus.labels),
        )
        return next((owner for guess in guesses for owner in guess), None)

    def _kept_out(self, payload: Payload) -> _Suspect:
        """The tested object whose rejection explains this loss, or else the payload's object."""
        valid = [o for o in self._tree.objects if o.outcome.is_valid]
        owner = next(o for o in valid if payload in o.payloads)
        if any(self._owner(other) is owner for other in self.unexpected):
            return self._misread(owner)
        if owner.label == self._focus.control:
            return _suspect(Kind.WRONGLY_REJECTED, owner)
        silent = [ca for ca in self._tree.chain(owner) if not self._tree.below(ca) & self._seen]
        near = [o for o in valid if o is owner or o.label in silent or _shows_in(o, silent)]
        culprit = min(near, key=self._rank)
        if culprit.label not in self._focus.labels:
            if silent and self._focus.sources:
                return _Suspect(Kind.WRONGLY_REJECTED, self._focus.sources[0], "fetched and used")
            culprit = owner
        return self._among(culprit, [o for o in near if o.type in STRUCTURAL])

    def _among(self, likeliest: ExpectedObject, others: Sequence[ExpectedObject]) -> _Suspect:
        """Rejecting a CA's certificate, manifest or CRL loses the same payloads.

        The log decides if it names just one of them. Otherwise the object under test is blamed.
        """
        if not others or self._is_logged(likeliest):
            return _suspect(Kind.WRONGLY_REJECTED, likeliest)
        named = [o for o in others if self._is_logged(o)]
        if len(named) == 1:
            doubt = "payloads cannot tell which file of the CA was rejected; the log names this one"
            return _suspect(Kind.WRONGLY_REJECTED, named[0])._replace(doubt=doubt)
        labels = _listed(o.label for o in others if o is not likeliest)
        doubt = f"payloads cannot tell that from a rejection of {labels}"
        return _suspect(Kind.WRONGLY_REJECTED, likeliest)._replace(doubt=doubt)

    def _rank(self, product: ExpectedObject) -> int:
        labels = self._focus.labels
        return labels.index(product.label) if product.label in labels else len(labels)

    def _misread(self, owner: ExpectedObject) -> _Suspect:
        return _Suspect(Kind.WRONG_PAYLOADS, owner.label, _listed(owner.payloads), owner)

    def _blame(self, suspect: _Suspect, payloads: Sequence[Payload]) -> Blame:
        kind, label, expected, product, doubt, rules = suspect
        if kind is Kind.WRONG_PAYLOADS:
            observed = _listed(p for p in payloads if p in self._seen)
        elif kind is Kind.WRONGLY_REJECTED:
            observed = f"rejected: the output lacks {self._traced(payloads)}"
            observed += f"; {doubt}" if doubt else ""
        else:
            missing = product is not None and product.outcome.status is Status.MISSING
            verb = "tolerated" if missing else "accepted"
            observed = f"{verb}: the output has {self._traced(payloads)}"
        return Blame(kind, label, expected, observed, product, rules)

    def _traced(self, payloads: Sequence[Payload]) -> str:
        owners = ((payload, self._owner(payload)) for payload in payloads)
        return _listed(f"{payload} ({o.label})" if o else payload for payload, o in owners)


def _shows_in(product: ExpectedObject, cas: Sequence[str]) -> bool:
    """Whether one of these CAs publishes it, and it has no payloads of its own to be missed."""
    return product.issuer in cas and not product.payloads and product.type != "certificate"


def _suspect(kind: Kind, product: ExpectedObject) -> _Suspect:
    outcome = product.outcome
    return _Suspect(kind, product.label, str(outcome), product, rules=unenforced(kind, outcome))


def unenforced(kind: Kind, expected: Outcome) -> frozenset[str]:
    """The rules that a validator has not enforced, if it departs in this way."""
    return (expected.errors or expected.warnings) if kind is Kind.WRONGLY_ACCEPTED else frozenset()


def _listed(things: Iterable[object]) -> str:
    names = [str(thing) for thing in things]
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more
