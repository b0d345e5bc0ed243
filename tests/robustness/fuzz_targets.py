"""What ``fuzzing.py`` runs: for each parser, the seeds and what must hold for any bytes.

A check raises if it finds a defect. Otherwise it tells whether the parser accepted the input.
None opens a socket.
"""

import base64
import json
import re
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from io import BytesIO
from ipaddress import ip_network
from itertools import combinations, cycle, takewhile
from random import Random
from types import SimpleNamespace
from typing import NamedTuple
from xml.etree import ElementTree

from rpki_generator import Publisher, Tree
from rpki_generator import slurm as written
from rpki_generator.keys import EcKey
from rpki_harness.rtr import form, table, wire
from rpki_harness.rtr.records import change_in, payloads_of
from rpki_scenarios.model import messages
from rpki_validator import objects, slurm
from rpki_validator.errors import SlurmError
from rpki_validator.fetch.log import Rejected
from rpki_validator.fetch.rrdp_files import RrdpFile
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits
from rpki_validator.objects import ber
from rpki_validator.report import Aspa, Report, RouterKey, Vrp
from rpki_validator.rtr.records import records_of
from rpki_validator.rtr.session import Session
from rpki_validator.rtr.snapshot import Snapshot
from rpki_validator.rules import all_rules
from rpki_validator.slurm.entries import PrefixFilter
from rpki_validator.tal import parse_tal

NOW = datetime(2026, 6, 1, tzinfo=UTC)
LENIENT = dict.fromkeys(all_rules())
"""With every rule ignored, a parser reads on where it would else stop."""


class Target(NamedTuple):
    seeds: Callable
    check: Callable
    mutate: Callable | None = None
    """Given an input, a random seed and libFuzzer's own mutator, gives another input."""


@cache
def generated():
    """A CA with each type of object, and its publication after a change that makes a delta."""
    tree = Tree(time=NOW)
    ca = tree.ta.ca("ca")
    ca.ca("child", "10.0.0.0/16, 10.3.0.1-10.3.0.9, 2001:db8::/32, AS7, AS9-AS12")
    ca.roa("a", "10.0.0.0/16-24", "10.2.0.0/24", "2001:db8::/32-48")
    ca.aspa("a", providers=[64500, 64501])
    ca.ghostbusters("a")
    ca.router("a")
    tree.ta.tak("a")
    revoked = ca.roa("revoked")
    publisher = Publisher(tree)
    publisher.publish()
    tree.advance()
    ca.withdraw(revoked)
    return ca, publisher.publish().publication


def check_messages(findings):
    for finding in findings.items:
        assert finding.message.isprintable() and len(finding.message) < 5000, finding


KINDS = (objects.ObjectType.CERTIFICATE, objects.ObjectType.CRL, *objects.SIGNED_TYPES)


def ber_seeds():
    """The first octet of an input chooses the type as which the rest is read."""
    files = generated()[1].mirror.items()
    whole = [bytes([KINDS.index(objects.type_of(uri))]) + data for uri, data in files]
    # Short values are read much faster. Each is also given as two parts of a constructed one.
    values = [
        e for _, data in files for e in elements_of(ber.parse(data, objects.MAX_NESTING).root)
    ]
    short = {e.tag[0]: e.der() for e in values if e.end - e.start < 20}
    short[ber.BIT_STRING] = ber.wrap(b"\3", b"\0\6")
    parted = [bytes([tag | 0x20, 0x80]) + der * 2 + b"\0\0" for tag, der in short.items()]
    return whole + [b"\0" + data for data in (*short.values(), *parted)]


def elements_of(root):
    elements = [root]
    for element in elements:
        elements += element.children
    return elements


@cache
def issuer():
    ca, publication = generated()
    return objects.decode(publication.mirror[ca.uri], KINDS[0]).summary.content


def check_ber(data):
    kind, data = KINDS[sum(data[:1]) % len(KINDS)], data[1:]
    parsed = ber.parse(data, objects.MAX_NESTING)
    if not parsed.broken:
        der = parsed.root.der()
        again = ber.parse(der, objects.MAX_NESTING)
        assert not (again.broken or again.departures or again.trailing), again
        assert again.root.der() == der, "rewriting as DER is no fixed point"
        assert (der == data[: parsed.root.end]) == (not parsed.departures), parsed.departures
    summaries = [objects.check_issued(objects.decode(data, kind), issuer())]
    if kind == objects.ObjectType.CERTIFICATE:
        summaries.append(objects.check_trust_anchor(data))
    verdicts = [objects.judge(summary, objects.Context(NOW, {})) for summary in summaries]
    for verdict in verdicts:
        check_messages(verdict.findings)
        assert verdict.findings.items or not (parsed.broken or parsed.departures or parsed.trailing)
    return not verdicts[0].findings.failed


