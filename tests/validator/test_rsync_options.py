"""Where rsync's defaults would leave the working copy behind the server's folder."""

import os
import shlex
import shutil

import pytest

from validator.bench import Bench, outcomes, source_rules

# The real rsync, reading a folder in place of a server. A daemon's own folder could hold no links.
LOCAL_RSYNC = """#!/bin/sh
for word; do
    shift
    case $word in
        --contimeout=*) ;;
        rsync://*) set -- "$@" {mirror}/"${{word#rsync://}}" ;;
        *) set -- "$@" "$word" ;;
    esac
done
exec {program} "$@"
"""


@pytest.fixture
def bench(tmp_path, need):
    need("rsync")
    bench = Bench(tmp_path, transport="rsync").plant()
    bench.publish()
    return bench


def serve(bench, monkeypatch, *options):
    program, wrapper = shlex.join([shutil.which("rsync"), *options]), bench.folder / "rsync"
    wrapper.write_text(LOCAL_RSYNC.format(mirror=shlex.quote(str(bench.mirror)), program=program))
    wrapper.chmod(0o755)
    monkeypatch.setenv("PATH", str(bench.folder))


def served(bench, uri):
    return bench.mirror / uri.removeprefix("rsync://")


def test_a_change_of_the_same_size_within_one_second_is_fetched(bench, monkeypatch):
    serve(bench, monkeypatch)
    path = served(bench, bench.roa.uri)
    os.utime(path, (1000.25, 1000.25))
    assert outcomes(bench.validate(mirror=None), bench.roa.uri) == [("valid",)]
    path.write_bytes(path.read_bytes()[::-1])
    os.utime(path, (1000.75, 1000.75))
    found = outcomes(bench.validate(mirror=None), bench.roa.uri)
    assert ("invalid", "manifest.hash-mismatch") in found


def test_a_file_that_the_server_cannot_read_does_not_stop_deletions(bench, monkeypatch):
    serve(bench, monkeypatch, "--copy-links")  # A broken link is then an I/O error, even for root.
    bench.validate(mirror=None)
    served(bench, bench.roa.uri).unlink()
    served(bench, bench.ca.directory + "unreadable").symlink_to("nothing")
    report = bench.validate(mirror=None)
    assert source_rules(report) == ["rsync.failed"]
    assert ("missing", "manifest.file-missing") in outcomes(report, bench.roa.uri)


@pytest.mark.parametrize("what", ["file", "directory"])
def test_what_has_become_a_link_is_gone(bench, monkeypatch, what):
    serve(bench, monkeypatch)
    bench.validate(mirror=None)
    path = served(bench, bench.roa.uri if what == "file" else bench.ca.directory)
    path.rename(bench.folder / "aside")
    path.symlink_to("nothing")
    uri = bench.roa.uri if what == "file" else bench.ca.manifest.uri
    assert "missing" in [status for status, *_ in outcomes(bench.validate(mirror=None), uri)]
