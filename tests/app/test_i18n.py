import ast
import re
import subprocess
import sys
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from mse_app.glossary import TERMS
from mse_app.i18n import LANGUAGES, LOCALES, _, catalogue, number, speaking
from tests.support.client import PAGES, Client
from tests.support.processes import ROOT

_SHOWN = {"children", "label", "text", "name", "title", "placeholder", "aria-label", "ticktext"}


def fields(text):
    return {name for _text, name, *_more in Formatter().parse(text) if name}


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    """As the documented command finds them."""
    template = tmp_path_factory.mktemp("texts") / "messages.pot"
    extract = ["extract", "-F", LOCALES / "babel.toml", "-o", template, "."]
    pybabel = [sys.executable, "-m", "babel.messages.frontend"]
    subprocess.run([*pybabel, *extract], cwd=ROOT, check=True, capture_output=True)
    with template.open("rb") as file:
        return {message.id for message in read_po(file) if message.id}


@pytest.mark.parametrize("code", [code for code in LANGUAGES if code != "en"])
def test_every_text_has_a_translation_with_the_same_fields(texts, code):
    translated = catalogue(code)
    assert translated.keys() == texts
    assert [text for text in texts if fields(text) != fields(translated[text])] == []


def test_no_text_hides_from_pybabel(texts):
    """It does not look inside f-strings before Python 3.12, nor into deeply nested calls."""
    marked = {
        node.args[0].value
        for top in ("pages", "mse_app", "mse_core")
        for path in (ROOT / top).rglob("*.py")
        if path.parent.name != "cli"
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "N_", "InputError")
        if isinstance(node.args[0], ast.Constant)
    }
    assert marked - texts == set()


def test_numbers_and_terms():
    with speaking("fr"):
        assert number(12345.678, 1) == "12\N{NARROW NO-BREAK SPACE}345,7"
        assert all(term.find(_(term.forms).split("|")[0]) for term in TERMS)


def test_a_term_s_list_of_forms_is_not_also_a_text_on_the_screen():
    assert [
        text for text, french in catalogue("fr").items() if "|" in french and "|" not in text
    ] == []


def shown(node, key=""):
    if isinstance(node, str) and key in _SHOWN:
        yield node
    elif isinstance(node, list):
        yield from (text for child in node for text in shown(child, key))
    elif isinstance(node, dict):
        yield from (text for name, child in node.items() for text in shown(child, name))


def test_nothing_on_any_page_stays_in_english(server):
    """A word that is the same in both languages must be one that the translation uses."""
    client, same = Client(server.url), set()
    client.do("share")
    client.do("open-poll").do("close-poll").do("start-game").do("reveal").do("add-rules")
    client.view = {"replicates": "1", "scenarios": ["S1"], "aim.editing": "new", "copy.of": "S1"}
    client.view |= {"own.way": "sketch", "advice.replicates": "1", "highlighted": ["p0", "p1"]}
    for serial in (*range(2, 12), *range(13, 17)):
        client.do("remove", f"p{serial}")
    assert len(PAGES) > 15
    for path in PAGES:
        seen = []
        for language in ("en", "fr-CA"):
            client.session.headers["Accept-Language"] = language
            assert client.open(path).settle()["error"] == "", path
            seen.append(set(shown([client.layout, {"children": list(client.shown.values())}])))
        same |= seen[0] & seen[1]
    french = " ".join(catalogue("fr").values()).lower()
    words = {
        word
        for text in same
        for word in re.findall(r"[a-z]{4,}", re.sub("<.*?>", "", text).lower())
    }
    assert {word for word in words if word not in french} <= {"xlsx", "make", "args", "serve"}


@pytest.mark.parametrize("language", ["fr", "en"])
def test_errors_and_reports_follow_the_person(server, language):
    client = Client(server.url)
    client.session.cookies["mse_language"] = language
    client.view = {"replicates": "1", "scenarios": ["S1"]}
    report = client.call("/api/file/report", "report.html").text
    error = client.act("save-note", "new").json()["error"]
    with speaking(language):
        assert f">{_('Objectives')}<" in report and f'lang="{language}"' in report
        assert error == _("A note needs some text, and at most {most} characters.", most=5000)
    assert ("Objectives" in report) is (language == "en")
