"""The report's first page: the chosen rule, its card, one chart, the vote and the cautions."""

from datetime import date

from babel.dates import format_date
from werkzeug.utils import cached_property

from mse_app.export.blocks import ChartPlace, Items, PlannedBlock, Text
from mse_app.features.decide.scoring import CLOSE_CALLS, Scoring
from mse_app.features.explore.draft import DraftProcedure
from mse_app.features.explore.outcomes import Outcomes, Pinned
from mse_app.features.explore.plot import Plot
from mse_app.features.explore.today import Assessments
from mse_app.features.export.contents import Contents
from mse_app.features.reality_check.findings import LaterCheck, has_later
from mse_app.features.room.votes import last_closed, leaders, poll_findings, support_in
from mse_app.features.scenarios.robustness import RobustnessCheck
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.rule import rule_figure
from mse_app.figures.tradeoff import tradeoff_figure
from mse_app.i18n import _, language
from mse_app.rule_words import procedure_settings, rule_summary
from mse_app.tables.card import card_table
from mse_app.tables.reality_check import verdict
from mse_app.tables.verdicts import passing
from mse_app.ui import widgets
from mse_app.ui.doubts import Doubts, troubles
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Futures, Procedures, Scenarios
from mse_app.ui.slots import Children, Provided, chart
from mse_app.ui.view import View
from mse_app.wording import stock_warnings, stress_caption, weights_caption
from mse_app.workshop.document import Workshop
from mse_core.formats.folder.later_table import builtin_later
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.stock.description import Stock

_CHOICE, _FOUND = "report.rule", "found"


class Chosen(Provided):
    """The rule that the report is about: the one picked for it, or the vote's, or the best."""

    view: View
    workshop: Workshop
    procedures: Procedures
    draft: DraftProcedure
    scoring: Scoring

    def picker(self) -> Children:
        return widgets.pick(self.view, _CHOICE, _("Chosen rule"), self._options)

    @cached_property
    def found(self) -> tuple[Entry, str]:
        """The rule, and a heading that says why it stands there."""
        kept = {entry.id: entry for entry in self.procedures.kept}
        if (picked := self.view.one(_CHOICE, self._options)) != _FOUND:
            return kept[picked], _("The chosen rule: {name}", name=kept[picked].name)
        if (poll := last_closed(self.workshop)) and poll.voters:
            best, *tied = leaders(support_in(poll, self.procedures.entry), lambda one: one.firsts)
            if not tied:
                return best.entry, _("The room's first choice: {name}", name=best.entry.name)
        if not (kept and self.scoring.objectives):
            entry = self.draft.entry
            return entry, _(
                "No rule was chosen. This one was on the sliders: {name}", name=entry.name
            )
        results, funnel = self.scoring.funnel()
        if not results.complete:
            raise PendingError
        passes = passing(funnel)
        entry = kept[(funnel.survivors or passes or funnel.ranking)[0]]
        if len(funnel.survivors) == 1:
            words = _("No rule was chosen. Best by the objectives: {name}", name=entry.name)
        elif passes:
            words = _("No rule was chosen. One that meets the objectives: {name}", name=entry.name)
        else:
            words = _("No rule meets the objectives. The nearest: {name}", name=entry.name)
        return entry, words

    @property
    def entry(self) -> Entry:
        return self.found[0]

    @property
    def _options(self) -> dict[str, str]:
        kept = {entry.id: entry.name for entry in self.procedures.kept}
        return {_FOUND: _("The vote's, or else the best")} | kept


class CheckedYears(Provided):
    """Later years that people entered are always reported. A built-in stock's must be asked for."""

    workshop: Workshop
    contents: Contents
    later_check: LaterCheck

    @property
    def reported(self) -> bool:
        entered = self.workshop.later_years != builtin_later(self.workshop.stock)
        return has_later(self.workshop) and (entered or "check" in self.contents.charts)

    @property
    def warning(self) -> str:
        if not self.reported:
            return ""
        check = self.later_check.found
        if not (check.together.in_doubt or check.together.too_few_fish):
            return ""
        question = _("Did the world stay inside the simulations?")
        return f"{question} {verdict(self.workshop.stock, check)[0]}."


