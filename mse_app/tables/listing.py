"""Tables that list what there is: reference points, procedures and all their statistics."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from math import isnan

from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.grid_words import is_cell
from mse_app.i18n import _, ngettext
from mse_app.money_words import whose_prices
from mse_app.rule_words import procedure_settings
from mse_app.tables.table import Cell, Table, entry_cell, number_cell
from mse_app.wording import peak_bias_text, period_text, quantity, scenario_text, with_unit
from mse_app.workshop.items import Kept, Poll
from mse_app.zone_words import zones_text
from mse_core.messages import N_
from mse_core.operating.model import OperatingModel
from mse_core.performance.period import Period
from mse_core.performance.statistics import statistics_of
from mse_core.performance.summary import Summary, mean_margin
from mse_core.procedure.corners import Corners
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario

_POINTS = {
    "b0": (N_("Unfished stock, B0"), "spawning"),
    "bmsy": (N_("Stock size that yields the most, BMSY"), "spawning"),
    "msy": (N_("Greatest long-term catch, MSY"), "stock"),
    "umsy": (N_("Harvest rate that gives it, UMSY"), "%"),
    "fmsy": (N_("Fishing rate that gives it, FMSY"), ""),
}


def range_cell(values: Iterable[float], unit: str, note: str = "") -> Cell:
    """From the least to the most among the scenarios of a level."""
    ordered = sorted(values)
    low, high = (number_cell(end, unit, note) for end in (ordered[0], ordered[-1]))
    return low if low.text == high.text else Cell(f"{low.text}–{high.text}", note=note)


def reference_table(models: Sequence[OperatingModel], pools: Sequence[Pool] = ()) -> Table:
    """A row for each of the `pools`, or else for each model."""
    pools = pools or [Pool.of(model.scenario) for model in models]
    stock = models[0].stock
    unused = "umsy" if stock.catch_timing == "continuous" else "fmsy"
    points = {name: described for name, described in _POINTS.items() if name != unused}

    def cell(pool: Pool, name: str, unit: str) -> Cell:
        note = ""
        if pool.only and (printed := pool.only.published.get(name)) is not None:
            note = _("published: {value}", value=quantity(stock, printed, unit))
        own = (model.reference_points for model in models if model.scenario.name in pool.weights)
        return range_cell((getattr(one, name) for one in own), unit, note)

    rows = [
        [Cell(pool.title), *(cell(pool, name, unit) for name, (_t, unit) in points.items())]
        for pool in pools
    ]
    header = [_("Scenario"), *(with_unit(stock, _(text), unit) for text, unit in points.values())]
    source = _("Source of the data: {source}.", source=_(stock.source))
    return Table(header, rows, footnote=f"{zones_text(stock)} {source}")


def corner_table(
    models: Sequence[OperatingModel],
    corners: Sequence[Mapping[Entry, Corners]],
    pools: Sequence[Pool] = (),
) -> Table:
    stock, pools = models[0].stock, pools or [Pool.of(model.scenario) for model in models]
    found = {model.scenario.name: own for model, own in zip(models, corners, strict=True)}
    rows = [
        [entry_cell(entry), Cell(pool.name)]
        + [
            range_cell((getattr(found[name][entry], point) for name in pool.weights), "")
            for point in ("cutoff", "upper", "rate")
        ]
        for pool in pools
        for entry in corners[0]
    ]
    levels = [
        with_unit(stock, text, "spawning") for text in (_("Closes below"), _("Cuts back below"))
    ]
    return Table([_("Rule"), _("Scenario"), *levels, _("Fishing rate (F, per year)")], rows)


def procedure_table(stock: Stock, entries: Sequence[Entry]) -> Table:
    rows = []
    for entry in entries:
        settings = " · ".join(procedure_settings(stock, entry.procedure))
        rows.append([entry_cell(entry), Cell(_(entry.procedure.kind.title), note=settings)])
    return Table([_("Rule"), _("Kind and settings")], rows)


def statistics_table(results: Results, periods: Sequence[Period]) -> Table:
    """Every statistic of every procedure, scenario and period, one to a row."""
    stock, rows = results.stock, []
    for scenario in results.scenarios:
        for entry, run in results.cells(scenario):
            for period in periods:
                names = [
                    Cell(_full_name(scenario)),
                    Cell(entry.name),
                    Cell(period_text(stock, period)),
                ]
                for statistic in statistics_of(stock).values():
                    cells = [
                        number_cell(f, statistic.unit) for f in Summary.of(statistic, run, period)
                    ]
                    margin = mean_margin(statistic, run, period)
                    cells.append(Cell("") if isnan(margin) else number_cell(margin, statistic.unit))
                    title = with_unit(stock, _(statistic.label), statistic.unit)
                    rows.append([*names, Cell(title), *cells])
    header = [_("Scenario"), _("Rule"), _("Years"), _("Statistic"), _("Mean"), _("Median")]
    header += [_("5th percentile"), _("95th percentile"), _("Monte Carlo error of the mean (95%)")]
    notes = [peak_bias_text(results.ready), whose_prices(stock) * bool(stock.economics.fleets)]
    return Table(header, rows, results.note, " ".join(filter(None, notes)))


def _full_name(scenario: Scenario) -> str:
    return scenario_text(scenario) if is_cell(scenario) else scenario.name


def poll_table(poll: Poll, entry_of: Callable[[Kept], Entry]) -> Table:
    most = max(poll.voters, 1) * len(poll.options)
    rows = []
    for option, points, firsts in poll.tally():
        shaded = replace(number_cell(points, ""), shade=points / most)
        rows.append([entry_cell(entry_of(option)), shaded, number_cell(firsts, "")])
    voters = ngettext("{count} person voted.", "{count} people voted.", poll.voters)
    method = _(
        "A first place gives {count} points, and each place lower one point less (a Borda count).",
        count=len(poll.options),
    )
    footnote = f"{voters} {method}"
    return Table([_("Rule"), _("Points"), _("First choices")], rows, footnote=footnote)
