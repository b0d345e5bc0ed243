"""The commands `inspect` and `rules`, as users run them."""

import base64
import json
import re

import pytest
from click.testing import CliRunner

from rpki_generator import faults
from rpki_harness.cli import main
from rpki_validator.inspection import flatten
from rpki_validator.objects import oids
from validator.specimens import NAMES, NOW, healthy, publish, seq, tlv, with_extension


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in healthy().items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def run(*arguments):
    arguments = ["inspect", "--time", NOW.isoformat(), *arguments]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def report(*arguments):
    result = run(*arguments, "--format", "json")
    found = json.loads(result.stdout)
    assert result.exit_code == {"valid": 0, "invalid": 1}[found["status"]]
    return found


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("other_name", ["no extension é", "wrong.CRL", "wrong.roa", "wrong.tal"])
def test_the_content_tells_the_type(folder, name, other_name):
    (folder / other_name).write_bytes(healthy()[name])
    found, proper = report(other_name), report(name)
    assert (found["type"], found["status"]) == (proper["type"], "valid")


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_pem(folder, encoding):
    body = base64.encodebytes(healthy()["ca.cer"]).decode()
    pem = f"A note\n-----BEGIN CERTIFICATE-----\n{body}-----END CERTIFICATE-----"
    (folder / "ca.pem").write_bytes(pem.replace("\n", " \r\n").encode(encoding))
    assert report("ca.pem")["fields"] == report("ca.cer")["fields"]
    assert report("a.roa", "--issuer", "ca.pem", "--issuer", "ta.cer")["status"] == "valid"


def test_it_says_what_it_did_not_check(folder):
    assert "checked alone" in run("a.roa").output
    assert "trust anchor" in run("ta.cer").output
    assert "revocation was not checked" in run("a.roa", "--issuer", "ca.cer").output


def test_the_chain_and_the_crl_count(folder):
    chain = ("--issuer", "ca.cer", "--issuer", "ta.cer", "--crl", "ca.crl")
    assert report("a.roa", *chain)["findings"] == []
    assert report("a.roa", "--issuer", "ta.cer")["status"] == "invalid"

    def change(objects):
        objects["a.roa"].apply(faults.revoked())
        objects["ca.cer"].apply(faults.expired())

    for name, data in publish(change).items():
        (folder / name).write_bytes(data)
    revoked, expired = report("a.roa", *chain)["findings"]
    assert (revoked["rule"], expired["rule"]) == ("cert.revoked", "cert.expired")
    assert expired["message"].startswith("in the issuer ca.cer: ")


def test_the_profile_decides_on_the_rfc_8360_oids(folder):
    files = publish(lambda objects: objects["ca.cer"].apply(faults.rfc8360_oids()))
    (folder / "ca.cer").write_bytes(files["ca.cer"])
    assert [each["rule"] for each in report("ca.cer")["findings"]] == ["resources.rfc8360-oids"]
    assert report("ca.cer", "--profile", "rfc8360")["findings"] == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--ignore", "cert.expird"], "did you mean cert.expired?"),
        (["--issuer", "ca.crl"], "ca.crl is not a CA certificate"),
        (["--issuer", "ca.cer", "--crl", "ca.cer"], "ca.cer is not a CRL"),
        (["--crl", "ca.crl"], "together with its issuer"),
    ],
)
def test_bad_usage(folder, arguments, message):
    result = run("a.roa", *arguments)
    assert result.exit_code == 2
    assert message in result.output


@pytest.mark.parametrize("name", ["x", "x.roa", "x.tal", "x.xml"])
@pytest.mark.parametrize(
    "data", [b"", b"\x30\x80", b"\x1b[2J\xff", b"<\x1b[2J", b"rsync://\x1b[2J"]
)
def test_rubbish_is_never_valid_and_is_harmless(folder, name, data):
    (folder / name).write_bytes(data)
    result = run(name)
    assert result.exit_code == (3 if name == "x" and b"://" not in data else 1)
    assert all(line.isprintable() for line in result.output.split("\n"))


def test_control_characters_in_a_field_are_escaped(folder):
    aia = seq(seq(oids.CA_ISSUERS, tlv(0x86, b"rsync://a/\x1b[2J\x9b")))
    (folder / "x.cer").write_bytes(with_extension(healthy()["ca.cer"], oids.AIA, aia))
    assert r"caIssuers: rsync://a/\x1b[2J\x9b" in run("x.cer").output


def test_a_truncated_object_is_shown_as_far_as_it_goes():
    fields = flatten(healthy()["a.roa"][:400])
    assert (
        fields["encapContentInfo.eContent.ipAddrBlocks[0].addresses[0].address"] == "192.0.2.0/24"
    )
    assert "cut short" in fields["(encoding)"]


def test_one_change_makes_one_difference():
    before = flatten(healthy()["a.roa"])
    after = flatten(with_extension(healthy()["a.roa"], oids.SKI, ..., critical=True))
    path = "certificates[0].tbsCertificate.extensions.subjectKeyIdentifier.critical"
    assert before.items() ^ after.items() == {(path, "TRUE")}


def test_rules():
    rows = json.loads(CliRunner().invoke(main, ["rules", "--format", "json"]).stdout)
    by_id = {row["rule"]: row for row in rows}
    assert by_id["crl.extra-extension"]["spec"] == "RFC 9829 §3.1"
    assert by_id["resources.trimmed"]["severity"] == "warning"
    assert all(re.fullmatch(r"[a-z]+\.[a-z0-9-]+", rule) for rule in by_id)
    lines = CliRunner().invoke(main, ["rules", "ta"]).stdout.splitlines()
    assert {line.split()[0] for line in lines} == {rule for rule in by_id if rule.startswith("ta.")}
    assert CliRunner().invoke(main, ["rules", "nothing"]).exit_code == 2
