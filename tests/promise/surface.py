"""Lists what users' programs can depend on: Python names, commands, JSON keys and ids.

To record a release, install it and run `python tests/promise/surface.py > COMMIT/surface.json`.
This file uses only the public API, so that it works with every release.
"""

import inspect
import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import click
from click.testing import CliRunner

import rpki_harness
from rpki_generator import Publisher, Tree
from rpki_harness.cli import main
from rpki_scenarios import catalogue

DOCS = Path(__file__).parents[2] / "docs"
EXPORTING = (
    "rpki_generator",
    "rpki_generator.faults",
    "rpki_scenarios",
    "rpki_validator",
    "rpki_harness",
)
AS_FAR_AS_DESCRIBED = ("rpki_generator.der", "rpki_generator.x509", "rpki_generator.payloads")

EVERY_PAYLOAD = """
from rpki_generator import faults
from rpki_scenarios import OPEN, either, invalid, scenario, valid

@scenario(OPEN, "RFC 6487 §7.2")
def sample(s):
    ca = s.ta.ca("ca")
    ca.aspa("a"), ca.router("r")
    s.vary(s.repo.notification, faults.gzipped())
    expired, revoked = ca.roa("expired"), ca.roa("revoked")
    s.fault(expired, faults.expired())
    s.expect(expired, either(invalid("cert.expired"), valid()))
    s.fault(revoked, faults.revoked())
    s.expect(revoked, invalid("cert.revoked"))
"""


def surface(*, only_described=False):
    """When recording, objects that are not exported count only as far as the docs name them."""
    flags = dict(commands())
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        documents = json_documents()
    return {
        "python": python_names(only_described),
        "commands": flags,
        "json": {name: sorted(set(keys(document))) for name, document in documents.items()},
        "scenarios": [entry["id"] for entry in documents["list"]],
        "rules": [entry["rule"] for entry in documents["rules"]],
    }


def python_names(only_described):
    """Each name with its parameters, or with None if it is not callable."""
    exported = {"rpki_scenarios.catalogue.load": catalogue.load}
    for module in map(import_module, EXPORTING):
        exported |= {f"{module.__name__}.{n}": getattr(module, n) for n in module.__all__}
    for name, value in list(exported.items()):
        if inspect.isclass(value):
            exported |= members(name, value)
    others = {}
    for name, value in returned_objects().items():
        others |= members(name, value)
    if only_described:
        described = set(re.findall(r"\w+", " ".join(quoted_code())))
        others = {n: v for n, v in others.items() if n.rpartition(".")[2] in described}
    return {name: parameters(value) for name, value in sorted((exported | others).items())}


def quoted_code():
    for page in DOCS.glob("*.md"):
        yield from re.findall(r"```python.*?```|`[^`\n]+`", page.read_text("utf-8"), re.DOTALL)


def returned_objects():
    """What the exported names hand out, and the modules that are public in part."""
    tree = Tree()
    ca = tree.ta.ca("ca")
    (definition,) = catalogue.load(["manifest/stale"])
    adapter = rpki_harness.load_adapter("reference")
    with rpki_harness.start_servers() as servers:
        result = rpki_harness.run_scenario(definition, adapter, servers)
    return {name: import_module(name) for name in AS_FAR_AS_DESCRIBED} | {
        "a tree": tree,
        "a trust anchor": tree.ta,
        "a CA": ca,
        "a ROA": ca.roa("a"),
        "a repository": tree.repository(),
        "an edition": Publisher(tree).publish(),
        "a scenario": definition,
        "an adapter": adapter,
        "the servers": servers,
        "a trial": result.trial,
        "a step": result.trial.steps[0],
    }


def members(prefix, owner):
    names = {*dir(owner), *getattr(owner, "__annotations__", ())}
    kind = owner if inspect.isclass(owner) else type(owner)
    inherited = {n for base in (str, tuple, Exception) if issubclass(kind, base) for n in dir(base)}
    found = {n: getattr(owner, n, None) for n in names - inherited if not n.startswith("_")}
    return {
        f"{prefix}.{name}": value
        for name, value in found.items()
        if not (inspect.ismodule(owner) and is_imported(value, owner))
    }


def is_imported(value, module):
    home = getattr(value, "__module__", None) if callable(value) else module.__name__
    return inspect.ismodule(value) or home != module.__name__


def parameters(value):
    """As written in a `def`, with `=` after each that has a default."""
    if not (inspect.isfunction(value) or inspect.ismethod(value) or inspect.isclass(value)):
        return None
    if inspect.isclass(value) and issubclass(value, str | Exception):
        return None
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(value).parameters.values()
    ]
    return str(inspect.Signature(bare)).strip("()").replace("Ellipsis", "")


def commands():
    """Each command's flags, and each choice as `--flag=choice`."""
    context = click.Context(main)
    for name in main.list_commands(context):
        flags = []
        for option in main.get_command(context, name).params:
            if isinstance(option, click.Option):
                choices = getattr(option.type, "choices", ())
                flags += [*option.opts, *(f"{option.opts[0]}={choice}" for choice in choices)]
        yield name, sorted(flags)


def json_documents():
    def invoke(*words):
        return CliRunner().invoke(main, words, catch_exceptions=False).stdout

    def printed(*words):
        return json.loads(invoke(*words, "--format", "json"))

    def written(pattern):
        return json.loads(min(Path().glob(pattern)).read_bytes())

    Path("own.py").write_text(EVERY_PAYLOAD, encoding="utf-8")
    invoke("generate", "--scenarios", "own.py", "--out", "tree")
    invoke("run", "--scenarios=own.py", "--ignore=cert.revoked", "--keep=kept", "--json=run.json")
    return {
        "list": printed("list"),
        "rules": printed("rules"),
        "validators": printed("validators", "reference"),
        "fingerprint": printed("fingerprint", "manifest/stale"),
        "validate": printed("validate", "--tal", "tree/ta.tal", "--mirror", "tree/step-1/mirror"),
        "inspect": printed("inspect", str(min(Path().glob("tree/**/expired.roa")))),
        "run": written("run.json"),
        "result.json": written("kept/**/result.json"),
        "generated.json": written("tree/generated.json"),
        "expected.json": written("tree/step-1/expected.json"),
        "serve --status": status_of_serve(),
    }


def status_of_serve():
    words = ["serve", "manifest/stale", "--validator", "reference", "--status", "status.json"]
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-m", "rpki_harness", *words], **quiet) as server:
        try:
            while not Path("status.json").exists():
                assert server.poll() is None
                time.sleep(0.05)
            return json.loads(Path("status.json").read_bytes())
        finally:
            server.terminate()


def keys(value, path=""):
    """The path to each key. Field names and URLs are data, and count as one key."""
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            below = f"{path}.{'*' if path.endswith(('.fields', '.replies')) else key}"
            yield below
            yield from keys(item, below)


if __name__ == "__main__":
    print(json.dumps(surface(only_described=True), indent=1))
