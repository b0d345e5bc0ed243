"""A generated tree, published step by step and validated with one cache."""

import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

from rpki_generator import Publisher, Tree
from rpki_generator.publishing.folder import write_mirror
from rpki_validator import validate

NOW = datetime(2026, 6, 1, tzinfo=UTC)


class Bench:
    """Publishes to a mirror folder, or to servers if it is given some."""

    def __init__(self, folder, servers=None, transport="both"):
        self.tree = Tree(time=NOW, endpoints=servers and servers.endpoints, transport=transport)
        self.ta = self.tree.ta
        self.folder = folder
        self.tal = folder / "ta.tal"
        self.cache = folder / "cache"
        self.mirror = folder / "mirror"
        self.servers = servers
        self.publisher = Publisher(self.tree)
        self._step = 0

    def plant(self):
        """One CA, with a ROA for AS 1."""
        self.ca = self.ta.ca("ca")
        self.roa = self.ca.roa("a", asn=1)
        self.repository = self.ca.repository
        return self

    def publish(self):
        self._step += 1
        publication = self.publisher.publish().publication
        self.tal.write_bytes(publication.tals["ta"])
        if self.servers:
            self.servers.publish(publication, self._step)
        else:
            shutil.rmtree(self.mirror, ignore_errors=True)
            write_mirror(publication.mirror, self.mirror, self._step)
        return publication

    def options(self, **options):
        where = {"ca_file": self.servers.tls_root} if self.servers else {"mirror": self.mirror}
        usual = {"cache": self.cache, "time": self.tree.clock(), "refetch_after": timedelta(0)}
        return where | usual | {"jobs": 1} | options

    def validate(self, **options):
        return validate([self.tal], **self.options(**options))

    def sql(self, statement, *values):
        with closing(sqlite3.connect(self.cache / "store.sqlite")) as db, db:
            return db.execute(statement, values).fetchall()

    def step(self, **options):
        """Publish and validate; what is changed after this belongs to the next step."""
        self.publish()
        report = self.validate(**options)
        self.tree.advance()
        return report


def origins(report):
    return {vrp.asn for vrp in report.roas}


def outcomes(report, uri):
    """The status and rules of each entry for a URI."""
    entries = (entry for entry in report.objects if entry.uri == uri)
    return sorted((entry.status, *(f.rule for f in entry.findings)) for entry in entries)


def source_rules(report):
    return [finding.rule for source in report.sources for finding in source.findings]


def fetched(report):
    """What was fetched of the repository in which the CAs below the trust anchor publish."""
    return [(s.type, s.status) for s in report.sources if "/repo/" in s.uri]
