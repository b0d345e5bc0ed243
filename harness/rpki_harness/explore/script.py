"""Writes a plan as the readable Python source of a scenario."""

import hashlib
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rpki_harness.explore.defects import PRODUCTS, Defect, Feature
from rpki_harness.explore.plan import CaPlan, Event, Plan, StepPlan
from rpki_scenarios.model.definition import Definition

_IMPORTS = {
    "datetime": ("timedelta",),
    "rpki_generator": ("der", "faults", "x509"),
    "rpki_scenarios": (
        "MUST",
        "TRIMMING",
        "Scenario",
        "invalid",
        "not_fetched",
        "scenario",
        "valid",
    ),
}
_SUFFIXES = {
    "certificate": ".cer",
    "router": ".cer",
    "crl": ".crl",
    "manifest": ".mft",
    "roa": ".roa",
    "aspa": ".asa",
}
_SPEC = "RFC 6487 §7.2"


class Script(NamedTuple):
    name: str
    """The file name, without ".py". The same tree always has the same name."""
    source: str


@dataclass(eq=False)
class _Thing:
    """An object of the tree. `name` is the Python expression that refers to it."""

    name: str
    type: str
    issuer: str
    inherits: bool = False
    defects: list[Defect] = field(default_factory=list)

    def takes(self, defect: Defect) -> bool:
        if self.type not in defect.types or (defect.overclaims and self.inherits):
            return False
        return not any(defect.clashes(other, self.type) for other in self.defects)

    def expectation(self) -> str:
        rules = sorted({defect.rule for defect in self.defects if defect.rule})
        others = [rule for rule in rules if rule != "resources.overclaim"]
        trimmed = _invalid(others) if others else 'valid("resources.trimmed")'
        under = f", under={{TRIMMING: {trimmed}}}" if others != rules else ""
        return f"s.expect({self.name}, {_invalid(rules)}{under})"


class _Writer:
    def __init__(self, plan: Plan, transport: str) -> None:
        self._moves_clock = any(step.days for step in plan.steps)
        self._transport = transport
        self._things: list[_Thing] = []
        self._repositories = ["s.repo"]
        self._growing = {"s.ta"}
        self._count = 0
        self.lines: list[str] = []
        self.used: list[Defect] = []

    def ca(self, plan: CaPlan) -> None:
        parents = ["s.ta", *(ca.name for ca in self._of("certificate"))]
        parent, number = parents[plan.parent % len(parents)], len(parents)
        name = f"ca{number}"
        # Only a CA whose resources were left to the generator grows to cover its children's.
        holding = plan.holding.code if parent in self._growing else ""
        holding = plan.holding.code if plan.holding.code == '"inherit"' else holding
        if parent in self._growing and not holding:
            self._growing.add(name)
        arguments = [f'"{name}"', *filter(None, [holding.format(n=number)])]
        if plan.elsewhere:
            self._repositories.append(f"{name}.repository")
            arguments.append(f'repository=s.tree.repository("repo{number}")')
        self.lines.append(f"{name} = {parent}.ca({', '.join(arguments)})")
        self._things += [
            _Thing(name, "certificate", parent, holding == '"inherit"'),
            _Thing(f"{name}.manifest", "manifest", name),
            _Thing(f"{name}.crl", "crl", name),
        ]
        for product in plan.products:
            self._product(name, product)

    def step(self, plan: StepPlan, *, first: bool) -> None:
        if not first:
            self.lines += [
                "",
                f"s.step({f'after=timedelta(days={plan.days})' if plan.days else ''})",
            ]
        for event, choice in plan.events:
            self._event(event, choice)
        for defect, choice in plan.faults:
            fitting = [thing for thing in self._things if thing.takes(defect)]
            if fitting and not (defect.postdates and self._moves_clock):
                self._fault(fitting[choice % len(fitting)], defect)

    def _of(self, *types: str) -> list[_Thing]:
        return [thing for thing in self._things if thing.type in types]

    def _product(self, ca: str, product: Feature) -> None:
        self._count += 1
        name = f"{product.type}{self._count}"
        self.lines.append(f"{name} = {ca}.{product.code.format(name=name)}")
        self._things.append(_Thing(name, product.type, ca))

    def _fault(self, thing: _Thing, defect: Defect) -> None:
        thing.defects.append(defect)
        self.used.append(defect)
        code = defect.code.format(file=f"{thing.name.replace('.', '-')}{_SUFFIXES[thing.type]}")
        self.lines.append(f"s.fault({thing.name}{defect.layer}, faults.{code})")
        if defect.rule:
            self.lines.append(thing.expectation())

    def _event(self, event: Event, choice: int) -> None:
        if event is Event.OUTAGE:
            self._outage(self._repositories[choice % len(self._repositories)])
            return
        fitting = {
            Event.ADD: self._of("certificate"),
            Event.WITHDRAW: self._of("roa", "aspa", "router"),
            Event.REISSUE: self._things,
            Event.MEND: [thing for thing in self._things if thing.defects],
        }[event]
        if not fitting:
            return
        thing = fitting[choice % len(fitting)]
        if event is Event.ADD:
            self._product(thing.name, PRODUCTS[0])
        elif event is Event.WITHDRAW:
            self._things.remove(thing)
            self.lines.append(f"{thing.issuer}.withdraw({thing.name})")
        elif event is Event.REISSUE:
            self.lines.append(f"{thing.name}.reissue()")
        else:
            thing.defects.clear()
            self.lines.append(f"s.mend({thing.name})")

    def _outage(self, repository: str) -> None:
        rules = ["fetch.http-status"] * (self._transport == "rrdp") + ["rsync.failed"]
        self.lines.append(f"s.fault({repository}, faults.down())")
        self.lines.append(f"s.expect({repository}, not_fetched({_quoted(rules)}))")


