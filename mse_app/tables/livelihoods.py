"""Revenue, profit, the chance of a loss and net present value, by rule and fleet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _
from mse_app.tables.prices import discount_text
from mse_app.tables.table import Cell, Table, entry_cell, score_cell
from mse_app.wording import period_text, quantity, short_label, with_unit, worst_text
from mse_core.performance.livelihoods import figures_of
from mse_core.performance.money import money_statistic
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import Score, pooled
from mse_core.run import Run
from mse_core.stock.description import Stock

_ORDER = ("revenue", "profit", "p_loss", "net_present_value")


def money_measures(stock: Stock, word: str | None, period: Period) -> dict[str, Measure]:
    """Net present value is over the whole projection: a later period would hide a lean start."""
    figures, whole = figures_of(stock, word), Period(1, stock.management.horizon)
    return {
        name: Measure(figures[name], whole if name == "net_present_value" else period)
        for name in _ORDER
        if name in figures
    }


def money_title(stock: Stock, name: str, measure: Measure) -> str:
    """It names no fleet."""
    label = short_label(money_statistic(name))
    if name == "net_present_value":
        rate = quantity(stock, stock.economics.discount_rate, "%", exact=True)
        label = _("Net present value at {rate}", rate=rate)
    label = _("{name}, {years}", name=label, years=period_text(stock, measure.period))
    return with_unit(stock, label, measure.statistic.unit)


def money_score(measure: Measure, runs: Mapping[str, Run], weights: Mapping[str, float]) -> Score:
    statistic = measure.statistic
    values = statistic.values([runs[name] for name in weights], measure.period)
    return pooled(values, list(weights.values()), mean=statistic.is_risk, limits=statistic.limits)


def livelihood_table(
    results: Results,
    words: Sequence[str | None],
    period: Period,
    weights: Mapping[str, float],
    met: Mapping[str, bool],
) -> Table:
    """A row for each rule and each of the fleets' `words`, of which None is all together."""
    stock, labels = results.stock, results.stock.fleet_labels
    measures = {word: money_measures(stock, word, period) for word in words}
    columns, by_fleet = max(measures.values(), key=len), any(words)

    def cell(entry: Entry, measure: Measure | None) -> Cell:
        if measure is None:
            return Cell(_("no costs given"), tone="idle")
        runs, unit = results.runs[entry.id], measure.statistic.unit
        score, (name, worst) = money_score(measure, runs, weights), measure.worst(runs, weights)
        differs = len(weights) > 1 and worst != score.value
        note = worst_text(stock, name, worst, unit) if differs else ""
        return replace(score_cell(score, unit), note=note)

    rows = []
    for entry in results.drawable:
        for word in words:
            note = _("✗ Fails an objective") * (word == words[0] and not met.get(entry.id, True))
            fleet = [Cell(_(labels[word]) if word else _("All fleets"))] * by_fleet
            cells = [cell(entry, measures[word].get(name)) for name in columns]
            rows.append([entry_cell(entry, note), *fleet, *cells])
    titles = [money_title(stock, name, measure) for name, measure in columns.items()]
    notes = [_("Amounts are medians over the futures, with their sampling errors.")]
    if "profit" in columns:
        notes += [
            _("Revenue and profit are for an average year."),
            _(
                "Costs rise and fall with the effort that the catch needs. None is fixed, so a "
                "closed year is not counted as a loss."
            ),
            discount_text(stock),
        ]
    else:
        notes.append(_("Revenue is for an average year. Profit needs the share of costs."))
    if by_fleet and None in words:
        notes.append(_("The fleets' medians need not add up to that of all."))
    header = [_("Rule"), *[_("Fleet")] * by_fleet, *titles]
    return Table(header, rows, results.note, " ".join(notes))
