"""Third-party objects through `inspect`: each agrees with its label, for the reason under test."""

import csv
import json
import re

import pytest
from click.testing import CliRunner

from rpki_harness.cli import main

RELAXED = ("--ignore", "cms.signing-time-missing", "--ignore", "roa.ee-has-as-resources")

# The rule that each bad case tests, by the first pattern that its file name matches.
REASONS = {
    "RootBadAIA": "ta.has-aia",
    "RootBadAKI": "ta.aki-mismatch",
    "RootBadCRLDP": "ta.has-crldp",
    "RootBadSig": "ta.bad-signature",
    "CRL2CRLNums": "crl.duplicate-extension",
    "CRLIss(AltName|DistPt)": "crl.extra-extension",
    "CRLNextUpdatePast": "crl.stale",
    "CRLNoAKI": "crl.aki-missing",
    "CRLNoCRLNum": "crl.number-missing",
    "CRLNumber2Big": "crl.number-out-of-range",
    "CRLSigAlg": "crl.signature-algorithm",
    "CRLUpdatesCrossed": "crl.times-reversed",
    "CRLVersion": "crl.version",
    "MFTDuplicateFileTwoHashes": "manifest.conflicting-entries",
    "MFTFileHash": "manifest.hash-length",
    "MFTFileNotIA5": "manifest.malformed",
    "MFTHashAlg": "manifest.hash-algorithm",
    "MFT.*NotInherit": "manifest.ee-not-inherit",
    "MFT(NegNum|NumTooBig)": "manifest.number-out-of-range",
    "MFTNextUpdUTC": "manifest.time-encoding",
    "MFTThisUpdFuture": "manifest.premature",
    "MFTUnkownFileExtension": "manifest.unregistered-extension",
    "CMS(2|No)SigInfo": "cms.signer-count",
    "CMS.*DigestAlg": "cms.digest-algorithms",
    "CMSHasCRL": "cms.has-crls",
    "CMSSigInfo2Sig": "cms.malformed",
    "CMSSigInfoAttrs2": "cms.duplicate-attribute",
    "CMSSigInfoAttrs.*[02]Val": "cms.attribute-value-count",
    "CMSSigInfoAttrsNoContType": "cms.content-type-missing",
    "CMSSigInfo.*Sid": "cms.signer-id",
    "CMSSigInfoBadSigVal": "cms.bad-signature",
    "CMSSigInfoHashAlg": "cms.signer-digest-algorithm",
    "CMSSigInfoVersion": "cms.signer-version",
    "CMSVersion": "cms.version",
    "Cert(2|.IA2x)": "cert.duplicate-extension",
    "CertAIA": "cert.aia-no-rsync",
    "CertAKIHash": "cert.aki-mismatch",
    "CertAKI": "cert.aki-form",
    "(Cert|EE)BadSig": "cert.bad-signature",
    "CertBasicConstrPathLth": "cert.path-length",
    "CertCRLDPCrit": "cert.crldp-critical",
    "CertCRLDPNoRsync": "cert.crldp-no-rsync",
    "CertCRLDP": "cert.crldp-form",
    "CertCpolBadOid": "cert.policy",
    "CertCpolNoCrit": "cert.policies-not-critical",
    "CertEKU": "cert.eku-forbidden",
    "CertIssuer": "cert.issuer-name",
    "CertKUsageNoCrit": "cert.key-usage-not-critical",
    "CertKUsage|EEKeyUsage": "cert.key-usage",
    "CertNoAIA": "cert.aia-missing",
    "CertNoAKI": "cert.aki-missing",
    "CertNoBasicConstr": "cert.basic-constraints-missing",
    "CertNoCRLDP": "cert.crldp-missing",
    "CertNoCpol": "cert.policies-missing",
    "CertNoKeyUsage": "cert.key-usage-missing",
    "CertNoSKI": "cert.ski-missing",
    "CertPubKeyExp": "cert.key-exponent",
    "CertPubKeyLong": "cert.key-size",
    "ResourcesASEmpty": "resources.as-empty",
    "ResourcesASNoCrit": "resources.as-not-critical",
    "ResourcesBadAFI": "resources.address-family",
    "ResourcesBadASOrder": "resources.as-range-reversed",
    "ResourcesBadV4Order": "resources.ip-order",
    "ResourcesIPEmpty": "resources.ip-empty",
    "ResourcesIPNoCrit": "resources.ip-not-critical",
    "ResourcesNone": "resources.missing",
    "ResourcesSAFI": "resources.safi",
    "CertSIA.*MFT": "cert.sia-no-manifest",
    "CertSIA.*Repo": "cert.sia-no-repository",
    "CertSKI": "cert.ski-mismatch",
    "CertSerNum": "cert.serial-not-positive",
    "CertSubject": "cert.subject-name",
    "CertUnkExtensionCrit": "cert.unknown-critical-extension",
    "CertValToPast": "cert.validity-reversed",  # Its notAfter also precedes its notBefore.
    "CertVersion": "cert.version",
    "EEHasCABasicConstraint": "cert.basic-constraints-forbidden",
    "EESIAExtraWrongAccessMethod": "cert.sia-forbidden-method",
    "EESIANoRsync": "cert.sia-no-signed-object",
    "GBR.*NotInherit": "ghostbusters.ee-not-inherit",
    "GBRExtraProperty": "ghostbusters.extra-property",
    "GBRNoContact": "ghostbusters.no-contact",
    "GBRWrongOID": "cms.wrong-content-type",
    "ROAASID": "roa.asn-out-of-range",
    "ROAFamilyLth": "roa.address-family",
    "ROA.*Inherit": "roa.ee-inherits",
    "ROA.*MaxLth": "roa.max-length",
    "ROA.*PrefixLong": "roa.prefix-too-long",
    "ROA.*(Pfx|Good)": "roa.prefix-not-held",
    "objects/res_incorrect": "resources.address-too-long",
    "objects/6C76EDB2": "cms.extra-attribute",
    "objects/BAD-profile-13": "aspa.malformed",
    "objects/BAD-profile-15": "aspa.version",
    "tal/cfrpki": "tal.bad-uri",
    "tal/rpstir": "tal.no-separator",
    "tal/.*ripe-ncc": "tal.key-value-form",
    "with-gaps": "rrdp.delta-gap",
    r"aca/.*\.mft": "der.not-der",  # Its absent files show only in a walk of the tree.
}


