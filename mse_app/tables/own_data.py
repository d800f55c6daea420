"""A person's own data: as they were read, and how well the model follows them."""

from mse_app.figures.own_data import series_title
from mse_app.i18n import _, number
from mse_app.tables.table import Cell, Table, number_cell
from mse_core.fitting.diagnostics import Diagnostics
from mse_core.formats.reading import ROLES, Reading


def reading_table(reading: Reading) -> Table:
    used = {column.name for column in reading.having("catch", "index", "unsure")}
    columns = [
        column.replace(values=column.values | column.amended)
        for column in reading.columns
        if column.name in used or (column.role != "ignore" and column.of in (None, *used))
    ]
    rows = [
        [Cell(str(year))]
        + [Cell(number(c.values[year], digits=6) if year in c.values else "") for c in columns]
        for year in sorted({year for column in columns for year in column.values})
    ]
    return Table([_("Year"), *(f"{c.name} ({_(ROLES[c.role])})" for c in columns)], rows)


def diagnostics_table(diagnostics: Diagnostics) -> Table:
    rows = [
        [
            Cell(series_title(fit)),
            number_cell(len(fit.years), ""),
            number_cell(fit.residual_sd, ""),
            Cell("") if fit.assumed_sd is None else number_cell(fit.assumed_sd, ""),
            Cell(number(fit.autocorrelation, 2), fit.autocorrelation),
        ]
        for fit in diagnostics.series
    ]
    header = [_("Series"), _("Years"), _("Typical miss (log SD)"), _("Expected miss")]
    footnote = _(
        "Autocorrelation near 0 is good. Above 0.5, the model is too high or too low for years "
        "on end."
    )
    return Table([*header, _("Autocorrelation of misses")], rows, footnote=footnote)
