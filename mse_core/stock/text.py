"""Bytes to text, and text to names that compare equal however they were typed."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby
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
    if size > most:
        raise InputError("{file} is larger than {most} MB.", file=file, most=most // 10**6)


def read_bytes(path: Path, most: int = MAX_BYTES) -> bytes:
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


def fold(name: str) -> str:
    """Lower-case words without accents or punctuation: "Année_(t)" gives "annee t"."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not _accent(c))))


def _accent(character: str) -> bool:
    return bool(unicodedata.combining(character))


def slug(name: str, fallback: str, separator: str = "_") -> str:
    """A name that is safe as a file's name, a column's heading and a command's argument."""
    words = re.findall("[a-z0-9]+", fold(name))
    if not words or not words[0][0].isalpha():
        words.insert(0, fallback)
    return separator.join(words)[:60]


def listed(names: Sequence[str], most: int = 20) -> str:
    """Names for a message. A long list ends with how many more there are: "a, b, … (+380)"."""
    shown = ", ".join(name[:100] for name in names[:most])
    return shown if len(names) <= most else f"{shown}, … (+{len(names) - most})"


def year_spans(years: Iterable[int]) -> str:
    """Years for a message: "1990, 1991, 1995-1999"."""
    spans = []
    for _, run in groupby(enumerate(sorted(years)), lambda pair: pair[1] - pair[0]):
        own = [str(year) for _, year in run]
        spans += own if len(own) < 4 else [f"{own[0]}-{own[-1]}"]
    return listed(spans)


def as_error(note: Note) -> InputError:
    return InputError(note.template, **note.values)
