"""A file of one validator's known departures, which its maintainers edit and commit.

An entry says how the validator departs, so that another failure of the same scenario is new.
Only what a run judged is compared or rewritten. The rest of the file, comments too, is left alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Table

from rpki_harness.adapters.text import decode
from rpki_harness.errors import HarnessError
from rpki_harness.outputs import write_atomically
from rpki_harness.results import Result, Run, Standing, Verdict

FORMAT = 1

_HEADER = "Known departures from the RFCs. Give each a reason: --update-baseline keeps it."
_FILE_KEYS = ("format", "validator", "version", "profile", "known")
_ENTRY_KEYS = ("scenario", "transports", "verdict", "departures", "reason")
_VERDICTS = ("fail", "advisory", "crash", "timeout")
_TRANSPORTS = ("rrdp", "rsync")


@dataclass(frozen=True)
class _Entry:
    scenario: str
    transports: tuple[str, ...]
    verdict: str
    departures: frozenset[str]
    reason: str

    def describes(self, result: Result) -> bool:
        ours = (self.scenario, self.verdict, self.departures)
        return ours == (result.scenario, result.verdict, frozenset(result.departures))


class Baseline:
    def __init__(self, file: Path, text: str) -> None:
        self.file = file
        try:
            self._document = tomlkit.parse(text)
            top = _folded(self._document.unwrap())
            if "format" not in top:
                raise ValueError("it has no `format = 1`, so it is not a baseline")
            if top["format"] != FORMAT:
                raise ValueError(f"its format is {top['format']!r}, and we read only {FORMAT}")
            _check_keys(top, _FILE_KEYS)
            self.validator = _word(top, "validator")
            self.profile = _word(top, "profile", "current").lower()
            self._entries = _entries(top.get("known", []))
        except (TOMLKitError, ValueError) as error:
            raise HarnessError(f"the baseline {file}: {error}") from None

    @classmethod
    def read(cls, file: Path) -> "Baseline":
        try:
            return cls(file, decode(file.read_bytes()))
        except FileNotFoundError:
            raise HarnessError(f"there is no baseline {file}: --update-baseline makes it") from None
        except OSError as error:
            raise HarnessError(f"cannot read the baseline {file}: {error.strerror}") from None
        except UnicodeError as error:
            raise HarnessError(f"the baseline {file} is not UTF-8 or UTF-16: {error}") from None

    @classmethod
    def empty(cls, file: Path, validator: str, profile: str) -> "Baseline":
        top = {"format": FORMAT, "validator": validator, "version": "", "profile": profile}
        return cls(file, f"# {_HEADER}\n{tomlkit.dumps(top)}")

    def is_for(self, validator: str) -> bool:
        return self.validator.lower() == validator.lower()

    def apply(self, run: Run) -> Run:
        """The run, with the standing of each result of this validator."""
        probes = tuple(self.compare(probe, run.strict) for probe in run.probes)
        excused = {(p.validator, p.transport) for p in probes if p.standing is Standing.KNOWN}
        results = tuple(
            replace(result, standing=Standing.KNOWN)
            if result.blocked and (result.validator, result.transport) in excused
            else self.compare(result, run.strict)
            for result in run.results
        )
        return replace(run, probes=probes, results=results)

    def update(self, run: Run) -> "Baseline":
        """Write what this run found over what the file says of the same scenarios."""
        judged = [result for result in (*run.probes, *run.results) if self._speaks_of(result)]
        ran = {(result.scenario, result.transport) for result in judged}
        entries = [
            replace(e, transports=tuple(t for t in e.transports if (e.scenario, t) not in ran))
            for e in self._entries
        ]
        for result in (result for result in judged if result.verdict.departs):
            self._record(result, entries)
        self._edit(entries)
        version = next(v.version for v in run.validators if self.is_for(v.name))
        self._document[_spelled(self._document, "version")] = version
        text = tomlkit.dumps(self._document).rstrip("\n") + "\n"
        updated = Baseline(self.file, text)
        write_atomically(self.file, text)
        return updated

    def _speaks_of(self, result: Result) -> bool:
        judged = result.verdict not in (Verdict.SKIPPED, Verdict.ERROR) and not result.blocked
        return judged and self.is_for(result.validator)

    def _entry(self, result: Result) -> _Entry | None:
        ours = (entry for entry in self._entries if entry.scenario == result.scenario)
        return next((entry for entry in ours if result.transport in entry.transports), None)

    def compare(self, result: Result, strict: bool) -> Result:
        """The result with its standing. Unless `strict`, an advisory is never new or stale."""
        if not self._speaks_of(result):
            return result
        entry = self._entry(result)
        if entry and entry.describes(result):
            return replace(result, standing=Standing.KNOWN, baseline_reason=entry.reason)
        if result.verdict.fails(strict=strict):
            before = f"It knows another departure: {_summary(entry)}" if entry else ""
            return replace(result, standing=Standing.NEW, baseline_reason=before)
        if entry and Verdict(entry.verdict).fails(strict=strict):
            return replace(result, standing=Standing.STALE, baseline_reason=_summary(entry))
        return result

    def _record(self, result: Result, entries: list[_Entry]) -> None:
        """Add the result's transport to the entry that describes it, keeping any reason."""
        before = self._entry(result)
        same = (e for e in entries if e.scenario == result.scenario and e.reason and not before)
        reason = before.reason if before else next((entry.reason for entry in same), "")
        found = _Entry(result.scenario, (), result.verdict, frozenset(result.departures), reason)
        alike = [n for n, e in enumerate(entries) if replace(e, transports=()) == found]
        spent = [n for n, e in enumerate(entries) if before and e == replace(before, transports=())]
        if not alike and not spent:
            entries.append(found)
        place = (*alike, *spent, len(entries) - 1)[0]
        transports = tuple(sorted({*entries[place].transports, result.transport}))
        entries[place] = replace(found, transports=transports)

    def _edit(self, entries: Sequence[_Entry]) -> None:
        """Make the document say `entries`, which begin with those that it has, in their order."""
        key = _spelled(self._document, "known")
        tables: Any = self._document.get(key) or tomlkit.aot()
        for number, entry in enumerate(entries):
            if number >= len(self._entries):
                tables.append(_fill(tomlkit.table(), entry).add(tomlkit.nl()))
            elif entry != self._entries[number]:
                _fill(tables[number], entry)
        for number in reversed(range(len(entries))):
            if not entries[number].transports:
                del tables[number]
        if not self._entries and entries:
            self._document.pop(key, None)
            self._document[key] = tables


