"""JSON whose values can say on which line of which file they stand."""

import json
import re
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from rpki_validator.errors import SlurmError
from rpki_validator.findings import Rule
from rpki_validator.rules import slurm as rules
from rpki_validator.wording import line_of, printable, quoted

_BETWEEN_VALUES = re.compile(r"[\s,:]*")
_DEEPEST = 100
"""Far more than a sound file needs. An error is placed by decoding again, which must not fail."""
_DECODER = json.JSONDecoder(
    object_pairs_hook=tuple,  # A dict would hide a repeated member.
    parse_int=lambda digits: int(digits) if len(digits) < 100 else float(digits),
)


class Value(NamedTuple):
    file: str
    text: str
    """The whole file."""
    name: str
    content: object
    """An object is a tuple of pairs, and an array a list."""
    path: tuple[int, ...] = ()
    """At each level, how many names and values come before it."""

    @property
    def place(self) -> str:
        line = self.text.count("\n", 0, self._offset()) + 1
        return f"{self.file}, line {line}"

    def refuse(self, rule: Rule, problem: str) -> NoReturn:
        raise SlurmError(rule, f"SLURM file {self.place}: {problem}")

    def must_be(self, rule: Rule, wanted: str) -> NoReturn:
        start = self._offset()
        found = " ".join(self.text[start : _DECODER.raw_decode(self.text, start)[1]].split())
        shown = found if len(found) <= 60 else found[:60] + "..."
        self.refuse(rule, f"{self.name} must be {wanted}, not {printable(shown)}")

    def members(self, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "Value"]:
        if not isinstance(self.content, tuple):
            self.must_be(rules.WRONG_TYPE, "an object")
        members: dict[str, Value] = {}
        for index, (name, content) in enumerate(self.content):
            member = self._child(name, content, 2 * index + 1)
            if name in members:
                member.refuse(rules.DUPLICATE_MEMBER, f"{self.name} has {name} twice")
            if name not in required and name not in optional:
                allowed = ", ".join([*required, *optional])
                problem = f"{self.name} may not have {quoted(name)}, only {allowed}"
                member.refuse(rules.UNKNOWN_MEMBER, problem)
            members[name] = member
        if missing := [name for name in required if name not in members]:
            self.refuse(rules.MISSING_MEMBER, f"{self.name} lacks {' and '.join(missing)}")
        return members

    def items(self) -> list["Value"]:
        if not isinstance(self.content, list):
            self.must_be(rules.WRONG_TYPE, "an array")
        name = f"an entry of {self.name}"
        return [self._child(name, content, index) for index, content in enumerate(self.content)]

    def integer(self, rule: Rule, least: int, most: int) -> int:
        if type(self.content) is not int or not least <= self.content <= most:
            self.must_be(rule, f"a whole number from {least} to {most}")
        return self.content

    def string(self) -> str:
        if not isinstance(self.content, str):
            self.must_be(rules.WRONG_TYPE, "a string")
        return self.content

    def _child(self, name: str, content: object, position: int) -> "Value":
        return Value(self.file, self.text, name, content, (*self.path, position))

    def _offset(self) -> int:
        """Python's parser keeps no positions, so step over all that comes before this value."""
        offset = self._skip(0)
        for before in self.path:
            offset = self._skip(offset + 1)
            for _ in range(before):
                offset = self._skip(_DECODER.raw_decode(self.text, offset)[1])
        return offset

    def _skip(self, offset: int) -> int:
        gap = _BETWEEN_VALUES.match(self.text, offset)
        return gap.end() if gap else offset


def parse(file: str, data: bytes) -> Value:
    """A byte-order mark, UTF-16 and any line ends are tolerated."""
    encoding = json.detect_encoding(data)
    try:
        text = re.sub(r"\r\n?", "\n", data.decode(encoding))
        content = _DECODER.decode(text)
        _check_depth(content, _DEEPEST)
        return Value(file, text, "the file", content)
    except UnicodeDecodeError as error:
        line = line_of(error)
        problem = f"this is not {encoding.removesuffix('-sig').upper()}; save the file as UTF-8"
    except json.JSONDecodeError as error:
        line, problem = error.lineno, f"this is not JSON (column {error.colno}: {error.msg})"
    except RecursionError:
        line, problem = 1, "arrays or objects are nested too deeply"
    raise SlurmError(rules.NOT_JSON, f"SLURM file {file}, line {line}: {problem}")


def _check_depth(content: object, levels: int) -> None:
    if isinstance(content, list | tuple):
        if not levels:
            raise RecursionError
        for inner in content:
            _check_depth(inner, levels - 1)
