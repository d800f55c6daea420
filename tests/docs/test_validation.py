"""Every comparison with a paper, and the page that shows them.

They are in one file so that one worker runs them, and computes each section once.
"""

import pytest

from tests.support.needs import need
from validation import edwards_2012, page
from validation.__main__ import main
from validation.drift import disagreements
from validation.papers import PAPERS
from validation.sources import printed

SECTIONS = [section for paper in PAPERS for section in paper.sections]
BY_TIER = [
    pytest.param(section, id=section.title, marks=[pytest.mark.slow] * section.slow)
    for section in SECTIONS
]


def require(*sections):
    missing = [what for section in sections for what in section.missing()]
    need(not missing, ", ".join(missing))


@pytest.mark.parametrize("section", BY_TIER)
def test_every_check_is_met_but_the_misses_that_the_page_explains(section):
    require(section)
    judged = [check for check in section.checks() if check.met is not None]
    assert judged
    assert [check for check in judged if not check.met and not check.known_miss] == []
    assert [check for check in judged if check.met and check.known_miss] == [], "no longer missed"


def test_the_printed_tables_are_whole():
    assert printed("cox-2010-performance").dropna().shape == (96, 10)
    assert printed("edwards-2012-decision-tables").value_counts("criterion").tolist() == [121, 121]


@pytest.mark.slow
def test_the_perch_import_tells_its_progress_and_has_no_cautions():
    require(*edwards_2012.PAPER.sections)
    run = edwards_2012.imported()
    assert not run.stock.cautions
    assert "Sampling the posterior: 50%" in run.said
    assert "are held" not in run.said
    assert "has two sexes" not in run.said


@pytest.mark.slow
def test_the_committed_page_agrees_with_a_fresh_computation(tmp_path):
    require(*SECTIONS)
    assert main(path=tmp_path / "fresh.md") == 0
    for path in (tmp_path / "fresh.md", page.PATH):
        found = disagreements(path.read_text(encoding="utf-8"), page.draft(PAPERS))
        assert found == [], "Run make validation"
