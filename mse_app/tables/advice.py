"""Decision tables, and the strategies of a rebuilding plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mse_app.figures.results import Entry
from mse_app.i18n import _, number
from mse_app.tables.table import Cell, Table, entry_cell, number_cell
from mse_app.wording import with_unit
from mse_core.advice.criteria import CRITERIA, Criterion
from mse_core.advice.decision import DecisionTable
from mse_core.advice.rebuilding import Outlook
from mse_core.stock.description import Stock


def criterion_text(criterion: Criterion) -> str:
    return _("The chance that {event}", event=_(criterion.label))


def _rows(found: DecisionTable, entries: Sequence[Entry], criterion: Criterion) -> list[list[Cell]]:
    def cell(chance: float) -> Cell:
        # Cubed, because decisions turn on the difference between likely and very likely.
        good = chance if criterion.wanted else 1 - chance
        return Cell(number(chance, 2), chance, shade=good**3)

    # Procedures with the same settings share one row of the result.
    places = [len(found.catches) + found.procedures.index(str(e.procedure)) for e in entries]
    names = [*(number_cell(catch, "") for catch in found.catches), *map(entry_cell, entries)]
    chances = found.probability[criterion.name][[*range(len(found.catches)), *places]].tolist()
    return [[name, *map(cell, row)] for name, row in zip(names, chances, strict=True)]


def _header(stock: Stock, found: DecisionTable) -> list[str]:
    return [with_unit(stock, _("Yearly catch"), "stock"), *map(str, found.years)]


def probability_table(
    stock: Stock, found: DecisionTable, entries: Sequence[Entry], criterion: Criterion
) -> Table:
    footnote = _(
        "{criterion}, from 0 to 1. Darker is better. The Monte Carlo error is up to {error}.",
        criterion=criterion_text(criterion),
        error=number(min(0.98 / found.futures**0.5, 1), 2),
    )
    medians = found.median_catch.min(axis=1).tolist()
    short = [
        catch for catch, least in zip(found.catches, medians, strict=False) if least < 0.99 * catch
    ]
    warning = ""
    if short:
        warning = _(
            "From {catch} up, the stock typically cannot supply the catch in every year.",
            catch=number(short[0]),
        )
    return Table(_header(stock, found), _rows(found, entries, criterion), warning, footnote)


def all_criteria_table(stock: Stock, found: DecisionTable, entries: Sequence[Entry]) -> Table:
    rows = [
        [Cell(criterion_text(criterion), note=name), *row]
        for name, criterion in CRITERIA.items()
        for row in _rows(found, entries, criterion)
    ]
    return Table([_("Criterion"), *_header(stock, found)], rows)


def strategy_table(stock: Stock, outlooks: Mapping[str, Outlook | None], by: int) -> Table:
    def optional(value: float | None, unit: str) -> Cell:
        return Cell("–") if value is None else number_cell(value, unit)

    rows = [
        [
            Cell(name),
            optional(outlook.spr, "%"),
            optional(outlook.f, ""),
            number_cell(outlook.first_catch, ""),
            replace(number_cell(outlook.probability(by), "%"), shade=outlook.probability(by)),
            Cell(str(math.ceil(year)), year)
            if (year := outlook.t_target)
            else Cell(_("after {year}", year=outlook.years[-1])),
        ]
        for name, outlook in outlooks.items()
        if outlook
    ]
    header = [
        _("Strategy"),
        with_unit(stock, _("SPR"), "%"),
        _("Fishing rate (F, per year)"),
        with_unit(stock, _("First year's catch"), "stock"),
        _("Chance of rebuilding by {year} (%)", year=by),
        _("Even chance in (Ttarget)"),
    ]
    return Table(header, rows, footnote=_("For the 40-10 rule, SPR and F are before any cut."))
