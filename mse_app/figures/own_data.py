"""A person's own data: as they were read, and as the model follows them."""

from collections.abc import Sequence

from mse_app.figures.parts.marks import YEAR_AXIS, line_key, rounded
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, message_figure
from mse_app.figures.parts.style import INK, SERIES
from mse_app.figures.parts.text import FINE_HOVER
from mse_app.i18n import _
from mse_core.fitting.diagnostics import SeriesFit
from mse_core.formats.reading import ROLES, Reading

_OBSERVED: Spec = {"marker": {"color": INK, "size": 6}}


def reading_figure(reading: Reading, canvas: Canvas) -> Figure:
    if not (columns := reading.having("catch", "index", "length")):
        return message_figure(canvas, _("No column is a catch or an index yet."))
    titles = [_("{name}: {label}", name=_(ROLES[c.role]), label=c.name) for c in columns]
    sheet = FigureSheet(canvas, titles, columns=2, gutter=4.3, least_height=6)
    for panel, column in enumerate(columns):
        look = (
            {"type": "bar", "marker": {"color": SERIES[0][0]}}
            if column.role == "catch"
            else _OBSERVED
        )
        sheet.axes(panel, YEAR_AXIS, {"rangemode": "tozero"})
        values = column.values | column.amended
        x, y = list(values), list(values.values())
        sheet.add(panel, x, y, FINE_HOVER, **look)
    return sheet.figure()


def series_title(fit: SeriesFit) -> str:
    return _("{name}: mean age", name=_(fit.label)) if fit.kind == "ages" else _(fit.label)


def fit_figure(fits: Sequence[SeriesFit], canvas: Canvas) -> Figure:
    if not fits:
        return message_figure(canvas, _("There are no data to fit."))
    name, model = line_key(_("Model"), SERIES[0][0])
    keys = [(_("Observed"), _OBSERVED), (name, model)]
    titles = list(map(series_title, fits))
    sheet = FigureSheet(canvas, titles, keys=keys, columns=3, gutter=4.3, least_height=7)
    for panel, fit in enumerate(fits):
        sheet.axes(panel, YEAR_AXIS, {"rangemode": "tozero"})
        for values, look in ((fit.expected, model), (fit.observed, _OBSERVED)):
            sheet.add(panel, list(fit.years), rounded(values), FINE_HOVER, **look)
    return sheet.figure()
