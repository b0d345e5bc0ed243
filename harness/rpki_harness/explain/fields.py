"""Every file served at one step, decoded into fields and keyed by its label in the scenario.

Any file may be malformed on purpose, so the parsers here tolerate bad syntax.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Literal
from urllib.parse import urlsplit

from rpki_generator.publication import Reply
from rpki_scenarios.model.step import Step
from rpki_validator.inspection import flatten
from rpki_validator.inspection.values import binary, escaped
from rpki_validator.objects import MAX_NESTING, ber

Fields = Mapping[str, str]

_RRDP_PATH = re.compile(
    r"/(?P<repository>[^/]+)/(?:.*/(?P<serial>[^/]+)/)?(?P<kind>notification|snapshot|delta)\.xml"
)
_MARKUP = re.compile(
    r"(?s:<!--.*?(?:-->|$))|<(?P<tag>[\w:.-]+)(?P<attributes>[^<>]*)>(?P<text>[^<]*)|<[^<]*|[^<]+"
)
_ATTRIBUTE = re.compile(r"""\s([^\s=]{1,200})=(?:"([^"]*)"|'([^']*)')""")
_BASE64 = re.compile(r"[A-Za-z0-9+/=]{80,}")
_LONGEST_TEXT = 160
_LONGEST_DOCUMENT = 500_000
_REPLY_FIELDS = {"gzip": "compressed", "cut_off": "cut off halfway"}


@dataclass(frozen=True)
class File:
    kind: Literal["object", "tal", "rrdp", "module"]
    location: str
    data: bytes | None
    reply: Reply | None = None
    delta: tuple[str, int] | None = None
    """For an RRDP delta, its repository and serial."""

    @property
    def is_cut_short(self) -> bool:
        """Whether it is an object whose encoding ends too early."""
        return self.kind == "object" and ber.parse(self.data or b"", MAX_NESTING).is_cut_short

    def fields(self) -> Fields:
        if self.kind == "module":
            return {"rsync module": self.location}
        content = {} if self.data is None else self._read(self.data)
        return {"(location)": self.location, **_reply_fields(self.reply or Reply()), **content}

    def _read(self, data: bytes) -> Fields:
        if self.kind == "object":
            return object_fields(data)
        return _tal_fields(data) if self.kind == "tal" else _xml_fields(data)


def files_of(step: Step) -> dict[str, File]:
    served = step.publication
    labels = {version.uri: version.label for version in step.record.issued}
    files = {f"{name}.tal": File("tal", "", data) for name, data in served.tals.items()}
    for uri, data in served.mirror.items():
        files[labels.get(uri) or _stray(uri, files)] = File("object", uri, data)
    for module in sorted(served.modules):
        files[f"repository {module}"] = File("module", "served", None)
    by_path = {urlsplit(uri).path: label for uri, label in labels.items() if "/anchors/" in uri}
    for path, data in served.web.items():
        if (found := _RRDP_PATH.fullmatch(path)) and not path.startswith("/alias/"):
            serial = f" {found['serial']}" if found["kind"] == "delta" else ""
            by_path[path] = f"{found['kind']}{serial} of {found['repository']}"
            delta = (found["repository"], int(serial)) if serial else None
            files[by_path[path]] = File("rrdp", path, data, delta=delta)
    for url, reply in served.replies.items():
        label = by_path.get(urlsplit(url).path, url)
        files[label] = replace(files.get(label, File("rrdp", url, None)), reply=reply)
    return files


def _stray(uri: str, files: Mapping[str, File]) -> str:
    """A name for a file that no CA issued at this step."""
    name = f"{'/'.join(uri.split('/')[-2:])} (stray)"
    return uri if name in files else name


@lru_cache(maxsize=512)
def object_fields(data: bytes) -> Fields:
    """Cached, since most twins have most of their files in common."""
    return flatten(data)


def _reply_fields(reply: Reply) -> Fields:
    values = asdict(reply)
    headers = {f"HTTP header {name}": value for name, value in values.pop("headers").items()}
    words = {False: "no", True: "yes"}
    return headers | {
        f"HTTP {_REPLY_FIELDS.get(name, name)}": words[v] if isinstance(v, bool) else str(v)
        for name, v in values.items()
        if v is not None
    }


def _tal_fields(data: bytes) -> Fields:
    """Name each line by its form, not its position, so an added comment renames no other line."""
    lines = data.decode("latin-1").split("\n")
    key = [line for line in lines if re.fullmatch(r"[A-Za-z0-9+/=]+\r?", line)]
    fields = list(_tal_lines([line for line in lines[:-1] if line not in key]))
    if key:
        joined = "".join(key).replace("\r", "")
        fields += [("key", f"…{joined[44:68]}… ({len(joined)} characters)")]
        fields += [("key lines", str(len(key)))]
    fields += [("last line", _text(lines[-1]) or "ends with a line break")]
    return _numbered(fields)


def _tal_lines(lines: list[str]) -> Iterator[tuple[str, str]]:
    for line in lines:
        if not line.strip():
            yield "empty line", _text(line) or "present"
        else:
            yield "comment" if line[0] == "#" else "URI" if "://" in line else "line", _text(line)


def _xml_fields(data: bytes) -> Fields:
    text = re.sub(r"(?<=[^>])</publish>", "", data[:_LONGEST_DOCUMENT].decode("latin-1"))
    fields: list[tuple[str, str]] = []
    for found in _MARKUP.finditer(text):
        if found["tag"]:
            fields += _element(found)
        elif end := re.fullmatch(r"</([\w:.-]+)>\s*", found[0]):
            fields.append((f"</{end[1]}>", "present"))
        elif found[0].strip():
            fields.append(("markup", _text(found[0].strip())))
    return _numbered(fields)


def _element(found: re.Match[str]) -> Iterator[tuple[str, str]]:
    """Name an element by its file name or serial, so that an added element renames no other."""
    attributes = [(name, a or b) for name, a, b in _ATTRIBUTE.findall(found["attributes"])]
    known, path = dict(attributes), found["tag"]
    if path in ("publish", "withdraw"):
        path += f"[{_text('/'.join(known.get('uri', '').split('/')[-2:]))}]"
    elif path == "delta" and "uri" in known:
        path += f"[{_text(known.get('serial', ''))}]"
    if not attributes:
        yield path, "present"
    yield from ((f"{path}.{escaped(name)}", _text(value)) for name, value in attributes)
    if content := found["text"].strip():
        is_base64 = _BASE64.fullmatch(content)
        yield f"{path}.content", binary(content.encode()) if is_base64 else _text(content)


def _text(text: str) -> str:
    if len(text) <= _LONGEST_TEXT:
        return escaped(text)
    return f"{escaped(text[: _LONGEST_TEXT - 40])}… ({len(text)} characters)"


def _numbered(pairs: list[tuple[str, str]]) -> Fields:
    uses: Counter[str] = Counter()
    fields = {}
    for path, value in pairs:
        uses[path] += 1
        fields[path if uses[path] == 1 else f"{path}#{uses[path]}"] = value
    return fields
