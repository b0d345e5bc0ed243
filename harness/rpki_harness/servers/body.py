"""A file as it goes over the wire: compressed, in chunks or damaged, as its `Reply` says."""

import gzip
from collections.abc import Iterable, Iterator

from rpki_generator.publication import ChunkForm, GzipFlaw, Reply
from rpki_harness.servers.content import Document

_CHUNK = 1024


def encode(
    document: Document, reply: Reply, *, accepts_gzip: bool
) -> tuple[Iterator[bytes], dict[str, str]]:
    """The bytes to send, and the headers that describe them."""
    blocks, size, headers = document.blocks(), document.size, {}
    if reply.gzip_flaw or (reply.gzip and accepts_gzip):
        packed = _damaged(gzip.compress(b"".join(blocks), mtime=0), reply.gzip_flaw)
        blocks, size = iter([packed]), len(packed)
        headers = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
    if reply.cut_off:
        blocks = _first(blocks, size // 2)
    if reply.chunked:
        chunks = _chunks(blocks, reply.chunk_form, finish=not reply.cut_off)
        return chunks, headers | {"Transfer-Encoding": "chunked"}
    return blocks, headers | {"Content-Length": str(size)}


def _damaged(packed: bytes, flaw: GzipFlaw | None) -> bytes:
    match flaw:
        case "checksum":  # A stream ends with its CRC-32 and its length, in four octets each.
            return packed[:-8] + bytes([packed[-8] ^ 1]) + packed[-7:]
        case "unfinished":
            return packed[: len(packed) // 2]
        case "trailing":
            return packed + b"This is not part of the stream."
    return packed


def _first(blocks: Iterable[bytes], size: int) -> Iterator[bytes]:
    for block in blocks:
        yield block[:size]
        size -= len(block)
        if size <= 0:
            return


def _chunks(blocks: Iterable[bytes], form: ChunkForm | None, *, finish: bool) -> Iterator[bytes]:
    """Raises EOFError where the connection is to be closed afterwards."""
    extension, trailer = (b";part=1", b"X-Sent: all\r\n") if form == "extended" else (b"", b"")
    pieces = (block[at : at + _CHUNK] for block in blocks for at in range(0, len(block), _CHUNK))
    for number, piece in enumerate(pieces):
        size = b"%x" % len(piece)
        if number == 0 and form == "bad-size":
            size = b"many"
        if number == 0 and form == "overrun":
            size = b"%x" % (len(piece) // 2)
        yield b"%b%b\r\n%b\r\n" % (size, extension, piece)
    if finish:
        yield b"0\r\n%b\r\n" % trailer
    if not finish or form in ("bad-size", "overrun"):
        raise EOFError("the client cannot tell where this body ends")
