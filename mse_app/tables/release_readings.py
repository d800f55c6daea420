"""What each procedure's levers gain, under both readings of the deaths from release."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _, number
from mse_app.tables.table import Cell, Table, entry_cell, score_cell
from mse_app.wording import period_text, quantity, with_unit
from mse_core.advice.release_readings import COMPARED, doubtful_fleets, gains
from mse_core.operating.fleets import share_killed
from mse_core.performance.period import Period
from mse_core.performance.score import Score


def readings_table(
    readings: Sequence[Results], twins: Mapping[str, Entry], period: Period
) -> Table:
    """`twins` has, by the id of each entry to be shown, the same rule without its levers."""
    stock = readings[0].stock
    fleet = doubtful_fleets(stock)[0]
    deaths = fleet.release_mortality or 0
    names = (
        _("if {deaths} die for each released", deaths=number(deaths)),
        _("if {share} die", share=quantity(stock, share_killed(deaths), "%", 0)),
    )
    titles = (_("Stock (points of unfished)"), with_unit(stock, _("Whole catch"), "stock"))
    header = [_("Rule"), *(f"{title}, {name}" for title in titles for name in names)]
    rows, weights = [], list(readings[0].weights.values())
    for entry in (e for e in readings[0].entries if e.id in twins):
        pairs = [(each.runs[entry.id], each.runs[twins[entry.id].id]) for each in readings]
        if all(runs and usual for runs, usual in pairs):
            found = zip(COMPARED, *(gains(*pair, period, weights) for pair in pairs), strict=True)
            cells = [_change(one, statistic.unit) for statistic, *both in found for one in both]
            rows.append([entry_cell(entry), *cells])
    footnote = _(
        "The change from the same rule fished as today, in the medians of {years}, with its "
        "sampling error. The headings give the deaths of one fleet ({fleet}), but every fleet's "
        "are read in the same two ways. Both readings share the fitted history.",
        years=period_text(stock, period),
        fleet=_(fleet.label),
    )
    footnote += " " + readings[0].pooling_text
    return Table(header, rows, next(filter(None, (r.note for r in readings)), ""), footnote)


def _change(score: Score, unit: str) -> Cell:
    cell = score_cell(score, unit)
    return replace(cell, text=f"+{cell.text}") if score.value > 0 else cell
