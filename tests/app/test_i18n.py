import ast
import re
import subprocess
import sys
from functools import partial
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from mse_app.compute import wire
from mse_app.glossary import TERMS
from mse_app.i18n import (
    LANGUAGES,
    LOCALES,
    _,
    catalogue,
    error_text,
    note_text,
    number,
    plurals,
    speaking,
)
from mse_app.screen_words import PHRASES, in_screen_words
from mse_app.wording import gap_text, points_text
from mse_core import InputError, load_stock
from mse_core.messages import Nn_, check_range, unknown
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.procedure import find_kind, parse_procedure
from mse_core.stock.note import remark
from tests.support.client import PAGES, Client
from tests.support.processes import ROOT

_MARKERS = ("_", "N_", "Nn_", "ngettext", "InputError")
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


def forms(texts):
    """A text with a count is a pair."""
    return {form for text in texts for form in ([text] if isinstance(text, str) else text)}


@pytest.mark.parametrize("code", [code for code in LANGUAGES if code != "en"])
def test_every_text_has_a_translation_with_the_same_fields(texts, code):
    translated = catalogue(code)
    pairs = {text for text in texts if isinstance(text, tuple)}
    assert translated.keys() == texts - pairs
    assert [text for text in translated if fields(text) != fields(translated[text])] == []
    assert plurals(code).keys() == forms(pairs)
    for one, many in pairs:
        first, *_others, last = plurals(code)[one]
        assert fields(one) == fields(first) and fields(many) == fields(last), one


def test_no_text_hides_from_pybabel(texts):
    """It does not look inside f-strings before Python 3.12, nor into deeply nested calls."""
    marked = {
        node.args[0].value
        for top in ("pages", "mse_app", "mse_core")
        for path in (ROOT / top).rglob("*.py")
        if path.parent.name != "cli"
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in _MARKERS
        if isinstance(node.args[0], ast.Constant)
    }
    assert marked - forms(texts) == set()


def test_numbers_and_terms():
    with speaking("fr"):
        assert number(12345.678, 1) == "12\N{NARROW NO-BREAK SPACE}345,7"
        assert all(term.find(_(term.forms).split("|")[0]) for term in TERMS)


def test_a_term_s_list_of_forms_is_not_also_a_text_on_the_screen():
    assert [
        text for text, french in catalogue("fr").items() if "|" in french and "|" not in text
    ] == []


def in_both(say):
    """With plain spaces, where French has no-break ones."""
    said = []
    for code in ("en", "fr"):
        with speaking(code):
            said.append(" ".join(say().split()))
    return said


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (0, ["0 points", "0 point"]),
        (1, ["1 point", "1 point"]),
        (1.5, ["1.5 points", "1,5 point"]),
        (2, ["2 points", "2 points"]),
        (2.5, ["2.5 points", "2,5 points"]),
        (12000, ["12,000 points", "12 000 points"]),
    ],
)
def test_each_language_has_its_own_plural(count, expected):
    assert in_both(lambda: points_text(count)) == expected


def test_a_gap_agrees_with_the_figure_that_is_shown():
    assert gap_text(load_stock("sablefish-2006"), -0.01004, "%") == "1 point"


def test_the_core_s_plurals_are_picked_again_on_the_screen():
    template = Nn_("{count} future", "{count} futures", 0)
    note, error = remark(template, count=0), InputError(template, count=0)
    assert note.text() == str(error) == "0 futures"
    assert in_both(lambda: note_text(note)) == ["0 futures", "0 avenir"]
    assert in_both(lambda: error_text(error)) == ["0 futures", "0 avenir"]


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse_procedure(load_stock("sablefish-2006"), text)
    return caught.value


def from_a_worker(error):
    with pytest.raises(InputError) as caught:
        wire.read_answer(wire._refusal(error))
    return caught.value


