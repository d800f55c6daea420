"""Limits on the shape of TOML and JSON, checked before they are parsed.

Parsers recurse on nested brackets, and Python's TOML parser takes memory with the square of a
key's dotted parts, so a few kilobytes could otherwise stop the server.
"""

import json
import re
from itertools import accumulate, islice
from typing import NoReturn

from mse_core.messages import InputError

MAX_DEPTH = 16
MAX_KEY_PARTS = 10
MAX_KEY_LENGTH = 1000
MAX_ENTRIES = 200_000

# Each pattern also takes a text that is never closed, so that nothing is scanned twice.
_BASIC = r'"(?:[^"\\\n]++|\\.?)*+"?'
_JSON_TEXT = re.compile(_BASIC)
_TOML_TEXT = re.compile(
    rf"""#[^\n]*+|\"{{3}}(?:[^"\\]++|\\[\s\S]?|"(?!""))*+"{{0,5}}"""
    rf"""|'{{3}}(?:[^']++|'(?!''))*+'{{0,5}}|{_BASIC}|'[^'\n]*+'?"""
)
# The next two read a text whose strings have been blanked out with quotation marks.
_TOML_KEY = re.compile(r"(?<![^\n{,])[^\n{,=]++(?==)|^[ \t]*+\[[^\n,]++", re.MULTILINE)
# No value has two dots, so this finds a key even if the line is not finished.
_TOML_OVERLONG = re.compile(
    rf"(?:\.[^\n,=.]*+){{{MAX_KEY_PARTS}}}|(?<![\w-])[\w-]{{{MAX_KEY_LENGTH + 1}}}"
)
_BRACKET = re.compile(r"[][{}]")


def check_toml(file: str, text: str) -> None:
    """Refuse TOML that nests too deeply, or has too many or too long keys."""

    def blank(found: re.Match[str]) -> str:
        return "" if found[0][0] == "#" else '"' * len(found[0]) + "\n" * found[0].count("\n")

    def refuse(found: re.Match[str]) -> NoReturn:
        raise InputError(
            "{file}, line {line}: a key may have at most {parts} dotted parts, and a key or a "
            "number at most {length} characters.",
            file=file,
            line=bare.count("\n", 0, found.start()) + 1,
            parts=MAX_KEY_PARTS,
            length=MAX_KEY_LENGTH,
        )

    bare = _TOML_TEXT.sub(blank, text)
    if found := _TOML_OVERLONG.search(bare):
        refuse(found)
    keys = list(islice(_TOML_KEY.finditer(bare), MAX_ENTRIES + 1))
    _check_brackets(file, bare, sum(key[0].count(".") + 1 for key in keys), MAX_DEPTH)
    for key in keys:
        if len(key[0].strip()) > MAX_KEY_LENGTH:
            refuse(key)


def check_json(file: str, content: bytes, depth: int = MAX_DEPTH) -> None:
    """Refuse JSON that nests more than `depth` deep, or has too many entries."""
    text = content.decode(json.detect_encoding(content), errors="replace")
    bare = _JSON_TEXT.sub("", text)
    _check_brackets(file, bare, bare.count(":"), depth)


def _check_brackets(file: str, bare: str, keys: int, depth: int) -> None:
    brackets = islice(_BRACKET.finditer(bare), 2 * MAX_ENTRIES)
    levels = accumulate(1 if found[0] in "[{" else -1 for found in brackets)
    if any(level > depth for level in levels):
        raise InputError(
            "{file} nests lists or tables more than {most} deep.", file=file, most=depth
        )
    if keys + bare.count("[") + bare.count("{") > MAX_ENTRIES:
        raise InputError(
            "{file} has more than {most} keys, lists and tables.", file=file, most=MAX_ENTRIES
        )
