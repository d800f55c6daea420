"""Decision tables, and the strategies of a rebuilding plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mse_app.figures.parts.results import Entry
from mse_app.i18n import _, number
from mse_app.tables.table import Cell, Table, entry_cell, number_cell
from mse_app.wording import with_unit, worst_text
from mse_core.advice.criteria import Criterion
from mse_core.advice.decision import DecisionTable
from mse_core.advice.rebuilding import Outlook
from mse_core.messages import N_
from mse_core.performance.doubts import VISIBLE_GAP
from mse_core.stock.description import Stock


def criterion_text(criterion: Criterion) -> str:
    return _("The chance that {event}", event=_(criterion.label))


def named_rows(found: DecisionTable, entries: Sequence[Entry]) -> list[tuple[Cell, int]]:
    """With each one's place in the result, which procedures with the same settings share."""
    places = [len(found.catches) + found.procedures.index(str(e.procedure)) for e in entries]
    names = [*(number_cell(catch, "") for catch in found.catches), *map(entry_cell, entries)]
    return list(zip(names, [*range(len(found.catches)), *places], strict=True))


def _chance_cell(criterion: Criterion, chance: float, note: str = "") -> Cell:
    # Cubed, because decisions turn on the difference between likely and very likely.
    good = chance if criterion.wanted else 1 - chance
    return Cell(number(chance, 2), chance, note=note, shade=good**3)


def _pooled_cells(found: DecisionTable, criterion: Criterion, row: int) -> list[Cell]:
    """By year, each with its worst scenario as a note."""
    cells = []
    for year, chance in zip(found.years, found.probability[criterion.name][row], strict=True):
        scenario, worst = found.worst(criterion.name, row, year)
        note = _("worst: {scenario} {value}", scenario=scenario, value=number(worst, 2))
        hidden = bool(abs(chance - worst) >= VISIBLE_GAP)
        cells.append(_chance_cell(criterion, float(chance), note * hidden))
    return cells


def _header(stock: Stock, found: DecisionTable) -> list[str]:
    return [with_unit(stock, _("Yearly catch"), "stock"), *map(str, found.years)]


def probability_table(
    stock: Stock, found: DecisionTable, entries: Sequence[Entry], criterion: Criterion, year: int
) -> Table:
    """Of several scenarios, a last column gives the worst in one `year`."""
    header, rows, several = _header(stock, found), [], len(found.scenarios) > 1
    header += [_("Worst in {year}", year=year)] * several
    for name, row in named_rows(found, entries):
        scenario, chance = found.worst(criterion.name, row, year)
        cells = _pooled_cells(found, criterion, row)
        hidden = bool(cells[found.years.index(year)].note)
        worst = _chance_cell(criterion, chance, scenario * hidden)
        rows.append([name, *(replace(cell, note="") for cell in cells), *[worst] * several])
    footnote = _(
        "{criterion}, from 0 to 1. Darker is better. The Monte Carlo error is up to {error}.",
        criterion=criterion_text(criterion),
        error=number(min(0.98 / found.futures**0.5, 1), 2),
    )
    if several and found.weighted:
        footnote += " " + _(
            "Years pool the grid by its weights. The last column is the worst case."
        )
    elif several:
        footnote += " " + _("Years pool the scenarios equally. The last column is the worst one.")
    warning = ""
    for catch, medians in zip(found.catches, found.median_catch, strict=False):
        if medians.min() < 0.99 * catch:
            text = N_("From {catch} up, the stock typically cannot supply the catch in every year.")
            warning = _(text, catch=number(catch))
            break
    return Table(header, rows, warning, footnote)


def all_criteria_table(stock: Stock, found: DecisionTable, entries: Sequence[Entry]) -> Table:
    rows = [
        [Cell(criterion_text(criterion), note=name), first, *_pooled_cells(found, criterion, row)]
        for name, criterion in found.criteria.items()
        for first, row in named_rows(found, entries)
    ]
    return Table([_("Criterion"), *_header(stock, found)], rows)


def worst_outlook(stock: Stock, outlook: Outlook, by: int) -> str:
    """Nothing, unless a scenario is less likely to rebuild than all of them together."""
    scenario, chance = outlook.worst(by)
    hidden = outlook.probability(by) - chance >= VISIBLE_GAP
    return worst_text(stock, scenario, chance, "%") if hidden else ""


def strategy_table(stock: Stock, outlooks: Mapping[str, Outlook | None], by: int) -> Table:
    def optional(value: float | None, unit: str) -> Cell:
        return Cell("–") if value is None else number_cell(value, unit)

    def cells(outlook: Outlook) -> list[Cell]:
        chance, year = outlook.probability(by), outlook.t_target
        never = _("after {year}", year=outlook.years[-1])
        return [
            optional(outlook.spr, "%"),
            optional(outlook.f, ""),
            number_cell(outlook.first_catch, ""),
            replace(number_cell(chance, "%", worst_outlook(stock, outlook, by)), shade=chance),
            Cell(str(math.ceil(year)), year) if year else Cell(never),
        ]

    rows = [[Cell(name), *cells(outlook)] for name, outlook in outlooks.items() if outlook]
    header = [
        _("Strategy"),
        with_unit(stock, _("SPR"), "%"),
        _("Fishing rate (F, per year)"),
        with_unit(stock, _("First year's catch"), "stock"),
        _("Chance of rebuilding by {year} (%)", year=by),
        _("Even chance in (Ttarget)"),
    ]
    return Table(header, rows, footnote=_("For the 40-10 rule, SPR and F are before any cut."))
