"""Servers on loopback, and a tree that they publish."""

import pytest

from rpki_harness.servers import start_servers
from validator.bench import Bench


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


@pytest.fixture
def served(tmp_path, servers):
    return Bench(tmp_path, servers, "rrdp").plant()


@pytest.fixture
def mirrored(tmp_path):
    return Bench(tmp_path).plant()
