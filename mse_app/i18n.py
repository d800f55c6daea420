"""Every visible text passes through `_`, and every visible number through `number`."""

import contextlib
import gettext
import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from babel import Locale
from babel.messages import Catalog
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from mse_app.screen_words import FIELDS, in_screen_words
from mse_core.messages import SHARE_UNITS, Amount, InputError, Nn_, Phrase, Worded, plain_number
from mse_core.stock.note import Note

LOCALES = Path(__file__).parent / "locales"
_FILES = {path.parts[-3]: path for path in sorted(LOCALES.glob("*/LC_MESSAGES/messages.po"))}
# Each by its code, with the name that it gives itself
LANGUAGES = {code: str(Locale.parse(code).display_name).capitalize() for code in ("en", *_FILES)}

# A command line option, which a message gives in brackets
_OPTION = re.compile(r"\s\(--[^)]*\)")
# The whole numbers in messages that take a thousands separator. Others are years, lines or ages.
_COUNTS = {"count", "most", "least", "size", "limit", "draws", "iterations"}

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
    """In the screen's words and notation, where `str(error)` has the command line's."""
    return _message(error.template, error.values)


def note_text(note: Note) -> str:
    """As `error_text`, but a note's figures are estimates, and are rounded."""
    rounded = {name: number(v) for name, v in note.values.items() if isinstance(v, float)}
    return _message(note.template, note.values, **rounded)


def _message(template: str, values: Mapping[str, object], **ready: str) -> str:
    count = values.get("count")
    text = _lookup(template, count if isinstance(count, int | float) else None)
    text = in_screen_words(text) if language() == "en" else text
    return _filled(_OPTION.sub("", text), values, **ready)


def _filled(text: str, values: Mapping[str, object], **ready: str) -> str:
    shown = {name: _value(name, value) for name, value in values.items()}
    return text.format(**shown | ready) if values else text


def _value(name: str, value: object) -> object:
    """Plain text is a name, or something that a person typed, and stays as it is."""
    match value:
        case InputError():
            return error_text(value)
        case Phrase():
            return _(value)
        case Worded():
            return _filled(_(value.template), value.values)
        case Amount():
            return _amount(value)
        # A stored note cannot mark a value as a `Phrase`, so the name of its field does.
        case str() if name == "built_in":
            return _(value)
        case str() if name == "field" and value in FIELDS:
            return _(FIELDS[value])
        case float() | int() if isinstance(value, float) or name in _COUNTS:
            return _amount(Amount(value))
    return value


def _amount(amount: Amount) -> str:
    """With every digit, since a value may be refused for its last one."""
    if amount.unit == "year":
        return amount.replace(".", separators()[0])
    value = float(amount) * (100 if amount.unit in SHARE_UNITS else 1)
    shown = f"{float(plain_number(value)):,.15g}".translate(str.maketrans(".,", separators()))
    return _("{number}%", number=shown) if amount.unit in (*SHARE_UNITS, "points") else shown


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
