"""What the workshop's report says, in order."""

import shlex
from collections.abc import Mapping, Sequence
from importlib.metadata import version

from mse_app.compute.job import code_digest
from mse_app.export.blocks import Block, ChartPlace, Items, PageBreak, Picture, PlannedBlock, Text
from mse_app.export.methods import methods
from mse_app.features.decide.scoring import CLOSE_CALLS, Scoring
from mse_app.features.export.contents import CHECK_TABLES, Contents
from mse_app.features.export.sets import grid_command, sets_section
from mse_app.features.export.summary import FIRST_PAGE, CheckedYears
from mse_app.features.own_stock import assessed
from mse_app.features.reality_check.findings import LaterCheck
from mse_app.features.scenarios.copies import hypotheses_text
from mse_app.features.scenarios.sets import size_text
from mse_app.findings.assessed import agreement
from mse_app.findings.plan_text import plan_text, source_text
from mse_app.grid_words import is_cell
from mse_app.i18n import _, note_text
from mse_app.money_words import whose_prices
from mse_app.tables.deciding import funnel_outcome
from mse_app.tables.listing import poll_table, procedure_table
from mse_app.tables.prices import grades_text, today_text
from mse_app.tables.reality_check import remarks, verdict
from mse_app.ui.doubts import Doubts, troubles
from mse_app.ui.exhibits import Exhibits
from mse_app.ui.results import Simulator
from mse_app.ui.selection import Futures, Objectives, Procedures, Scenarios, Statistics
from mse_app.ui.slots import CHARTS, page_of
from mse_app.ui.tables import TABLES
from mse_app.wording import as_sentence, objective_details, objective_text, scenario_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import present
from mse_core.fitting.variant import hypotheses_of
from mse_core.formats.folder.checksum import fingerprint
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.formats.ices.tuning import PROGRAM
from mse_core.importing.comparison import has_assessment
from mse_core.messages import N_
from mse_core.parameter import settings_text
from mse_core.performance.livelihoods import price_options, priced_fleets
from mse_core.performance.period import Period
from mse_core.performance.statistics import find_statistic
from mse_core.performance.statistics.bmsy import EVER_BELOW_LRP
from mse_core.stock.description import Stock
from mse_core.stock.economics import NO_ECONOMICS
from mse_core.stock.scenario import Scenario

_NOT_OURS = N_("No price or cost comes from MSE Workshop, which has not checked them.")
_ADVICE = ("/decision-table", "/rebuilding")


def _discussion(
    workshop: Workshop,
    stock: Stock,
    objectives: Objectives,
    procedures: Procedures,
    scoring: Scoring,
    exhibits: Exhibits,
) -> list[PlannedBlock]:
    blocks: list[PlannedBlock] = []
    if notes := present(workshop.notes):
        blocks += [Text(_("Notes"), "heading"), *(Text(note.text) for note in notes)]
    if objectives:
        aims = [f"{objective_text(stock, o)} ({objective_details(stock, o)})" for o in objectives]
        blocks += [Text(_("Objectives"), "heading"), Items(aims, numbered=True)]
        results, funnel = scoring.funnel()
        headline, more = funnel_outcome(results, funnel)
        blocks += [
            Text(headline, "strong"),
            Text(more),
            *[Text(_(CLOSE_CALLS))] * bool(funnel.unsure),
        ]
        blocks += [*_table(exhibits, "verdicts"), *_table(exhibits, "funnel")]
    for poll in workshop.polls:
        if poll.closed:
            blocks += [Text(_("Result of the poll"), "heading"), poll_table(poll, procedures.entry)]
    return blocks


def _hypotheses(
    stock: Stock, objectives: Objectives, scenarios: Scenarios, exhibits: Exhibits
) -> list[PlannedBlock]:
    accounts = [
        f"{scenario_text(s)}. {_(s.description)} ({hypotheses_text(stock, s)})"
        for s in _scenarios(objectives, scenarios)
        if not is_cell(s)
    ]
    accounts += [size_text(scenarios.grid)] if scenarios.grid else []
    return [Text(_("Scenarios"), "heading"), Items(accounts), *_table(exhibits, "reference-points")]


