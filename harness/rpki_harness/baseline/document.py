"""The entries of a baseline: reading them from TOML, and editing them there in place."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Table

from rpki_harness.text import format_problem

FORMAT = 1

_HEADER = "Known departures from the RFCs. Give each cause a reason: --update-baseline keeps it."
_FILE_KEYS = ("format", "validator", "version", "profile", "causes", "known")
_ENTRY_KEYS = ("scenario", "transports", "verdict", "departures", "varies", "cause", "reason")
_VERDICTS = ("fail", "advisory", "crash", "timeout")
_TRANSPORTS = ("rrdp", "rsync")
_DROPPED = "dropped-entry"


@dataclass(frozen=True)
class Entry:
    scenario: str
    transports: tuple[str, ...]
    verdict: str
    departures: frozenset[str]
    reason: str
    varies: bool = False
    """The validator departs on some runs and passes on others, so a pass is not stale."""
    cause: str = ""
    """The key of its cause, whose reason applies if the entry has none of its own."""

    def describes(self, verdict: str, departures: Sequence[str]) -> bool:
        """`*` stands for any departures, where a validator fails in a different way each time."""
        return self.verdict == verdict and self.departures in ({"*"}, set(departures))

    def __str__(self) -> str:
        return "; ".join(sorted(self.departures)) + (f" ({self.reason})" if self.reason else "")


class Document:
    """Raises ValueError, with the cause, for text that is not a baseline."""

    def __init__(self, text: str) -> None:
        self._text = text.rstrip() + "\n"
        try:
            parsed = tomlkit.parse(self._text)
        except TOMLKitError as error:
            raise ValueError(f"it is not valid TOML: {error}") from None
        top = _folded(parsed.unwrap())
        if "format" not in top:
            raise ValueError("it has no `format = 1`, so it is not a baseline")
        if problem := format_problem(top["format"], FORMAT):
            raise ValueError(problem)
        _check_keys(top, _FILE_KEYS)
        if "known" in top and not isinstance(parsed[_spelled(parsed, "known")], AoT):
            raise ValueError("each entry must begin with the line [[known]]")
        self.validator = _word(top, "validator")
        self.profile = _word(top, "profile", "current").lower()
        self.entries = _entries(top.get("known", []))
        self.reasons = _reasons(top.get("causes", {}))
        """By the key of the cause."""
        self._has_causes = "causes" in top

    @staticmethod
    def blank(validator: str, profile: str) -> str:
        top = {"format": FORMAT, "validator": validator, "version": "", "profile": profile}
        return f"# {_HEADER}\n{tomlkit.dumps(top)}"

    def edited(self, entries: Sequence[Entry], reasons: Mapping[str, str], version: str) -> str:
        """The text, updated to `entries`: first the existing ones in order, then any new ones.

        An entry without transports is dropped. Its comments stay, since they may be about the next
        entry.
        """
        parsed: Any = tomlkit.parse(self._with_causes(reasons))
        parsed[_spelled(parsed, "version")] = version
        causes = parsed.get(_spelled(parsed, "causes"), {})
        for cause in self.reasons.keys() - reasons.keys():
            del causes[cause]
        for cause, reason in reasons.items():
            if causes.get(cause) != reason:
                causes[cause] = reason
        key = _spelled(parsed, "known")
        for table, entry in zip(parsed.get(key, ()), entries, strict=False):
            if not entry.transports:
                table.clear()
                table[_DROPPED] = True
            elif entry not in self.entries:
                _fill(table, entry)
        text = re.sub(
            rf"(?m)^ *\[\[.*\n((?:[ \t]*(?:#.*)?\n)*?) *{_DROPPED} = true\n\n?",
            lambda found: found[1].lstrip(),
            tomlkit.dumps(parsed),
        )
        added = (_fill(tomlkit.table(), entry) for entry in entries[len(self.entries) :])
        return text.rstrip() + "\n" + "".join(f"\n[[{key}]]\n{t.as_string()}" for t in added)

    def _with_causes(self, reasons: Mapping[str, str]) -> str:
        """The text with any new causes at the top of their table, which precedes the entries.

        tomlkit would add them at its end, below any comment on the first entry.
        """
        lines = tomlkit.dumps({k: v for k, v in reasons.items() if k not in self.reasons})
        text = self._text
        if header := re.search(r"(?im)^[ \t]*\[ *causes *\].*\n", text):
            return text[: header.end()] + lines + text[header.end() :]
        if not lines or self._has_causes:
            return text
        first = re.search(r"(?m)^(?:[ \t]*#.*\n)*[ \t]*\[\[", text)
        place = first.start() if first else len(text)
        return f"{text[:place].rstrip()}\n\n[causes]\n{lines}\n{text[place:]}"


def _reasons(table: object) -> dict[str, str]:
    if not isinstance(table, dict):
        raise ValueError('write [causes] once, and below it a line "CAUSE" = "REASON" for each')
    for key, reason in table.items():
        if isinstance(reason, dict):  # TOML splits a bare key at its dots.
            raise ValueError(f"under [causes], the key that begins with {key!r} needs quotes")
        if not isinstance(reason, str):
            raise ValueError(f"under [causes], the reason for {key!r} is text in quotes")
    return table


def _fill(table: Table, entry: Entry) -> Table:
    departures = tomlkit.array()
    departures.extend(sorted(entry.departures))
    values = {
        "scenario": entry.scenario,
        "transports": list(entry.transports),
        "verdict": str(entry.verdict),
        "departures": departures.multiline(len(departures) > 1),
        **({"varies": True} if entry.varies else {}),
        **({"cause": entry.cause} if entry.cause else {}),
        **({"reason": entry.reason} if entry.reason else {}),
    }
    for key, value in values.items():
        if table.get(_spelled(table, key)) != value:
            table[_spelled(table, key)] = value
    if entry.cause and table.get(_spelled(table, "reason")) == "":
        del table[_spelled(table, "reason")]  # The cause's reason applies.
    return table


def _entries(tables: Sequence[Mapping[str, Any]]) -> list[Entry]:
    entries, seen = [], set()
    for number, table in enumerate(map(_folded, tables), 1):
        try:
            entry = _read_entry(table)
            for transport in entry.transports:
                if (entry.scenario, transport) in seen:
                    raise ValueError(f"there is already an entry for it over {transport}")
                seen.add((entry.scenario, transport))
        except ValueError as error:
            raise ValueError(f"entry {number} ({table.get('scenario', '?')}): {error}") from None
        entries.append(entry)
    return entries


def _read_entry(table: Mapping[str, Any]) -> Entry:
    _check_keys(table, _ENTRY_KEYS)
    verdict = _word(table, "verdict", "fail").lower()
    transports = tuple(sorted({word.lower() for word in _words(table, "transports")}))
    if verdict not in _VERDICTS:
        raise ValueError(f"the verdict is one of {', '.join(_VERDICTS)}, not {verdict!r}")
    if not set(transports) <= set(_TRANSPORTS):
        raise ValueError(f'transports is a list such as ["rrdp", "rsync"], not {list(transports)}')
    departures = frozenset(_words(table, "departures"))
    _word(table, "reason", "")
    reason, varies = table.get("reason", ""), table.get("varies", False)
    if not isinstance(varies, bool):
        raise ValueError(f"varies is true or false, without quotes, not {varies!r}")
    scenario, cause = _word(table, "scenario"), _word(table, "cause", "")
    return Entry(scenario, transports, verdict, departures, reason, varies, cause)


def _folded(table: Mapping[str, Any]) -> dict[str, Any]:
    folded = {key.strip().lower(): value for key, value in table.items()}
    if len(folded) < len(table):
        raise ValueError("one key is given twice, in different letter case")
    return folded


def _spelled(table: Mapping[str, Any], key: str) -> str:
    """The key in the letter case that the file has for it."""
    return next((theirs for theirs in table if theirs.strip().lower() == key), key)


def _check_keys(table: Mapping[str, Any], known: Sequence[str]) -> None:
    if unknown := [key for key in table if key not in known]:
        near = get_close_matches(unknown[0], known, n=1)
        hint = f"; did you mean {near[0]}?" if near else ""
        raise ValueError(f"{unknown[0]!r} is not one of the keys {', '.join(known)}{hint}")


def _word(table: Mapping[str, Any], key: str, default: str | None = None) -> str:
    value = table.get(key, default)
    if value is None:
        raise ValueError(f"{key} must be given, as text in quotes")
    if not isinstance(value, str):
        raise ValueError(f"{key} is one text in quotes, not {tomlkit.item(value).as_string()}")
    return value.strip()


def _words(table: Mapping[str, Any], key: str) -> list[str]:
    value = table.get(key)
    words = [value] if isinstance(value, str) else value
    if not words or not isinstance(words, list) or not all(isinstance(w, str) for w in words):
        raise ValueError(f"{key} must be given, as a list of texts in quotes")
    return [word.strip() for word in words]