def write(plan: Plan, transport: str, catalogue: Mapping[str, Definition]) -> Script:
    """Write the scenario. `catalogue` maps ids to scenarios, whose clauses it cites."""
    writer = _Writer(plan, transport)
    for ca in plan.cas:
        writer.ca(ca)
    for number, step in enumerate(plan.steps):
        writer.step(step, first=not number)

    def bare(match: re.Match[str]) -> str:
        """Drop the assignment if the variable is never used."""
        return match[0] if len(re.findall(rf'(?<!")\b{match[1]}\b', body)) > 1 else ""

    body = "\n".join(writer.lines)
    body = re.sub(r"^(\w+) = ", bare, body, flags=re.MULTILINE)
    alike = list(dict.fromkeys(defect.like for defect in writer.used))
    clauses = list(dict.fromkeys(catalogue[name].spec[0] for name in alike)) or [_SPEC]
    confined = f', transport="{transport}"' if "faults.down" in body else ""
    said = f"the faults of {', '.join(alike)}" if alike else "no faulty object"
    title = textwrap.wrap(f'"""A random tree with {said}."""', 92, break_on_hyphens=False)
    function = f"@scenario(MUST, {_quoted(clauses)}{confined})\ndef tree(s: Scenario) -> None:\n"
    function += textwrap.indent("\n".join([*title, body, ""]), "    ")
    imports = "".join(
        f"from {module} import {', '.join(used)}\n" + "\n" * (module == "datetime")
        for module, names in _IMPORTS.items()
        if (used := [name for name in names if re.search(rf'(?<![".])\b{name}\b(?! )', function)])
    )
    digest = hashlib.sha256(function.encode()).hexdigest()[:8]
    return Script(
        f"found_{digest}", f'"""Found by `rpki-harness explore`."""\n\n{imports}\n\n{function}'
    )


def _quoted(words: list[str]) -> str:
    return ", ".join(f'"{word}"' for word in words)


def _invalid(rules: list[str]) -> str:
    return f"invalid({_quoted(rules)})"
