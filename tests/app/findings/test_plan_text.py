"""A rule in words says what the rule does."""

import re

import pytest

from mse_app.findings.plan_text import plan_text
from mse_app.i18n import speaking
from mse_core import InputError, Slider, add_procedure
from mse_core.procedure.kinds import BUILT_IN
from mse_core.procedure.procedure import parse_procedure

# With the limits that others need in order to matter
ON = "max_rise=0.21,max_cut=0.32,phase_in_cut=0.07,floor=0.011"


def said(stock, text):
    return " ".join(plan_text(stock, parse_procedure(stock, text)).split())


def test_a_whole_paragraph(stock):
    text = "mean+ramp+catch:catch=3000,upper=15,cutoff=4,interval=3,max_rise=0.2,max_cut=0.35"
    assert said(stock, f"{text},phase_in_cut=0.1,waive_below=6,min_change=0.05") == (
        "The quota is set every 3 years, from data up to the year before. In between, it stays the "
        "same. The rule starts from a catch of 3,000 t. It reads the mean of the survey's latest 3 "
        "values. When that is 15 kg per trap or more, the whole amount applies. Below that it "
        "falls in a straight line, to nothing at 4 kg per trap. The quota may rise by at most 20% "
        "or fall by at most 35% at a time. The first time that the rule is applied, the quota may "
        "rise by at most 20% or fall by at most 10%. No such limit holds when the rule's reading "
        "is below 6 kg per trap. A change of less than 5% is not made. A closed fishery reopens "
        "with no limit on the rise."
    )


@pytest.mark.parametrize(
    "name", [*BUILT_IN, "ratio+gain+rate", "blend+steps+effort", "depletion+ramp+f"]
)
def test_every_number_that_matters_shows_in_both_languages(stock, name):
    procedure = parse_procedure(stock, name)
    if procedure.kind.feedback:
        procedure = parse_procedure(stock, f"{name}:{ON}")
    english = plan_text(stock, procedure)
    with speaking("fr"):
        french = plan_text(stock, procedure)
    assert not re.search(r"[{}_]|\b(the|of|is)\b", french) and not re.search(r"[{}_]", english)
    for p in procedure.kind.all_parameters:
        value = procedure.values[p.name]
        overruled = p.name == "max_change" or p.name.startswith("weight_")
        if p.form == "choice" or overruled or not p.applies(procedure.values):
            continue
        if p.form == "series":
            other = (0.123,) * len(value or [0])
        else:
            other = (value or 0.4) * 0.9 if p.form == "number" else (value or 0) + 1
        try:
            changed = procedure.replace(**{p.name: other})
        except InputError:
            changed = procedure.replace(**{p.name: other - 2})
        assert plan_text(stock, changed) != english, p.name


def test_an_own_procedure_has_its_docstring_and_its_sliders(stock, own_kinds):
    @add_procedure("mine", "Mine")
    def mine(data, min_change=Slider("My {own} slider", 2, 0, 5, 1)):
        "Takes {a} little."

    words = said(stock, "mine")
    assert "Takes {a} little." in words and "My {own} slider: 2." in words
    assert "is not made" not in words


def test_the_command_prints_it_and_lists_the_kinds(command):
    rows, _ = command("describe", "--stock", "pop-us-2005")
    kinds = {row["kind"]: row for row in rows}
    assert "5 values" in kinds["ices-rb"]["needs"] and not kinds["index"]["needs"]
    assert "Unchecked" in kinds["multi-index"]["source"]
    rows, _ = command("describe", "--procedure", "multi-index", "--language", "fr")
    assert "Le quota est fixé chaque année" in str(rows) and "Non vérifié" in str(rows)
    assert "Unchecked against" in command("assess", "--procedure", "au-tier-4")[1]
    assert "Allowed: en, fr" in command("describe", "--language", "xx", status=2)[1]
