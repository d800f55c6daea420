"""A bar for each stress: how far the objectives hold, and how far it moves stock size and catch."""

from collections.abc import Sequence

from mse_app.figures.parts import marks
from mse_app.figures.parts.bars import BarRows, hints
from mse_app.figures.parts.limits import SEARCHED, Reading, change_text, effect_name, harm_name
from mse_app.figures.parts.phrases import aside, percent
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec, message_figure
from mse_app.figures.parts.style import GRID, INK, MUTED, SERIES
from mse_app.figures.parts.text import headed, joined, plain, text_width
from mse_app.i18n import _
from mse_app.wording import period_text
from mse_core.advice.breaking.analysis import StressEffect, effects_period
from mse_core.advice.breaking.search import BreakingPoint, Result
from mse_core.stock.description import Stock

# Both take dark text, and the first is the darker in greyscale.
_HOLDS, _FAILS = "#7cc79b", "#fbe3df"
_GREY = "#b4bdc6"


def breaking_figure(reading: Reading, canvas: Canvas) -> Figure:
    """Each bar spans its own stress's range. It is green as far as the objectives are met."""
    if not reading.standing:
        return message_figure(canvas, _("No breaking point: it fails before any stress begins."))
    if not (points := [point for point in reading.points if point.result in SEARCHED]):
        return message_figure(canvas, _("There is nothing to draw."))
    names = [harm_name(point.stress) for point in points]
    titled = reading.subject if reading.found.complete else None
    rows = BarRows(names, canvas, bold=points.index(titled) if titled in points else None)
    sheet = FigureSheet(
        canvas,
        [""],
        keys=_keys(reading),
        gutter=rows.gutter,
        foot=1.3,
        least_height=rows.height,
        side_legend=False,
    )
    half, frailest = rows.half(sheet), reading.frailest
    for row, point in enumerate(points):
        edges = 0, *point.settled, 1
        for colour, start, stop in zip((_HOLDS, GRID, _FAILS), edges, edges[1:], strict=False):
            if stop > start:
                sheet.patch(0, (start, stop), (row - half, row + half), colour)
        _label(sheet, reading, point, row, point.objective != frailest)
    ends = [point.settled[0] for point in points]
    hints(sheet, 0, ends, range(len(points)), [_hint(reading, point) for point in points])
    for end, text, anchor in ((0, _("No stress"), "left"), (1, _("Strongest tried"), "right")):
        sheet.label(0, plain(text), end, 0, edge="xy", xanchor=anchor, yanchor="top")
    sheet.axes(0, {"range": [0, 1], "visible": False}, rows.axis(sheet, 0))
    return sheet.figure()


def _keys(reading: Reading) -> list[tuple[str, Spec]]:
    """Only a bar on which another objective than the usual one fails first has to name it."""
    met = _("Objectives met") if len(reading.standing) > 1 else _("Objective met")
    keys = [marks.patch_key(met, _HOLDS)]
    if not reading.found.complete:
        others = (_("Missed"), _FAILS), (_("Not finished"), GRID)
        return keys + [marks.patch_key(*key) for key in others]
    if (frailest := reading.frailest) is None:
        return keys
    missed = _("Misses {objective}", objective=reading.name(frailest))
    return [*keys, marks.patch_key(missed, _FAILS)]


def _label(
    sheet: FigureSheet, reading: Reading, point: BreakingPoint, row: int, unusual: bool
) -> None:
    """The limit at the end of the green and, where there is room, the end of the range."""
    font, width, share = sheet.font, sheet.boxes[0].width, point.settled[0]
    broken, mark = point.result is Result.BREAKS, reading.mark(point)
    if broken and (unusual or not reading.found.complete) and len(reading.standing) > 1:
        name = reading.name(point.objective, short=True)
        mark = _("{limit}, then ✗ {objective}", limit=mark, objective=name)

    def room(text: str) -> float:
        return (text_width(text, font) * 1.08 + 10) / width

    def write(text: str, at: float, anchor: str, colour: str, bold: bool = False) -> None:
        size = font / max(room(text), 1)
        look = {"size": size, "color": colour, "weight": "bold" if bold else "normal"}
        shift = 3 if anchor == "left" else -3
        sheet.label(0, plain(text), at, row, xanchor=anchor, xshift=shift, font=look)

    if room(longer := aside(mark, reading.recovery(point))) <= 1:
        mark = longer
    if room(mark) <= share:
        write(mark, share, "right", INK, broken)
    else:
        start = share if share + room(mark) <= 1 else 0
        write(mark, start, "left", INK, broken)
        share = max(share, start + room(mark))
    if broken and share + room(end := reading.strength(point, point.end)) <= 1:
        write(end, 1, "right", MUTED)


def _hint(reading: Reading, point: BreakingPoint) -> str:
    lines = [reading.mark(point), reading.recovery(point)]
    if point.result is Result.BREAKS:
        lines.append(_("Misses {objective}", objective=reading.name(point.objective)))
    if interval := reading.interval(point):
        lines.append(_("In other futures: {range}", range=interval))
    return headed(harm_name(point.stress), joined(list(filter(None, lines))))


def stress_effects_figure(stock: Stock, effects: Sequence[StressEffect], canvas: Canvas) -> Figure:
    """A panel for each outcome, on one scale. The largest change in each is in colour."""
    if not (acting := [effect for effect in effects if effect.acts]):
        return message_figure(canvas, _("There is nothing to draw."))
    names = [effect_name(stock, one) for one in acting]
    rows, years = BarRows(names, canvas), period_text(stock, effects_period(stock))
    titles = [
        _("Change in stock size, {years}", years=years),
        _("Change in yearly catch, {years}", years=years),
    ]
    sheet = FigureSheet(
        canvas, titles, gutter=rows.gutter, foot=0.5, least_height=rows.height, shared_y=True
    )
    values = [0, *(change.value for one in acting for change in one.changes if change)]
    # Room for a label at each end
    label = min(3.6 * canvas.font / sheet.boxes[0].width, 0.3)
    pad = (max(values) - min(values) or 1) * label / (1 - 2 * label)
    half = 0.8 * rows.half(sheet)
    for panel in range(len(titles)):
        changes = {row: c for row, one in enumerate(acting) if (c := one.changes[panel])}
        largest = max(changes, key=lambda row: abs(changes[row].value), default=None)
        for row, change in changes.items():
            colour, falls = SERIES[0][0] if row == largest else _GREY, change.value < 0
            sheet.patch(panel, (0, change.value), (row - half, row + half), colour)
            text = change_text(change.value)
            sheet.label(panel, plain(text), change.value, row, xanchor="right" if falls else "left")
        texts = [
            headed(names[row], plain(change_text(c.value)))
            + ("" if c.margin is None else plain(f" ± {percent(c.margin)}"))
            for row, c in changes.items()
        ]
        hints(sheet, panel, [change.value for change in changes.values()], list(changes), texts)
        if not canvas.narrow:
            sheet.rule(panel, "x", 0, "solid")
        across = {"range": [min(values) - pad, max(values) + pad], "visible": False}
        sheet.axes(panel, across, rows.axis(sheet, panel))
    return sheet.figure()
