"""What each procedure means for each fleet."""

import numpy as np

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _
from mse_app.tables.table import Cell, Table, entry_cell, number_cell, score_cell
from mse_app.wording import period_text, release_warnings, with_unit
from mse_core.performance.fleet_statistics import FATES, fate_statistic, fates_of
from mse_core.performance.period import Period
from mse_core.performance.score import pooled
from mse_core.procedure.levers import quota_shares


def by_procedure(results: Results, period: Period, word: str | None) -> Table:
    """A row for each procedure, for the fleet with that word or else for all together."""
    rows = [
        [entry_cell(entry), *_cells(results, entry, period, word, with_share=bool(word))]
        for entry in results.entries
        if results.runs[entry.id]
    ]
    return _table(results, period, _("Rule"), rows, with_share=bool(word))


def by_fleet(results: Results, period: Period) -> Table:
    """A row for each fleet under the first procedure, and under it one for each other."""
    labels = results.stock.fleet_labels
    fleets: dict[str | None, str] = {word: _(label) for word, label in labels.items()}
    rows = [
        [entry_cell(entry) if position else Cell(label), *_cells(results, entry, period, word)]
        for word, label in (fleets | {None: _("All fleets")} if len(fleets) > 1 else fleets).items()
        for position, entry in enumerate(results.entries)
        if results.runs[entry.id]
    ]
    return _table(results, period, _("Fleet"), rows)


def _cells(
    results: Results, entry: Entry, period: Period, word: str | None, *, with_share: bool = True
) -> list[Cell]:
    stock, runs = results.stock, results.runs[entry.id].values()
    share = quota_shares(stock, entry.procedure.values)[stock.active_fleets[word]] if word else 1
    weights = list(results.weights.values())
    cells = [number_cell(share, "%")] * with_share
    for statistic in (fate_statistic(fate, word) for fate in fates_of(stock)):
        values = np.array([statistic(run, period) for run in runs])
        cells.append(score_cell(pooled(values, weights, limits=statistic.limits), "stock"))
    return cells


def _table(
    results: Results, period: Period, first: str, rows: list[list[Cell]], *, with_share: bool = True
) -> Table:
    stock = results.stock
    amounts = [with_unit(stock, _(FATES[fate].label), "stock") for fate in fates_of(stock)]
    method = _(
        "In an average year of {years}: the median over the futures of all scenarios in use, "
        "with its sampling error.",
        years=period_text(stock, period),
    )
    header = [first, *[with_unit(stock, _("Share of the quota"), "%")] * with_share, *amounts]
    footnote = " ".join(
        [
            method,
            results.pooling_text,
            *release_warnings(stock, results.scenarios),
        ]
    )
    return Table(header, rows, results.note, footnote)
