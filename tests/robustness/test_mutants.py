"""No bytes make the validator or `inspect` crash, hang or lose a healthy sibling.

Hypothesis draws the seed, profile and ignored rules of a tree, which holds many mutants of one
kind. RPKI_HARNESS_MUTANTS sets the total number of mutants, and RPKI_HARNESS_SEED seeds them.
`inspect` takes half of the time. RPKI_HARNESS_INSPECT_EVERY=N gives it only every Nth mutant.
A mutant may name any host, so nothing is fetched: a mirror or a dictionary stands in.
"""

import hashlib
import io
import json
import os
import shutil
import signal
import socket
import tempfile
from collections import Counter
from pathlib import Path
from random import Random
from urllib.parse import urlsplit

import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from robustness.mutations import byte_fault, field_fault, text_fault, xml_fault
from rpki_generator import Publisher, Tree
from rpki_generator.publishing.folder import write_mirror
from rpki_generator.tree.objects.signed import SignedObject
from rpki_harness.cli.commands.inspect import _lines
from rpki_validator import PROFILES, ValidatorError, validate
from rpki_validator.fetch.https import Download, HttpsClient
from rpki_validator.fetch.log import reject
from rpki_validator.formats import WRITERS
from rpki_validator.inspection import File, inspect
from rpki_validator.rules import all_rules
from rpki_validator.rules.fetch import HTTP_STATUS
from validator.bench import NOW, origins

MUTANTS = int(os.environ.get("RPKI_HARNESS_MUTANTS", "600"))
SEED = int(os.environ.get("RPKI_HARNESS_SEED", "0"))
INSPECT_EVERY = int(os.environ.get("RPKI_HARNESS_INSPECT_EVERY", "1"))
PERCENT = {
    "roa": 20,
    "aspa": 10,
    "ghostbusters": 6,
    "router": 14,
    "ca": 12,
    "anchor": 4,
    "manifest": 8,
    "crl": 10,
    "tal": 7,
    "notification": 3,
    "snapshot": 3,
    "delta": 3,
}
DOCUMENTS = ("notification", "snapshot", "delta")
PER_TREE = 100 if MUTANTS >= 10_000 else 6
CPU_SECONDS_PER_TREE = 60
HEALTHY = {1, 2}
"""The origins of a ROA beside the mutants, and of one in a CA of its own."""


class Plot:
    """A tree of mutants, and the folder in which it is validated."""

    def __init__(self, kind, folder, web):
        self.kind, self.folder, self.web = kind, folder, web
        self.tree = Tree(time=NOW, transport="rrdp" if kind in DOCUMENTS else "rsync")
        self.host = self.tree.ta.ca("host")
        self.host.roa("neighbour", asn=1)
        self.tree.ta.ca("sibling").roa("a", asn=2)
        self.publisher = Publisher(self.tree)

    def plant(self, name):
        """Add a healthy target for mutation to the tree, and return it."""
        match self.kind:
            case "roa":
                return self.host.roa(name, "10.0.0.0/16-24", "10.2.0.0/24", "2001:db8::/32-48")
            case "aspa":
                return self.host.aspa(name, providers=[64500, 64501])
            case "ghostbusters" | "router":
                return getattr(self.host, self.kind)(name)
            case "ca":
                return self.host.ca(name, "10.0.0.0/16, 10.3.0.1-10.3.0.9, AS7, AS9-AS12")
            case "anchor" | "tal":
                anchor = self.tree.anchor(name)
                return anchor.tal if self.kind == "tal" else anchor
            case "manifest" | "crl":
                ca = self.host.ca(name)
                ca.withdraw(ca.roa("revoked"))
                return getattr(ca, self.kind)
        return getattr(
            self.host.ca(name, repository=self.tree.repository(name)).repository, self.kind
        )

    def advance(self):
        self.tree.advance()
        for ca in self.tree.cas.values():
            ca.republish()

    def validate(self, **options):
        self.edition = self.publisher.publish()
        publication, mirror = self.edition.publication, self.folder / "mirror"
        tals = {self.folder / f"{name}.tal": data for name, data in publication.tals.items()}
        for path, data in tals.items():
            path.write_bytes(data)
        self.web.update(publication.web)
        if self.kind not in DOCUMENTS:
            shutil.rmtree(mirror, ignore_errors=True)
            write_mirror(publication.mirror, mirror, 1)
            options["mirror"] = mirror
        return validate(list(tals), time=NOW, jobs=1, **options)

    def file_of(self, victim):
        publication = self.edition.publication
        if self.kind == "tal":
            return File("a.tal", publication.tals[victim.anchor.name])
        if self.kind in DOCUMENTS:
            files = self.edition.sites[victim.repository].files
            return File("a.xml", next(files[at] for at in files if self.kind in at))
        return File(victim.file_name, publication.mirror[victim.uri])


