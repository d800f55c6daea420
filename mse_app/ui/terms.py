"""Makes the glossary's terms in a text open their meanings. `assets/dialogs.js` shows them."""

from functools import lru_cache
from typing import Any

from dash import html

from mse_app.glossary import TERMS
from mse_app.i18n import _, language


def linked(text: str) -> list[Any]:
    """The first use of each term becomes a button."""
    parts: list[Any] = []
    done = 0
    for start, end in _spans(text, language()):
        if start >= done:
            parts += [text[done:start], html.Button(text[start:end], className="term")]
            done = end
    return [*parts, text[done:]]


@lru_cache(maxsize=1024)
def _spans(text: str, _language: str) -> list[tuple[int, int]]:
    found = (match.span(1) for term in TERMS if (match := term.find(text)))
    return sorted(found, key=lambda span: span[0])


def terms_for_script() -> list[tuple[str, str, str]]:
    return [(term.pattern, _(term.name), _(term.meaning)) for term in TERMS]
