"""An XML writer for RRDP documents, which leaves well-formedness to its caller."""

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
        pairs = [f' {k}="{escape(v)}"' for k, v in self.attributes.items() if v is not None]
        return f"<{self.tag}{''.join(pairs)}>".encode()

    def closing(self) -> bytes:
        return f"</{self.tag}>\n".encode()

    def __bytes__(self) -> bytes:
        if self.children:
            children = map(bytes, self.children)
            return b"".join([self.opening(), self.text, b"\n", *children, self.closing()])
        if self.text:
            return self.opening() + self.text + self.closing()
        return self.opening()[:-1] + b"/>\n"
