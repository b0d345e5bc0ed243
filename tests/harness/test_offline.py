"""The validators' offline modes: they read a mirror, leave it alone, and open no connection."""

import shutil
import socket
from dataclasses import replace

import pytest

from harness.generating import contents, expected, generate, invoke
from rpki_harness.adapters import AdapterError, Job, load_adapter, scratch_folder
from rpki_harness.adapters.payload_reader import json_payloads
from rpki_harness.comparison.tripwire import Tripwire
from rpki_harness.servers.tls import Root

PROGRAMS = ["routinator", "rpki-client", "fort"]


def tree_for(tripwire, folder, *words):
    origins = (
        f"--https-origin={tripwire.endpoints.https}",
        f"--rsync-origin={tripwire.endpoints.rsync}",
    )
    return generate(folder, "--cas=3", "--roas=6", "--jobs=1", *origins, *words)


def validate(adapter, tree, *, offline=True):
    with scratch_folder() as scratch:
        (scratch / "root.pem").write_bytes(Root("unused").pem)
        job = Job([tree / "ta.tal"], scratch, scratch / "root.pem")
        return adapter.run(replace(job, mirror=tree / "step-1/mirror") if offline else job)


@pytest.fixture(params=["reference", *PROGRAMS])
def adapter(request, need):
    name = request.param
    return load_adapter(name if name == "reference" else f"{name}={need(name)}")


@pytest.mark.parametrize("transport", ["all", "rrdp"])  # With rrdp, the TAL has no rsync URI.
def test_a_mirror_is_read_without_a_connection_and_left_unchanged(adapter, tmp_path, transport):
    with Tripwire() as tripwire:
        tree = tree_for(tripwire, tmp_path, f"--transport={transport}")
        (next(tree.glob("step-1/mirror/*/ta")) / "stray.roa").write_bytes(b"would be pruned")
        before = contents(tree)
        seen = validate(adapter.offline(), tree)
    assert not tripwire.tripped
    assert seen.payloads == json_payloads(expected(tree)), seen.log
    assert contents(tree) == before


def test_what_the_mirror_lacks_is_not_fetched(adapter, tmp_path):
    with Tripwire() as tripwire:
        tree = tree_for(tripwire, tmp_path)
        for module in ("repo-1", "ta", "anchors"):
            shutil.rmtree(next(tree.glob(f"step-1/mirror/*/{module}")))
            assert not validate(adapter.offline(), tree).payloads
    assert not tripwire.tripped


def test_the_tripwire_notices_a_validator_that_fetches(adapter, tmp_path):
    with Tripwire() as tripwire:
        validate(adapter, tree_for(tripwire, tmp_path, "--transport=rrdp"), offline=False)
    assert tripwire.tripped


def test_compare_itself_connects_to_nothing(tmp_path, need, monkeypatch):
    def refuse(*_):
        pytest.fail("compare opened a connection")

    for name in ("connect", "connect_ex"):
        monkeypatch.setattr(socket.socket, name, refuse)
    validators = [f"--validator={name}={need(name)}" for name in PROGRAMS]
    with Tripwire() as tripwire:
        tree = tree_for(tripwire, tmp_path)
        result = invoke(
            "compare", "--tal", tree / "ta.tal", "--mirror", tree / "step-1/mirror", *validators
        )
    assert not tripwire.tripped
    assert result.exit_code == 0, result.output
    assert f"The 4 validators agree on {len(expected(tree)['roas'])} VRPs." in result.output


def test_a_mirror_is_never_given_to_a_command_that_fetches(tmp_path):
    (tmp_path / "v.toml").write_text(
        'command = "true {tal}"\noffline_command = "true {tal} {mirror}"'
    )
    tree = generate(tmp_path / "tree", "manifest/stale")
    with pytest.raises(AdapterError, match="outside its offline mode"):
        validate(load_adapter(str(tmp_path / "v.toml")), tree)


def test_the_copy_of_a_mirror_is_writable_and_has_no_links(tmp_path):
    script = "cd $0; touch new localhost:28873/ta/new; "
    script += "find . -name link.roa -o -name link -o -name new >&2"
    words = ["sh", "-c", script, "{mirror}", "{tal}"]
    text = f'command = "true {{tal}}"\noffline_command = {words}'
    (tmp_path / "v.toml").write_text(text)
    tree = generate(tmp_path / "tree", "manifest/stale")
    (tree / "step-1/mirror/link.roa").symlink_to(tree / "ta.tal")
    (tree / "step-1/mirror/link").symlink_to(tree)
    log = validate(load_adapter(str(tmp_path / "v.toml")).offline(), tree).log
    assert sorted(log.split()) == ["./localhost:28873/ta/new", "./new"]
    assert not list(tree.rglob("new"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('command = "true {tal} {mirror}"', "goes only in the offline_command"),
        ('command = "true {tal}"\noffline_command = "true {tal}"', "the folder to read"),
        ('command = "true {tal}"\noffline_command = ""', "the folder to read"),
        (
            'command = "true {tal}"\noffline_command = "true {mirror}"',
            "offline_command must name the TALs",
        ),
        ('command = "true {tal}"\noffline_command = 1', "must be a string"),
        ('command = "true {tal}"', "v has no offline mode: give it an offline_command"),
    ],
)
def test_a_mistake_in_an_offline_command_is_named(tmp_path, text, message):
    (tmp_path / "v.toml").write_text(text)
    with pytest.raises(AdapterError, match=message):
        load_adapter(str(tmp_path / "v.toml")).offline()
