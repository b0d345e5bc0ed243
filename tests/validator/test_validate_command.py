"""``rpki-harness validate``: its formats and exit statuses."""

import json
import os
import ssl
import subprocess
import sys
from dataclasses import fields
from datetime import timedelta
from pathlib import Path

import pytest
from click.testing import CliRunner

from rpki_generator import faults
from rpki_harness.cli import main
from rpki_validator import Limits
from validator.bench import NOW, Bench


@pytest.fixture
def bench(tmp_path):
    folder = tmp_path / "my dépôt"
    folder.mkdir()
    bench = Bench(folder).plant()
    bench.ca.roa("v6", "2001:db8::/32-48", asn=2)
    bench.ca.roa("old").apply(faults.expired())
    bench.publish()
    return bench


def arguments(bench, *more):
    words = ["--tal", bench.tal, "--mirror", bench.mirror, "--time", NOW.isoformat(), *more]
    return ["validate", *map(str, words)]


def run(bench, *more):
    return CliRunner().invoke(main, arguments(bench, *more), catch_exceptions=False)


def test_json_is_the_report(bench):
    result = run(bench, "--format", "json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report) == (0, bench.validate().to_json())
    assert report["roas"][1].pop("expires") == bench.ca.manifest.next_update.timestamp()
    assert report["roas"][1] == {"asn": 2, "prefix": "2001:db8::/32", "maxLength": 48, "ta": "ta"}


def test_text_has_payloads_findings_and_totals(bench):
    text = run(bench).stdout
    assert "2001:db8::/32 up to /48" in text
    assert f"invalid  {bench.ca.directory}old.roa\n  error cert.expired: " in text
    assert "Objects: 8 valid, 1 invalid, 0 missing, 0 unlisted" in text


def test_text_cannot_drive_a_terminal(bench):
    (bench.mirror / bench.ca.directory.removeprefix("rsync://") / "\x1b[2J\n.roa").touch()
    assert "\\x1b[2J\\n.roa" in run(bench).stdout


def test_csv_cannot_hold_a_formula(bench):
    bench.tal = bench.tal.rename(bench.folder / "=1+1.tal")
    header, _, row = run(bench, "--format", "csv").stdout.splitlines()
    assert (header, row) == ("ASN,IP Prefix,Max Length,Trust Anchor", "AS2,2001:db8::/32,48,'=1+1")


def test_an_unusable_trust_anchor_gives_status_1_and_the_report(bench):
    (bench.folder / "empty.tal").touch()
    result = run(bench, "--tal", bench.folder / "empty.tal", "--format", "json")
    assert (result.exit_code, len(json.loads(result.stdout)["roas"])) == (1, 2)


@pytest.mark.parametrize(
    ("more", "minutes"),
    [([], (5, 240)), (["--rrdp-interval", "2m", "--rsync-interval", "1h"], (2, 60))],
)
def test_watch_prints_each_report_and_takes_its_intervals(bench, monkeypatch, more, minutes):
    def twice(settings, intervals):
        assert (intervals.rrdp, intervals.rsync) == tuple(timedelta(minutes=m) for m in minutes)
        return [bench.validate()] * 2

    monkeypatch.setattr("rpki_validator.watch.watch", twice)
    result = run(bench, "--watch", *more)
    assert (result.exit_code, result.stdout.count("VRPs: 2")) == (0, 2)


def test_a_limit_can_be_set(bench):
    result = run(bench, "--limit", "repository-size=4k")
    assert "repository-size=4096 bytes" in result.stdout


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--ignore", "nothing"], "there is no rule 'nothing'"),
        (["--limit", "size=1"], "object-size"),
        (["--limit", "depth=deep"], "positive number"),
        (["--rrdp-interval", "0"], "not a duration"),
        (["--tal", "absent.tal"], "does not exist"),
    ],
)
def test_bad_usage_gives_status_2(bench, more, message):
    result = run(bench, *more)
    assert result.exit_code == 2
    assert message in result.stderr


def test_time_zone_and_locale_change_nothing(bench):
    odd = {"TZ": "XXX-14", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "rpki_harness", *arguments(bench)]
    result = subprocess.run(command, env=os.environ | odd, capture_output=True, check=True)
    assert result.stdout == run(bench).stdout_bytes


def test_every_limit_is_documented():
    page = (Path(__file__).parents[2] / "docs/validator.md").read_text()
    assert [f.name for f in fields(Limits) if f"`{f.name.replace('_', '-')}`" not in page] == []


@pytest.mark.parametrize(
    ("wrong", "advice"),
    [
        (lambda bench: bench.ta.encode(), "a certificate, not a TAL; use the TAL from"),
        (lambda bench: ssl.DER_cert_to_PEM_cert(bench.ta.encode()).encode(), "x509 -inform PEM"),
        (lambda bench: bench.roa.encode(), "not a TAL; get the trust anchor's .tal file"),
        (lambda bench: b"\n<!DOCTYPE html><title>404</title>", "a web page or other XML"),
        (lambda bench: b"rsync://a/b/c.cer\n\n-----BEGIN PUBLIC KEY-----\n", "remove the two"),
    ],
)
def test_another_kind_of_file_as_the_tal_gets_advice(bench, wrong, advice):
    bench.tal.write_bytes(wrong(bench))
    result = run(bench)
    assert (result.exit_code, result.stdout.count("error tal.")) == (1, 1)
    assert advice in " ".join(result.stdout.split())
