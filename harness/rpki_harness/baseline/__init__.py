"""A file of one validator's known departures, which its maintainers edit and commit.

An entry records how the validator departs, so a different failure of that scenario counts as new.
Only entries that a run judged are compared or rewritten. The rest of the file, including comments,
is left alone.

An entry also names its cause, and one reason can be given for all the entries of a cause. A cause
excuses nothing by itself: a scenario without an entry is new, whatever its cause.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rpki_harness.baseline.document import Document, Entry
from rpki_harness.errors import HarnessError
from rpki_harness.results import Result, Run, Standing, Verdict
from rpki_harness.results.causes import diagnose, grouped
from rpki_harness.system.files import write_atomically
from rpki_harness.text import decode


class Baseline:
    def __init__(self, file: Path, text: str) -> None:
        self.file = file
        try:
            self._document = Document(text)
        except ValueError as error:
            raise HarnessError(f"the baseline {file}: {error}") from None
        self.validator = self._document.validator
        self.profile = self._document.profile
        self._entries = self._document.entries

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

    def is_for(self, validator: str) -> bool:
        return self.validator.lower() == validator.lower()

    def scenarios(self, transport: str, strict: bool) -> set[str]:
        """The scenarios that would fail a run over this transport without the baseline."""
        failing = (entry for entry in self._entries if Verdict(entry.verdict).fails(strict=strict))
        return {entry.scenario for entry in failing if transport in entry.transports}

    def apply(self, run: Run) -> Run:
        """The run, with this validator's results marked as known, new or stale."""
        probes = tuple(self.compare(self._unmarked(probe), run.strict) for probe in run.probes)
        excused = {(p.validator, p.transport) for p in probes if p.standing is Standing.KNOWN}
        results = tuple(
            replace(result, standing=Standing.KNOWN)
            if result.blocked and (result.validator, result.transport) in excused
            else self.compare(self._unmarked(result), run.strict)
            for result in run.results
        )
        return replace(run, probes=probes, results=results)

    def _unmarked(self, result: Result) -> Result:
        """A saved run may have been compared with another baseline."""
        ours = self.is_for(result.validator)
        return replace(result, standing=None, baseline_reason="") if ours else result

    def update(self, run: Run) -> "Baseline":
        """Rewrite the entries of the scenarios that this run judged, and save the file."""
        judged = [result for result in (*run.probes, *run.results) if self._speaks_of(result)]
        judged = [r for r in judged if r.verdict.departs or not self._varies(r)]
        ran = {(result.scenario, result.transport) for result in judged}
        entries = [
            replace(e, transports=tuple(t for t in e.transports if (e.scenario, t) not in ran))
            for e in self._entries
        ]
        for result in (result for result in judged if result.verdict.departs):
            self._record(result, entries)
        version = next(v.version for v in run.validators if self.is_for(v.name))
        text = self._document.edited(entries, self._reasons(entries, judged), version)
        updated = Baseline(self.file, text)
        write_atomically(self.file, text)
        return updated

    def _reasons(self, entries: Sequence[Entry], judged: Sequence[Result]) -> dict[str, str]:
        """The table of causes after an update. A cause goes when its last entry does.

        If a cause gets another key, as when a log message is reworded, it takes its reason along.
        """
        gone = {e.cause for e in self._entries} - {e.cause for e in entries if e.transports}
        before = self._document.reasons
        reasons = {key: reason for key, reason in before.items() if key not in gone}
        for cause in grouped(judged):
            earlier = (before.get(e.cause) for r in cause.results if (e := self._entry(r)))
            reasons[cause.key] = before.get(cause.key) or next(filter(None, earlier), "")
        return reasons

    def _reason(self, result: Result, entry: Entry | None = None) -> str:
        """The entry's own reason, or else that of its cause."""
        reasons = self._document.reasons
        stated = entry and (entry.reason or reasons.get(entry.cause))
        return stated or reasons.get(_cause(result), "")

    def _speaks_of(self, result: Result) -> bool:
        judged = result.verdict not in (Verdict.SKIPPED, Verdict.ERROR) and not result.blocked
        return judged and self.is_for(result.validator)

    def _entry(self, result: Result) -> Entry | None:
        ours = (entry for entry in self._entries if entry.scenario == result.scenario)
        return next((entry for entry in ours if result.transport in entry.transports), None)

    def _varies(self, result: Result) -> bool:
        entry = self._entry(result)
        return entry is not None and entry.varies

    def compare(self, result: Result, strict: bool) -> Result:
        """Mark a result as known, new or stale. Advisories are new or stale only if `strict`."""
        if not self._speaks_of(result):
            return result
        entry = self._entry(result)
        if entry and entry.describes(result.verdict, result.departures):
            reason = self._reason(result, entry)
            return replace(result, standing=Standing.KNOWN, baseline_reason=reason)
        if result.verdict.fails(strict=strict):
            before = f"It knows another departure: {entry}" if entry else ""
            if not entry and (reason := self._reason(result)):
                before = f"It knows this cause from other scenarios: {reason}"
            return replace(result, standing=Standing.NEW, baseline_reason=before)
        if entry and not entry.varies and Verdict(entry.verdict).fails(strict=strict):
            return replace(result, standing=Standing.STALE, baseline_reason=str(entry))
        return result

    def _record(self, result: Result, entries: list[Entry]) -> None:
        """Add the result's transport to the entry that describes it, keeping any reason."""
        before = self._entry(result)
        same = (e for e in entries if e.scenario == result.scenario and e.reason and not before)
        reason = before.reason if before else next((entry.reason for entry in same), "")
        found = Entry(result.scenario, (), result.verdict, frozenset(result.departures), reason)
        found = replace(found, varies=self._varies(result), cause=_cause(result))
        if before and before.describes(result.verdict, result.departures):
            found = replace(found, departures=before.departures)
        bare = (replace(e, transports=(), cause=e.cause or found.cause) for e in entries)
        alike = [n for n, entry in enumerate(bare) if entry == found]
        spent = [n for n, e in enumerate(entries) if before and e == replace(before, transports=())]
        if not alike and not spent:
            entries.append(found)
        place = (*alike, *spent, len(entries) - 1)[0]
        transports = tuple(sorted({*entries[place].transports, result.transport}))
        entries[place] = replace(found, transports=transports)


def _cause(result: Result) -> str:
    return found.key if (found := diagnose(result)) else ""


def load_baselines(
    files: Sequence[Path], validators: Sequence[str], profile: str, *, create: bool
) -> list[Baseline]:
    """Match files to validators. A new file goes to the first validator without a baseline."""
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
                f"the baseline {baseline.file} is for the profile {baseline.profile!r}, "
                f"not {profile!r}"
            )
        free.remove(name)
    if len(new) > len(free):
        raise HarnessError("there are more baselines than validators")
    return baselines + [
        Baseline(f, Document.blank(name, profile)) for f, name in zip(new, free, strict=False)
    ]