@pytest.mark.parametrize(
    ("text", "printed", "english", "french"),
    [
        (
            "production:d_low=0.4,d_high=0.125",
            "d_low (0.4) must be below d_high (0.125):",
            "“Close the fishery below” (40%) must be below “Start to cut back below” (12.5%):",
            "La valeur de « Fermer la pêche sous » (40 %) doit être inférieure",
        ),
        (
            "production:u_ref=1.065",
            "u_ref is 1.065, but must be from 0 to 1.",
            "“Harvest rate when the stock is healthy” is 106.5%, but must be from 0% to 100%.",
            "« Taux d’exploitation si le stock est sain » vaut 106,5 %, mais",
        ),
        (
            "index:floor=12000.5,ceiling=3000",
            "floor (12000.5) must not be above ceiling (3000).",
            "“Smallest quota” (12,000.5) must not be above “Largest quota” (3,000).",
            "« Quota minimal » (12 000,5) ne doit pas dépasser « Quota maximal » (3 000).",
        ),
        (
            "historical:rate_from=1900",
            "rate_from is 1900, but must be from 1965 to 2006.",
            "“Past fishing rate: first year” is 1900, but must be from 1965 to 2006.",
            "« Taux de pêche passé : début » vaut 1900, mais doit être entre 1965 et 2006.",
        ),
        (
            "nope",
            "Unknown procedure 'nope'. Allowed: index, production,",
            "Unknown kind of rule 'nope'. Allowed: Survey rule, Production model,",
            "Valeur inconnue (type de règle) : « nope ». Valeurs permises : Règle du relevé,",
        ),
        (
            "catch-series:agreed=none",
            "Give the quotas, as in catch-series:agreed=450/460/475.",
            "Give the quotas, as in 450/460/475.",
            "Donnez les quotas, comme dans 450/460/475.",
        ),
    ],
)
def test_a_message_has_the_screen_s_labels_and_notation(text, printed, english, french):
    for error in (refusal(text), from_a_worker(refusal(text))):
        assert str(error).startswith(printed)
        said = in_both(partial(error_text, error))
        assert said[0].startswith(english) and said[1].startswith(french), said


def test_no_slider_is_refused_by_its_code_name():
    stock = load_stock("sablefish-2015")
    for parameter in {
        p.name: p for k in KINDS for p in find_kind(stock, k).all_parameters
    }.values():
        with pytest.raises(InputError) as caught:
            parameter.parse(-1e6)
        assert parameter.name in str(caught.value)
        with speaking("fr"):
            said = error_text(from_a_worker(caught.value))
            assert _(parameter.label) in said and "_" not in said


def test_years_and_what_people_typed_stay_as_they_are():
    with pytest.raises(InputError) as caught:
        check_range("year", 2150, 2007, 2046, "year")
    assert in_both(lambda: error_text(caught.value)) == [
        "The year is 2150, but must be from 2007 to 2046.",
        "L’année vaut 2150, mais doit être entre 2007 et 2046.",
    ]
    typed = from_a_worker(unknown("column", "Catch", ["Survey", "0.5 {t}", "replicates"]))
    assert in_both(lambda: error_text(typed)) == [
        "Unknown column 'Catch'. Allowed: Survey, 0.5 {t}, replicates.",
        "Valeur inconnue (colonne) : « Catch ». Valeurs permises : Survey, 0.5 {t}, replicates.",
    ]
    empty = from_a_worker(unknown("fleet", "x", []))
    assert [said.split()[-1] for said in in_both(lambda: error_text(empty))] == ["none.", "aucune."]
    note = remark("{file} {year} {size} {sd}", file="a.1.csv", year=2006, size=12000, sd=0.25)
    assert in_both(lambda: note_text(note)) == [
        "a.1.csv 2006 12,000 0.25",
        "a.1.csv 2006 12 000 0,25",
    ]


def test_each_reworded_phrase_is_still_in_a_message_and_spares_its_fields(texts):
    assert [old for old in PHRASES if not any(old in text for text in forms(texts))] == []
    assert [text for text in forms(texts) if fields(text) != fields(in_screen_words(text))] == []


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
    french = " ".join([*catalogue("fr").values(), *forms(plurals("fr").values())]).lower()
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
        most = number(5000)
        assert error == _("A note needs some text, and at most {most} characters.", most=most)
    assert ("Objectives" in report) is (language == "en")