def mutate(victim, kind, chance):
    for _ in range(chance.choice((1, 1, 1, 2, 3))):
        layer = "" if not isinstance(victim, SignedObject) else chance.choice(("", "ee", "content"))
        if kind in DOCUMENTS:
            fault = chance.choice((xml_fault, xml_fault, text_fault))
        elif kind == "tal" or (kind, layer) == ("ghostbusters", "content"):
            fault = text_fault
        else:
            fault = field_fault if chance.randrange(10) else byte_fault
        (getattr(victim, layer) if layer else victim).apply(fault(chance.getrandbits(64)))


def examine(file, policy, issuers):
    try:
        result = inspect(file, time=NOW, policy=policy, issuers=issuers)
    except ValidatorError as error:
        assert "is PEM, but" in str(error)
    else:
        json.dumps(result.to_json())
        if issuers:
            assert all(line.isprintable() for line in _lines(Path(file.name), result))


def try_tree(plot, count, chance, profile, ignore):
    """Gives the rules that the mutants broke."""
    options = {"profile": profile, "ignore": ignore, "refetch_after": NOW - NOW}
    victims = [plot.plant(f"m{number}") for number in range(count)]
    if plot.kind == "delta" or chance.randrange(8) == 0:  # Cache the healthy tree first.
        options["cache"] = plot.folder / "cache"
        plot.validate(**options)
        plot.advance()
    for victim in victims:
        mutate(victim, plot.kind, chance)
    report = plot.validate(**options)
    assert origins(report) >= HEALTHY
    chance.choice(list(WRITERS.values()))(report, text := io.StringIO())
    assert text.getvalue().replace("\n", "").isprintable()

    policy = {**PROFILES[profile].severities, **dict.fromkeys(ignore)}
    issuers = [File("host.cer", plot.edition.publication.mirror[plot.host.uri])]
    for number, victim in enumerate(victims[::INSPECT_EVERY]):
        examine(plot.file_of(victim), policy, [] if number % 10 else issuers)
    return [f.rule for entry in (*report.sources, *report.objects) for f in entry.findings]


@pytest.fixture
def web(monkeypatch, tmp_path):
    """Files by URL path, in place of the network. There is no rsync, and no socket."""
    files = {}

    def get(_client, request, out, findings):
        data = files.get(urlsplit(str(request.uri)).path)
        if data is None:
            reject(findings, HTTP_STATUS, "the HTTP status is 404")
        out.write(data)
        return Download(hashlib.sha256(data).digest(), ())

    monkeypatch.setattr(HttpsClient, "get", get)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: pytest.fail("a host was looked up"))
    return files


@pytest.fixture
def watchdog():
    """Yields a function that restarts a timeout. It counts CPU time, so load does not matter."""
    before = signal.signal(signal.SIGPROF, lambda *_: pytest.fail("the validator hangs"))
    yield lambda: signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS_PER_TREE)
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.signal(signal.SIGPROF, before)


@pytest.mark.parametrize("kind", PERCENT)
def test_no_mutant_crashes_hangs_or_costs_a_sibling(kind, web, watchdog, tmp_path):
    trees, rules = set(), Counter()

    @seed(SEED)
    @settings(
        max_examples=max(2, MUTANTS * PERCENT[kind] // 100 // PER_TREE),
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.binary(min_size=8, max_size=8), st.sampled_from(list(PROFILES)), st.integers(0, 3))
    def check(drawn, profile, leniency):
        trees.add(key := f"{SEED} {kind} {drawn} {profile} {leniency}")
        chance = Random(key)
        ignore = [rule for rule in all_rules() if chance.random() < (0, 0, 0.5, 1)[leniency]]
        web.clear()
        watchdog()
        with tempfile.TemporaryDirectory(dir=tmp_path) as folder:
            rules.update(try_tree(Plot(kind, Path(folder), web), PER_TREE, chance, profile, ignore))

    check()
    print(f"\n{len(trees) * PER_TREE} {kind} mutants broke {len(rules)} different rules")
    assert rules
