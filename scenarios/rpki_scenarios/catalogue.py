"""Finding scenarios: the catalogue's, in the packages beside this module, and a user's own."""

import sys
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

from rpki_scenarios.model.definition import Definition, ScenarioError, blame

_HERE = Path(__file__).parent


def topics() -> list[str]:
    return [m.name for m in iter_modules([str(_HERE)]) if m.ispkg and m.name != "model"]


@cache
def _topic(name: str) -> list[Definition]:
    modules = iter_modules([str(_HERE / name)])
    return [
        d for m in modules for d in _defined_in(import_module(f"{__package__}.{name}.{m.name}"))
    ]


def _defined_in(module: ModuleType) -> list[Definition]:
    found = (value for value in vars(module).values() if isinstance(value, Definition))
    return [d for d in found if d.function.__module__ == module.__name__]


def load(globs: Sequence[str] = (), files: Sequence[Path] = ()) -> list[Definition]:
    """The scenarios that match any glob, from the user's files or else from the catalogue.

    A topic's name stands for all its scenarios. With both files and globs, the globs choose from
    the catalogue too. A glob that matches nothing is an error.
    """
    own = [definition for file in files for definition in _read(file)]
    if files and not globs:
        return _unique(own)
    heads = {glob.partition("/")[0] for glob in globs}
    wanted = heads if globs and heads <= set(topics()) else topics()  # Import only these.
    known = _unique([*(d for name in sorted(wanted) for d in _topic(name)), *own])
    for glob in globs:
        if not any(_matches(definition, glob) for definition in known):
            names = [d.id for d in (*load(), *own)]
            near = nearest(glob, names)
            hint = f"; did you mean {' or '.join(near)}?" if near else ""
            raise ScenarioError(f"no scenario matches {glob!r}{hint}")
    return [d for d in known if not globs or any(_matches(d, glob) for glob in globs)]


def nearest(name: str, names: Sequence[str]) -> list[str]:
    """Up to three names that a mistyped one may have meant."""
    containing = [other for other in names if name.lower() in other]
    return list(dict.fromkeys([*containing[:2], *get_close_matches(name.lower(), names)]))[:3]


def _matches(definition: Definition, glob: str) -> bool:
    return fnmatchcase(definition.id, glob) or glob.rstrip("/") == definition.topic


def _unique(definitions: Iterable[Definition]) -> list[Definition]:
    by_id: dict[str, Definition] = {}
    for definition in definitions:
        if by_id.setdefault(definition.id, definition) is not definition:
            code = definition.function.__code__
            place = f"{code.co_filename}, line {code.co_firstlineno}"
            raise ScenarioError(f"{place}: there is already a scenario {definition.id}")
    return list(by_id.values())


def _read(file: Path) -> list[Definition]:
    try:
        source = file.read_bytes()
    except OSError as error:
        raise ScenarioError(f"cannot read {file}: {error.strerror}") from None
    module = ModuleType(f"rpki_scenario_files.{file.stem.replace('.', '-')}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    utf16 = source[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        exec(compile(source.decode("utf-16") if utf16 else source, file, "exec"), vars(module))
    except SyntaxError as error:
        raise ScenarioError(f"{file}, line {error.lineno or 1}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        raise blame(error, str(file), 1) from error
    if definitions := _defined_in(module):
        return definitions
    raise ScenarioError(f"{file} has no function decorated with @scenario")
