"""draft-rpki-validation-local-cache §5: the newest valid manifest whose files are all there.

If no valid manifest is complete, the newest is used despite its missing files.
"""

from rpki_validator.discovery.base import Candidate
from rpki_validator.discovery.by_key import ByKey, ByKeyKeeper
from rpki_validator.fetch.log import noted
from rpki_validator.findings import Findings
from rpki_validator.rules import cert, cms
from rpki_validator.rules import walk as rules
from rpki_validator.wording import listing

_BAD_SIGNATURES = {cert.BAD_SIGNATURE.id, cms.BAD_SIGNATURE.id}


class NewestComplete(ByKey):
    def _choose(self, candidates: list[Candidate]) -> Candidate | None:
        newest, gaps = None, []
        for candidate in candidates:
            if not self._examine(candidate):
                continue
            missing = [entry.uri for entry in candidate.entries(self._locate) if not entry.usable]
            if newest is None:
                newest, gaps = candidate, missing
            if missing:
                continue
            found = f"a newer manifest lists files that are missing: {listing(gaps)}"
            if candidate is newest or noted(candidate.findings, rules.INCOMPLETE, found):
                return self._prune_below(candidate, candidates)
            break
        return self._prune_below(newest, candidates) if newest else None

    def _check_rejected(self, candidates: list[Candidate], findings: Findings) -> None:
        broken = ({finding.rule for finding in each.findings.items} for each in candidates)
        if candidates and all(_BAD_SIGNATURES & rule_ids for rule_ids in broken):
            found = f"all {len(candidates)} manifests with this CA's key identifier fail to verify"
            findings.report(rules.ALL_SIGNATURES_BAD, found)

    def _prune_below(self, chosen: Candidate, candidates: list[Candidate]) -> Candidate:
        """Note the manifests that are older than the one in use."""
        self._notes.outdated = [each.sha256 for each in candidates[candidates.index(chosen) + 1 :]]
        return chosen


class NewestCompleteKeeper(ByKeyKeeper):
    discovery = NewestComplete

    def clean_up(self) -> None:
        """§4.2.4: delete outdated manifests, then the objects that no remaining manifest lists."""
        self._store.objects.delete(self._outdated)
        super().clean_up()
        self._store.objects.delete(self._store.objects.unreferenced())
