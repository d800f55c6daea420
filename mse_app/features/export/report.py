"""What the workshop's report says, in order."""

import shlex
from collections.abc import Mapping, Sequence
from datetime import date
from importlib.metadata import version

from babel.dates import format_date

from mse_app.compute.job import code_digest
from mse_app.export.blocks import Block, Items, Picture, Text
from mse_app.export.methods import methods
from mse_app.features.decide.scoring import WITHIN_NOISE, Scoring
from mse_app.features.reality_check.findings import LaterCheck, has_later
from mse_app.features.scenarios.copies import hypotheses_text
from mse_app.i18n import _, language
from mse_app.tables.deciding import funnel_outcome
from mse_app.tables.listing import poll_table, procedure_table
from mse_app.tables.verdict import remarks, verdict
from mse_app.ui.doubts import Doubts, troubles
from mse_app.ui.exhibits import Exhibits
from mse_app.ui.results import KeptResults, Simulator
from mse_app.ui.selection import Futures, Objectives, Procedures, Scenarios, Statistics
from mse_app.ui.slots import CHARTS, Provided, page_of
from mse_app.ui.tables import TABLES
from mse_app.ui.view import View
from mse_app.wording import objective_details, objective_text, scenario_text, stock_warnings
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import present
from mse_core.fitting.variant import hypotheses_of
from mse_core.formats.folder.checksum import fingerprint
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.parameter import settings_text
from mse_core.performance.period import Period
from mse_core.performance.statistics import find_statistic
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

_USUAL_CHARTS = (
    "stock-history",
    "tradeoff",
    "kite",
    "stock-projection",
    "catch-projection",
    "check",
)
_USUAL_TABLES = ("scorecard-weighted", "scorecard-worst")
_CHECK_TABLES = ("check-values", "check-scenarios", "later-years")


class Contents(Provided):
    """The charts and tables that were chosen for the report."""

    view: View
    exhibits: Exhibits

    @property
    def charts(self) -> list[str]:
        return self.view.several("report.charts", self.exhibits.offered(CHARTS), _USUAL_CHARTS)

    @property
    def optional_tables(self) -> list[str]:
        always = ("funnel", "reference-points", "release-readings", *_CHECK_TABLES)
        return [n for n in self.exhibits.offered(TABLES) if TABLES[n].printable and n not in always]

    @property
    def tables(self) -> list[str]:
        return self.view.several("report.tables", self.optional_tables, _USUAL_TABLES)


def title(stock: Stock) -> str:
    return _("Workshop report: {stock}", stock=_(stock.title))


def _opening(
    stock: Stock, procedures: Procedures, simulator: Simulator, doubts: Doubts
) -> list[Block]:
    doubts.forget()
    simulator.results(procedures.kept)
    return [
        Text(title(stock), "title"),
        Text(format_date(date.today(), "long", locale=language()), "small"),
        *(Text(text, "strong") for text in (*stock_warnings(stock), *doubts.in_print())),
    ]


def _outcome(scoring: Scoring) -> list[Block]:
    if not scoring.objectives:
        return []
    results, funnel = scoring.funnel()
    headline, more = funnel_outcome(results, funnel)
    return [Text(headline, "strong"), Text(more), *[Text(_(WITHIN_NOISE))] * bool(funnel.unsure)]


def _discussion(
    workshop: Workshop,
    stock: Stock,
    objectives: Objectives,
    procedures: Procedures,
    exhibits: Exhibits,
) -> list[Block]:
    blocks: list[Block] = []
    if notes := present(workshop.notes):
        blocks += [Text(_("Notes"), "heading"), *(Text(note.text) for note in notes)]
    if objectives:
        aims = [f"{objective_text(stock, o)} ({objective_details(stock, o)})" for o in objectives]
        blocks += [Text(_("Objectives"), "heading"), Items(aims, numbered=True)]
        blocks += _table(exhibits, "funnel")
    for poll in workshop.polls:
        if poll.closed:
            blocks += [Text(_("Result of the poll"), "heading"), poll_table(poll, procedures.entry)]
    return blocks


def _hypotheses(
    stock: Stock, objectives: Objectives, scenarios: Scenarios, exhibits: Exhibits
) -> list[Block]:
    accounts = [
        f"{scenario_text(s)}. {_(s.description)} ({hypotheses_text(stock, s)})"
        for s in _scenarios(objectives, scenarios)
    ]
    return [Text(_("Scenarios"), "heading"), Items(accounts), *_table(exhibits, "reference-points")]


