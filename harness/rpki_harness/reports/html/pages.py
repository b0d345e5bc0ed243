"""What both sites share: the templates, the names of pages, and writing them to a folder."""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import nullcontext
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from rpki_harness.explain import glossary, sequence
from rpki_harness.explain.lesson import Chapter, Lesson
from rpki_harness.folders.replacing import replacing
from rpki_harness.reports.html import guide
from rpki_harness.reports.html.drawing import draw
from rpki_harness.system.workers import cores, workers
from rpki_harness.text import count, printable, timestamp
from rpki_validator import PROFILES

Pages = Mapping[str, Callable[[], str]]
"""The function that renders each page, by the page's path."""

_PAGES_FOR_A_WORKER = 40
_PACKAGE = "rpki_harness.reports.html"
_PLAIN_NAME = re.compile(r"[a-z0-9-]{1,80}(?:[/.][a-z0-9-]{1,100})?")


def templates(**values: object) -> Environment:
    """Every template sees `values`."""
    environment = Environment(
        loader=PackageLoader(_PACKAGE),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(
        values,
        glossary=glossary,
        guide=guide,
        count=count,
        timestamp=timestamp,
        draw=draw,
        routers=sequence.routers,
        page_name=page_name,
        open_steps=open_steps,
        profiles=PROFILES,
    )
    return environment


def write(folder: Path, pages: Pages, style: str) -> None:
    """Replace all that is in a folder which the caller owns. `style` adds to the shared sheet."""
    sheets = _static("style.css"), _static(style)
    texts = {"style.css": "\n".join(sheets), "filter.js": _static("filter.js")}

    def render(path: str) -> str:
        return pages[path]()

    # A scenario's page signs two trees, which is most of the work.
    jobs = min(cores(), len(pages) // _PAGES_FOR_A_WORKER)
    with workers(lambda: nullcontext(render), jobs) as render_all:
        texts.update(render_all(list(pages)))
    with replacing(folder) as draft:
        for path, text in texts.items():
            (draft / path).parent.mkdir(exist_ok=True)
            (draft / path).write_text(text, "utf-8")


def page_name(name: str) -> str:
    """Safe in a URL and on any file system, and different for each name whatever it holds."""
    if _PLAIN_NAME.fullmatch(name):
        return f"{name.replace('/', '_')}.html"
    legible = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
    digest = hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()[:12]
    return f"{legible}__{digest}.html"


def open_steps(lesson: Lesson, departing: Set[int] = frozenset()) -> set[int]:
    """The steps that are not folded: those that are unhealthy or `departing`, or else the last."""
    unhealthy = {chapter.number for chapter in lesson.chapters if not _is_healthy(chapter)}
    return (unhealthy or {len(lesson.chapters)}) | set(departing)


def in_order(names: Iterable[str]) -> list[str]:
    """§4.10 comes after §4.9."""
    return sorted(names, key=lambda text: re.sub(r"\d+", lambda n: n[0].zfill(6), text))


def _static(name: str) -> str:
    return (files(_PACKAGE) / "static" / name).read_text("utf-8")


def _is_healthy(chapter: Chapter) -> bool:
    return chapter.has_plain_tree and not (chapter.lost or chapter.data)


def _visible(value: object) -> object:
    """Spell out the characters that escaping leaves alone: controls, overrides, surrogates."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return "\n".join(map(printable, value.split("\n")))
    return value
