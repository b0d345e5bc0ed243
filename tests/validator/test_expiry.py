"""``expires`` in the JSON: the earliest end of validity along a payload's chain."""

from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_validator import PROFILES
from validator.bench import NOW, Bench


def ends(days):
    return faults.validity(not_after=NOW + timedelta(days=days))


def due(days):
    return faults.updates(next_update=NOW + timedelta(days=days))


def days_left(report, name="roas"):
    return [(each["expires"] - NOW.timestamp()) / 86400 for each in report.to_json()[name]]


LINKS = {
    "trust anchor": lambda bench: bench.ta.apply(ends(2)),
    "its manifest": lambda bench: bench.ta.manifest.apply(due(2)),
    "its CRL": lambda bench: bench.ta.crl.apply(due(2)),
    "CA": lambda bench: bench.ca.apply(ends(2)),
    "manifest": lambda bench: bench.ca.manifest.apply(due(2)),
    "manifest's EE": lambda bench: bench.ca.manifest.apply(ends(2)),
    "CRL": lambda bench: bench.ca.crl.apply(due(2)),
    "ROA": lambda bench: bench.roa.apply(ends(2)),
}


@pytest.mark.parametrize(
    ("link", "profile"),
    [*((link, "current") for link in LINKS), *(("its CRL", p) for p in PROFILES if p != "current")],
)
def test_each_link_of_the_chain_can_end_first(tmp_path, link, profile):
    bench = Bench(tmp_path).plant()
    LINKS[link](bench)
    assert days_left(bench.step(profile=profile)) == [2]


def test_the_cached_manifest_counts_when_the_new_one_fails(tmp_path):
    bench = Bench(tmp_path).plant()
    bench.ca.manifest.apply(due(5))
    bench.step()
    bench.ca.manifest.apply(faults.stale())
    assert days_left(bench.step()) == [5]


def test_a_payload_lasts_as_long_as_any_object_supports_all_of_it(tmp_path):
    bench = Bench(tmp_path)
    ca = bench.ta.ca("ca")
    for days, providers in [(1, [1]), (3, [1, 2]), (2, [3])]:
        ca.roa(f"roa{days}", "10.0.0.0/24", asn=1).apply(ends(days))
        ca.aspa(f"aspa{days}", 64496, providers).apply(ends(days))
    ca.router("router").apply(ends(4))
    report = bench.step()
    assert [days_left(report, name) for name in ("roas", "aspas", "bgpsec_keys")] == [[3], [2], [4]]
