"""An imported assessment's own figures beside ours."""

from mse_app.i18n import _, number
from mse_app.tables.table import Cell, Table
from mse_app.wording import compared_title, scale
from mse_core.importing.comparison import QUANTITIES, Figure, comparisons
from mse_core.stock.description import Stock


def comparison_table(stock: Stock) -> Table:
    compared = comparisons(stock).values()
    rows = [
        _row(stock, figure, one.file if len(compared) > 1 else "")
        for one in compared
        for figure in one.figures.values()
    ]
    footnote = _("A series is shown in the year in which it differs most.")
    if not any("msy" in one.figures for one in compared):
        footnote += " " + _("No MSY is stated, so there is none to compare.")
    header = ["", _("The assessment"), _("Here"), _("Difference (%)"), _("Close enough?")]
    return Table(header, rows, footnote=footnote)


def _row(stock: Stock, figure: Figure, file: str) -> list[Cell]:
    times, gap = scale(QUANTITIES[figure.name][1]), 100 * figure.difference
    values = (times * figure.theirs, times * figure.ours)
    template = _("✓ Within {percent}%") if figure.met else _("✗ Not within {percent}%")
    verdict = template.format(percent=number(100 * figure.tolerance))
    title = ", ".join(filter(None, (compared_title(stock, figure.name), str(figure.year or ""))))
    return [
        Cell(_("{name}: {label}", name=file, label=title) if file else title),
        *(Cell(number(value, digits=4), value) for value in values),
        Cell(number(round(gap, 2) + 0.0, 2), gap),
        Cell(verdict, tone="met" if figure.met else "missed"),
    ]
