"""Turns what the user wrote after `--validator` into an adapter."""

import difflib
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from rpki_harness.adapters.builtin.fort import Fort
from rpki_harness.adapters.builtin.octorpki import OctoRpki
from rpki_harness.adapters.builtin.reference import Reference
from rpki_harness.adapters.builtin.routinator import Routinator
from rpki_harness.adapters.builtin.rpki_client import RpkiClient
from rpki_harness.adapters.builtin.stayrtr import StayRtr
from rpki_harness.adapters.custom.described import Described
from rpki_harness.adapters.interface import Adapter, AdapterError
from rpki_harness.adapters.launch.external import ExternalAdapter, Extras, KnownAdapter

_PROGRAMS: dict[str, type[KnownAdapter]] = {
    adapter.name: adapter for adapter in (Routinator, RpkiClient, Fort, OctoRpki, StayRtr)
}
NAMES = (Reference.name, *_PROGRAMS)
RELYING_PARTIES = tuple(name for name in NAMES if name != StayRtr.name)


def load_adapter(
    validator: str,
    *,
    wrapper: Sequence[str] = (),
    arguments: Sequence[str] = (),
    ignore: Iterable[str] = (),
) -> Adapter:
    """Find the validator that `NAME`, `NAME=PROGRAM` or `FILE.toml` stands for.

    `wrapper` goes before a program's command line and `arguments` among its options. `ignore` names
    rules to switch off in the reference validator. Each is ignored where it does not apply.
    """
    name, separator, program = validator.strip().partition("=")
    name = name.strip().lower()
    extras = Extras(wrapper, arguments)
    if name == Reference.name:
        if separator:
            raise AdapterError("the reference validator is built in, and takes no =PROGRAM")
        return Reference(ignore)
    if name in _PROGRAMS:
        if separator and not program.strip():
            raise AdapterError(f"{validator!r} names no program")
        return _as_it_runs(_PROGRAMS[name](program.strip() or None, extras))
    if validator.lower().endswith(".toml"):
        file = Path(os.path.expanduser(validator))  # noqa: PTH111
        return _as_it_runs(Described(file, extras))
    near = difflib.get_close_matches(name, NAMES, n=1, cutoff=0.4)
    raise AdapterError(
        f"unknown validator {validator!r}"
        + (f" (did you mean {near[0]}?)" if near else "")
        + f": give one of {', '.join(NAMES)}, or NAME=PROGRAM, or FILE.toml"
    )


def _as_it_runs(adapter: ExternalAdapter) -> Adapter:
    return adapter.daemon() if adapter.is_only_a_daemon else adapter
