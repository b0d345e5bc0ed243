"""Collects what a scenario says about the cache and its routers, step by step."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from rpki_generator import Tree, TreeError
from rpki_generator.tree.objects.router import Router as RouterCertificate
from rpki_scenarios.model.messages import Version
from rpki_scenarios.model.script import Act, Connect, Router, Script


class Routing:
    """A twin keeps the cache's restarts, and has no acts."""

    def __init__(self, *, twin: bool) -> None:
        self.needs_daemon = False
        self.needs_refresh = False
        """Whether a step follows another without a restart."""
        self.versions: set[int] = set()
        """Those that the cache must offer."""
        self.script = Script()
        """Of the step being described."""
        self._twin = twin
        self._routers = 0
        self._is_first_step = True
        self._is_early = False

    def router(self, version: Version, *, needs: Iterable[int], slow: bool) -> Router:
        if isinstance(version, int) and not 0 <= version <= 255:
            raise TreeError(f"a protocol version is one octet, not {version}")
        self.needs_daemon = True
        self.versions.update(needs)
        self._routers += 1
        connect = Connect(f"router {self._routers}", version, slow)
        return Router(connect, self._record, self.versions.add)

    @contextmanager
    def before_data(self) -> Iterator[None]:
        if not self._is_first_step or self.script.acts:
            raise TreeError("before_data() must come first: in step 1, before any other router")
        self._is_early = True
        yield
        self._is_early = False

    def finished(self, tree: Tree) -> Script:
        if not self.script.acts:
            return self.script
        products = (product for ca in tree.cas.values() for product in ca.objects)
        keys = (each.key for each in products if isinstance(each, RouterCertificate))
        return replace(self.script, keys={k.identifier.hex().upper(): k.info.der for k in keys})

    def next_step(self, *, restart: bool) -> None:
        self.script = Script(restart=restart)
        self._is_first_step = False
        self.needs_daemon |= restart
        self.needs_refresh |= not restart

    def _record(self, act: Act) -> None:
        if self._twin:
            return
        if self._is_early:
            self.script = replace(self.script, early=(*self.script.early, act))
        else:
            self.script = replace(self.script, acts=(*self.script.acts, act))
