"""Writing files to disk."""

import os

from rpki_generator.publishing.folder import link_mirror, write_files, write_mirror

URI = "rsync://localhost:1/repo/a.roa"


def test_no_name_leads_out_of_the_folder(tmp_path):
    names = ["../out", "a/../../out", "a//b", "a/", "nul\0", "x" * 256, "/café/in"]
    write_files(dict.fromkeys(names, b"data"), tmp_path / "root")
    assert [p for p in tmp_path.rglob("*") if p.is_file()] == [tmp_path / "root/café/in"]


def test_rsync_can_tell_a_changed_file_from_one_carried_over(tmp_path, monkeypatch):
    def no_links(*_):
        raise PermissionError

    write_mirror({URI: b"one"}, tmp_path / "1", 1)
    write_mirror({URI: b"two"}, tmp_path / "2", 2)
    link_mirror([URI], tmp_path / "2", tmp_path / "3")
    monkeypatch.setattr(os, "link", no_links)
    link_mirror([URI], tmp_path / "3", tmp_path / "4")
    files = [tmp_path / step / "localhost:1/repo/a.roa" for step in "1234"]
    first, *later = [(file.read_bytes(), int(file.stat().st_mtime)) for file in files]
    assert later == [(b"two", later[0][1])] * 3
    assert first[1] != later[0][1]
