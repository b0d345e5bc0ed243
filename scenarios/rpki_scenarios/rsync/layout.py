"""Directory layouts of publication points.

Each layout breaks one shortcut that a validator might take to make fewer rsync calls.
"""

from rpki_generator.faults.base import Placement
from rpki_scenarios import MUST, OPEN, Scenario, either, fetched, scenario, valid
from rpki_scenarios.model.outcomes import NOTHING_NEW

_URI = "RFC 5781 §2"
_REPOSITORY = "RFC 6481 §3"


def _at(s: Scenario, directory: str) -> str | None:
    """The twin's CAs have their usual directories."""
    return None if s.is_twin else directory


def _beside_directories(s: Scenario, name: str, data: bytes) -> None:
    """Add a file that belongs to no CA. A fault needs a target, so it is attached to a CRL."""
    files = Placement(f"has {name} above it", lambda uri, crl: {uri: crl, s.repo.uri + name: data})
    s.vary(s.sibling.crl, files)


@scenario(MUST, _REPOSITORY, transport="rsync")
def nested_directories(s: Scenario) -> None:
    """Each of three CAs publishes in a subdirectory of its parent's.

    One recursive copy then brings the whole branch. The subdirectories are not stray files.
    """
    ca = s.ta.ca("parent")
    for name in ("child", "grandchild"):
        ca = ca.ca(name, directory=_at(s, f"{ca.directory}{name}/"))
    s.expect(ca.roa("a"), valid())


@scenario(MUST, _REPOSITORY, _URI, transport="rsync")
def child_above_parent(s: Scenario) -> None:
    """A child CA publishes in the directory that holds its parent's.

    A validator that has copied the parent's directory has not yet seen the child's, and must not
    lose the parent's files when it copies the child's directory.
    """
    parent = s.ta.ca("parent", directory=_at(s, f"{s.repo.uri}outer/inner/"))
    s.expect(parent.ca("child", directory=_at(s, f"{s.repo.uri}outer/")).roa("a"), valid())


@scenario(MUST, _URI, _REPOSITORY, transport="rsync")
def point_at_module_root(s: Scenario) -> None:
    """A CA publishes directly in a module, with no directory below it.

    The URI's path is then the module's name alone.
    """
    own = s.tree.repository("own")
    s.expect(s.ta.ca("ca", repository=own, directory=_at(s, own.uri)).roa("a"), valid())


@scenario(MUST, _URI, _REPOSITORY, transport="rsync")
def deep_directory(s: Scenario) -> None:
    """A CA publishes twelve directories below its module.

    Nothing limits the depth, and rsync does not make the directories above its destination.
    """
    directory = s.repo.uri + "".join(f"{level}/" for level in range(12))
    s.expect(s.ta.ca("ca", directory=_at(s, directory)).roa("a"), valid())


@scenario(MUST, _URI, _REPOSITORY, transport="rsync")
def names_that_start_alike(s: Scenario) -> None:
    """A CA in the module `repo` has one child in `repo2`, and one in the directory `ca2`.

    A validator that skips every URI which starts like one that it has fetched misses them both.
    """
    ca = s.ta.ca("ca")
    s.expect(ca.ca("ca2").roa("a"), valid())
    s.expect(ca.ca("child", repository=s.tree.repository("repo2")).roa("a"), valid())


@scenario(MUST, _URI, _REPOSITORY, transport="rsync")
def same_path_in_two_modules(s: Scenario) -> None:
    """Two CAs have the same directory and the same ROA name, in different modules.

    The module is part of a file's name, and has to be part of its place in the cache.
    """
    other = s.tree.repository("other")
    first = s.ta.ca("first", directory=_at(s, f"{s.repo.uri}point/"))
    second = s.ta.ca("second", repository=other, directory=_at(s, f"{other.uri}point/"))
    s.expect(first.roa("a"), valid())
    s.expect(second.roa("a"), valid())


@scenario(MUST, _URI, _REPOSITORY, transport="rsync")
def punctuation_in_directory(s: Scenario) -> None:
    """The directory of a CA is called `~a+b=c,d`.

    All these characters may appear unescaped in a URI's path. Only the file names on a manifest are
    restricted to a smaller set.
    """
    s.expect(s.ta.ca("ca", directory=_at(s, f"{s.repo.uri}~a+b=c,d/")).roa("a"), valid())


@scenario(MUST, _URI, "RFC 3986 §3", transport="rsync")
def at_sign_in_directory(s: Scenario) -> None:
    """The directory of a CA is called `noc@example`.

    An at sign ends a user name only before the host. In a path it is a character like any other.
    """
    s.expect(s.ta.ca("ca", directory=_at(s, f"{s.repo.uri}noc@example/")).roa("a"), valid())


@scenario(MUST, _REPOSITORY, transport="rsync")
def other_files_in_module(s: Scenario) -> None:
    """Beside the CAs' directories, a module holds a README and a hidden file.

    A validator that copies the whole module gets them too. They belong to no publication point,
    and are no reason to distrust any.
    """
    _beside_directories(s, "README", b"Not RPKI.\n")
    _beside_directories(s, ".lock", b"")
    s.expect(s.repo, fetched())


@scenario(OPEN, _REPOSITORY, transport="rsync")
def large_file_in_module(s: Scenario) -> None:
    """Beside the CAs' directories, a module holds a file of 34 MB.

    A validator may limit the size of what it copies. Leaving out that one file does less harm than
    giving up the module.
    """
    _beside_directories(s, "large.roa", bytes(34_000_000))
    s.expect(s.repo, either(fetched("fetch.object-too-large"), NOTHING_NEW))
