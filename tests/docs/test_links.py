"""The manual's links lead somewhere, and its citations match its bibliography."""

import re

import pytest

from tests.support.examples import PAGES, prose
from tests.support.processes import ROOT

BIBLIOGRAPHY = "docs/methods/bibliography.md"

_NAME = r"[A-Z][^\W\d]+(?:-[^\W\d]+)*"
_AUTHORS = rf"(?P<first>{_NAME})(?:(?:, {_NAME})* and {_NAME}| et al\.)?"
_YEAR = r"(?P<year>(?:19|20)\d\d)(?![-\d])"
# "Hamel (2005)", "(Hamel 2005)" and "Cox et al. 2010"
_CITATIONS = (
    rf"{_AUTHORS}(?:'s)? \({_YEAR}",
    rf"(?:\(|; ){_AUTHORS} {_YEAR}",
    rf"(?P<first>{_NAME}) et al\. {_YEAR}",
)


def links(page):
    """Each relative link, as the file that it names and its anchor."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(PAGES[page])):
        path, _, anchor = target.partition("#")
        yield ((ROOT / page).parent / path).resolve() if path else ROOT / page, anchor


def anchors(path):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(path.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def citations(text):
    """Each work that a text cites, as its first author and year."""
    text = re.sub(r"\s+(# )?", " ", text)
    return {(m["first"], m["year"]) for form in _CITATIONS for m in re.finditer(form, text)}


def sources(*patterns):
    return [path.read_text("utf-8") for pattern in patterns for path in ROOT.glob(pattern)]


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_way_in_lists_every_page():
    listed = {path for path, _ in links("docs/README.md")}
    assert {page for page in PAGES if ROOT / page not in listed} <= {"README.md", "docs/README.md"}


def test_the_pages_that_the_source_names_exist():
    texts = sources("mse_*/**/*.py", "mse_*/**/*.toml", "mse_app/**/*.po", "validation/*.py")
    named = {page for text in texts for page in re.findall(r"docs/[\w/-]+\.md", text)}
    assert named and named - set(PAGES) == set()


def test_the_bibliography_holds_what_the_manual_and_the_core_cite_and_no_more():
    listed = re.findall(rf"^- \**({_NAME})[^(]*\({_YEAR}\)", PAGES[BIBLIOGRAPHY], re.M)
    texts = [text for page, text in PAGES.items() if page != BIBLIOGRAPHY]
    cited = set().union(*map(citations, texts + sources("mse_core/**/*.py")))
    assert sorted(listed) == sorted(cited)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("as in Cox, Kronlund and\n    Wyeth (2010, Table 3)", {("Cox", "2010")}),
        ("(Francis 2011; Hamel 2005)", {("Francis", "2011"), ("Hamel", "2005")}),
        ("# see Forrest et\n    # al. 2018", {("Forrest", "2018")}),
        ("In 2006, Sablefish (1965-2006)", set()),
    ],
)
def test_citations_are_told_from_other_years(text, found):
    assert citations(text) == found
