"""Made-up payloads, and just enough of a router to read what the cache sends."""

import json
import socket
import struct
import subprocess
from contextlib import contextmanager
from ipaddress import ip_address

from rpki_validator.report import Report, Vrp
from validator.bench import NOW


def report(roas=(), aspas=(), keys=()):
    return Report("current", NOW, [], list(roas), list(aspas), list(keys), [], [])


def vrp(prefix, asn=1, max_length=None, ta="ta"):
    return Vrp(asn, prefix, max_length or int(prefix.split("/")[1]), ta)


def slurm_text(version=1, **lists):
    kinds = ["prefix", "bgpsec", "aspa"][: 2 if version == 1 else 3]
    sections = {"validationOutputFilters": "Filters", "locallyAddedAssertions": "Assertions"}
    document = {
        section: {kind + end: lists.pop(kind + end, []) for kind in kinds}
        for section, end in sections.items()
    }
    assert not lists
    return json.dumps({"slurmVersion": version, **document}, indent=2)


def pdu(version, kind, field=0, body=b"", length=None):
    length = 8 + len(body) if length is None else length
    return struct.pack("!BBHI", version, kind, field, length) + body


def reset_query(version):
    return pdu(version, 2)


def serial_query(version, session_id, serial):
    return pdu(version, 1, session_id, struct.pack("!I", serial))


def read_pdu(stream):
    """The version and a plain form of the next PDU, or None at the end of the stream."""
    if not (header := stream.read(8)):
        return None
    version, kind, field, length = struct.unpack("!BBHI", header)
    body = stream.read(length - 8)
    assert 8 + len(body) == length <= 65535
    return version, _plain(kind, field, body)


def _numbers(data):
    return struct.unpack(f"!{len(data) // 4}I", data)


def _plain(kind, field, body):
    if kind in (4, 6):
        assert (field, body[3], len(body)) == (0, 0, 12 if kind == 4 else 24)
        prefix = f"{ip_address(body[4:-4])}/{body[1]}-{body[2]}"
        return "-+"[body[0]], prefix, *_numbers(body[-4:])
    if kind == 9:
        return {0: "-key", 256: "+key"}[field], body[:20], *_numbers(body[20:24]), body[24:]
    if kind == 11:
        return {0: "-aspa", 256: "+aspa"}[field], *_numbers(body)
    if kind == 10:
        end = 4 + int.from_bytes(body[:4])
        assert int.from_bytes(body[end : end + 4]) == len(body[end + 4 :].decode().encode())
        return "error", field, body[4:end]
    return {0: "notify", 3: "response", 7: "end", 8: "reset"}[kind], field, *_numbers(body)


@contextmanager
def running(*command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


class Router:
    def __init__(self, port, receive_buffer=None):
        self.socket = socket.socket()
        self.socket.settimeout(60)
        if receive_buffer:
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, receive_buffer)
        self.socket.connect(("127.0.0.1", port))
        self.stream = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stream.close()
        self.socket.close()

    def read(self):
        found = read_pdu(self.stream)
        return found and found[1]

    def answer(self):
        """All up to the PDU that ends an answer, without any Serial Notify before it."""
        found = [self.read()]
        while found[0][0] == "notify":
            found = [self.read()]
        while found[-1][0] not in ("end", "reset", "error"):
            found.append(self.read())
        return found

    def ask(self, query):
        self.socket.sendall(query)
        return self.answer()