def rows(folder):
    with (folder / "expected.tsv").open(newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def disagreement(path, expected, *options):
    arguments = ["inspect", str(path), "--format", "json", *map(str, options)]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    findings = json.loads(result.stdout)["findings"]
    errors = {finding["rule"] for finding in findings if finding["severity"] == "error"}
    assert result.exit_code == bool(errors)
    if expected == "valid":
        return f"{path.name}: {errors}" if errors else None
    name = path.name if "bbn" in path.parts else path.as_posix()
    reason = next(rule for pattern, rule in REASONS.items() if re.search(pattern, name))
    return None if reason in errors else f"{path.name}: {errors} lacks {reason}"


@pytest.mark.parametrize(
    ("use", "column", "options", "count"),
    [("strict", "expected", (), 96), ("relaxed", "expected_relaxed", RELAXED, 116)],
)
def test_bbn(corpus, use, column, options, count):
    folder, root = corpus / "bbn", "rpki.bbn.com/conformance/root.cer"
    outcomes = []
    for row in (row for row in rows(folder) if row["use"] == use):
        chain = [] if row["issuer"] == "-" else dict.fromkeys([row["issuer"], root])
        context = [part for issuer in chain for part in ("--issuer", folder / issuer)]
        context += [] if row["crl"] == "-" else ["--crl", folder / row["crl"]]
        context += ["--time", "2025-01-01T00:00:00Z", *options]
        outcomes.append(disagreement(folder / row["file"], row[column], *context))
    assert outcomes == [None] * count


def test_real(corpus):
    folder = corpus / "real"
    outcomes = []
    for row in rows(folder):
        context = [] if row["time"] == "-" else ["--time", row["time"]]
        context += [] if row["issuer"] == "-" else ["--issuer", folder / row["issuer"]]
        expected = row["expected"]
        if expected == "disputed" and "BER" in row["rule"]:
            expected, context = "valid", [*context, "--ignore", "der.not-der"]
        if row["file"].endswith("VZgMGXDlMc_DQX3QkQKbaQ0K8vM.gbr"):  # RFC 6493 §5 forbids its N.
            context += ["--ignore", "ghostbusters.structured-name"]
        if expected != "disputed":
            outcomes.append(disagreement(folder / row["file"], expected, *context))
    assert outcomes == [None] * 64
