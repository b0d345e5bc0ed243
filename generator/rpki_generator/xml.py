"""An XML writer for RRDP documents, which leaves well-formedness to its caller."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape

from rpki_generator.errors import TreeError


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str | None]
    """One whose value is None is not written."""
    text: bytes = b""
    """Written as it is."""
    children: list["Element"] = field(default_factory=list)

    def find(self, what: str) -> "Element":
        """The first child with this tag, or whose ``uri`` ends like this."""
        for child in self.children:
            if child.tag == what or (child.attributes.get("uri") or "").endswith(what):
                return child
        raise TreeError(f"the {self.tag} has no element for {what!r}")

    def opening(self) -> bytes:
        pairs = (f' {k}="{escape(v)}"' for k, v in self.attributes.items() if v is not None)
        return f"<{self.tag}{''.join(pairs)}>".encode()

    def closing(self) -> bytes:
        return f"</{self.tag}>\n".encode()

    def __bytes__(self) -> bytes:
        return b"".join(self._pieces())

    def _pieces(self) -> Iterator[bytes]:
        if not (self.text or self.children):
            yield self.opening()[:-1] + b"/>\n"
            return
        yield self.opening() + self.text
        if self.children:
            yield b"\n"
            yield from map(bytes, self.children)
        yield self.closing()