def title(stock: Stock) -> str:
    return _("Workshop report: {stock}", stock=_(stock.title))


def rule_in_words(stock: Stock, chosen: Chosen) -> list[PlannedBlock]:
    entry, heading = chosen.found
    procedure, summary = entry.procedure, rule_summary(stock, entry.procedure)
    words = [_(procedure.kind.explanation), *[f"{summary}."] * bool(summary)]
    return [
        Text(title(stock), "title"),
        Text(format_date(date.today(), "long", locale=language()), "small"),
        Text(heading, "strong"),
        Text(" ".join(words)),
        Text(" · ".join(procedure_settings(stock, procedure, symbols=False)), "small"),
        *[ChartPlace("chosen-rule")] * bool(procedure.kind.shape),
    ]


def card_and_chart(
    stock: Stock,
    chosen: Chosen,
    pinned: Pinned,
    outcomes: Outcomes,
    scenarios: Scenarios,
    futures: Futures,
) -> list[PlannedBlock]:
    against = (
        pinned.entry if pinned.entry and pinned.entry.procedure != chosen.entry.procedure else None
    )
    card = outcomes.card(chosen.entry, against, public=True)
    weights = weights_caption(stock, scenarios.pool.weights)
    reading = _("Each mark is a rule. Green spans the rules tried that meet the objectives.")
    return [
        card_table(card, against),
        ChartPlace("chosen-tradeoff"),
        Text(f"{reading} {weights} {futures.text}", "small"),
    ]


def vote(workshop: Workshop, procedures: Procedures) -> list[PlannedBlock]:
    if (poll := last_closed(workshop)) is None:
        return []
    findings = poll_findings(poll, support_in(poll, procedures.entry))
    return [Text(_("The vote"), "subheading"), Text(". ".join(findings) + ".")]


def cautions(
    stock: Stock,
    chosen: Chosen,
    outcomes: Outcomes,
    scenarios: Scenarios,
    simulator: Simulator,
    doubts: Doubts,
    checked: CheckedYears,
    robustness: RobustnessCheck,
    period: Period,
) -> list[PlannedBlock]:
    strayed, fragile = checked.warning, robustness.caution(chosen.entry, period)
    doubts.forget()
    card = outcomes.card(chosen.entry, public=True)
    texts = [f"{t.shortfall} ({t.terms})" for t in card.missed]
    texts += [strayed] * bool(strayed) + fragile
    if any(not tick.sure for tick in card.ticks):
        texts.append(_(CLOSE_CALLS))
    texts += [
        *stress_caption(stock, scenarios.stresses.applied),
        *stock_warnings(stock),
        *doubts.in_print(),
        *troubles(simulator.results([chosen.entry])),
    ]
    texts.append(
        _("These are simulations. They hold only if the stock is like one of the scenarios.")
    )
    return [Text(_("Cautions"), "subheading"), Items(texts)]


@chart("chosen-rule", N_("The chosen rule"), "", exportable=False, inset_height=135)
def _rule(stock: Stock, chosen: Chosen, assessments: Assessments, canvas: Canvas) -> Figure:
    entry = chosen.entry
    values = assessments.rule_values(entry.procedure)
    return rule_figure(stock, entry, values, *assessments.place_today(entry), canvas)


@chart(
    "chosen-tradeoff",
    N_("The chosen rule among the others"),
    "",
    exportable=False,
    inset_height=270,
)
def _tradeoff(chosen: Chosen, plot: Plot, canvas: Canvas) -> Figure:
    return tradeoff_figure(plot.about(chosen.entry), canvas)


FIRST_PAGE = (rule_in_words, card_and_chart, vote, cautions)
