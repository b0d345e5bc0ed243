"""The cache: what it saves, what it forgets, and how it fails."""

import logging
import shutil
import threading
from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_validator import ValidatorError, summaries
from rpki_validator.fetch import folder
from rpki_validator.store import Store, open_store
from validator.bench import NOW, Bench, origins, outcomes


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path).plant()


def spy(monkeypatch, module, name):
    calls, original = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args: calls.append(args) or original(*args))
    return calls


def test_only_what_changed_is_decoded_again_but_all_is_judged_again(bench, monkeypatch):
    brief = bench.ca.roa("brief", asn=2)
    brief.apply(faults.validity(not_after=timedelta(hours=1)))
    cold = bench.step()
    decoded = spy(monkeypatch, summaries, "decode")
    assert (bench.step(), decoded) == (cold, [])

    bench.tree.advance(timedelta(hours=2))
    bench.roa.apply(faults.revoked())
    report = bench.step()
    assert sorted(kind for _, kind, _ in decoded) == ["crl", "manifest"]
    assert outcomes(report, bench.roa.uri) == [("invalid", "cert.revoked")]
    assert outcomes(report, brief.uri) == [("invalid", "cert.expired")]


def test_other_code_makes_its_own_summaries(bench, monkeypatch):
    bench.step()
    decoded = spy(monkeypatch, summaries, "decode")
    monkeypatch.setattr(summaries, "_code_version", lambda: b"another release")
    bench.step()
    assert len(decoded) == 6


def test_a_damaged_summary_is_made_again(bench):
    before = bench.step()
    bench.sql("UPDATE summaries SET data = CAST(replace(data, '[1,', '[2,') AS BLOB)")
    assert bench.step() == before


def test_a_mirror_file_is_read_again_only_when_it_has_changed(bench, monkeypatch):
    monkeypatch.setattr(folder, "_SETTLING_NS", 0)
    bench.step()
    path = bench.mirror / bench.roa.uri.removeprefix("rsync://")
    read = spy(monkeypatch, folder, "read_file")
    path.write_bytes(b"other")
    assert ("invalid", "manifest.hash-mismatch") in outcomes(bench.validate(), bench.roa.uri)
    assert [str(name).rpartition("/")[2] for name, _ in read] == ["ta.cer", "a.roa"]


def test_what_nothing_refers_to_is_dropped(bench):
    def sizes():
        return [bench.sql(f"SELECT count(*) FROM {table}") for table in ("content", "summaries")]

    bench.step()
    before = sizes()
    bench.roa.reissue()
    bench.ca.republish()
    bench.step()
    assert sizes() == before


def test_the_seven_operations_of_the_object_store():
    cer, copy, mft = (f"rsync://localhost/repo/{name}" for name in ("a.cer", "b.cer", "a.mft"))
    with open_store(None, NOW) as store:
        objects = store.objects
        for uri, sha256 in [(cer, b"1"), (cer, b"1"), (cer, b"2"), (copy, b"1"), (mft, b"3")]:
            objects.put(uri, sha256, 1, "origin")
        objects.index_manifest(b"3", b"key", [])
        assert objects.by_hash(b"1") == [cer, copy]
        assert (objects.certificates_at(cer), objects.certificates_at(mft)) == ([b"1", b"2"], [])
        assert (objects.manifests_by_aki(b"key"), objects.manifests_by_aki(b"?")) == ([b"3"], [])
        objects.delete_outdated(cer, [b"2"])
        assert (objects.by_hash(b"1"), objects.by_hash(b"2")) == ([copy], [cer])
        objects.delete_at(copy)
        assert sorted(objects.hashes()) == [b"2", b"3"]
        objects.mark_validated([b"2"])
        objects.delete_unused_from("origin")
        assert list(objects.hashes()) == [b"2"]


def test_a_repository_that_nobody_names_is_forgotten(bench):
    bench.step()
    bench.ta.withdraw(bench.ca)
    bench.tree.advance(timedelta(days=40))
    bench.step()
    assert bench.sql("SELECT uri FROM repositories") == [(bench.ta.repository.uri,)]
    assert bench.sql("SELECT count(*) FROM content") == [(3,)]


def test_an_interrupted_run_changes_nothing(bench, monkeypatch):
    def interrupt(store):
        raise KeyboardInterrupt

    bench.step()
    bench.ca.roa("b", asn=2)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Store, "collect_garbage", interrupt)
        bench.step()
    shutil.rmtree(bench.mirror)
    bench.mirror.mkdir()
    assert origins(bench.validate()) == {1}


def test_a_second_run_waits_for_the_first(bench):
    bench.publish()
    reports, waiting = [], threading.Event()
    second = threading.Thread(target=lambda: reports.append(bench.validate()))
    handler = logging.Handler()
    handler.emit = lambda record: waiting.set()
    logging.getLogger("rpki_validator").addHandler(handler)
    try:
        with open_store(bench.cache, NOW):
            second.start()
            assert waiting.wait(30)
            assert reports == []
    finally:
        logging.getLogger("rpki_validator").removeHandler(handler)
        second.join()
    assert origins(reports[0]) == {1}


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("PRAGMA user_version = 99", "a newer release"),
        ("PRAGMA application_id = 1", "another program's"),
        ("DROP TABLE published", "is damaged"),
        ("UPDATE content SET data = x'00'", "is damaged"),
        ("UPDATE last_good SET number = 'many'", "is damaged"),
    ],
)
def test_a_store_that_cannot_be_used_is_explained_and_left_alone(bench, statement, message):
    bench.step()
    bench.sql(statement)
    before = (bench.cache / "store.sqlite").read_bytes()
    with pytest.raises(ValidatorError, match=message):
        bench.step()
    assert (bench.cache / "store.sqlite").read_bytes() == before


@pytest.mark.parametrize("spoil", [lambda data: b"junk" * 1000, lambda data: data[:10_000]])
def test_a_file_that_is_no_database(bench, spoil):
    bench.step()
    path = bench.cache / "store.sqlite"
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(ValidatorError, match=r"store\.sqlite is damaged.*Delete it"):
        bench.step()
