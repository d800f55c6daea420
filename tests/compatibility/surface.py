"""Lists what users' programs can rely on. Run as a script, it adds what is new to the record.

A line of the record is a promise, and is never taken out.
"""

import inspect
import re
from dataclasses import fields
from pathlib import Path

import typer

import mse_core
from mse_app.cli.commands import app
from mse_core.advice import decision, reality_check
from mse_core.advice.breaking import question
from mse_core.advice.criteria import CRITERIA
from mse_core.advice.rebuilding import Rebuilding
from mse_core.advice.survey import worth as survey_worth
from mse_core.fitting.variant import HYPOTHESES
from mse_core.importing.additions import ZONE_SETTINGS
from mse_core.performance import factors, livelihoods
from mse_core.performance.money import MONEY_NAMES
from mse_core.performance.statistics import statistics_of
from mse_core.performance.summary import summary_columns
from mse_core.procedure.kinds import BUILT_IN
from mse_core.procedure.procedure import find_kind
from mse_core.stock.economics import ECONOMIC_SETTINGS
from mse_core.stock.scenario import RECRUITMENT
from mse_core.stock.stress import STRESSES
from tests.support.client import PAGES
from tests.support.processes import ROOT

RECORD = Path(__file__).with_name("surface.txt")
_METHODS = (
    mse_core.Evaluation.summary,
    mse_core.Evaluation.write_slick,
    mse_core.GridEvaluation.cells,
    mse_core.GridEvaluation.effects,
    mse_core.GridEvaluation.summary,
    mse_core.Stock.scenario,
    mse_core.Stock.replace,
    Rebuilding.clock,
    Rebuilding.plan,
    Rebuilding.outlooks,
)


def _arguments(function):
    # Evaluation.summary was pinned under its bare name.
    grid = function.__qualname__.startswith("GridEvaluation")
    name = function.__qualname__ if grid else function.__name__
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if argument.kind > argument.POSITIONAL_OR_KEYWORD else place
        default = "" if argument.default is argument.empty else f" = {argument.default!r}"
        yield f"python {name} {where} {argument.name}{default}"


def _python():
    for name in mse_core.__all__:
        yield f"python {name}"
        if inspect.isfunction(public := getattr(mse_core, name)) or public is mse_core.Slider:
            yield from _arguments(public)
    for method in _METHODS:
        yield from _arguments(method)
    yield from (f"python Data.{field.name}" for field in fields(mse_core.Data))
    manual = (ROOT / "docs/python.md").read_text("utf-8")
    members = {*dir(mse_core.Run), *(field.name for field in fields(mse_core.Run))}
    yield from (f"python Run.{name}" for name in members if f"`{name}`" in manual)


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for option in command.params for flag in option.opts)
    columns = {
        "run": summary_columns(errors=True),
        "decision-table": decision.COLUMNS,
        "check": reality_check.COLUMNS,
        "livelihoods": livelihoods.COLUMNS,
        "grid summary": factors.SUMMARY_COLUMNS,
        "grid cells": factors.CELL_COLUMNS,
        "grid effects": factors.EFFECT_COLUMNS,
        "breaking-points points": question.POINT_COLUMNS,
        "breaking-points effects": question.EFFECT_COLUMNS,
        "survey-worth": survey_worth.COLUMNS,
    }
    yield from (f"column {n} {i} {c}" for n, names in columns.items() for i, c in enumerate(names))
    variables = re.findall(r'"(MSE_WORKSHOP_\w+)"', (ROOT / "mse_app/settings.py").read_text())
    yield from (f"variable {name}" for name in variables)
    yield from (f"page {path}" for path in PAGES)


def _names():
    for stock in map(mse_core.load_stock, mse_core.builtin_stocks()):
        yield from (f"scenario {stock.name} {scenario.name}" for scenario in stock.scenarios)
        yield from (f"statistic {name}" for name in statistics_of(stock))
        for kind in (find_kind(stock, name) for name in BUILT_IN):
            yield f"kind {kind.name}"
            for p in kind.all_parameters:
                owner = kind.name if p in kind.parameters else "any"
                yield from (f"setting {owner} {p.name} {c}".strip() for c in p.choices or [""])
    yield from (f"setting scenario {name}" for name in (*HYPOTHESES, *STRESSES, RECRUITMENT.name))
    yield from (f"statistic {name}" for name in MONEY_NAMES)
    yield from (f"setting import {name}" for name in (*ECONOMIC_SETTINGS, *ZONE_SETTINGS))
    yield from (f"criterion {name}" for name in CRITERIA)


def surface():
    return {*_python(), *_commands(), *_names()}


def promised():
    return set(RECORD.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(promised() | surface())), "utf-8")
