"""SLURM files and routers in `explain`, generated folders, `serve` and `export`."""

import json
from importlib.resources import files

import jsonschema
import pytest
from click.testing import CliRunner

from harness.generating import expected, payloads
from rpki_generator import Endpoints
from rpki_harness.cli import main
from rpki_harness.interactive import from_folder, from_scenario
from rpki_harness.interactive.briefing import Briefing, routers
from rpki_scenarios import catalogue

OWN = r"""
from rpki_scenarios import MUST, scenario
from rpki_scenarios.slurm import *


@scenario(MUST, "RFC 8416 §3.2")
def good(s):
    '''Filters and assertions of each kind.'''
    ca = s.ta.ca("ca")
    ca.roa("a", "192.0.2.0/24", asn=65001), ca.roa("b", "198.51.100.0/24", asn=65001)
    key = ca.router("r").key
    s.slurm(
        PrefixFilter(asn=65001), PrefixFilter("203.0.113.0/24"), KeyFilter(key),
        PrefixAssertion("192.0.2.0/24", 65001), KeyAssertion(key, 7), AspaAssertion(1, [2, 3]),
    )


@scenario(MUST, "RFC 8416 §4.1")
def bad(s):
    '''One file is gone, and another has markup.'''
    s.slurm(name="gone").fault("slurm.overlap", rewrite("does not exist", lambda _: None))
    s.slurm().vary(rewrite("is odd", lambda data: b"<img src=x>\x1b[2J" + data))
"""


def harness(*arguments):
    done = CliRunner().invoke(main, list(map(str, arguments)), env={"COLUMNS": "80"})
    assert done.exit_code == 0, done.output
    return done.output


def schema(name):
    return json.loads((files("rpki_harness") / f"schemas/{name}.schema.json").read_bytes())


@pytest.fixture
def own(tmp_path):
    (tmp_path / "mine.py").write_text(OWN, "utf-8")
    return "--scenarios", tmp_path / "mine.py"


def test_explain_shows_the_file_and_what_each_entry_does(own):
    text = harness("explain", "mine/good", *own)
    assert max(map(len, text.splitlines())) <= 80
    for said in (
        '{ "asn": 65001 }',
        "prefixFilters[0] of local.slurm removes 192.0.2.0/24-24 from AS65001 and 198.51.100.0/24",
        "prefixFilters[1] of local.slurm matches no validated payload",
        "adds 192.0.2.0/24-24 from AS65001, which is also validated",
        "unless it takes ASPA entries in SLURM",
    ):
        assert said in " ".join(text.split())


def test_explain_says_that_bad_files_are_not_used(own):
    text = harness("explain", "mine/bad", *own)
    assert "gone.slurm is named to the validator, and does not exist" in text
    assert "No part of any file may be used." in text
    assert " adds " not in text
    assert "\x1b" not in text


def test_a_rule_lists_the_scenarios_whose_files_test_it(own):
    assert "mine/good" in harness("explain", "slurm.asn-filter", *own)
    assert "mine/bad" in harness("explain", "slurm.overlap", *own)
    assert "mine/bad" not in harness("explain", "slurm.prefix-assertion", *own)


def test_a_folder_has_the_files_and_the_payloads_that_validate_gives_with_them(own, tmp_path):
    harness("generate", "mine/good", *own, "--out", tmp_path / "out")
    wanted, step = expected(tmp_path / "out"), tmp_path / "out/step-1"
    jsonschema.validate(wanted, schema("expected"))
    assert wanted["slurm"] == {"files": ["slurm/local.slurm"], "rule": None, "may_exit": False}
    places = "--tal", step / "tals/ta.tal", "--mirror", step / "mirror"
    report = harness("validate", *places, "--slurm", step / "slurm/local.slurm", "--format", "json")
    assert payloads(json.JSONDecoder().raw_decode(report[report.index("{") :])[0]) == payloads(
        wanted
    )


def test_serve_names_the_files_of_a_folder_to_the_validator(own, tmp_path):
    harness("generate", "mine/bad", *own, "--out", tmp_path / "out")
    assert expected(tmp_path / "out")["slurm"]["may_exit"]
    (stage,) = from_folder(tmp_path / "out").stages(Endpoints())
    briefing = Briefing(["reference"], tmp_path, tmp_path / "root.pem")
    lines = briefing.update(stage)
    gone, local = briefing.slurm
    assert f"SLURM     {gone} (absent on purpose)" in lines
    assert local.read_bytes().startswith(b"<img")
    assert f"--slurm {gone} --slurm {local}" in briefing.commands["reference"]


def test_serve_says_what_the_routers_would_do(tmp_path):
    name = "rtr/other-session-id"
    (definition,) = catalogue.load([name])
    (stage,) = from_scenario(name, None, lambda _: definition.build()).stages(Endpoints())
    assert any("Serial Query, another Session ID" in line for line in routers(stage, name))
    assert "no routers" in harness("generate", name, "--out", tmp_path)
    (stage,) = from_folder(tmp_path).stages(Endpoints())
    assert f"rpki-harness explain {name}" in routers(stage, name)[0]


def test_export_lists_slurm_apart_and_leaves_daemons_out(own, tmp_path):
    out = tmp_path / "out"
    harness("export", "mine/good", "rtr/other-session-id", *own, "--out", out, "--jobs", 1)
    index = json.loads((out / "index.json").read_bytes())
    jsonschema.validate(index, schema("index"))
    assert index["scenarios"] == []
    (entry,) = index["slurm_scenarios"]
    assert (entry["needs_aspa"], entry["needs_several_files"]) == (True, False)
    assert (out / entry["path"] / "step-1/slurm/local.slurm").is_file()
    assert "keeps running" in index["left_out"][0]["reason"]
    harness("export", "rtr/other-session-id", "--out", out, "--jobs", 1)
    assert not (out / "mine").exists()
