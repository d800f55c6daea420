"""Tells browsers apart by a random cookie, and knows their language. There are no accounts."""

import hashlib
import secrets

import flask

from mse_app.i18n import LANGUAGES, speak
from mse_app.ui.asker import Person

COOKIE = "mse_workshop"
_YEARS = 400 * 24 * 3600


def current_person() -> Person:
    """A hash of the cookie, so that nothing stored or logged can be used to pose as someone."""
    if "token" not in flask.g:
        flask.g.token = flask.request.cookies.get(COOKIE) or secrets.token_urlsafe(32)
    return Person(hashlib.sha256(flask.g.token.encode()).hexdigest())


def set_cookie(response: flask.Response) -> flask.Response:
    """Give or renew the cookie with each page, and with any answer that had to make one."""
    if response.mimetype == "text/html" or (
        "token" in flask.g and COOKIE not in flask.request.cookies
    ):
        current_person()
        response.set_cookie(
            COOKIE,
            flask.g.token,
            max_age=_YEARS,
            httponly=True,
            samesite="Lax",
            secure=flask.request.is_secure,
        )
    return response


def choose_language() -> None:
    """The person's own choice, or else their browser's."""
    chosen = flask.request.cookies.get("mse_language", "")
    usual = flask.request.accept_languages.best_match(LANGUAGES, "en")
    speak(chosen if chosen in LANGUAGES else usual)
