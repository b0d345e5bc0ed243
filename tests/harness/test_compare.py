"""`compare`, mostly with stand-ins that give the payloads and log lines that a test chooses."""

import json
import subprocess
from pathlib import Path

import pytest

from harness.generating import PROGRAM, TIME, expected, generate, invoke
from rpki_generator import Publisher, Tree, faults
from rpki_generator.publishing.folder import write_files, write_mirror
from rpki_harness.adapters.launch import faketime

PROGRAMS = ["routinator", "rpki-client", "fort"]
EXAMPLE = Path(__file__).parents[2] / "examples/adapters/reference.toml"


class Repository:
    """A CA with two ROAs and a child, beside a CA with one ROA."""

    def __init__(self, folder):
        self.folder, self.tree = folder, Tree()
        self.ca = self.tree.ta.ca("ca")
        self.child = self.ca.ca("child")
        self.a, self.b, self.c = self.ca.roa("a"), self.ca.roa("b"), self.child.roa("c")
        self.d = self.tree.ta.ca("other").roa("d")

    def compare(self, roas, log="", then="", form="json"):
        """Against a stand-in that gives these ROAs' payloads. It passes the probe too."""
        publication = Publisher(self.tree).publish().publication
        write_files({"mine.tal": publication.tals["ta"]}, self.folder)
        write_mirror(publication.mirror, self.folder / "mirror", 1)
        script = f"""
            case $0 in
            */mine.tal) echo '{rows(roas)}'; echo '{log}' >&2; {then or "true"};;
            *) echo '{rows([Tree().ta.ca("ca").roa("a")])}';;
            esac; echo usual line >&2"""
        words = json.dumps(["sh", "-c", script, "{tal}", "{mirror}"])
        text = f'command = "false {{tal}}"\nformat = "csv"\noffline_command = {words}'
        (self.folder / "v.toml").write_text(text)
        options = f"--validator={self.folder}/v.toml", f"--format={form}"
        result = compare(self.folder / "mine.tal", self.folder / "mirror", *options)
        return result.exit_code, json.loads(result.stdout) if form == "json" else result.output


def rows(roas):
    return "\n".join(",".join(map(str, vrp)) for roa in roas for vrp in roa.payloads())


def compare(tal, mirror, *words):
    return invoke("compare", "--tal", tal, "--mirror", mirror, *words)


def compare_generated(folder, *words):
    return compare(folder / "ta.tal", folder / "step-1/mirror", *words)


def causes(document):
    return {
        each["object"]["uri"]: (each["basis"], *each["missing_from"], len(each["payloads"]))
        for each in document["differences"]
    }


@pytest.fixture
def r(tmp_path):
    return Repository(tmp_path)


@pytest.mark.parametrize(
    ("place", "fault", "lost"),
    [
        (lambda r: r.a, faults.expired(), 1),
        (lambda r: r.a, faults.unlisted(), 1),
        (lambda r: r.ca, faults.revoked(), 3),
        (lambda r: r.ca.crl, faults.stale(), 3),
        (lambda r: r.ca.crl, faults.dropped(), 3),
        (lambda r: r.child.manifest, faults.stale(), 1),
    ],
)
def test_what_the_reference_rejects_is_traced_to_the_faulty_object(r, place, fault, lost):
    place(r).apply(fault)
    status, document = r.compare([r.a, r.b, r.c, r.d])
    assert (status, causes(document)) == (1, {place(r).uri: ("findings", "reference", lost)})
    assert document["differences"][0]["object"]["findings"]
    assert document["agreed"]["roas"] == 4 - lost


def test_a_missing_file_is_the_cause_of_its_siblings_loss(r):
    r.b.apply(faults.dropped())
    assert causes(r.compare([r.a, r.c, r.d])[1]) == {r.b.uri: ("findings", "reference", 2)}


def test_what_another_rejects_is_traced_by_its_log(r):
    status, text = r.compare([r.d], log=f"{r.ca.crl.uri}: disliked", form="text")
    assert status == 1
    assert f"\n{r.ca.crl.uri}\n  3 VRPs given by reference, and not by v:\n" in text
    assert f"{r.c.payloads()[0]}, in {r.c.uri}" in text
    assert f"  v: {r.ca.crl.uri}: disliked" in text
    assert "differ on 3 VRPs, and agree on 1 VRP." in text


def test_a_log_line_about_a_ca_that_was_accepted_is_no_cause(r):
    _, document = r.compare([r.b, r.d], log=f"{r.ca.crl.uri}: a mere warning")
    assert causes(document) == {r.a.uri: ("payloads", "v", 1), r.child.uri: ("payloads", "v", 1)}


def test_without_a_line_that_names_the_object_the_unusual_lines_are_shown(r):
    _, text = r.compare([r.d], log="something odd", form="text")
    assert "something odd" in text
    assert "usual line" not in text


