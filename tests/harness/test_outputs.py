"""Files are replaced whole, and folders only if they are ours."""

import errno
import os

import pytest

from rpki_harness.errors import HarnessError
from rpki_harness.system.files import MARKER, claim_folder, remove, write_atomically


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    file = tmp_path / "report"
    write_atomically(file, "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(HarnessError, match="No space left"):
        write_atomically(file, "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report", "old")]


def test_a_link_and_the_mode_of_its_target_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)


def test_a_folder_is_used_only_for_the_purpose_that_claimed_it(tmp_path):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    theirs.mkdir()
    (theirs / "thesis").touch()
    claim_folder(ours, "generate")
    (ours / "link").symlink_to(theirs)
    for folder, purpose in ((theirs, "generate"), (ours, "run --html")):
        with pytest.raises(HarnessError, match="did not write"):
            claim_folder(folder, purpose)
    claim_folder(ours, "generate")
    remove(ours / "link")
    assert [path.name for path in ours.iterdir()] == [MARKER]
    assert (theirs / "thesis").exists()
