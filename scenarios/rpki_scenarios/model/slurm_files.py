"""Collects what a scenario says about the validator's SLURM files, step by step."""

import re
from collections import Counter
from collections.abc import Iterator

from rpki_generator import TreeError
from rpki_generator.payloads import RouterKey, Vap, Vrp
from rpki_generator.slurm import Edit, Entry, PrefixAssertion, version_for, write
from rpki_scenarios.model.exceptions import Defect, Exceptions, Placed, overlaps, payload_type

_WITNESS_AS = 65551
_CARRIERS = {Vrp: "roa", RouterKey: "router", Vap: "aspa"}


class SlurmFile:
    """One of the validator's SLURM files. It comes from ``Scenario.slurm``."""

    def __init__(self, label: str, witness: list[Entry], version: int, *, twin: bool) -> None:
        self.label = label
        self._witness, self.version, self._twin = witness, version, twin
        self.object_types: set[str] = set()
        """Those whose payloads its entries have been about."""
        self.is_refusable = False
        self._entries: list[Entry] = []
        self._variations: list[Edit] = []
        self._fault: tuple[str, Edit, bool] | None = None

    def add(self, *entries: Entry, twin: bool = False) -> None:
        """Add filters or assertions. The twin gets them only if ``twin`` is true."""
        if not all(isinstance(entry, Entry) for entry in entries):
            raise TreeError("a SLURM file takes entries, such as PrefixFilter('192.0.2.0/24')")
        self.version = max(self.version, version_for(entries))
        if twin or not self._twin:
            self._entries += entries
            self.object_types.update(_CARRIERS[payload_type(entry)] for entry in entries)

    def remove(self, entry: Entry) -> None:
        if entry in self._entries:
            self._entries.remove(entry)
        elif not self._twin:
            raise TreeError(f"{self.label} has no {entry}")

    def fault(self, rule: str, edit: Edit, *, disputed: bool = False) -> None:
        """Make the file break a rule, until it is mended. The twin's stays well-formed.

        No part of any file may then be used or, if the rule is ``disputed``, all of them.
        """
        if self._fault:
            raise TreeError(f"{self.label} has a fault already, which would mask another")
        self._check(edit)
        if not self._twin:
            self._fault = rule, edit, disputed

    def vary(self, edit: Edit, *, refusable: bool = False) -> None:
        """Write the file in an unusual way that keeps its meaning.

        If it is ``refusable``, a validator may treat it as malformed.
        """
        self._check(edit)
        if not self._twin:
            self._variations.append(edit)
            self.is_refusable |= refusable

    def mend(self) -> None:
        self._fault = None

    @staticmethod
    def _check(edit: Edit) -> None:
        if not isinstance(edit, Edit):
            raise TreeError("a SLURM file takes an edit, such as drop_member('slurmVersion')")

    def content(self) -> bytes | None:
        edits = [*self._variations, *([self._fault[1]] if self._fault else [])]
        return write([*self._entries, *self._witness], self.version, edits)

    def placed(self) -> Iterator[Placed]:
        counts: Counter[str] = Counter()
        for entry in (*self._entries, *self._witness):
            yield Placed(self.label, counts[entry.array], entry)
            counts[entry.array] += 1

    def _label_of(self, edit: Edit) -> str:
        return next((each.label for each in self.placed() if each.entry == edit.of), self.label)

    def variations(self) -> list[str]:
        return [f"{self._label_of(edit)} {edit.description}" for edit in self._variations]

    def defects(self) -> Iterator[Defect]:
        if self._fault:
            rule, edit, disputed = self._fault
            entry = edit.of if isinstance(edit.of, Entry) else None
            yield Defect(rule, self._label_of(edit), edit.description, entry, disputed)


class SlurmFiles:
    def __init__(self, *, twin: bool) -> None:
        self._twin = twin
        self._files: dict[str, SlurmFile] = {}

    def __iter__(self) -> Iterator[SlurmFile]:
        return iter(self._files.values())

    def new(self, name: str, version: int, *, witness: bool) -> SlurmFile:
        if name in self._files or not re.fullmatch(r"[\w-]+", name):
            raise TreeError(f"each SLURM file needs a plain name of its own, not {name!r}")
        if version not in (1, 2):
            raise TreeError(f"the version of a SLURM file is 1 or 2, not {version!r}")
        prefix = f"100.64.{len(self._files)}.0/24"  # Shared address space, which no CA holds.
        shown: list[Entry] = [PrefixAssertion(prefix, _WITNESS_AS)] * witness
        self._files[name] = SlurmFile(f"{name}.slurm", shown, version, twin=self._twin)
        return self._files[name]

    def contents(self) -> dict[str, bytes | None]:
        return {name: file.content() for name, file in self._files.items()}

    def exceptions(self) -> Exceptions:
        files = self._files.values()
        entries = tuple(e for file in files if file.content() is not None for e in file.placed())
        defects = [*(defect for file in files for defect in file.defects()), *overlaps(entries)]
        return Exceptions(
            tuple(file.label for file in files),
            entries,
            min(defects, key=lambda defect: defect.disputed, default=None),
            tuple(words for file in files for words in file.variations()),
            any(file.is_refusable for file in files),
        )
