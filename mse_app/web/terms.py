"""Makes the glossary's terms in a text open their meanings. `assets/dialogs.js` shows them."""

from typing import Any

from dash import html

from mse_app.glossary import TERMS
from mse_app.i18n import _


def linked(text: str) -> list[Any]:
    """The first use of each term becomes a button."""
    found = sorted((match for term in TERMS if (match := term.find(text))), key=lambda m: m.start())
    parts: list[Any] = []
    done = 0
    for match in found:
        if match.start() >= done:
            parts += [text[done : match.start()], html.Button(match[0], className="term")]
            done = match.end()
    return [*parts, text[done:]]


def terms_for_script() -> list[tuple[str, str, str]]:
    return [(term.pattern, _(term.name), _(term.meaning)) for term in TERMS]
