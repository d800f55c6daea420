"""Verdicts, the page and the check on it, with a made-up paper."""

import subprocess
import sys
from math import nan

import pytest

from tests.support.processes import ROOT, environment
from validation import page
from validation.__main__ import main
from validation.checks import Agreement, Bound, Claim
from validation.drift import disagreements
from validation.paper import Gap, Paper, Section


def made_up(catch=1040.0, chance=0.5, words="Under S1."):
    def compute():
        yield words
        yield Gap("too many fish.")
        yield [
            Agreement("Catch", catch, 1000, relative=0.05),
            Agreement("Chance", chance, 0.9, ".2f", absolute=0.1, noise=0.05),
            Agreement("Size", 3, 2),
        ]

    return [Paper("Someone (2000)", "About it.", [Section("Table 1", compute)])]


@pytest.mark.parametrize(
    ("check", "met"),
    [
        (Agreement("", 96, 100, relative=0.05), True),
        (Agreement("", 94, 100, relative=0.05), False),
        (Agreement("", 94, 100, relative=0.05, known_miss=True, noise=9), False),
        (Agreement("", 100, 100, absolute=0), True),
        (Agreement("", 98, 100, absolute=1), False),
        (Agreement("", nan, 100, absolute=1), False),
        (Agreement("", 98, 100), None),
        (Bound("", 1, 2, "g"), True),
        (Bound("", 1, 2, "g", over=True), False),
        (Bound("", nan, 2, "g"), False),
        (Claim("", False), False),
    ],
)
def test_verdicts(check, met):
    assert check.met is met


def test_a_miss_is_written_and_counted(tmp_path):
    assert main(made_up(), tmp_path / "page.md") == 0
    lines = (tmp_path / "page.md").read_text().splitlines()
    assert "| [Someone (2000)](#someone-2000) | 1 | 1 |" in lines
    assert "- [Table 1](#table-1): too many fish." in lines
    assert "| Catch | 1,040 | 1,000 | +4.0% | 5% | met |" in lines
    assert "| Chance | 0.50 | 0.9 | -0.40 | 0.1 | **missed** |" in lines
    assert "| Size | 3 | 2 | +50.0% |  |  |" in lines


@pytest.mark.parametrize(
    ("check", "loose"),
    [
        (Agreement("", 1, 100, relative=0.5), True),
        (Agreement("", 1, 100, relative=0.4), False),
        (Agreement("", 1, 4.4, absolute=4), True),
        (Agreement("", 1, 14.2, absolute=4), False),
        (Agreement("", 1, 100), False),
        (Bound("", 1, 0.55, ".1%"), True),
        (Bound("", 1, 0.12, ".1%", typical=0.1), False),
        (Bound("", 1, 2, ".2f", factor=True), True),
        (Bound("", 1, 7, ".1f", typical=10), True),
        (Bound("", 1, 2, ".1f", typical=10), False),
        (Bound("", 1000, 400, ".0f", over=True), False),
    ],
)
def test_which_checks_would_pass_half_the_printed_figure(check, loose):
    assert check.loose is loose


def test_loose_checks_are_listed_and_variants_are_not_counted():
    checks = [Agreement("Wide", 3, 4, absolute=2), Agreement("Narrow", 3, 4, absolute=0.5)]
    sections = [Section("Ours", lambda: [checks]), Section("Other", lambda: [checks], variant=True)]
    lines = page.draft([Paper("Someone", "", sections)]).splitlines()
    assert "| [Someone](#someone) | 1 | 1 |" in lines
    assert [line for line in lines if "1 of 2" in line] == ["| [Ours](#ours) | 1 of 2 | 1 | Wide |"]


@pytest.mark.parametrize(
    ("changes", "agrees"),
    [
        ({}, True),
        ({"catch": 1040.6}, True),
        ({"catch": 1042}, False),
        ({"chance": 0.55}, True),
        ({"chance": 0.6}, False),
        ({"words": "Under S2."}, False),
        ({"words": "Under S1.\n\n| More |"}, False),
    ],
)
def test_a_page_may_differ_only_by_rounding_and_marked_noise(changes, agrees):
    written = page.published(page.draft(made_up()))
    assert (disagreements(written, page.draft(made_up(**changes))) == []) is agrees


def test_rounding_does_not_excuse_another_verdict():
    assert disagreements(page.draft(made_up(1049.9)), page.draft(made_up(1050.1)))


def test_without_the_samples_the_command_names_them_and_writes_nothing(tmp_path):
    before = page.PATH.read_bytes()
    env = environment(tmp_path, MSE_WORKSHOP_SHARED=str(tmp_path))
    command = [sys.executable, "-m", "validation"]
    ran = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=600)
    assert ran.returncode == 2 and "Traceback" not in ran.stderr
    assert str(tmp_path / "samples" / "iscam" / "Pcod.dat") in ran.stderr
    assert "MSE_WORKSHOP_SHARED" in ran.stderr
    assert page.PATH.read_bytes() == before
