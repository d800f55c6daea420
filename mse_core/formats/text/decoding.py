"""Bytes to text, whatever their encoding."""

import codecs
import re
from pathlib import Path

from mse_core.messages import N_, InputError
from mse_core.stock.note import Note, remark

MAX_BYTES = 10_000_000
# For a text table of many stocks, of which one is kept
MAX_DIVISIBLE_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_SMALL, _CAPITAL = "àâäçéèêëîïôöùûüñáíóúœ", "ÉÈÊÀÂÎÔÇ"
# Signs of the wrong code page: a rare character, or an accent in the wrong case for its word
_GARBLED = re.compile(
    f"[^\0-\x7f\xa0{_SMALL}{_CAPITAL}°±²µ×«»–—‘’“”…€]"
    f"|[a-z][{_CAPITAL}]|[A-Z][{_CAPITAL}][a-z]|[A-Z][{_SMALL}][A-Z]"
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def check_size(file: str, size: int, most: int = MAX_BYTES) -> None:
    """Refuse a file of over `most` bytes."""
    if size > most:
        raise InputError("{file} is larger than {most} MB.", file=file, most=most // 10**6)


def read_bytes(path: Path, most: int = MAX_BYTES) -> bytes:
    """A file's content. One of over `most` bytes is refused without being read whole."""
    try:
        with path.open("rb") as file:
            raw = file.read(most + 1)
    except OSError as error:
        raise InputError(
            "Cannot read {file}: {reason}.", file=path, reason=error.strerror
        ) from None
    check_size(path.name, len(raw), most)
    return raw


def decode(file: str, raw: bytes, most: int = MAX_BYTES) -> tuple[str, list[Note]]:
    """The text, with plain line ends. A code page has to be guessed, so it is announced."""
    check_size(file, len(raw), most)
    notes = []
    marked = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    if marked is None and 4 * raw.count(0) > len(raw):
        marked = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if marked not in (None, "utf-8"):
            raise _not_text(file) from None
        raw = raw.removeprefix(codecs.BOM_UTF8)
        fitting = (p for p in _CODE_PAGES if not _GARBLED.search(raw.decode(p, "replace")))
        page = next(fitting, _CODE_PAGES[0])
        text = raw.decode(page, "replace")
        template = N_("{file} is not UTF-8, and was read as {page}. This affects only names.")
        notes.append(remark(template, file=file, page=page))
    text = text.rstrip("\0")
    if "\0" in text:
        raise _not_text(file)
    return text.translate(_INVISIBLE).replace("\r\n", "\n").replace("\r", "\n"), notes


def _not_text(file: str) -> InputError:
    return InputError(
        "{file} is neither text nor an xlsx workbook. Save it again as CSV or xlsx.", file=file
    )


def as_error(note: Note) -> InputError:
    """The note's sentence as an error to raise."""
    return InputError(note.template, **note.values)