def _assessment(stock: Stock, exhibits: Exhibits, contents: Contents) -> list[PlannedBlock]:
    if not assessed.is_replayed(stock):
        return []
    charts = [name for name in ("assessment", "stock-recruit") if name not in contents.charts]
    compared = has_assessment(stock)
    charts = [name for name in charts if compared or name != "assessment"]
    return [
        Text(_(assessed.COMPARISON if compared else PROGRAM), "heading"),
        Text(agreement(stock), "strong"),
        *(_table(exhibits, "assessment-figures") if compared else ()),
        *map(ChartPlace, charts),
        Text(_(assessed.NOTES), "subheading"),
        Items([note_text(note) for note in stock.notes]),
    ]


def _rules_in_words(stock: Stock, procedures: Procedures) -> list[PlannedBlock]:
    """The rule in force comes first."""
    blocks: list[PlannedBlock] = [Text(_("The rules in words"), "subheading")]
    for entry in sorted(procedures.kept, key=lambda entry: entry != procedures.in_force):
        in_force, source = entry == procedures.in_force, source_text(entry.procedure.kind)
        name = _("In force: {name}", name=entry.name) if in_force else entry.name
        blocks += [Text(name, "strong"), Text(plan_text(stock, entry.procedure))]
        blocks += [Text(source, "small")] * bool(source)
    return blocks


def _results(
    exhibits: Exhibits,
    contents: Contents,
    procedures: Procedures,
    simulator: Simulator,
    doubts: Doubts,
) -> list[PlannedBlock]:
    doubts.forget()
    results = simulator.results(procedures.kept)
    blocks: list[PlannedBlock] = [
        Text(_("Rules"), "heading"),
        procedure_table(results.stock, results.entries),
        *map(Text, [*doubts.in_print(), *troubles(results)]),
        *_rules_in_words(results.stock, procedures),
    ]
    readings = {"release-readings": TABLES["release-readings"]}
    names = [*exhibits.offered(readings), *contents.tables]
    tables = [block for name in names for block in _table(exhibits, name)]
    shown = [*map(ChartPlace, contents.charts), *tables]
    return blocks + [Text(_("Results"), "heading")] * bool(shown) + shown


def _livelihoods(stock: Stock, exhibits: Exhibits, contents: Contents) -> list[PlannedBlock]:
    """Whenever somebody has entered prices."""
    if not priced_fleets(stock):
        return []
    by_rule = "livelihoods-fleets" if len(priced_fleets(stock)) > 1 else "livelihoods-table"
    tables = [name for name in ("prices", by_rule) if name not in contents.tables]
    return [
        Text(_("Livelihoods"), "heading"),
        Text(f"{whose_prices(stock)} {_(_NOT_OURS)}", "strong"),
        Text(" ".join([*today_text(stock), *grades_text(stock)])),
        *[ChartPlace("livelihoods")] * ("livelihoods" not in contents.charts),
        *(block for name in tables for block in _table(exhibits, name)),
    ]


def _methods(
    stock: Stock,
    objectives: Objectives,
    procedures: Procedures,
    statistics: Statistics,
    contents: Contents,
) -> list[PlannedBlock]:
    used = [
        *statistics.chosen,
        EVER_BELOW_LRP,
        *(find_statistic(o.statistic, stock) for o in objectives),
    ]
    shown = [*map(CHARTS.get, contents.charts), *map(TABLES.get, contents.tables)]
    advice = any(exhibit and page_of(exhibit)["path"] in _ADVICE for exhibit in shown)
    return [
        *methods(stock, procedures.kept, list({s.name: s for s in used}.values()), advice=advice)
    ]


