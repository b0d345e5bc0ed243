"""`inspect` on several files or a folder, and on files that are no RPKI objects."""

import json
import os
from datetime import timedelta
from pathlib import Path

import pytest
from click.testing import CliRunner
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from rpki_generator import der, faults
from rpki_harness.cli import main
from validator.specimens import NAMES, NOW, healthy, publish

KEY = ec.derive_private_key(7, ec.SECP256R1())
REQUEST = (
    x509.CertificateSigningRequestBuilder()
    .subject_name(x509.Name.from_rfc4514_string("CN=a"))
    .sign(KEY, hashes.SHA256())
)
DER, PEM = serialization.Encoding.DER, serialization.Encoding.PEM


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(folder, files):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        Path(folder, name).write_bytes(data)


def run(*arguments, **options):
    arguments = ["inspect", "--time", NOW.isoformat(), *arguments]
    return CliRunner().invoke(main, arguments, catch_exceptions=False, **options)


def report(*arguments, **options):
    found = json.loads(run(*arguments, "--format", "json", **options).stdout)
    return {entry["file"]: entry for entry in found["files"]}, found


def errors(*arguments):
    files = report(*arguments)[0].items()
    return {
        name: [f["rule"] for f in entry["findings"]] for name, entry in files if entry["findings"]
    }


def test_a_folder_is_checked_against_itself_and_summed_up():
    write("my dépôt/deep", healthy())
    write("my dépôt", {"README": b"See https://example.net/\n", ".hidden.roa": b""})
    os.mkfifo("my dépôt/pipe.roa")
    Path("my dépôt/loop").symlink_to(".")
    result = run("my dépôt")
    assert result.exit_code == 0
    assert "my dépôt/deep/a.roa: valid roa\n" in result.output
    assert "Skipped 1 file " in result.output
    assert result.output.endswith(
        f"{len(NAMES)} files: {len(NAMES)} valid, 0 invalid, 0 unchecked.\n"
    )


def test_issuers_and_crls_are_found_in_any_order():
    write(".", healthy())
    files, found = report("ca.crl", "a.roa", "ta.cer", "ca.cer", "./a.roa")
    assert files["a.roa"]["chain"] == [
        {"issuer": "ca.cer", "crl": "ca.crl"},
        {"issuer": "ta.cer", "crl": None},
    ]
    assert found["summary"] == {"valid": 4, "invalid": 0, "unchecked": 0, "incomplete": 3}
    assert files["a.roa"]["fields"] == {}
    assert report("a.roa", "ca.cer", "--fields")[0]["a.roa"]["fields"]


@pytest.mark.parametrize(
    ("name", "fault", "rule"),
    [
        ("a.roa", faults.revoked(), "cert.revoked"),
        ("ca.cer", faults.bad_signature(), "cert.bad-signature"),
        ("ca.crl", faults.stale(), "crl.stale"),
        (
            "ca.cer",
            faults.set_field("keyIdentifier", der.raw(b"\x80\x14" + bytes(20))),
            "cert.aki-mismatch",
        ),
    ],
)
def test_a_fault_that_only_the_chain_shows(name, fault, rule):
    write("d", publish(lambda objects: objects[name].apply(fault)))
    assert errors("d")["d/a.roa"] == [rule]
    assert run("d").exit_code == 1


def test_a_revoked_issuer_costs_its_objects():
    crls = {}

    def revoke(objects):
        objects["ca.cer"].apply(faults.revoked())
        crls["ta.crl"] = objects["ta.cer"].crl.encode()

    write("d", publish(revoke) | crls)
    (finding,) = report("d")[0]["d/a.roa"]["findings"]
    assert (finding["rule"], finding["message"][:22]) == ("cert.revoked", "in the issuer d/ca.cer")


def test_each_state_of_a_repository_has_its_own_crl():
    write("step-1", healthy())
    write("step-2", publish(lambda objects: objects["a.roa"].apply(faults.revoked())))
    assert errors(".") == {"step-2/a.roa": ["cert.revoked"]}


def test_of_two_crls_side_by_side_the_later_counts():
    def later(objects):
        objects["a.roa"].apply(faults.revoked())
        objects["ca.crl"].apply(faults.updates(this_update=timedelta(minutes=-1)))

    write("d", healthy() | {"new.crl": publish(later)["ca.crl"]})
    assert errors("d") == {"d/a.roa": ["cert.revoked"]}


def test_options_and_standard_input_add_to_the_files():
    write(".", healthy())
    files, _ = report(
        "-", "a.asa", "--issuer", "ca.cer", "--crl", "ca.crl", input=healthy()["a.roa"]
    )
    assert list(files) == ["-", "a.asa"]
    assert files["-"]["chain"] == [{"issuer": "ca.cer", "crl": "ca.crl"}]
    assert "neither a CA certificate nor" in run("a.roa", "a.asa", "--issuer", "a.gbr").output


def test_a_named_stranger_is_unchecked_and_an_invalid_file_outranks_it():
    write(".", {"ta.cer": healthy()["ta.cer"], "bad.pem": b"-----BEGIN X-----\n*", "x.roa": b""})
    assert (run("ta.cer", "bad.pem").exit_code, run("x.roa", "bad.pem").exit_code) == (3, 1)


def test_a_folder_without_objects_is_bad_usage():
    write("d", {"notes.txt": b"nothing"})
    result = run("d")
    assert (result.exit_code, "no RPKI object" in result.output) == (2, True)


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("a.csr", REQUEST.public_bytes(PEM), "a certificate request"),
        ("a.cer", REQUEST.public_bytes(DER), "a certificate request"),
        (
            "a.key",
            KEY.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()),
            "a private key",
        ),
        ("a.html", b"<html><a href='https://example.net/'>", "Neither"),
        ("a.json", b'{"uri": "rsync://example.net/a/b.cer"}', "Neither"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_rpki_object_is_unchecked(name, data, said):
    write(".", {name: data})
    result = run(name, "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["type"], found["status"]) == (3, "unknown", "unchecked")
    assert (found["findings"], found["fields"]) == ([], {})
    assert said in found["notes"][0]