def mutate_ber(data, seed, mutate):
    """Mostly change one value and correct the lengths around it, or little would be decoded."""
    chance = Random(seed)

    def within(encoded):
        parsed = ber.parse(encoded, objects.MAX_NESTING)
        if parsed.broken or parsed.trailing:
            return mutate(encoded)
        elements = elements_of(parsed.root)
        element = chance.choice(elements)
        if element.children and chance.randrange(2):
            at, donors = chance.randrange(len(element.children)), chance.randrange(3)
            element.children[at : at + chance.randrange(2)] = [
                ber.parse(donor.der(), objects.MAX_NESTING).root
                for donor in chance.choices(elements, k=donors)
            ]
        elif element.children:
            at = chance.randrange(len(element.children))
            content = [child.der() for child in element.children]
            content[at] = mutate(content[at])
            element.content, element.children = b"".join(content), []
        else:
            element.content = within(element.content)
        return parsed.root.der()

    return data[:1] + within(data[1:]) if chance.randrange(8) else mutate(data)


def tal_seeds():
    tal = generated()[1].tals["ta"].decode()
    uris, key = ("".join(part.split()) if n else part for n, part in enumerate(tal.split("\n\n")))
    properties = f"certificate.location = {','.join(uris.split())}\npublic.key.info = {key}\n"
    texts = tal, f"# A comment\n{tal}".replace("\n", "\r\n"), properties
    return [text.encode(encoding) for text in texts for encoding in ("utf-8", "utf-16")]


def check_tal(data):
    tal = parse_tal(data, findings := Findings({}))
    check_messages(findings)
    assert tal or findings.failed, "the TAL is refused without a reason"
    if lenient := parse_tal(data, Findings(LENIENT)):
        text = "\n".join([*map(str, lenient.uris), "", base64.b64encode(lenient.key).decode()])
        again = parse_tal(text.encode(), rewritten := Findings({}))
        assert not rewritten.items and (again.uris, again.key) == (lenient.uris, lenient.key)
    return not findings.failed


def rrdp_seeds():
    """The first octet of an input chooses how many of the rest arrive at a time."""
    files = [data for path, data in generated()[1].web.items() if path.endswith(".xml")]
    short = [re.sub(rb"(>\s*[\w+/]{8})[\w+/=\s]+<", rb"\1<", data) for data in files]
    return [b"\x40" + data for data in {*short, *files} if len(data) < 8000]


def read_rrdp(data, step, policy):
    """What the file says, or None if it is refused."""
    stream, findings, said = BytesIO(data), Findings(policy), None
    try:
        trickle = SimpleNamespace(read=lambda _: stream.read(step))
        file = RrdpFile(trickle, findings, Limits(object_size=3000, markup_size=8192))
        said = file.notification() if file.header.kind == "notification" else [*file.changes()]
    except Rejected:
        assert findings.failed or policy, "the file is refused without a reason"
    check_messages(findings)
    return None if findings.failed else said


def check_rrdp(data):
    step, data = 16 + sum(data[:1]), data[1:]
    read_rrdp(data, step, LENIENT)
    said = read_rrdp(data, len(data), {})
    assert said == read_rrdp(data, step, {}), "the result depends on how the file is cut"
    if isinstance(said, list):
        for change, element in zip(said, ElementTree.fromstring(data), strict=True):
            text, content = "".join((element.text or "").split()), getattr(change, "content", b"")
            assert len(text) > 4000 if content is None else content == base64.b64decode(text)
    return said is not None


KEY = EcKey("fuzzing")
VRPS = [Vrp(1, "10.0.0.0/8", 24, "ta"), Vrp(2, "10.1.0.0/16", 16, "ta"), Vrp(1, "a::/32", 48, "ta")]
KEYS = [RouterKey(1, KEY.identifier, KEY.info.der, "ta")]
REPORT = Report("current", NOW, [], VRPS, [Aspa(1, (2, 3), "ta")], KEYS, [], [])
NEXT_FILE = b"\n====\n"


def slurm_seeds():
    """An input is one file, or several with NEXT_FILE between them."""
    entries = [
        written.PrefixFilter("10.1.0.0/16", 2, comment="a"),
        written.PrefixAssertion("10.2.0.0/16", 1, 24),
        written.PrefixFilter("a::/16"),
        written.PrefixAssertion("b::/32", 0),
        written.KeyFilter(KEY, 1),
        written.KeyAssertion(KEY, 2),
        written.AspaFilter(1),
        written.AspaAssertion(2, [3, 4]),
    ]
    pairs = zip(entries[::2], entries[1::2], strict=True)
    sets = [[[entry] for entry in pair] for pair in pairs] + [[entries]]
    files = [[written.write(each, written.version_for(each)) for each in one] for one in sets]
    return [*map(NEXT_FILE.join, files), files[0][0].decode().encode("utf-16")]


