"""Random faults that know the structure of ASN.1, of RRDP's XML and of a TAL.

Each is a function of one seed, since the generator applies a fault twice: to learn what is to be
signed, and again around the signature.
"""

from random import Random

from rpki_generator import der, faults, oids
from rpki_generator.der import Node
from rpki_generator.xml import Element

TAGS = (*range(1, 7), 0, 10, 12, 19, 20, 22, 23, 24, 28, 30, 31, 0x23, 0x24, 0x30, 0x31, 0xFF)
TAGS += (0x80, 0x81, 0x82, 0x86, 0x87, 0xA0, 0xA1, 0xA2, 0xA3, 0xA4)
INTEGERS = (0, 1, 2, 3, 24, 32, 33, 128, 129, 65537, *(2**n for n in (31, 32, 63, 64, 159, 20_000)))
TIMES = (
    *(b"%s0101000000Z" % year for year in (b"0000", b"0001", b"1969", b"50", b"49", b"2050")),
    *(b"99991231235959Z", b"99991231235960Z", b"260230000000Z", b"260601240000Z", b"2606010000Z"),
    *(b"20260601000000.5Z", b"00010101000000+2359", b"99991231235959-2359", b"260601000000", b"Z"),
)
TEXTS = (
    *("", " ", ".", "..", "/", "//", "../../x.roa", "-e", "%2e%2e", "\\", "*", "#", "?", "@", ":"),
    *("\0", "\n", "\r\n", "\x1b[2J", "é", "\u202e", "\U0010ffff", "٣", "²", "{0}", "%s", "[", "]"),
    *("rsync://", "https://", "rsync://[", "rsync://[::1]/a/", "https://localhost:99999/", "a.crl"),
    *("0", "-1", "+1", "01", "1e9", str(2**64), "9" * 5000, "a" * 300, "a/" * 3000, "00" * 32),
)
MARKUP = (
    *("<", ">", "&", "&#0;", "&#xD800;", "&#233;", "&x;", "<![CDATA[", "]]>", "<!--", "<?x?>", "="),
    *("<!DOCTYPE a>", "<a>" * 40, "\ufeff", ' xmlns="x"', ' x:y="1"', "\n\n", "\n# a\n", "===="),
    *(f'<?xml version="1.0" encoding="{name}"?>' for name in ("utf-16", "hex", "big5", "UTF-8")),
    *("\ncertificate.location = ", "\npublic.key.info = ", "\nprefetch.uris = rsync://localhost/"),
    *("-----BEGIN CERTIFICATE-----\n", "\n-----END CERTIFICATE-----"),
)
OIDS = [der.oid(v).content for k, v in vars(oids).items() if k.isupper() and isinstance(v, str)]
OIDS += [b"\x80\x01", b"\xff", b"\x2a" + b"\xff" * 40 + b"\x01", b"\x2a" * 200]


def field_fault(seed):
    return faults.edit_field("", lambda root: _mutated(root, Random(seed)), f"is mutant {seed}")


def byte_fault(seed):
    return faults.edit_bytes(lambda data: mutated_octets(data, Random(seed)), f"is mutant {seed}")


def text_fault(seed):
    return faults.edit_bytes(lambda data: _text(data, Random(seed)), f"is mutant {seed}")


def xml_fault(seed):
    return faults.edit_xml(lambda root: _xml(root, Random(seed)), f"is mutant {seed}")


def mutated_octets(data, chance):
    start = chance.randint(0, len(data))
    end = start + chance.choice((0, 1, 1, 1, 2, 8, len(data)))
    source = chance.randint(0, len(data))
    flipped = bytes(octet ^ 1 << source % 8 for octet in data[start : start + 1])
    choices = (b"", b"\0", b"\x80", b"\xff" * 5, chance.randbytes(1), data[source:][:40], flipped)
    return data[:start] + chance.choice(choices) + data[end:]


def _spliced(text, words, chance):
    start = chance.choice((0, len(text), chance.randint(0, len(text))))
    end = start + chance.choice((0, 0, 1, len(text)))
    return text[:start] + chance.choice(words).encode() + text[end:]