def load_baselines(
    files: Sequence[Path], validators: Sequence[str], profile: str, *, create: bool
) -> list[Baseline]:
    """Each file names its validator. One that is to be made is for the first that has none."""
    new = [file for file in files if create and (not file.exists() or not file.stat().st_size)]
    baselines = [Baseline.read(file) for file in files if file not in new]
    free = list(validators)
    for baseline in baselines:
        name = next(filter(baseline.is_for, free), None)
        if name is None:
            raise HarnessError(
                f"the baseline {baseline.file} is for {baseline.validator}, "
                "which is not in this run or has a baseline already"
            )
        if baseline.profile != profile:
            raise HarnessError(
                f"the baseline {baseline.file} is for the profile {baseline.profile}, not {profile}"
            )
        free.remove(name)
    if len(new) > len(free):
        raise HarnessError("there are more baselines than validators")
    return baselines + [
        Baseline.empty(f, name, profile) for f, name in zip(new, free, strict=False)
    ]


def _summary(entry: _Entry) -> str:
    return "; ".join(sorted(entry.departures)) + (f" ({entry.reason})" if entry.reason else "")


def _fill(table: Table, entry: _Entry) -> Table:
    departures = tomlkit.array()
    departures.extend(sorted(entry.departures))
    values = {
        "scenario": entry.scenario,
        "transports": list(entry.transports),
        "verdict": str(entry.verdict),
        "departures": departures.multiline(len(departures) > 1),
        "reason": entry.reason,
    }
    for key, value in values.items():
        if table.get(_spelled(table, key)) != value:
            table[_spelled(table, key)] = value
    return table


def _entries(tables: object) -> list[_Entry]:
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise ValueError("each entry must begin with the line [[known]]")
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


def _read_entry(table: Mapping[str, Any]) -> _Entry:
    _check_keys(table, _ENTRY_KEYS)
    verdict = _word(table, "verdict", "fail").lower()
    transports = tuple(sorted({word.lower() for word in _words(table, "transports")}))
    if verdict not in _VERDICTS:
        raise ValueError(f"the verdict is one of {', '.join(_VERDICTS)}, not {verdict!r}")
    if not set(transports) <= set(_TRANSPORTS):
        raise ValueError(f"the transports are rrdp and rsync, not {list(transports)}")
    departures = frozenset(_words(table, "departures"))
    _word(table, "reason", "")
    return _Entry(
        _word(table, "scenario"), transports, verdict, departures, table.get("reason", "")
    )


def _folded(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in table.items()}


def _spelled(table: Mapping[str, Any], key: str) -> str:
    """The key in the letter case that the file has for it."""
    return next((theirs for theirs in table if theirs.strip().lower() == key), key)


def _check_keys(table: Mapping[str, Any], known: Sequence[str]) -> None:
    if unknown := [key for key in table if key not in known]:
        raise ValueError(f"{unknown[0]!r} is not one of the keys {', '.join(known)}")


def _word(table: Mapping[str, Any], key: str, default: str | None = None) -> str:
    value = table.get(key, default)
    if not isinstance(value, str):
        raise ValueError(f"{key} must be given, as text in quotes")
    return value.strip()


def _words(table: Mapping[str, Any], key: str) -> list[str]:
    value = table.get(key)
    words = [value] if isinstance(value, str) else value
    if not words or not isinstance(words, list) or not all(isinstance(w, str) for w in words):
        raise ValueError(f"{key} must be given, as a list of texts in quotes")
    return [word.strip() for word in words]