def _repeating(
    workshop: Workshop,
    stock: Stock,
    objectives: Objectives,
    scenarios: Scenarios,
    procedures: Procedures,
    futures: Futures,
    period: Period,
) -> list[PlannedBlock]:
    unpriced = stock.with_parts(economics=NO_ECONOMICS)
    built_in = stock.name in builtin_stocks() and load_stock(stock.name) == unpriced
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
    blocks: list[PlannedBlock] = [
        Text(_("Repeating the run"), "heading"),
        Items(facts),
        Text(_("Open the workshop's file in the dashboard, or get each scenario's figures with:")),
        _command("run", options),
    ]
    if scenarios.grid:
        rest = [option for option in options if option[0] != "--scenario"]
        words, own = grid_command(scenarios)
        blocks += [Text(words), *[_command("grid", rest + own)] * bool(own)]
    if not built_in:
        where = _("FOLDER is this fishery, unzipped, from Export → Files → Save the stock.")
        blocks.append(Text(where))
    if priced_fleets(stock):
        whole = ("--years", str(Period(1, stock.management.horizon)))
        options = [*dict.fromkeys([*options, whole]), *(price_options(stock) * built_in)]
        blocks += [Text(_("And its money with:")), _command("livelihoods", options)]
    return blocks


def _command(name: str, options: Sequence[tuple[str, str]]) -> Text:
    return Text(" \\\n  ".join([f"mse-workshop {name}", *map(shlex.join, options)]), "code")


def _reality_check(
    stock: Stock, later_check: LaterCheck, checked: CheckedYears, exhibits: Exhibits
) -> list[PlannedBlock]:
    if not checked.reported:
        return []
    check = later_check.found
    headline, reason = verdict(stock, check)
    more = [reason, *remarks(stock, check), *later_check.warnings]
    return [
        Text(_("Did the world stay inside the simulations?"), "heading"),
        Text(headline, "strong"),
        *map(Text, more),
        *(block for name in CHECK_TABLES for block in _table(exhibits, name)),
    ]


def _table(exhibits: Exhibits, name: str) -> list[PlannedBlock]:
    titled = exhibits.table(name)
    small = f"{titled.caption} {titled.table.warning}".strip()
    return [Text(titled.heading, "subheading"), Text(small, "small"), titled.table]


def _scenarios(objectives: Objectives, scenarios: Scenarios) -> list[Scenario]:
    """Those in use, and any other that an objective gives weight to."""
    names = scenarios.names
    names += [name for objective in objectives for name in objective.weighting(names)]
    return [scenario for scenario in scenarios.all if scenario.name in names]


def _scenario_option(workshop: Workshop, stock: Stock, scenario: Scenario) -> str:
    """A copy is written as changes to the stock's own scenario that it came from."""
    if workshop.grid and is_cell(scenario):
        name, own = workshop.grid.design.settings(scenario.name)
        return settings_text(name, own | scenario.stresses)
    bases = {copy.scenario.name: copy.base for copy in present(workshop.scenarios)}
    base = stock.scenario(bases.get(scenario.name, scenario.name))
    changes = hypotheses_of(stock, scenario).items() - hypotheses_of(stock, base).items()
    return settings_text(base.name, dict(sorted(changes)) | scenario.stresses)


def plan(exhibits: Exhibits, contents: Contents) -> list[PlannedBlock]:
    first_page = exhibits.compose(*FIRST_PAGE)
    if contents.one_page:
        return first_page
    sections = (
        _discussion,
        _results,
        _livelihoods,
        sets_section,
        _reality_check,
        _hypotheses,
        _assessment,
        _methods,
    )
    return [*first_page, PageBreak(), *exhibits.compose(*sections, _repeating)]


def with_pictures(planned: Sequence[PlannedBlock], images: Mapping[str, bytes]) -> list[Block]:
    """A chart that did not apply has no image, and is left out."""
    blocks: list[Block] = []
    for block in planned:
        if not isinstance(block, ChartPlace):
            blocks.append(block)
        elif block.name in images:
            chart = CHARTS[block.name]
            caption = f"{as_sentence(_(chart.title))} {_(chart.reading)}"
            blocks.append(Picture(images[block.name], caption))
    return blocks
