"""What tests need from outside: absent, it skips them for a user and fails them in CI."""

import os
import shutil
import signal
from pathlib import Path

import pytest


def pytest_configure():
    """A background job ignores Ctrl-C, and so would the commands that tests start and interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def _absent(what):
    if os.environ.get("RPKI_HARNESS_REQUIRE_ALL"):
        pytest.fail(what)
    pytest.skip(what)


@pytest.fixture(scope="session")
def corpus():
    """The folder that holds the `bbn` and `real` collections of third-party objects."""
    folder = os.environ.get("RPKI_HARNESS_CORPUS")
    if not folder:  # It is no package that CI could install, so this is a skip there too.
        pytest.skip("RPKI_HARNESS_CORPUS is not set: see docs/architecture.md")
    assert Path(folder).is_dir(), f"RPKI_HARNESS_CORPUS is {folder}, which is not a folder"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def absent():
    """`absent(reason)` ends a test that lacks something other than a program."""
    return _absent


@pytest.fixture(scope="session")
def need():
    """`need("rsync")` gives the path of a program."""

    def find(program):
        search = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
        return shutil.which(program, path=search) or _absent(f"{program} is not installed")

    return find
