"""draft-ietf-sidr-rpki-tree-validation-01 §3.2: the valid manifest with the highest number.

A listed file that is nowhere to be found is an error for that file alone.
"""

from rpki_validator.discovery.base import Candidate
from rpki_validator.discovery.by_key import ByKey, ByKeyKeeper
from rpki_validator.findings import Findings
from rpki_validator.report import Status
from rpki_validator.rules import walk as rules


class HighestValid(ByKey):
    def _choose(self, candidates: list[Candidate]) -> Candidate | None:
        return next((each for each in candidates if self._examine(each)), None)

    def _crl_names(self, candidate: Candidate) -> list[str]:
        """§3.2.1 counts only the CRLs that the store has."""
        names = super()._crl_names(candidate)
        stored = [name for name in names if self._holdings.places(candidate.files[name])]
        return stored or names

    def _check_rejected(self, candidates: list[Candidate], findings: Findings) -> None:
        found = f"{len(candidates)} manifests have this CA's key identifier, and none is valid"
        findings.report(rules.NONE_VALID, found)


class HighestValidKeeper(ByKeyKeeper):
    discovery = HighestValid
    anchor_from_store = True

    def clean_up(self) -> None:
        """§3.3. Rule 1 removes what has been replaced at the URI of an encountered object."""
        objects = self._store.objects
        encountered: dict[str, tuple[bytes, ...]] = {}
        for result in self._results.objects():
            if result.sha256 is not None and result.status is not Status.UNLISTED:
                for uri in objects.by_hash(result.sha256):
                    encountered[uri] = (*encountered.get(uri, ()), result.sha256)
        for uri, hashes in encountered.items():
            objects.delete_outdated(uri, hashes)
        super().clean_up()
