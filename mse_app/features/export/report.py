"""What the workshop's report says, in order."""

import shlex
from collections.abc import Mapping
from datetime import date
from importlib.metadata import version

from babel.dates import format_date

from mse_app.compute.job import code_digest
from mse_app.export.blocks import Block, Items, Picture, Text
from mse_app.export.methods import methods
from mse_app.features.decide import scoring as deciding
from mse_app.features.reality_check import findings as monitoring
from mse_app.features.scenarios.copies import beliefs_text
from mse_app.i18n import _, language, number
from mse_app.tables.deciding import funnel_outcome
from mse_app.tables.listing import poll_table, procedure_table
from mse_app.tables.verdict import remarks, verdict
from mse_app.ui import controls, doubts
from mse_app.ui.captions import captioned
from mse_app.ui.screen import Screen
from mse_app.ui.slots import CHARTS, offered, page_of
from mse_app.ui.tables import TABLES
from mse_app.wording import objective_details, objective_text, scenario_text, stock_warnings
from mse_app.workshop.items import present
from mse_core.fitting.variant import hypotheses_of
from mse_core.formats.folder.checksum import fingerprint
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.parameter import settings_text
from mse_core.performance.statistics import find_statistic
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


def chosen_charts(screen: Screen) -> list[str]:
    return screen.view.several("report.charts", offered(CHARTS, screen), _USUAL_CHARTS)


def optional_tables(screen: Screen) -> list[str]:
    always = ("funnel", "reference-points", "release-readings", *_CHECK_TABLES)
    return [n for n in offered(TABLES, screen) if TABLES[n].printable and n not in always]


def chosen_tables(screen: Screen) -> list[str]:
    return screen.view.several("report.tables", optional_tables(screen), _USUAL_TABLES)


def title(screen: Screen) -> str:
    return _("Workshop report: {stock}", stock=_(screen.stock.title))


def findings(screen: Screen) -> list[Block]:
    """All that comes before the figures."""
    stock, objectives = screen.stock, screen.objectives
    doubts.forget(screen)
    screen.results(screen.entries)
    blocks: list[Block] = [
        Text(title(screen), "title"),
        Text(format_date(date.today(), "long", locale=language()), "small"),
        *(Text(text, "strong") for text in (*stock_warnings(stock), *doubts.in_print(screen))),
    ]
    if objectives:
        results, funnel = deciding.funnel(screen)
        headline, more = funnel_outcome(results, funnel)
        blocks += [Text(headline, "strong"), Text(more)]
        if funnel.unsure:
            blocks.append(Text(_(deciding.WITHIN_NOISE)))
    if notes := present(screen.workshop.notes):
        blocks += [Text(_("Notes"), "heading"), *(Text(note.text) for note in notes)]
    if objectives:
        aims = [f"{objective_text(stock, o)} ({objective_details(stock, o)})" for o in objectives]
        blocks += [Text(_("Objectives"), "heading"), Items(aims, numbered=True)]
        blocks += _table(screen, "funnel")
    for poll in screen.workshop.polls:
        if poll.closed:
            blocks += [Text(_("Result of the poll"), "heading"), poll_table(poll, screen.entry)]
    accounts = [
        f"{scenario_text(s)}. {_(s.description)} ({beliefs_text(screen, s)})"
        for s in _scenarios(screen)
    ]
    blocks += [
        Text(_("Scenarios"), "heading"),
        Items(accounts),
        *_table(screen, "reference-points"),
    ]
    blocks += _reality_check(screen)
    blocks += [Text(_("Procedures"), "heading"), procedure_table(stock, screen.entries)]
    trouble = controls.troubles(screen.results(screen.entries))
    blocks += [*map(Text, trouble), Text(_("Results"), "heading")]
    if TABLES["release-readings"].applies(screen):
        blocks += _table(screen, "release-readings")
    return blocks + [block for name in chosen_tables(screen) for block in _table(screen, name)]


def figures(screen: Screen, images: Mapping[str, bytes]) -> list[Block]:
    charts = {name: CHARTS[name] for name in chosen_charts(screen) if name in images}
    return [Picture(images[name], f"{_(c.title)}. {_(c.reading)}") for name, c in charts.items()]


def record(screen: Screen) -> list[Block]:
    """The methods, and what is needed to repeat the run."""
    stock = screen.stock
    statistics = [
        *controls.chosen_statistics(screen),
        *(find_statistic(o.statistic, stock) for o in screen.objectives),
    ]
    built_in = stock.name in builtin_stocks() and load_stock(stock.name) == stock
    periods = [screen.period, *(objective.period for objective in screen.objectives)]
    options = [
        ("--stock", stock.name if built_in else "FOLDER"),
        *(("--scenario", _scenario_option(screen, s)) for s in _scenarios(screen)),
        *(("--procedure", entry.procedure.short_text(stock)) for entry in screen.entries),
        *(("--years", str(period)) for period in dict.fromkeys(periods)),
        ("--replicates", str(screen.replicates)),
        ("--seed", str(screen.seed)),
    ]
    shown = [*map(CHARTS.get, chosen_charts(screen)), *map(TABLES.get, chosen_tables(screen))]
    advice = any(exhibit and page_of(exhibit).get("tab") == "advice" for exhibit in shown)
    facts = [
        _("Futures: {count}. Seed: {seed}.", count=number(screen.replicates), seed=screen.seed),
        _(
            "MSE Workshop {version}. Fingerprints: code {code}, stock {stock}.",
            version=version("mse-workshop"),
            code=code_digest()[:12],
            stock=fingerprint(stock),
        ),
    ]
    return [
        *methods(
            stock, screen.entries, list({s.name: s for s in statistics}.values()), advice=advice
        ),
        Text(_("Repeating the run"), "heading"),
        Items(facts),
        Text(_("Open the workshop's file in the dashboard, or get each scenario's figures with:")),
        Text(" \\\n  ".join(["mse-workshop run", *map(shlex.join, options)]), "code"),
    ]


def _reality_check(screen: Screen) -> list[Block]:
    if not monitoring.has_later(screen):
        return []
    stock, check = screen.stock, monitoring.check(screen)
    headline, reason = verdict(stock, check)
    more = [reason, *remarks(stock, check), *monitoring.warnings(screen)]
    return [
        Text(_("Did the world stay inside the simulations?"), "heading"),
        Text(headline, "strong"),
        *map(Text, more),
        *(block for name in _CHECK_TABLES for block in _table(screen, name)),
    ]


def _table(screen: Screen, name: str) -> list[Block]:
    exhibit = TABLES[name]
    content, caption = captioned(screen, exhibit, lambda: exhibit.draw(screen))
    return [
        Text(_(exhibit.title), "subheading"),
        Text(f"{caption} {content.warning}".strip(), "small"),
        content,
    ]


def _scenarios(screen: Screen) -> list[Scenario]:
    """Those in use, and any other that an objective gives weight to."""
    names = screen.scenario_names
    names += [name for objective in screen.objectives for name in objective.weighting(names)]
    return [scenario for scenario in screen.all_scenarios if scenario.name in names]


def _scenario_option(screen: Screen, scenario: Scenario) -> str:
    """A copy is written as changes to the stock's own scenario that it came from."""
    stock = screen.stock
    bases = {copy.scenario.name: copy.base for copy in present(screen.workshop.scenarios)}
    base = stock.scenario(bases.get(scenario.name, scenario.name))
    changes = hypotheses_of(stock, scenario).items() - hypotheses_of(stock, base).items()
    return settings_text(base.name, dict(sorted(changes)) | scenario.stresses)
