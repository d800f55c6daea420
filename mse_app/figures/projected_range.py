"""Later observations against the projected range."""

from collections.abc import Mapping, Sequence

from mse_app.figures.parts import marks
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.style import INK, MUTED
from mse_app.figures.parts.text import FINE_HOVER, plain, text_width
from mse_app.i18n import _
from mse_app.wording import quantity
from mse_core.advice.reality_check import Comparison, Finding
from mse_core.messages import N_
from mse_core.stock.description import Stock

POSITIONS = {"below": N_("Below the range"), "inside": N_("Inside"), "above": N_("Above the range")}
_RANGE, _MEDIAN, _FLAG = "#b5d5ee", "#0b62a4", "#b3261e"
_BAR_WIDTH = 0.7
_SYMBOLS = {"inside": "circle", "below": "triangle-down", "above": "triangle-up"}
_WORDS = {"below": N_("below"), "above": N_("above")}


def index_title(stock: Stock, name: str) -> str:
    index = stock.indices[name]
    return f"{_(index.label)} ({_(index.unit)})" if index.unit else _(index.label)


def is_simulated(stock: Stock, name: str) -> bool:
    """Whether an index has no real past to tie it to the scale of a real survey."""
    replaced = stock.management.simulated_past and name == stock.management.survey
    return replaced or stock.indices[name].made_up


def check_figure(
    stock: Stock, findings: Mapping[str, Finding], level: float, canvas: Canvas, *, past_years: int
) -> Figure:
    """A panel for each index in each finding. The keys of `findings` are titles, or empty."""
    names = list(dict.fromkeys(one.series for f in findings.values() for one in f.comparisons))
    panels = [
        (name, title, [one for one in found.comparisons if one.series == name])
        for name in names
        for title, found in findings.items()
    ]
    pasts = {name: _past(stock, name, past_years) for name in names}
    seen = {one.position for _name, _title, values in panels for one in values}
    size = canvas.font * (1.25 if len(findings) == 1 else 0.9)
    ring = {"symbol": "circle-open", "color": MUTED, "size": 11, "line": {"width": 2}}
    earlier = {"marker": ring}
    keys = [
        marks.patch_key(_("Projected {level} range", level=quantity(stock, level, "%")), _RANGE),
        marks.line_key(_("Median"), _MEDIAN),
        *((_(POSITIONS[where]), _look(where, 13)) for where in _SYMBOLS if where in seen),
        *[(_("Earlier years"), earlier)] * any(pasts.values()),
    ]
    one_index = len(names) == 1
    sheet = FigureSheet(
        canvas,
        [
            " · ".join(filter(None, [title, "" if one_index else index_title(stock, name)]))
            for name, title, _values in panels
        ],
        keys=keys,
        columns=2 if len(findings) == 1 else 3 if len(findings) in (5, 6) else 4,
        y_title=index_title(stock, names[0]) if one_index else "",
        side_legend=False,
    )
    tops = {
        name: [*past.values()]
        + [max(v.high, v.observed) for n, _title, values in panels if n == name for v in values]
        for name, past in pasts.items()
    }
    for panel, (name, _title, values) in enumerate(panels):
        past = pasts[name]
        first, last = min(past, default=values[0].year), values[-1].year
        room = sheet.boxes[panel].width / (last - first + 1.4)
        ticks = {"dtick": int(3 * canvas.font / room) + 1, "tick0": last}
        limits = marks.span(tops[name], from_zero=True, pad=0.14)
        years = {"range": [first - 0.7, last + 0.7], **ticks, **marks.YEAR_AXIS}
        sheet.axes(panel, years, {"range": limits})
        if past:
            sheet.add(panel, [*past], [*past.values()], FINE_HOVER, **earlier)
            sheet.rule(panel, "x", stock.last_year + 0.5)
        _draw_ranges(sheet, panel, values)
        _draw_observed(sheet, panel, values, min(size, max(room, 8)), room, limits[1])
    return sheet.figure()


def _past(stock: Stock, name: str, years: int) -> dict[int, float]:
    if is_simulated(stock, name):
        return {}
    values = zip(stock.years, stock.indices[name].values, strict=True)
    return {year: value for year, value in values if value and year > stock.last_year - years}


def _look(position: str, size: float) -> Spec:
    inside = position == "inside"
    marker = {
        "symbol": _SYMBOLS[position],
        "color": INK if inside else _FLAG,
        "size": size if inside else 1.3 * size,
        "line": {"color": "white", "width": 1},
    }
    return {"marker": marker}


def _draw_ranges(sheet: FigureSheet, panel: int, values: Sequence[Comparison]) -> None:
    """Bars, because a ribbon would bridge the gaps and has no width in a single year."""
    sheet.add(
        panel,
        [one.year for one in values],
        [one.high - one.low for one in values],
        type="bar",
        base=[one.low for one in values],
        width=_BAR_WIDTH,
        marker={"color": _RANGE, "line": {"color": _MEDIAN, "width": 1}},
    )
    half = _BAR_WIDTH / 2
    sheet.add(
        panel,
        [x for one in values for x in (one.year - half, one.year + half, None)],
        [y for one in values for y in (one.median, one.median, None)],
        line={"color": _MEDIAN, "width": 2.5},
    )


def _draw_observed(
    sheet: FigureSheet,
    panel: int,
    values: Sequence[Comparison],
    size: float,
    room: float,
    top: float,
) -> None:
    for position in _SYMBOLS:
        if chosen := [one for one in values if one.position == position]:
            where = plain(_(POSITIONS[position]))
            sheet.add(
                panel,
                [one.year for one in chosen],
                [one.observed for one in chosen],
                f"%{{x}}: %{{y:,.4~r}}<br>{where}",
                meta=position,
                cliponaxis=False,
                **_look(position, size),
            )
    for one in (one for one in values if one.position != "inside"):
        word, shift = _(_WORDS[one.position]), size / 2 + 0.8 * sheet.font
        under = one.position == "below"
        on_the_axis = (
            under and sheet.boxes[panel].height * one.observed / top < shift + sheet.font / 2
        )
        # Without room for the word, the marker's shape still tells.
        if text_width(word, sheet.font) < room and not on_the_axis:
            font = {"size": sheet.font, "color": _FLAG, "weight": "bold"}
            shift = -shift if under else shift
            sheet.label(panel, plain(word), one.year, one.observed, yshift=shift, font=font)
