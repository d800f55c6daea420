"""Names that compare equal however they were typed, and lists of them for messages."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby


def fold(name: str) -> str:
    """Lower-case words without accents or punctuation: "Année_(t)" gives "annee t"."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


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
