"""`generate`: the folder that it writes, and the folders that it leaves alone."""

import json
import os
import resource
import signal
import subprocess
from collections import Counter
from datetime import datetime

import pytest
from cryptography import x509

from generator.decoding import ee_certificate
from generator.relying import Notification
from harness.generating import (
    PROGRAM,
    TIME,
    assert_agrees,
    contents,
    expected,
    generate,
    invoke,
    own_scenario,
    payloads,
    wait_for,
)
from rpki_harness.folders.bulk.flaws import CA_FLAWS, ROA_FLAWS
from rpki_validator import validate

LARGE = [
    "--cas=120",
    "--roas=500",
    "--fault-rate=0.3",
    "--steps=4",
    "--churn=0.2",
    f"--time={TIME}",
]
STEPS = (1, 2, 3, 4)


def mirror(folder, step):
    return {f"rsync://{n}": data for n, data in contents(folder / f"step-{step}/mirror").items()}


def report(folder, step, **options):
    path = folder / f"step-{step}"
    tals, time = sorted(path.glob("tals/*.tal")), datetime.fromisoformat(TIME)
    return validate(tals, mirror=path / "mirror", time=time, jobs=1, **options).to_json()


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("large"), *LARGE, "--jobs=1")


def test_the_reference_validator_gives_expected_json_with_and_without_a_cache(large, tmp_path):
    for step in STEPS:
        assert_agrees(report(large, step, cache=tmp_path), expected(large, step))
    assert_agrees(report(large, STEPS[-1]), expected(large, STEPS[-1]))


def test_that_tree_has_every_flaw_and_changes_at_every_step(large):
    outcomes = [flaw.outcome for flaw in (*ROA_FLAWS, *CA_FLAWS)]
    outcomes += [outcome for flaw in CA_FLAWS for outcome in (flaw.manifest, flaw.crl)]
    met = {rule for entry in expected(large)["objects"] for rule in entry["rules"]}
    assert met == set().union(*(outcome.errors for outcome in outcomes))
    assert len({str(payloads(expected(large, step))) for step in STEPS}) == len(STEPS)


@pytest.mark.parametrize("step", STEPS)
def test_counts_are_exact_and_expected_json_names_every_file(large, step):
    files = mirror(large, step)
    suffixes = Counter(uri[-3:] for uri in files)
    assert (suffixes["cer"], suffixes["roa"]) == (121, 500)
    assert files.keys() == {o["uri"] for o in expected(large, step)["objects"] if o["sha256"]}


def test_every_key_is_distinct(large):
    versions = {(uri[-3:], data) for step in (1, 4) for uri, data in mirror(large, step).items()}
    certificates = [
        d if kind == "cer" else ee_certificate(d) for kind, d in versions if kind != "crl"
    ]
    keys = (x509.load_der_x509_certificate(data).public_key() for data in certificates)
    assert len({key.public_numbers().n for key in keys}) == len(certificates)


def test_snapshots_hold_the_mirror_and_deltas_lead_from_each_to_the_next(large):
    names = {uri.split("/")[3] for uri in mirror(large, 1)} - {"anchors"}
    assert len(names) > 5
    last = {}
    for step in STEPS:
        web, files = contents(large / f"step-{step}/rrdp"), mirror(large, step)
        for name in names:
            now = Notification(lambda path, web=web: web[path[1:]], name)
            snapshot = now.snapshot()
            assert snapshot == {uri: d for uri, d in files.items() if uri.split("/")[3] == name}
            if name in last:
                assert now.update(*last[name]) == snapshot
                assert (now.serial > last[name][1]) == (snapshot != last[name][0])
            last[name] = snapshot, now.serial
        assert (
            sum(len(Notification(lambda p, w=web: w[p[1:]], n).deltas) for n in names) >= step - 1
        )


