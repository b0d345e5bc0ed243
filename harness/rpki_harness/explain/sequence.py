"""An exchange between routers and a cache as a sequence: the one that a script expects, or the one
that a run observed. `as_text` draws either for a terminal, and the site has a template for both."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from rpki_harness.results import Message
from rpki_harness.rtr.replies import LULLS
from rpki_harness.text import count, printable
from rpki_scenarios.model import script as acts
from rpki_scenarios.model.messages import Reply
from rpki_scenarios.model.script import UNANSWERED, Script

Shape = Literal["query", "reply", "at-router", "at-cache", "phase"]
"""An arrow to the cache or from it, a note at one end, or a band across both."""
Tone = Literal["", "wrong", "advisory", "evasive"]

_BEFORE, _AFTER = 12, 3
_MARK = " ✗ here"
_NARROWEST = 30
_COLLISION = "wrong data under a reused Session ID is only an advisory"
_STANDINGS: dict[Tone, str] = {
    "": "",
    "advisory": " (an advisory)",
    "evasive": " (legal, but skips the scenario)",
}


@dataclass(frozen=True)
class Event:
    router: str
    """Empty for a phase."""
    shape: Shape
    text: str
    remark: str = ""
    tone: Tone = ""


def expected(script: Script) -> tuple[Event, ...]:
    events = [_phase("the cache is killed, and started again with its files")] * script.restart
    if script.early:
        events.append(_phase("the cache listens, and has no data yet"))
        events += (event for act in script.early for event in _events(act))
    if events and script.acts:
        events.append(_phase("the cache has loaded this step's data"))
    events += (event for act in script.acts for event in _events(act))
    return _together(events)


def observed(messages: Iterable[Message]) -> tuple[Event, ...]:
    return _together(
        Event(m.router, _shape(m), m.text, m.octets, "wrong" if m.wrong else "") for m in messages
    )


def excerpt(events: Sequence[Event]) -> list[Event]:
    """What leads up to the first wrong event or, if there is none, to the end."""
    at = next((n for n, event in enumerate(events) if event.tone == "wrong"), len(events))
    start, end = max(0, at - _BEFORE), at + 1 + _AFTER
    before = [_phase(f"{count(start, 'earlier line')} left out")] * (start > 0)
    after = [_phase(f"{count(len(events) - end, 'later line')} left out")] * (len(events) > end)
    return [*before, *events[start:end], *after]


def routers(events: Iterable[Event]) -> list[str]:
    return list(dict.fromkeys(event.router for event in events if event.router))


def as_text(events: Sequence[Event], width: int) -> Iterator[tuple[str, Tone]]:
    """The lines, safe to print. Several routers share the left lane, with their names beside it."""
    names = [printable(name) for name in routers(events)]
    gutter = max(map(len, names)) + 1 if len(names) > 1 else 0
    marks = len(_MARK) * any(event.tone == "wrong" for event in events)
    inner = max(width - gutter - marks - 2, _NARROWEST)
    left = names[0] if len(names) == 1 else "routers" if names else "no router"
    yield f"{'':{gutter}}{left:{inner - 3}}cache", ""
    last = ""
    for event in events:
        name = printable(event.router) if gutter and event.router != last else ""
        last = event.router
        first, *rest = _lines(event, inner)
        yield f"{name:{gutter}}{first}{_MARK * (event.tone == 'wrong')}", event.tone
        yield from ((f"{'':{gutter}}{line}", event.tone) for line in rest)


def _lines(event: Event, inner: int) -> list[str]:
    """`inner` is the room between the two lanes."""
    first, *rest = _wrapped(event.text, inner - 6) or [""]
    rest += _wrapped(event.remark, inner - 6)
    shaft = "╌" if event.tone in ("advisory", "evasive") else "─"
    head = {
        "query": f"├{f'── {first} ':─<{inner - 1}}▶│",
        "reply": f"│◀{f'{shaft} {first} ':{shaft}<{inner - 1}}┤",
        "at-router": f"│ {first:{inner - 1}}│",
        "at-cache": f"│{first:>{inner - 1}} │",
        "phase": f"╞{f' {first} ':═^{inner}}╡",
    }[event.shape]
    align = ">" if event.shape == "at-cache" else "<"
    return [head, *(f"│   {line:{align}{inner - 4}} │" for line in rest)]


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(printable(text), width, break_on_hyphens=False)


def _phase(text: str) -> Event:
    return Event("", "phase", text)


def _shape(message: Message) -> Shape:
    if message.sender == "router":
        return "query" if message.octets else "at-router"
    return "at-cache" if message.text in LULLS.values() else "reply"


def _events(act: acts.Act) -> list[Event]:
    match act:
        case acts.Send():
            return [Event(act.router, "query", str(act))]
        case acts.Expect():
            return _choices(act)
        case acts.ExpectNotify():
            return [Event(act.router, "reply", str(act), f"without it, an advisory: {act.rule}")]
        case acts.ExpectFewNotifies():
            return [_check(act, act.rule, advisory=not act.most)]
        case acts.ExpectOwnSession():
            return [_check(act, act.rule, advisory=act.advisory)]
        case acts.Connect():
            how = ["with a tiny receive buffer"] * act.slow
            how += ["and sends before the cache has accepted"] * act.hasty
            return [Event(act.router, "at-router", ", ".join([str(act), *how]))]
    return [Event(act.router, "at-router", str(act))]


def _check(act: acts.Act, rule: str, *, advisory: bool) -> Event:
    verb = "should" if advisory else "must"
    return Event(act.router, "at-router", f"{verb} have got {act}", f"({rule})")


def _choices(act: acts.Expect) -> list[Event]:
    groups: dict[Tone, tuple[Reply, ...]] = {
        "": act.permitted,
        "advisory": act.discouraged,
        "evasive": act.evasive,
    }
    times = f", {act.times} times over" if act.times > 1 else ""
    events: list[Event] = []
    for tone, replies in groups.items():
        for reply in replies:
            shape: Shape = "at-cache" if reply.kind == "silence" else "reply"
            text = f"or {reply}{_STANDINGS[tone]}" if events else f"{reply}{times}"
            events.append(Event(act.router, shape, text, _COLLISION * reply.collision, tone))
    if act.rule != UNANSWERED:
        remarks = filter(None, [events[-1].remark, f"anything else breaks {act.rule}"])
        events[-1] = replace(events[-1], remark="; ".join(remarks))
    return events


def _together(events: Iterable[Event]) -> tuple[Event, ...]:
    """Where three or more routers in turn do the same, show it once."""
    turns = [
        (name, [replace(event, router="") for event in own])
        for name, own in groupby(events, lambda event: event.router)
    ]
    joined: list[Event] = []
    for same, alike in groupby(turns, lambda turn: turn[1]):
        names = [name for name, _ in alike]
        numbers = [name.removeprefix("router ") for name in names]
        first = int(numbers[0]) if numbers[0].isdecimal() else 0
        if len(names) > 2 and numbers == [str(first + n) for n in range(len(names))]:
            names = [f"routers {numbers[0]}-{numbers[-1]}"]
        joined += (replace(event, router=name) for name in names for event in same)
    return tuple(joined)