def _results(exhibits: Exhibits, contents: Contents, results: KeptResults) -> list[Block]:
    blocks: list[Block] = [
        Text(_("Procedures"), "heading"),
        procedure_table(results.stock, results.entries),
        *map(Text, troubles(results)),
        Text(_("Results"), "heading"),
    ]
    readings = {"release-readings": TABLES["release-readings"]}
    names = [*exhibits.offered(readings), *contents.tables]
    return blocks + [block for name in names for block in _table(exhibits, name)]


def figures(names: Sequence[str], images: Mapping[str, bytes]) -> list[Block]:
    charts = {name: CHARTS[name] for name in names if name in images}
    return [Picture(images[name], f"{_(c.title)}. {_(c.reading)}") for name, c in charts.items()]


def _methods(
    stock: Stock,
    objectives: Objectives,
    procedures: Procedures,
    statistics: Statistics,
    contents: Contents,
) -> list[Block]:
    used = [*statistics.chosen, *(find_statistic(o.statistic, stock) for o in objectives)]
    shown = [*map(CHARTS.get, contents.charts), *map(TABLES.get, contents.tables)]
    advice = any(exhibit and page_of(exhibit).get("tab") == "advice" for exhibit in shown)
    return methods(stock, procedures.kept, list({s.name: s for s in used}.values()), advice=advice)


def _repeating(
    workshop: Workshop,
    stock: Stock,
    objectives: Objectives,
    scenarios: Scenarios,
    procedures: Procedures,
    futures: Futures,
    period: Period,
) -> list[Block]:
    built_in = stock.name in builtin_stocks() and load_stock(stock.name) == stock
    periods = [period, *(objective.period for objective in objectives)]
    options = [
        ("--stock", stock.name if built_in else "FOLDER"),
        *(
            ("--scenario", _scenario_option(workshop, stock, s))
            for s in _scenarios(objectives, scenarios)
        ),
        *(("--procedure", entry.procedure.short_text(stock)) for entry in procedures.kept),
        *(("--years", str(one)) for one in dict.fromkeys(periods)),
        ("--replicates", str(futures.count)),
        ("--seed", str(futures.seed)),
    ]
    facts = [
        futures.text,
        _(
            "MSE Workshop {version}. Fingerprints: code {code}, stock {stock}.",
            version=version("mse-workshop"),
            code=code_digest()[:12],
            stock=fingerprint(stock),
        ),
    ]
    return [
        Text(_("Repeating the run"), "heading"),
        Items(facts),
        Text(_("Open the workshop's file in the dashboard, or get each scenario's figures with:")),
        Text(" \\\n  ".join(["mse-workshop run", *map(shlex.join, options)]), "code"),
    ]


def _reality_check(
    workshop: Workshop, stock: Stock, later_check: LaterCheck, exhibits: Exhibits
) -> list[Block]:
    if not has_later(workshop):
        return []
    check = later_check.found
    headline, reason = verdict(stock, check)
    more = [reason, *remarks(stock, check), *later_check.warnings]
    return [
        Text(_("Did the world stay inside the simulations?"), "heading"),
        Text(headline, "strong"),
        *map(Text, more),
        *(block for name in _CHECK_TABLES for block in _table(exhibits, name)),
    ]


def _table(exhibits: Exhibits, name: str) -> list[Block]:
    titled = exhibits.table(name)
    small = f"{titled.caption} {titled.table.warning}".strip()
    return [Text(titled.title, "subheading"), Text(small, "small"), titled.table]


def _scenarios(objectives: Objectives, scenarios: Scenarios) -> list[Scenario]:
    """Those in use, and any other that an objective gives weight to."""
    names = scenarios.names
    names += [name for objective in objectives for name in objective.weighting(names)]
    return [scenario for scenario in scenarios.all if scenario.name in names]


def _scenario_option(workshop: Workshop, stock: Stock, scenario: Scenario) -> str:
    """A copy is written as changes to the stock's own scenario that it came from."""
    bases = {copy.scenario.name: copy.base for copy in present(workshop.scenarios)}
    base = stock.scenario(bases.get(scenario.name, scenario.name))
    changes = hypotheses_of(stock, scenario).items() - hypotheses_of(stock, base).items()
    return settings_text(base.name, dict(sorted(changes)) | scenario.stresses)


# The sections before the figures, and those after
FINDINGS = (_opening, _outcome, _discussion, _hypotheses, _reality_check, _results)
RECORD = (_methods, _repeating)
