"""Trees that real CAs published, read from a mirror."""

import csv
import socket
from datetime import UTC, datetime

import pytest

from rpki_validator import PROFILES, validate


@pytest.fixture(autouse=True)
def no_sockets(monkeypatch):
    """The certificates name real hosts."""

    def refuse(*args, **kwargs):
        pytest.fail("a mirror needs no socket and no other program")

    monkeypatch.setattr(socket.socket, "__init__", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr("subprocess.Popen", refuse)


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(("name", "count"), [("twnic-small", 11), ("twnic-medium", 262)])
def test_twnic(corpus, name, count, profile):
    tree = corpus / "real/trees" / name
    time = datetime(2026, 3, 16, 8, tzinfo=UTC)
    report = validate([tree / "stand-in.tal"], mirror=tree / "repo", time=time, profile=profile)
    with (tree / "vrps.tsv").open() as table:
        _, *expected = csv.reader(table, delimiter="\t")
    found = [[f"AS{vrp.asn}", vrp.prefix, str(vrp.max_length)] for vrp in report.roas]
    assert (len(found), sorted(found)) == (count, sorted(expected))
    assert {entry.status for entry in report.objects} == {"valid"}


def test_ripe_2019(corpus):
    def statuses(*ignore):
        tree = corpus / "real/trees/ripe-2019"
        time = datetime(2019, 4, 6, 12, tzinfo=UTC)
        report = validate([tree / "ripe.tal"], mirror=tree / "repo", time=time, ignore=ignore)
        assert (report.anchors_usable, report.roas) == (True, [])
        return sorted(
            (entry.type, entry.status, *(finding.rule for finding in entry.findings))
            for entry in report.objects
        )

    assert statuses() == [("certificate", "valid"), ("manifest", "invalid", "der.not-der")]
    assert statuses("der.not-der") == [
        *[("certificate", "missing", "manifest.file-missing")] * 2,
        *[("certificate", "valid")] * 2,
        *[("crl", "valid")] * 2,
        ("manifest", "valid"),
        ("manifest", "valid", "manifest.failed-fetch"),
    ]
