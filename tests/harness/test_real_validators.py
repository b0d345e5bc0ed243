"""Each built-in adapter, with its real validator, on healthy trees from the real servers."""

import os
import pickle
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import pytest

from rpki_generator import Publisher, Tree, faults
from rpki_harness.adapters import (
    RELYING_PARTIES,
    Ending,
    Job,
    NotInstalledError,
    load_adapter,
    scratch_folder,
)
from rpki_harness.engine.probe import learn
from rpki_harness.engine.visits import Settings
from rpki_harness.payload_kinds import ASPAS, ROUTER_KEYS
from rpki_harness.servers import start_servers

OTHER_BUILDS = os.environ.get("RPKI_HARNESS_OTHER_BUILDS", "").split()
"""More releases to try the adapters on, each as NAME=PROGRAM."""


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


@pytest.fixture(scope="module", params=[*RELYING_PARTIES, *OTHER_BUILDS])
def adapter(request, need, servers):
    try:
        loaded = load_adapter(request.param)
    except NotInstalledError:
        need(request.param)
        raise
    learn(loaded, servers, Settings())
    return pickle.loads(pickle.dumps(loaded))


class Bench:
    """A tree with every kind of payload, and a validator whose cache lasts from step to step."""

    def __init__(self, servers, adapter, scratch, tals, transport):
        self.servers, self.adapter, self.scratch, self.tals = servers, adapter, scratch, tals
        self.tree = Tree(endpoints=servers.endpoints, transport=transport)
        self.ca = self.tree.ta.ca("ca")
        self.roa = self.ca.roa("a")
        self.ca.roa("b", "2001:db8::/32")
        self.ca.aspa("c")
        self.ca.router("d")
        self.publisher = Publisher(self.tree)

    def publish(self):
        publication = self.publisher.publish().publication
        self.servers.publish(publication, self.tree.edition + 1)
        for name, data in publication.tals.items():
            (self.tals / f"{name}.tal").write_bytes(data)
        return Job(sorted(self.tals.iterdir()), self.scratch, self.servers.tls_root)

    def check(self, job, without=None):
        seen = self.adapter.run(job)
        payloads = [p for item in self.ca.objects if item is not without for p in item.payloads()]
        assert seen.ending is Ending.FINISHED, seen.log
        shows = self.adapter.features.shows
        assert set(filter(shows, seen.payloads)) == set(filter(shows, payloads)), seen.log
        return seen


@pytest.fixture
def bench(servers, adapter, tmp_path):
    with scratch_folder() as scratch:
        yield lambda transport="rrdp": Bench(
            servers, adapter, scratch / "a b, é", tmp_path, transport
        )


@pytest.mark.parametrize("transport", ["rrdp", "rsync"])
def test_healthy_steps_give_exactly_their_payloads(bench, adapter, transport, need, request):
    if transport == "rsync":
        need("rsync")
    if (adapter.name, adapter.version, transport) == ("octorpki", "1.4.4", "rsync"):
        reason = "it unpacks a module one folder above where it reads it"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    b = bench(transport)
    b.check(b.publish())
    for name in ("second", "third"):
        time.sleep(1.1 if adapter.features.needs_pause else 0)
        b.tree.advance()
        b.ca.withdraw(b.roa)
        b.roa = b.ca.roa(name)
        b.ca.repository.apply(faults.keeps_deltas(2))
        b.check(b.publish())
    urls = [asked.url for asked in b.servers.requests()]
    assert {url.startswith("rsync") for url in urls} == {transport == "rsync"}
    # FORT 1.5 forgets its RRDP sessions when it exits.
    if transport == "rrdp" and not (adapter.name == "fort" and adapter.version < "1.6"):
        assert any(url.endswith("/3/delta.xml") for url in urls)
        assert not any(url.endswith("/3/snapshot.xml") for url in urls)


@pytest.mark.parametrize("fault", ["unreadable TAL", "no certificate"])
def test_an_unusable_trust_anchor_is_no_crash_and_spares_the_other(bench, fault, tmp_path):
    b = bench()
    other = b.tree.anchor("other")
    other.roa("lost")
    if fault == "no certificate":
        other.apply(faults.dropped())
    job = b.publish()
    if fault == "unreadable TAL":
        (tmp_path / "other.tal").write_text("not a TAL\n")
    b.check(job)


def test_the_log_names_a_rejected_object(bench, adapter):
    if adapter.name == "octorpki":
        pytest.skip("on a busy machine it sometimes ends without having logged the error")
    b = bench()
    b.roa.apply(faults.expired())
    seen = b.check(b.publish(), without=b.roa)
    assert seen.lines_about(b.roa.uri, b.roa.key.identifier)
    assert not seen.lines_about(b.roa.uri.replace("/ca/", "/other/"))


def test_the_shell_command_fetches_the_tree(bench):
    b = bench()
    line = b.adapter.shell_command(b.publish())
    environment = {"PATH": os.environ["PATH"]}
    done = subprocess.run(line, shell=True, capture_output=True, env=environment, timeout=60)
    assert done.returncode == 0, done.stderr
    assert sum("snapshot" in asked.url for asked in b.servers.requests()) >= 2


def test_the_example_that_drives_our_own_command_gives_a_report(servers, tmp_path, need):
    need("rpki-harness")
    adapter = load_adapter(str(Path(__file__).parents[2] / "examples/adapters/reference.toml"))
    with scratch_folder() as scratch:
        b = Bench(servers, adapter, scratch, tmp_path, "rrdp")
        b.roa.apply(faults.expired())
        report = b.check(b.publish(), without=b.roa).report
    assert [o["uri"] for o in report["objects"] if o["status"] != "valid"] == [b.roa.uri]


def test_running_out_of_time_is_no_rejection(bench):
    b = bench()
    seen = b.adapter.run(replace(b.publish(), time_limit=0.001))
    assert (seen.ending, seen.payloads) == (Ending.TIMED_OUT, frozenset())


def test_the_probe_learns_what_the_release_can_do(adapter, need):
    need("faketime")
    kinds = adapter.features.payloads
    assert bool(adapter.features.clock) == (adapter.name != "octorpki")  # Go ignores libfaketime.
    if adapter.name in ("routinator", "rpki-client"):
        assert ROUTER_KEYS in kinds
    if adapter.name in ("routinator", "octorpki"):
        assert (ASPAS in kinds) == (adapter.name == "routinator")
