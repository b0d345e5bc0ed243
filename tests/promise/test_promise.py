"""What worked with a release still works. Each folder beside this file was recorded from one.

`surface.json` comes from `surface.py`. `stored.tar.gz` holds what that release wrote: a folder
generated from manifest/stale-successor, the cache after its first step, and the results, baseline
and kept evidence of a run in which crl/extra-extension fails. Never edit either file.
"""

import json
import tarfile
from pathlib import Path

import pytest

from harness.generating import assert_agrees, expected, invoke
from promise.surface import surface
from rpki_harness import start_servers
from rpki_harness.interactive import from_folder
from rpki_harness.results.json import read_run, render

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))

pytestmark = pytest.mark.xdist_group("promise")


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def released(release):
    return json.loads((release / "surface.json").read_bytes())


@pytest.fixture
def stored(release, tmp_path, monkeypatch):
    """Unpacks the stored files into the working directory."""
    with tarfile.open(release / "stored.tar.gz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)


def accepts_the_same_calls(old, new):
    """Positional parameters keep their places, keywords their names, and new ones are optional."""
    if old is None or new is None:
        return old == new
    before, after = (list(filter(None, text.split(", "))) for text in (old, new))
    positional = next((n for n, name in enumerate(before) if name[0] == "*"), len(before))
    in_place = all(
        now in (then, f"{then}=") for then, now in zip(before[:positional], after, strict=False)
    )
    kept = all(name in after or f"{name}=" in after for name in before)
    optional = all(name in before or name[0] == "*" or name[-1] == "=" for name in after)
    return in_place and kept and optional


@pytest.mark.parametrize(
    ("new", "same"),
    [
        ("a, b=, c=, *, k=, m=", True),
        ("a=, b=, *, k=", True),
        ("b=, a, *, k=", False),
        ("a, b, *, k=", False),
        ("a, *, b=, k=", False),
        ("a, b=", False),
        ("a, b=, *, k=, m", False),
    ],
)
def test_a_changed_signature_is_noticed(new, same):
    assert accepts_the_same_calls("a, b=, *, k=", new) == same


def test_python_names_and_their_parameters_stay(released, today):
    old, new = released["python"], today["python"]
    assert old.keys() - new.keys() == set()
    assert [name for name in old if not accepts_the_same_calls(old[name], new[name])] == []


@pytest.mark.parametrize("part", ["commands", "json"])
def test_flags_and_json_keys_stay(released, today, part):
    gone = [
        (name, item)
        for name, items in released[part].items()
        for item in items
        if item not in today[part].get(name, ())
    ]
    assert gone == []


@pytest.mark.parametrize("part", ["scenarios", "rules"])
def test_ids_stay(released, today, part):
    assert set(released[part]) - set(today[part]) == set()


def test_the_cache_still_bridges_a_failed_fetch(stored):
    wanted = expected(Path("generated"), 2)
    words = ["--tal=generated/ta.tal", "--mirror=generated/step-2/mirror", "--format=json"]
    words += ["--time", wanted["time"]]
    warm, cold = (
        json.loads(invoke("validate", *words, *w).stdout) for w in (["--cache=cache"], [])
    )
    assert_agrees(warm, wanted)
    assert len(cold["roas"]) < len(warm["roas"])


def test_the_results_file_reads_back_whole(stored):
    def holds(new, old):
        if isinstance(old, dict):
            return all(key in new and holds(new[key], old[key]) for key in old.keys() - {"harness"})
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    run = read_run(Path("results.json"))
    assert [result.verdict for result in run.results] == ["fail", "pass"]
    assert holds(json.loads(render(run)), json.loads(Path("results.json").read_bytes()))


def test_the_baseline_still_excuses_its_departure(stored):
    words = ["crl/extra-extension", "--ignore=crl.extra-extension", "--json=-"]
    done = invoke("run", *words, "--baseline=baseline.toml")
    (result,) = json.loads(done.stdout)["results"]
    assert (done.exit_code, result["standing"]) == (0, "known")
    assert result["baseline_reason"] == "The check is switched off."


def test_the_adapter_file_still_drives_its_validator(stored, need):
    need("rpki-harness")
    done = invoke("run", "aspa/version-2", "--validator=adapter.toml", "--json=-")
    (result,) = json.loads(done.stdout)["results"]
    assert (done.exit_code, result["validator"]) == (0, "reference-command")
    assert result["verdict"] == "pass"


def test_the_generated_folder_is_still_served(stored):
    programme = from_folder(Path("generated"))
    with start_servers(programme.endpoints) as servers:
        for stage in programme.stages(servers.endpoints):
            servers.publish(stage.content, stage.number)
            wanted = expected(Path("generated"), stage.number)
            words = ["--tal=generated/ta.tal", f"--ca-file={servers.tls_root}", "--cache=new"]
            done = invoke("validate", *words, "--time", wanted["time"], "--format=json")
            assert_agrees(json.loads(done.stdout), wanted)


def test_the_kept_folder_still_opens(stored):
    """It is not served here, because its ports are ones that the system hands out."""
    programme = from_folder(Path("kept/reference/rrdp/crl/extra-extension"))
    (stage,) = programme.stages(programme.endpoints)
    assert (programme.title, list(stage.tals)) == ("crl/extra-extension", ["ta"])


def test_the_folders_are_still_ours_to_replace(stored):
    assert invoke("generate", "crl/stale", "--out=generated").exit_code == 0
    assert invoke("run", "crl/extra-extension", "--keep=kept").exit_code == 0
    assert not Path("generated/step-2").exists()
    assert not Path("kept/reference/rrdp/crl/extra-extension").exists()