def check_slurm(data):
    files = data.split(NEXT_FILE)
    try:
        read = [slurm.entries_of(slurm.parse(str(n), file)) for n, file in enumerate(files)]
        slurm.refuse_overlap(entries := [entry for each in read for entry in each])
    except SlurmError as error:
        assert str(error).isprintable() and len(str(error)) < 5000, ascii(error)
        number, line = map(int, re.match(r"SLURM file (\d+), line (\d+): ", str(error)).groups())
        text = files[number].decode(json.detect_encoding(files[number]), "replace")
        assert 1 <= line <= len(re.split(r"\r\n?|\n", text)), error
        return False
    prefixes = [[e.prefix for e in each if getattr(e, "prefix", None)] for each in read]
    for some, others in combinations(prefixes, 2):
        assert not any(one.overlaps(other) for one in some for other in others)

    def matches(entry, vrp):
        inner = ip_network(vrp.prefix)
        outer = entry.prefix or inner
        return (
            entry.asn in (None, vrp.asn)
            and outer.version == inner.version
            and inner.subnet_of(outer)
        )

    result = slurm.apply(entries, REPORT)
    filters = [entry for entry in entries if isinstance(entry, PrefixFilter)]
    kept = [vrp for vrp in VRPS if not any(matches(entry, vrp) for entry in filters)]
    assert [vrp for vrp in result.roas if vrp.ta == "ta"] == kept
    unfit = []
    snapshot = Snapshot.first(0, records_of(result, unfit.append))
    assert not unfit and check_replies(RESET_QUERIES[2], [8], snapshot)
    return True


def mutate_slurm(data, seed, mutate):
    """Mostly change one string or number, so that the file stays JSON."""
    chance = Random(seed)
    values = list(re.finditer(rb'(?<=: ")[^"]*|(?<= )[0-9]+', data))
    if not values or not chance.randrange(3):
        return mutate(data)
    value, donor = chance.choices(values, k=2)
    number = b"%d" % chance.getrandbits(chance.randrange(34))
    new = chance.choice((mutate(value[0]), mutate(value[0]), donor[0], number))
    return data[: value.start()] + new + data[value.end() :]


SESSION_IDS = (100, 101, 102)
RESET_QUERIES = [wire.HEADER.pack(version, 2, 0, 8) for version in range(3)]
SNAPSHOT = Snapshot.first(7, records_of(REPORT, print)).followed_by(
    records_of(
        Report("current", NOW, [], [VRPS[0], Vrp(3, "::/0", 0, "ta")], [], [], [], []), print
    )
)


def replies_to(sent, cuts, snapshot):
    session, stream, replies = Session(SESSION_IDS, lambda _: None), BytesIO(sent), b""
    for piece in takewhile(bool, map(stream.read, cycle(cuts))):
        session.receive(piece)
        while (reply := session.reply(snapshot)) is not None:
            replies += b"".join(reply)
    return replies


def check_replies(sent, cuts, snapshot):
    """Whether the cache answers with no Error Report. The harness's router judges each PDU."""
    stream = bytearray(replies_to(sent, cuts, snapshot))
    assert stream == replies_to(sent, [len(sent)], snapshot), "the replies depend on the cuts"
    frames = list(iter(lambda: wire.take_frame(stream), None))
    assert not stream, "the last reply is not whole"
    for frame in frames:
        assert not list(form.flaws_in(frame, frames[0].version, sent, {})), frame
    return bool(frames) and all(frame.type != messages.Type.ERROR_REPORT for frame in frames)


def rtr_seeds():
    """The first four octets of an input choose where the rest is cut."""
    queries = []
    for version, reset in enumerate(RESET_QUERIES):
        serial = wire.HEADER.pack(version, 1, SESSION_IDS[version], 12) + (7).to_bytes(4)
        queries += [reset + serial, serial + replies_to(reset, [8], None) + reset]
    replies = [replies_to(each, [8], SNAPSHOT) for each in queries]
    return [b"\0\3\7\x20" + each for each in queries + replies]


def check_rtr(data):
    """The cache takes the input for a router's, and the harness's router for a cache's."""
    cuts, data = [1 + octet for octet in data[:4]] or [1], data[4:]
    check_replies(data, cuts, None)
    is_answered = check_replies(data, cuts, SNAPSHOT)
    stream, changes = bytearray(data), []
    while frame := wire.take_frame(stream):
        flaws = list(form.flaws_in(frame, None, data, {KEY.identifier.hex().upper(): KEY.info.der}))
        assert frame.is_whole or flaws, frame
        form.in_words(frame)
        if frame.type == messages.Type.END_OF_DATA:
            list(form.timer_flaws(frame))
        changes += filter(None, [change_in(frame)])
    list(table.order_flaws(changes, 2))
    payloads_of(table.applied(frozenset(), changes)[0])
    return is_answered


TARGETS = {
    "ber": Target(ber_seeds, check_ber, mutate_ber),
    "rrdp": Target(rrdp_seeds, check_rrdp),
    "tal": Target(tal_seeds, check_tal),
    "slurm": Target(slurm_seeds, check_slurm, mutate_slurm),
    "rtr": Target(rtr_seeds, check_rtr),
}
