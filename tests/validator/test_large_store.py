"""Damage in a store that is too large to be checked in full before each run."""

import pytest

from rpki_validator import ValidatorError
from validator.bench import Bench, origins

ADVICE = r"store\.sqlite is damaged.*Delete it"
TABLES = ["content", "repositories", "published", "last_good", "anchors", "summaries"]


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    bench = Bench(tmp_path_factory.mktemp("large")).plant()
    bench.ca.file("large.sig", bytes(5 * 2**20))
    bench.step()
    return bench, (bench.cache / "store.sqlite").read_bytes()


@pytest.fixture
def bench(filled):
    bench, sound = filled
    assert len(sound) > 4 * 2**20
    bench.store = bench.cache / "store.sqlite"
    bench.store.write_bytes(sound)
    return bench


def check_advice(bench):
    before = bench.store.read_bytes()
    with pytest.raises(ValidatorError, match=ADVICE):
        bench.validate()
    assert bench.store.read_bytes() == before
    bench.store.unlink()
    assert origins(bench.validate()) == {1}


@pytest.mark.parametrize("name", [*TABLES, "sqlite_autoindex_content_1"])
def test_a_page_that_is_overwritten(bench, name):
    ((page,),) = bench.sql("SELECT rootpage FROM sqlite_master WHERE name = ?", name)
    ((size,),) = bench.sql("PRAGMA page_size")
    with bench.store.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xa5" * size)
    check_advice(bench)


def test_a_file_that_is_cut_short(bench):
    bench.store.write_bytes(bench.store.read_bytes()[: 9 * 2**19])
    check_advice(bench)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE content SET data = x'00' WHERE length(data) < 9999",
        "UPDATE repositories SET objects = 'many'",
        "UPDATE published SET name = CAST(name AS BLOB)",
        "UPDATE anchors SET hash = 7",
        "UPDATE last_good SET this_update = 'noon'",
    ],
)
def test_a_value_that_sqlite_itself_finds_sound(bench, statement):
    bench.sql(statement)
    check_advice(bench)