def test_old_deltas_that_outweigh_the_snapshot_are_dropped(tmp_path):
    generate(tmp_path, "--cas=1", "--roas=10", "--steps=9", "--churn=1")
    web = contents(tmp_path / "step-9/rrdp")
    notification = Notification(lambda path: web[path[1:]], "repo-1")
    sizes = Counter()
    for name, data in web.items():
        sizes[name.rpartition("/")[2]] += len(data) * name.startswith("repo-1/")
    assert 1 < len(notification.deltas) < 8
    assert sizes["delta.xml"] <= sizes["snapshot.xml"]
    assert notification.update(*_state(tmp_path, 7)) == notification.snapshot()


def _state(folder, step):
    notification = Notification(
        lambda path: (folder / f"step-{step}/rrdp{path}").read_bytes(), "repo-1"
    )
    return notification.snapshot(), notification.serial


def test_bytes_do_not_depend_on_workers_time_zone_or_locale(large, tmp_path):
    elsewhere = {
        "TZ": "Asia/Kathmandu",
        "LC_ALL": "POSIX",
        "PYTHONUTF8": "0",
        "PYTHONHASHSEED": "7",
    }
    out = tmp_path / "a café"
    words = [*PROGRAM, "generate", *LARGE, "--jobs=3", "--out", out]
    subprocess.run(words, env=os.environ | elsewhere, check=True, capture_output=True)
    assert contents(out) == contents(large)


@pytest.mark.parametrize(("cas", "roas"), [(0, 0), (0, 3), (1, 0), (5, 2)])
def test_the_smallest_trees(tmp_path, cas, roas):
    generate(tmp_path, f"--cas={cas}", f"--roas={roas}", "--steps=2", f"--time={TIME}")
    assert sum(uri.endswith(".roa") for uri in mirror(tmp_path, 2)) == roas
    assert_agrees(report(tmp_path, 2), expected(tmp_path, 2))


def test_a_scenario_keeps_each_tal_and_every_kind_of_payload(tmp_path):
    out = generate(tmp_path / "out", "--scenarios", own_scenario(tmp_path), f"--time={TIME}")
    first, second = ((out / f"step-{step}/tals/ta.tal").read_bytes() for step in (1, 2))
    assert (out / "ta.tal").read_bytes() == first != second
    assert (out / "control.tal").is_file()
    assert all(payloads(expected(out)).values())
    assert_agrees(report(out, 1), expected(out))


def test_a_ca_that_moves_to_another_parent_keeps_its_trust_anchor(tmp_path):
    generate(tmp_path, "cert/moves-to-other-parent")
    assert {roa["ta"] for step in (1, 2) for roa in expected(tmp_path, step)["roas"]} == {"ta"}


def test_the_profile_and_the_twin_change_what_is_expected(tmp_path):
    def roas(*words):
        return len(expected(generate(tmp_path, "manifest/moved-object", *words))["roas"])

    assert roas() + 2 == roas("--twin") == roas("--profile=tree-validation")


def test_other_permitted_payloads_are_listed(tmp_path):
    wanted = expected(generate(tmp_path, "manifest/stale-successor"), 2)
    (other,) = wanted["alternatives"]
    assert set(payloads(other)["roas"]) < set(payloads(wanted)["roas"])
    assert "RFC 9286" in other["advisory"]


