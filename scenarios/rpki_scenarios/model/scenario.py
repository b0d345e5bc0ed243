"""The object on which a scenario function builds its tree and states its expectations."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TypeVar

from rpki_generator import Endpoints, Publisher, Tree, TreeError
from rpki_generator.faults.base import Fault, OldCopy, Placement
from rpki_generator.faults.target import Layer, Target
from rpki_generator.publishing.publisher import Edition
from rpki_generator.slurm import Entry
from rpki_generator.tree.objects.anchor import Tal, TrustAnchor
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.roa import Roa
from rpki_generator.tree.repository import Document, Repository
from rpki_scenarios.model.case import Needs, needs_of
from rpki_scenarios.model.expected import ExpectedRequest, Level, UrlPattern
from rpki_scenarios.model.exposure import must_fetch, pattern_of
from rpki_scenarios.model.messages import VERSIONS, Version
from rpki_scenarios.model.misfit import traced
from rpki_scenarios.model.outcomes import HEALTHY, Either, Outcome, Statement
from rpki_scenarios.model.profiles import CURRENT, PROFILES
from rpki_scenarios.model.record import Record, record
from rpki_scenarios.model.routing import Routing
from rpki_scenarios.model.script import Router
from rpki_scenarios.model.slurm_files import SlurmFile, SlurmFiles
from rpki_scenarios.model.step import Change, ChangeKind, Claim, Step, Tuning

Said = Outcome | Either
T = TypeVar("T", bound=Object)

_SPARE_ANCHOR = "control"
"""The name of the second trust anchor, which has the control ROA if a fault hits the first."""


class Scenario:
    """A tree with a trust anchor, a control ROA directly under it, and a healthy sibling CA.

    The control lies in the trust anchor's own repository. The sibling lies in ``repo``, where the
    CAs made with ``s.ta.ca()`` go too. A CA that has no ROA at the end of its first step is given
    ``witness.roa``, so that payloads show whether it was accepted.
    """

    def __init__(self, tree: Tree, level: Level, *, twin: bool, publish: bool = True) -> None:
        tree.one_of_many = True
        self.tree = tree
        self.ta = tree.ta
        self.repo = tree.repository()
        self.control = self.ta.roa("control")
        self.sibling = self.ta.ca("sibling")
        self._level = level
        self._twin = twin
        self._publisher = Publisher(tree) if publish else None
        self._steps: list[Step] = []
        self._said: dict[Target, Statement] = {}
        self._faults: dict[Target, list[Fault]] = {}
        self._witnessed: set[Ca] = set()
        self._record: Record | None = None
        self._types = frozenset[str]()
        self._tuning = Tuning()
        self._routing = Routing(twin=twin)
        self._slurm = SlurmFiles(twin=twin)
        self._visited: Edition | None = None
        self.number = 0
        """The number of the step being described, from 1."""
        self._open("")

    @property
    def now(self) -> datetime:
        """The validator's clock at this step."""
        return self.tree.clock()

    @property
    def endpoints(self) -> Endpoints:
        return self.tree.endpoints

    @property
    def is_twin(self) -> bool:
        """Whether the healthy twin is being built, for a change that :meth:`extra` cannot make."""
        return self._twin

    def fault(self, target: Target | Layer, *faults: Fault) -> None:
        """Apply faults. They last until mended or, on a repository or RRDP document, for one step.

        The twin does not get them. Use ``target.apply()`` for what the twin should have too.
        """
        self._change(target, faults, ChangeKind.FAULT)

    def vary(self, target: Target | Layer, *variations: Fault) -> None:
        """Like :meth:`fault`, for what is unusual but legal."""
        self._change(target, variations, ChangeKind.VARIATION)

    def extra(self, product: T) -> T:
        """Keep an object that was just added, such as a second certificate, out of the twin."""
        if isinstance(product, Ca) or product not in product.issuer.objects:
            raise TreeError("extra() takes an object that a CA has added, other than a child CA")
        if self._twin:
            product.issuer.withdraw(product, revoke=False)
        else:
            self._changes.append(Change(product, "", "is added", ChangeKind.VARIATION))
        return product

    def mend(self, target: Target) -> None:
        """Remove the faults of an object or TAL, and its stated outcome."""
        self._said.pop(target, None)
        if faults := self._faults.pop(target, None):
            target.remove(*faults)
            self._changes.append(Change(target, "", "is mended", ChangeKind.MEND))

    def expect(
        self,
        target: Object | Repository | Tal,
        outcome: Said,
        *,
        under: Mapping[str | tuple[str, ...], Said] | None = None,
    ) -> None:
        """State an outcome. ``under`` overrides it for a profile or a group of profiles.

        Whether an object is valid or invalid in itself is taken as stated, until it is stated
        again. The model derives the consequences, and those of a missing file. If you state a
        consequence, such as ``unreached()``, it is checked against the derived one.
        """
        if not isinstance(target, Object | Repository | Tal):
            raise TreeError("expect() takes a whole object, a repository or a TAL")
        others = _by_profile(under or {})
        if not all(isinstance(said, Said) for said in (outcome, *others.values())):
            raise TreeError("expect() takes an outcome, such as valid() or invalid('cert.expired')")
        if self._twin:
            return
        self._subjects.add(target.label)
        if isinstance(target, Object):
            for profile, said in {CURRENT: outcome, **others}.items():
                if isinstance(said, Outcome) and (said.is_consequence or said.is_valid):
                    self._claims.append(Claim(target.label, profile, said))
        before = self._said.get(target, HEALTHY)
        own = {profile: said for profile, said in others.items() if not _is_consequence(said)}
        if _is_consequence(outcome):
            self._said[target] = Statement(before.default, {**before.under, **own})
        else:
            self._said[target] = Statement(outcome, own)

    def expect_request(
        self, what: Document | Repository | str, *, made: bool = True, level: Level | None = None
    ) -> None:
        """Expect the validator to make a request at this step, or not to if ``made`` is false.

        ``what`` is an RRDP document, a repository (for its rsync module) or a URL prefix. ``level``
        defaults to the scenario's.
        """
        if isinstance(what, str):
            words, pattern = what, UrlPattern(what, "")
        else:
            name = what.label if isinstance(what, Document) else f"rsync module {what.name}"
            words, pattern = f"the {name}", pattern_of(what)
        if not self._twin:
            self._requests.append(ExpectedRequest(words, pattern, made, level or self._level))

    def limit(self, **limits: int) -> None:
        """Lower limits of the reference validator, so that a small tree can exceed them."""
        if not self._twin:
            self._tuning = self._tuning._replace(limits=(*self._tuning.limits, *limits.items()))

    def ignore(self, *rules: str) -> None:
        """Switch off rules of the reference validator, to reach a check that they would mask."""
        if not self._twin:
            self._tuning = self._tuning._replace(ignore=(*self._tuning.ignore, *rules))

    def time_zone(self, zone: str) -> None:
        """Run the validator with this for ``TZ``. The POSIX form, ``CST6``, needs no zone files."""
        if not self._twin:
            self._tuning = self._tuning._replace(time_zone=zone)

    def no_witness(self, ca: Ca) -> None:
        """Leave this CA without a ROA."""
        self._witnessed.add(ca)

    def router(self, version: Version, *, needs: int | None = None, slow: bool = False) -> Router:
        """Connect a router to the validator, which then runs as a daemon. The twin has no routers.

        The scenario is skipped for a cache that does not offer ``version`` or, if it is given, the
        version that it ``needs`` instead. A ``slow`` router has a tiny receive buffer.
        """
        wanted = version if needs is None else needs
        return self._routing.router(version, needs=[v for v in VERSIONS if v == wanted], slow=slow)

    def before_data(self) -> AbstractContextManager[None]:
        """Within this block, routers act while the cache's first validation is held up."""
        return self._routing.before_data()

    def as_daemon(self) -> None:
        """Keep the validator running from step to step, as ``run --daemon`` does."""
        self._routing.needs_daemon = True

    def slurm(
        self, *entries: Entry, name: str = "local", version: int = 1, witness: bool = True
    ) -> SlurmFile:
        """Give the validator a SLURM file. The twin has the file, without these entries.

        Its ``witness`` is one more assertion, so that payloads show whether the file is used.
        """
        file = self._slurm.new(name, version, witness=witness)
        file.add(*entries)
        return file

    def step(
        self, title: str = "", *, after: timedelta = timedelta(), restart: bool = False
    ) -> None:
        """Let the validator run, and start the next state.

        ``after`` moves its clock. With ``restart``, it runs as a daemon that is killed here.
        """
        self._close(visited=True)
        self._advance(after)
        self._routing.next_step(restart=restart)
        self._open(title)

    def publish(self) -> None:
        """Publish an RRDP serial that the validator never sees, as it does not run in between."""
        self._close(visited=False)
        self._advance(timedelta())

    def finish(self) -> list[Step]:
        self._close(visited=True)
        return self._steps

    def needs(self) -> Needs:
        return needs_of(self.tree, self._routing, list(self._slurm), self._types)

    def _change(self, where: Target | Layer, faults: tuple[Fault, ...], kind: ChangeKind) -> None:
        if not isinstance(where, Target | Layer):
            raise TreeError(f"a fault attaches to an object, repository or TAL, not {where!r}")
        target, layer = (where.target, where.name) if isinstance(where, Layer) else (where, "")
        if self._endangers_control(target, layer, faults) and len(self.tree.anchors) == 1:
            self.tree.anchor(_SPARE_ANCHOR)
        if not self._twin:
            faults = tuple(map(traced, faults))
            where.apply(*faults)
            self._faults.setdefault(target, []).extend(faults)
            self._changes += [Change(target, layer, f.description, kind) for f in faults]

    def _endangers_control(self, target: Target, layer: str, faults: tuple[Fault, ...]) -> bool:
        ta = self.ta
        misplaced = not layer and any(isinstance(f, Placement | OldCopy) for f in faults)
        if misplaced and target in ta.objects:  # The trust anchor's own fetch would fail.
            return True
        return target in (ta, ta.tal, ta.manifest, ta.crl, self.control, *ta.repository.targets())

    def _open(self, title: str) -> None:
        self.number += 1
        self._title = title
        self._changes: list[Change] = []
        self._subjects: set[str] = set()
        self._claims: list[Claim] = []
        self._requests: list[ExpectedRequest] = []

    def _advance(self, after: timedelta) -> None:
        self.tree.advance(after)
        self._said = {t: said for t, said in self._said.items() if not isinstance(t, Repository)}

    def _close(self, *, visited: bool) -> None:
        self._add_witnesses()
        self._types |= {o.type for ca in self.tree.cas.values() for o in ca.objects}
        if self._publisher is None:
            return
        edition = self._publisher.publish(step=visited)
        self._record = record(edition, self.now, self._said, self._record)
        if visited:
            changed = [(c.target, c.layer) for c in self._changes if c.kind is not ChangeKind.MEND]
            script, exceptions = self._routing.finished(self.tree), self._slurm.exceptions()
            self._steps.append(
                Step(
                    self.number,
                    self._title,
                    self.now,
                    replace(edition.publication, slurm=self._slurm.contents()),
                    tuple(self._changes),
                    frozenset(self._subjects),
                    tuple(self._requests),
                    self._record,
                    tuple(self._claims),
                    self._tuning,
                    self._control_label(),
                    self.sibling.label,
                    must_fetch(changed, edition, self._visited),
                    replace(script, keys={**script.keys, **exceptions.keys}),
                    exceptions,
                )
            )
            self._visited = edition

    def _control_label(self) -> str:
        spare = [o for a in self.tree.anchors if a.name == _SPARE_ANCHOR for o in a.objects]
        return next((o for o in spare if isinstance(o, Roa)), self.control).label

    def _add_witnesses(self) -> None:
        for ca in self.tree.cas.values():
            held = ca.effective_resources()
            bare = not any(isinstance(product, Roa) for product in ca.objects)
            if bare and ca not in self._witnessed and (held.spans("ipv4") or held.spans("ipv6")):
                ca.roa("control" if isinstance(ca, TrustAnchor) else "witness")
            self._witnessed.add(ca)


def _is_consequence(said: Said) -> bool:
    return isinstance(said, Outcome) and said.is_consequence


def _by_profile(under: Mapping[str | tuple[str, ...], Said]) -> dict[str, Said]:
    spelled = {
        profile: said
        for group, said in under.items()
        for profile in ((group,) if isinstance(group, str) else group)
    }
    if unknown := spelled.keys() - set(PROFILES):
        raise TreeError(f"there is no profile {min(unknown)!r}; there are {', '.join(PROFILES)}")
    return spelled
