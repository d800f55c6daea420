"""A closer look at the rule on the sliders: next year's quota, each scenario and each fleet."""

import numpy as np
from dash import html

from mse_app.features.explore.draft import DraftProcedure
from mse_app.features.explore.keeping import in_words
from mse_app.features.explore.plot import Plot
from mse_app.features.explore.today import Assessments
from mse_app.features.explore.trial import Trial
from mse_app.i18n import _
from mse_app.rule_words import limit_unit, reason_text
from mse_app.tables.fleets import by_fleet
from mse_app.tables.table import Cell, Table, entry_cell, number_cell
from mse_app.ui import widgets
from mse_app.ui.doubts import preview_note, trouble_notes
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Scenarios, usual_statistics
from mse_app.ui.slots import Children
from mse_app.ui.tables import show_table
from mse_app.wording import measure_label, period_text, quantity, statistic_title
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.statistics import statistics_of
from mse_core.procedure.manager import lacks_lengths
from mse_core.stock.description import Stock


def words(stock: Stock, draft: DraftProcedure) -> Children:
    return [html.H2(_("The rule in words")), *in_words(stock, draft.procedure)]


def quota(stock: Stock, trial: Trial, assessments: Assessments, simulator: Simulator) -> Children:
    procedure, year = trial.entry.procedure, stock.last_year + 1
    unit = limit_unit(procedure, 0)
    if procedure.sees_truth or lacks_lengths(stock, procedure):
        runs = simulator.results([trial.entry]).runs["draft"].values()
        limits = [
            float(np.median((run.limit if unit == "stock" else run.effort)[0])) for run in runs
        ]
        simulated = _("The stock has no record of mean length, so this rests on simulated lengths.")
        why = preview_note(procedure) if procedure.sees_truth else simulated
    else:
        try:
            now = assessments.today(trial.entry)
        except PendingError:
            raise PendingError(lambda: widgets.headline(_("Assessing the stock…"))) from None
        limits, why = [now.limit], reason_text(stock, now.reason, now.advice, now.limit, unit)
    ends = " – ".join(dict.fromkeys(quantity(stock, e, unit) for e in (min(limits), max(limits))))
    if unit == "stock":
        return widgets.headline(_("Quota for {year}: {quota}", year=year, quota=ends), why)
    return widgets.headline(_("Effort for {year}: {share} of today's", year=year, share=ends), why)


def by_scenario(stock: Stock, trial: Trial, period: Period) -> Children:
    results = trial.results()
    usual = [statistics_of(stock)[name] for name in usual_statistics(stock)]
    rows = [
        [
            Cell(pool.title) if entry.id == "draft" else entry_cell(entry),
            *(
                number_cell(
                    Measure(s, period).typical(results.runs[entry.id], pool.weights), s.unit
                )
                for s in usual
            ),
        ]
        for pool in results.each
        for entry in results.drawable
    ]
    title = _("Medians, {years}", years=period_text(stock, period))
    header = [title, *(statistic_title(stock, s) for s in usual)]
    return show_table(Table(header, rows, results.note), title)


def fleets(draft: DraftProcedure, trial: Trial, period: Period) -> Children:
    if not draft.kind.levers:
        return None
    return show_table(by_fleet(trial.results(), period), _("Fleets"))


def releases(stock: Stock, trial: Trial, scenarios: Scenarios, period: Period) -> Children:
    """What the levers are for, which stays in sight beside them."""
    if not (stock.size_limit and trial.draft.kind.levers):
        return None
    measure, results = Measure(statistics_of(stock)["releases"], period), trial.results()
    value = measure.typical(results.runs["draft"], scenarios.pool.weights)
    label = results.note or measure_label(stock, measure)
    return [html.B(quantity(stock, value, "stock")), html.Small(label)]


def own_troubles(trial: Trial, simulator: Simulator) -> Children:
    return trouble_notes(simulator.results([trial.entry]))


def other_troubles(plot: Plot, simulator: Simulator) -> Children:
    entries = plot.listed
    return trouble_notes(simulator.results(entries)) if entries else None
