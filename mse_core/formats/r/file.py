"""Opens .RData, .rda and .rds files, plain or packed with gzip, bzip2 or xz."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from contextlib import suppress

from mse_core.formats.r.value import RValue
from mse_core.messages import N_, InputError

MAX_UNPACKED_BYTES = 400_000_000

_PACKINGS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ\0": lzma.LZMAFile,
}
_BAD_PACKING = (EOFError, OSError, zlib.error, lzma.LZMAError)
# A workspace has a line of its own in front. Then come the format's letter and its version.
_START = re.compile(
    rb"(RD[XAB][23]\r?\n)?(X\n\0{3}[\x02\x03]|B\n[\x02\x03]\0{3}|A\r?\n[23]\r?\n\d{6}\r?\n)"
)
_DAMAGED = N_("{file} is cut short or damaged. Save it from R again.")


def _stream(raw: bytes) -> io.BufferedIOBase:
    opener = next((opener for mark, opener in _PACKINGS.items() if raw.startswith(mark)), None)
    return opener(io.BytesIO(raw)) if opener else io.BytesIO(raw)


def is_r_file(raw: bytes) -> bool:
    """Only the first bytes are unpacked."""
    with suppress(*_BAD_PACKING):
        return bool(_START.match(_stream(raw).read(32)))
    return False


def read_objects(file: str, raw: bytes) -> dict[str, RValue]:
    """The objects of a workspace by name, or the one object of an .rds under an empty name."""
    try:
        content = _stream(raw).read(MAX_UNPACKED_BYTES + 1)
    except _BAD_PACKING:
        raise InputError(_DAMAGED, file=file) from None
    if not (start := _START.match(content)):
        raise InputError(
            "{file} is not a file that R saved, or is packed with something other than gzip, "
            "bzip2 or xz.",
            file=file,
        )
    if len(content) > MAX_UNPACKED_BYTES:
        raise InputError(
            "{file} unpacks to more than {most} MB. In R, save the one fit or stock by itself.",
            file=file,
            most=MAX_UNPACKED_BYTES // 10**6,
        )
    whole = _parsed(file, memoryview(content)[start.start(2) :])
    return dict(whole.items()) if start[1] else {"": whole}


def _parsed(file: str, content: memoryview) -> RValue:
    from mse_core.formats.r import parser

    try:
        return RValue(parser.parse(content))
    except parser.TooMuchError:
        template = N_("{file} holds too much. In R, save the one fit or stock by itself.")
    except RecursionError:
        template = N_("{file} is nested too deeply. In R, save the one fit or stock by itself.")
    except Exception:
        # `rdata` checks little, so damage can end in an error of any kind.
        template = _DAMAGED
    raise InputError(template, file=file)