def test_transport_and_port_show_in_the_tal(tmp_path):
    generate(tmp_path, "--cas=1", "--roas=1", "--transport=rsync", "--port=5000")
    assert (tmp_path / "ta.tal").read_text().startswith("rsync://localhost:5001/anchors/ta.cer\n\n")
    assert not list(tmp_path.rglob("*.xml"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "give both --cas and --roas"),
        ("--cas=3", "give both --cas and --roas"),
        ("manifest/stale --roas=3", "--roas does not go with a scenario"),
        ("manifest/stal", "manifest/stale"),
        ("manifest", "name one of the"),
        ("--scenarios=absent.py", "cannot read absent.py"),
        ("--cas=1 --roas=1 --twin", "--twin goes only with a scenario"),
        ("--cas=1 --roas=1 --profile=local-cache", "--profile goes only with a scenario"),
        ("--cas=1 --roas=1 --churn=0.5", "--churn needs --steps"),
        ("--cas=1 --roas=1 --fault-rate=nan", "not a number"),
        ("--cas=1 --roas=1 --time=9999-12-31T00:00:00Z", "--time must lie"),
    ],
)
def test_bad_usage_writes_nothing(tmp_path, words, message):
    result = invoke("generate", "--out", tmp_path / "out", *words.split())
    assert result.exit_code == 2
    assert message in result.output
    assert not (tmp_path / "out").exists()


def test_a_folder_that_is_not_ours_is_refused(tmp_path):
    (tmp_path / "ta.tal").write_bytes(b"mine")
    result = invoke("generate", "manifest/stale", "--out", tmp_path)
    assert (result.exit_code, contents(tmp_path)) == (2, {"ta.tal": b"mine"})


def test_our_own_folder_is_replaced_but_for_what_the_user_added(tmp_path):
    out = generate(tmp_path / "out", "--scenarios", own_scenario(tmp_path))
    (out / "mine.tal").write_bytes(b"mine")
    fresh = generate(tmp_path / "fresh", "manifest/stale", f"--time={TIME}")
    generate(out, "manifest/stale", f"--time={TIME}")
    assert contents(out) == contents(fresh) | {"mine.tal": b"mine"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_old_folder_and_no_worker(tmp_path, number):
    before = contents(generate(tmp_path, "manifest/stale"))
    words = [*PROGRAM, "generate", "--cas=1000", "--roas=20000", "--jobs=2", "--out", tmp_path]
    with subprocess.Popen(words, stderr=subprocess.PIPE, start_new_session=True) as process:
        wait_for(lambda: any(tmp_path.glob(".unfinished/new/pieces/*")))
        second = invoke("generate", "manifest/stale", "--out", tmp_path)
        os.killpg(process.pid, number)
        assert b"Traceback" not in process.stderr.read()
    assert "another rpki-harness generate is writing" in second.output
    assert process.returncode
    assert contents(tmp_path) == before
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_a_failed_write_is_named_and_leaves_no_folder(tmp_path):
    done = subprocess.run(
        [*PROGRAM, "generate", "--cas=2", "--roas=200", "--out", tmp_path / "out"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert f"cannot write {tmp_path / 'out'}: File too large" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("words", [["manifest/stale"], ["--cas=2", "--roas=3"]])
def test_the_mirror_of_a_tree_without_rsync_can_be_validated(tmp_path, words):
    out = generate(tmp_path, *words, "--transport=rrdp")
    step = out / "step-1"
    done = invoke("validate", "--tal", out / "ta.tal", "--mirror", step / "mirror", "--format=json")
    expected = json.loads((step / "expected.json").read_bytes())["roas"]
    assert done.exit_code == 0
    assert {r["prefix"] for r in json.loads(done.stdout)["roas"]} == {r["prefix"] for r in expected}


def test_on_a_disk_that_ignores_case_such_a_scenario_is_refused_or_skipped(
    tmp_path, monkeypatch, need
):
    need("rsync")
    name = "manifest/names-differ-only-in-case"
    for module in ("folders.scenario", "engine.skips"):
        monkeypatch.setattr(f"rpki_harness.{module}.ignores_case", lambda _: True)
    refused = invoke("generate", name, "--out", tmp_path / "out")
    assert (refused.exit_code, "differ only in case" in refused.output) == (2, True)
    invoke("run", name, "--transport=rsync", "--jobs=1", "--json", tmp_path / "run.json")
    (result,) = json.loads((tmp_path / "run.json").read_bytes())["results"]
    assert (result["verdict"], "differ only in case" in result["reason"]) == ("skipped", True)
