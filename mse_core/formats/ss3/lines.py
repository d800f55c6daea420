"""The lines of a report, plain or gzipped, one at a time and within limits."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from mse_core.messages import InputError

MAX_BYTES = 2_000_000_000
MAX_LINES = 10_000_000
_LONGEST_LINE = 200_000
# Real reports unpack to under 10 times their size, and their lines average over 100 characters.
_MOST_PACKED, _SHORTEST_LINES, _LEEWAY = 100, 10, 5_000_000
_GZIP = b"\x1f\x8b"
_VERSION = re.compile(r"\W{0,4}#?(?:SS-)?V(\d\.\d+)[.\w]*")


def version_of(head: bytes) -> str | None:
    """Such as "3.30", if these first bytes are those of a file that Stock Synthesis wrote."""
    if head.startswith(_GZIP):
        try:
            head = zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(head, 4096)
        except zlib.error:
            return None
    found = _VERSION.match(head[:4096].decode(_encoding(head), "replace").lstrip())
    return found[1] if found else None


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if 0 in head[:2]:
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8-sig"


def lines_of(file: str, source: BinaryIO) -> Iterator[str]:
    """Each with its line end, which the last may lack. Only names can be other than ASCII."""
    packed = source.read(2) == _GZIP
    source.seek(0)
    stream: BinaryIO | gzip.GzipFile = gzip.GzipFile(fileobj=source) if packed else source
    size = 0
    try:
        encoding = _encoding(stream.read(2))
        stream.seek(0)
        text = io.TextIOWrapper(stream, encoding, errors="replace")
        for count, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE), ""), 1):
            size += len(line)
            if len(line) == _LONGEST_LINE or (count - 1) * _SHORTEST_LINES > size + _LEEWAY:
                raise InputError("{file} is not laid out as a Report.sso is.", file=file)
            if size > _LEEWAY and not count % 16:
                _check_size(file, size, count, source.tell())
            yield line
    except (OSError, EOFError, zlib.error, UnicodeError):
        raise InputError("{file} is damaged or cut short.", file=file) from None


def _check_size(file: str, size: int, count: int, stored: int) -> None:
    if size > _MOST_PACKED * stored + _LEEWAY:
        raise InputError(
            "{file} unpacks to over {most} times its size, which no report does.",
            file=file,
            most=_MOST_PACKED,
        )
    if size > MAX_BYTES or count > MAX_LINES:
        raise InputError(
            "{file} holds over {most} MB or {lines} lines.",
            file=file,
            most=MAX_BYTES // 10**6,
            lines=MAX_LINES,
        )