def test_an_object_that_all_reject_is_shown_though_they_agree(r):
    r.a.apply(faults.expired())
    status, text = r.compare([r.b, r.c, r.d], log=f"{r.a.uri}: too old", form="text")
    assert status == 0
    for part in ("error cert.expired", "too old", "agree on 3 VRPs. But", "errors in 1 object."):
        assert part in text


def test_a_kind_that_a_validator_does_not_output_is_no_difference(r):
    r.ca.aspa("a", providers=[64500])
    status, document = r.compare([r.a, r.b, r.c, r.d])
    assert status == 0
    assert [each["payloads"]["aspas"] for each in document["validators"]] == [1, None]


def test_a_crash_is_no_rejection(r):
    status, document = r.compare([r.a], log="assertion failed", then="kill -ABRT $$")
    assert (status, document["agree"], document["differences"]) == (1, False, [])
    crashed = document["validators"][1]
    assert (crashed["cause"], crashed["log"]) == ("killed by SIGABRT", ["assertion failed"])


def test_real_validators_on_a_bad_crl_at_another_time(tmp_path, need):
    need("faketime")
    generate(tmp_path, "crl/extra-extension", f"--time={TIME}")
    validators = [f"--validator={name}={need(name)}" for name in PROGRAMS]
    result = compare_generated(tmp_path, f"--time={TIME}", "--format=json", *validators)
    document = json.loads(result.stdout)
    assert document["agreed"]["roas"] == len(expected(tmp_path)["roas"])
    (difference,) = document["differences"]
    assert difference["object"]["uri"].endswith("/ca.crl")
    assert "reference" in difference["missing_from"]


def test_real_validators_agree_on_a_real_tree(corpus, need):
    """Its certificates name real hosts, so this runs without a network besides."""
    need("faketime")
    isolated = [need("unshare"), "--net"]
    if subprocess.run([*isolated, "true"], capture_output=True).returncode:
        pytest.skip("this user cannot make a network namespace")
    tree = corpus / "real/trees/twnic-medium"
    words = ["--tal", tree / "stand-in.tal", "--mirror", tree / "repo", "--time=2026-03-16T08:00Z"]
    words += [f"--validator={name}={need(name)}" for name in PROGRAMS]
    done = subprocess.run([*isolated, *PROGRAM, "compare", *words], capture_output=True, text=True)
    assert "The 4 validators agree on 262 VRPs." in done.stdout, done.stderr


def test_the_example_adapter_has_a_working_offline_command(tmp_path):
    result = compare_generated(generate(tmp_path, "manifest/stale"), f"--validator={EXAMPLE}")
    assert "The 2 validators agree on 2 VRPs." in result.output


def test_a_validator_that_cannot_take_part_is_refused_by_name(tmp_path, need, monkeypatch):
    def refusal(validator, *words):
        result = compare_generated(tmp_path / "tree", f"--validator={validator}", *words)
        assert result.exit_code == 2
        return result.output

    def described(*words):
        offline = json.dumps([*words, "{tal}", "{mirror}"])
        text = f'command = "true {{tal}}"\noffline_command = {offline}'
        (tmp_path / "v.toml").write_text(text)
        return tmp_path / "v.toml"

    generate(tmp_path / "tree", "manifest/stale")
    assert "no validator to compare with" in refusal("reference")
    assert "v does not validate a healthy mirror" in refusal(described("true"))
    fetching = described("sh", "-c", f"{need('rsync')} $(grep ^rsync: $0) || true")
    assert "v tried to fetch in its offline mode" in refusal(fetching)
    monkeypatch.setattr(faketime, "is_installed", lambda: False)
    routinator = f"routinator={need('routinator')}"
    assert "routinator cannot be told the time" in refusal(routinator, f"--time={TIME}")
    assert "octorpki has no offline mode" in refusal(f"octorpki={need('octorpki')}")


@pytest.mark.parametrize(
    ("tals", "mirror", "message"),
    [
        (["ta.tal"], "nowhere", "nowhere is not a folder"),
        (["ta.tal"], "step-1", "must be a file at step-1/localhost:28873/anchors/ta.cer"),
        (["none.tal"], "step-1/mirror", "cannot read the TAL none.tal"),
        (["step-1/rrdp/anchors/ta.cer"], "step-1/mirror", "is not a TAL"),
        (["ta.tal", "step-1/tals/ta.tal"], "step-1/mirror", "have the same name"),
    ],
)
def test_bad_input_is_named(tmp_path, monkeypatch, tals, mirror, message):
    monkeypatch.chdir(generate(tmp_path, "manifest/stale"))
    result = invoke("compare", *(f"--tal={tal}" for tal in tals), "--mirror", mirror)
    assert result.exit_code == 2
    assert message in result.output