def _mutated(root, chance):
    fields = [((), root)]
    for route, node in fields:
        if node is not None and node.members:
            fields += [((*route, name), member) for name, member in node.members.items()]
    route, node = chance.choice(fields)
    donor = chance.choice(fields)[1] or der.NULL
    return _replaced(root, route, donor if node is None else _changed(node, donor, chance))


def _replaced(node, route, new):
    if not route:
        return new
    name, *rest = route
    return node.holding({**node.members, name: _replaced(node.members[name], rest, new)})


def _changed(node, donor, chance):
    match chance.randrange(16):
        case 0:
            return der.raw(b"")
        case 1:
            return der.raw(node.der * chance.choice((2, 2, 3, 20)))
        case 2:
            return node.tagged(chance.choice(TAGS))
        case 3:
            return donor
        case 4:
            form = chance.choice(("padded", "indefinite"))
            return Node(node.tag, node.members or node.content, node.sort, form)
        case 5:
            for _ in range(chance.choice((1, 1, 2, 40, 300))):
                node = Node(node.tag | der.CONSTRUCTED, {"0": node})
            return node
        case 6:
            return der.raw(mutated_octets(node.der, chance))
        case 7:
            return node.holding((node.content * 3)[: chance.randint(0, 2 * len(node.content))])
    return _rearranged(node, donor, chance) if node.members else node.holding(_value(node, chance))


def _rearranged(node, donor, chance):
    members = list(node.members.items())
    match chance.randrange(4):
        case 0:
            members.reverse()
        case 1:
            members.insert(chance.randint(0, len(members)), ("spliced", donor))
        case 2:
            members.append(("again", chance.choice(members)[1]))
        case 3:
            members.pop(chance.randrange(len(members)))
    return Node(node.tag, dict(members))


def _value(node, chance):
    match node.tag:
        case der.INTEGER:
            value = chance.choice(INTEGERS) * chance.choice((1, 1, -1)) - chance.randrange(2)
            return der.integer(value).content
        case der.UTC_TIME | der.GENERALIZED_TIME:
            return chance.choice(TIMES)
        case der.OBJECT_IDENTIFIER:
            return chance.choice(OIDS)
        case der.BIT_STRING if chance.randrange(2):
            octet = chance.choice((b"\0", b"\xff", b"\x80"))
            return bytes([chance.randrange(9)]) + octet * chance.choice((0, 1, 4, 5, 16, 17, 32))
        case der.PRINTABLE_STRING | der.UTF8_STRING | der.IA5_STRING | 0x86:
            return _spliced(node.content, TEXTS, chance)
    return mutated_octets(node.content, chance)


def _text(data, chance):
    lines = data.splitlines(keepends=True) or [b""]
    at = chance.randrange(len(lines))
    match chance.randrange(8):
        case 0:
            del lines[at]
        case 1:
            lines.insert(at, chance.choice(lines))
        case 2:
            chance.shuffle(lines)
        case 3:
            return mutated_octets(data, chance)
        case 4:
            return data.decode("latin-1").encode(chance.choice(("utf-16", "utf-32", "utf-16-le")))
        case _:
            lines[at] = _spliced(lines[at], TEXTS + MARKUP, chance)
    return b"".join(lines)


def _xml(root, chance):
    element, donor = (chance.choice([root, *root.children]) for _ in range(2))
    name = chance.choice([*element.attributes, *donor.attributes])
    copy = Element(donor.tag, dict(donor.attributes), donor.text)
    match chance.randrange(10):
        case 0:
            root.children = [child for child in root.children if child is not element]
        case 1:
            element.children.append(copy)
        case 2:
            root.children.append(copy)
        case 3:
            root.children.reverse()
        case 4:
            element.tag = chance.choice(("publish", "withdraw", "delta", "snapshot", "x:y"))
        case 5:
            element.text = _spliced(element.text, TEXTS + MARKUP, chance)
        case 6:
            element.attributes[name] = None if element is donor else donor.attributes.get(name)
        case _:
            value = (element.attributes.get(name) or "").encode()
            element.attributes[name] = _spliced(value, TEXTS, chance).decode(errors="replace")
