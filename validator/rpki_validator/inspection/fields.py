"""Any object's bytes as a flat list of fields, under the names that the RFCs give them.

The lenient BER reader supplies the elements, and the RFCs' ASN.1 modules supply their names. So a
broken object is shown as far as it can be read, and a field that the syntax does not define is
shown by its position.
"""

from collections import Counter

from cryptography.x509 import ObjectIdentifier

from rpki_validator.inspection import syntax, values
from rpki_validator.inspection.identify import shape_of
from rpki_validator.inspection.syntax import Spec
from rpki_validator.objects import MAX_NESTING, ber, oids
from rpki_validator.objects.delegation import FAMILIES
from rpki_validator.resources import Family

Fields = dict[str, str]

_KEYS = {"extnID", "attrType", "type", "accessMethod", "file"}
"""List members that start with such a field are named by its value, not by their position, so that
adding a member does not rename the others.
"""
_SILENT = {
    *("content", "certificate", "crl", "rdnSequence", "utcTime", "generalTime"),
    *("extnValue", "attrValues", "value", "accessLocation", "hash", "ipAddressChoice"),
    *("uniformResourceIdentifier", "addressPrefix", "addressRange", "id", "range"),
}
"""Names that would only lengthen a path."""


def flatten(data: bytes) -> Fields:
    """The path of each field and its value, in the order of encoding and in printable ASCII.

    A path reads `certificates[0].tbsCertificate.extensions.keyUsage.critical`. It goes on through
    extension values and eContent. One that ends in `(encoding)` describes bytes that are not DER.
    """
    walk = _Walk()
    parsed = ber.parse(data, MAX_NESTING)
    walk.document("", syntax.OUTERMOST.get(shape_of(parsed.root), syntax.CONTENT_INFO), parsed)
    return walk.fields


def _join(path: str, name: str) -> str:
    if name in _SILENT:
        return path
    return f"{path}.{name}" if path else name


class _Walk:
    def __init__(self) -> None:
        self.fields: Fields = {}
        self._uses: Counter[str] = Counter()
        # What an earlier field says about a later one.
        self._oid: ObjectIdentifier | None = None
        self._family: Family | None = None

    def document(self, path: str, spec: Spec, parsed: ber.Parsed) -> None:
        if parsed.root is not None:
            self._value(path, "", spec, parsed.root)
        remarks = list(parsed.departures)
        if parsed.trailing:
            remarks.append(f"{parsed.trailing} octets after the end")
        if parsed.broken:
            remarks.append(parsed.broken)
        if remarks:
            self._add(_join(path, "(encoding)"), "; ".join(remarks))

    def _unique(self, path: str) -> str:
        self._uses[path] += 1
        return path if self._uses[path] == 1 else f"{path}#{self._uses[path]}"

    def _add(self, path: str, value: str) -> None:
        path = path or "(value)"
        while path in self.fields:
            path = self._unique(path)
        self.fields[path] = value

    def _value(self, path: str, name: str, spec: Spec, element: ber.Element) -> None:
        path = _join(path, name) if name else path
        if not syntax.fits(spec, element.tag[0]):
            spec = syntax.ANY
        for _ in range(syntax.explicit_tags(spec)):
            if len(element.children) != 1:
                spec = syntax.ANY
                break
            element = element.children[0]
        if name == "content":
            spec = syntax.SIGNED_DATA
        if syntax.is_choice(spec):
            choices = spec.componentType.namedTypes
            chosen = next((c for c in choices if syntax.fits(c.asn1Object, element.tag[0])), None)
            if chosen is not None:
                return self._value(path, chosen.name, chosen.asn1Object, element)
        if not element.constructed:
            return self._primitive(path, name, spec, element)
        if not element.children:
            return self._add(path, f"(empty {ber.tag_name(element.tag)})")
        if syntax.is_structure(spec):
            return self._structure(path, list(spec.componentType.namedTypes), element.children)
        member = spec.componentType if syntax.is_list(spec) else syntax.ANY
        return self._list(path, name, member, element.children)

    def _structure(self, path: str, names: list[Spec], elements: list[ber.Element]) -> None:
        for position, element in enumerate(elements):
            fitting = (n for n, f in enumerate(names) if syntax.fits(f.asn1Object, element.tag[0]))
            required = (n for n, f in enumerate(names) if not (f.isOptional or f.isDefaulted))
            index = next(fitting, next(required, None))
            if index is None:
                self._value(f"{path}[{position}]", "", syntax.ANY, element)
            else:
                self._value(path, names[index].name, names[index].asn1Object, element)
                names = names[index + 1 :]

    def _list(self, path: str, name: str, member: Spec, elements: list[ber.Element]) -> None:
        names = list(member.componentType.namedTypes) if syntax.is_structure(member) else []
        is_keyed = names and names[0].name in _KEYS
        for position, element in enumerate(elements):
            if is_keyed and len(element.children) > 1 and (key := self._key(element.children[0])):
                self._structure(self._unique(path + key), names[1:], element.children[1:])
            elif name == "attrValues" and len(elements) == 1:
                self._value(path, "", member, element)
            else:
                self._value(f"{path}[{position}]", "", member, element)

    def _key(self, element: ber.Element) -> str | None:
        if element.tag[0] == ber.IA5_STRING:
            return f"[{values.escaped(element.content.decode('latin-1'))}]"
        self._oid = values.read_oid(element)
        return f".{oids.name_of(self._oid)}" if self._oid else None

    def _primitive(self, path: str, name: str, spec: Spec, element: ber.Element) -> None:
        expected, content = syntax.own_tag(spec), element.content
        tag = expected if expected and element.tag[0] & ber.CONTEXT else element.tag[0]
        if name in ("algorithm", "eContentType"):
            self._oid = values.read_oid(element)
        elif name == "addressFamily":
            self._family = FAMILIES.get(content[:2])
        if not self._open(path, name, tag, content):
            special = self._bits(path, name, content) if tag == ber.BIT_STRING else None
            self._add(path, special or values.primitive(tag, content, with_type=tag != expected))

    def _open(self, path: str, name: str, tag: int, content: bytes) -> bool:
        """Decode a string that wraps another encoded value, such as extnValue or eContent."""
        oid = self._oid
        if oid is None or not content:
            return False
        if name == "eContent" and oid in syntax.TEXT_CONTENTS:
            for position, line in enumerate(content.splitlines()):
                text = values.escaped(line.decode(errors="backslashreplace"))
                self._add(f"{path}[{position}]", text)
            return True
        if name == "subjectPublicKey" and oid == oids.RSA and content[0] == 0:
            spec, content = syntax.RSA_KEY, content[1:]
        elif name in ("extnValue", "eContent") and tag == ber.OCTET_STRING:
            spec = syntax.BY_OID.get(oid.dotted_string, syntax.ANY)
        else:
            return False
        parsed = ber.parse(content, MAX_NESTING)
        self.document(path, spec, parsed)
        return parsed.broken is None

    def _bits(self, path: str, name: str, content: bytes) -> str | None:
        bits = values.read_bits(content)
        if bits is not None and path.partition("#")[0].endswith(".keyUsage"):
            return values.key_usage(bits)
        if bits and self._family is not None and name in ("addressPrefix", "address", "min", "max"):
            return values.address(self._family, name, bits)
        return None
