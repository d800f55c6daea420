"""Every visible text passes through `_`, and every visible number through `number`."""

import contextlib
import gettext
import math
import re
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from babel import Locale
from babel.messages import Catalog
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from mse_core.messages import InputError, Nn_, Phrase

LOCALES = Path(__file__).parent / "locales"
_FILES = {path.parts[-3]: path for path in sorted(LOCALES.glob("*/LC_MESSAGES/messages.po"))}
# Each by its code, with the name that it gives itself
LANGUAGES = {code: str(Locale.parse(code).display_name).capitalize() for code in ("en", *_FILES)}

_language: ContextVar[str] = ContextVar("language", default="en")


def language() -> str:
    return _language.get()


@contextlib.contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def speak(code: str) -> None:
    """For the rest of this request."""
    _language.set(code)


def _(text: str, /, **values: object) -> str:
    """Translate text, then fill in its {fields}. Text with no translation stays as it is."""
    if isinstance(text, Phrase):
        return text.translated(_lookup)
    translated = _lookup(text)
    return translated.format(**values) if values else translated


def ngettext(one: str, many: str, count: float, /, **values: object) -> str:
    """`_` for a text whose form depends on `count`, which fills its {count} unless that is given.

    Round `count` as it is shown: 1.04 written as "1" takes the singular.
    """
    return _lookup(Nn_(one, many, count), count).format(**{"count": number(count)} | values)


def error_text(error: InputError) -> str:
    """Without the command line's options, which a message gives in brackets."""
    return error.translated(lambda template: re.sub(r"\s\(--[^)]*\)", "", _lookup(template)))


def number(value: float, decimals: int | None = None, *, digits: int = 3) -> str:
    """A number in the reader's notation. By default it shows `digits`, or all whole ones."""
    if decimals is None:
        decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 8) if value else 0
        text = f"{value:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    else:
        text = f"{value:,.{decimals}f}"
    return text.translate(str.maketrans(".,", separators()))


def separators() -> str:
    """The decimal mark, then the thousands separator."""
    return _separators(language())


@cache
def _separators(code: str) -> str:
    return get_decimal_symbol(code) + get_group_symbol(code)


def _lookup(text: str, count: float | None = None) -> str:
    code = language()
    if count is not None and (forms := plurals(code).get(text)):
        return forms[_plural_rule(code)(abs(count))]
    return catalogue(code).get(text, text)


@cache
def _plural_rule(code: str) -> Callable[[float], int]:
    """Which form a count takes. gettext's rule knows only whole numbers, and Babel's the rest."""
    whole, locale = gettext.c2py(_read(code).plural_expr), Locale.parse(code)

    def form(count: float) -> int:
        if float(count).is_integer():
            return whole(int(count))
        return 0 if locale.plural_form(float(count)) == "one" else -1

    return form


@cache
def catalogue(code: str) -> dict[str, str]:
    """The translation of each English text. Those marked fuzzy are only pybabel's guesses."""
    done = (m for m in _read(code) if m.id and m.string and not m.fuzzy and not m.pluralizable)
    return {str(m.id): str(m.string) for m in done}


@cache
def plurals(code: str) -> dict[str, tuple[str, ...]]:
    """All the translated forms of a text with a count, under each of its English forms."""
    done = (m for m in _read(code) if m.pluralizable and not m.fuzzy)
    return {text: tuple(m.string) for m in done if m.string and all(m.string) for text in m.id}


@cache
def _read(code: str) -> Catalog:
    if code not in _FILES:
        return Catalog()
    with _FILES[code].open("rb") as file:
        return read_po(file)
