"""What each monitoring plan gains or loses against today's, as a bar with its error."""

from mse_app.figures.parts import marks
from mse_app.figures.parts.plan_words import (
    amount,
    cost_text,
    gain_text,
    plan_name,
    unit_of,
)
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.style import GHOST, INK, MUTED, SERIES
from mse_app.figures.parts.text import LINE_HEIGHT, headed, joined, plain, text_width, wrap
from mse_app.i18n import _
from mse_app.wording import period_text, with_unit
from mse_core.advice.survey.study import REVENUE
from mse_core.advice.survey.worth import PlanWorth, SurveyWorth

_COLOURS = {"gain": SERIES[0][0], "loss": SERIES[1][0]}
_COST: Spec = {"marker": {"symbol": "diamond", "size": 14, "color": "white", "line": {"width": 2}}}
_BARE: Spec = {"showgrid": False, "showline": False, "tickcolor": "white"}
# The share of a row that its bar takes
_BAR = 0.5


def worth_figure(worth: SurveyWorth, canvas: Canvas) -> Figure:
    """The largest gain comes first. A bar that is not clear of the noise is grey."""
    plans = sorted(worth.plans, key=lambda one: (not one.gain, -one.gain.value if one.gain else 0))
    names = [plan_name(one.plan, worth.today.plan) for one in plans]
    costs = {
        row: one.extra_cost for row, one in enumerate(plans) if worth.net_gain(one) is not None
    }
    words = [[gain_text(worth, one), cost_text(worth, one)] for one in plans]
    ends = [0, *(end for one in plans for end in _ends(one)), *(c or 0 for c in costs.values())]
    low, high = marks.span(ends, pad=0.04)
    layout = _stacked if canvas.narrow else _in_columns
    key = _("Extra cost, for the bar to beat"), _COST
    sheet, places, thick = layout(worth, canvas, names, words, [key] * bool(costs), (low, high))

    for one, name, place, said in zip(plans, names, places, words, strict=True):
        if not one.gain:
            continue
        value, colour = one.gain.value, _COLOURS.get(one.finding, GHOST.colour)
        sheet.patch(0, [0, value], [place - thick / 2, place + thick / 2], colour)
        sheet.shapes[-1]["layer"] = "between"
        error = {"array": [one.margin or 0], "color": INK, "thickness": 2, "width": 5}
        hover = said[0] + (f" ± {amount(worth, one.margin, 2)}" if one.margin else "")
        look: Spec = {"marker": {"size": 7, "color": INK}} | (
            {"error_x": error} if one.margin else {}
        )
        sheet.add(0, [value], [place], headed(name, plain(hover)), **look)
    for row, cost in costs.items():
        sheet.add(0, [cost], [places[row]], headed(names[row], plain(words[row][1])), **_COST)
    return sheet.figure()


def _ends(plan: PlanWorth) -> list[float]:
    margin = plan.margin or 0
    return [plan.gain.value - margin, plan.gain.value + margin] if plan.gain else []


def _axis_title(worth: SurveyWorth) -> str:
    stock = worth.question.stock
    years = period_text(stock, worth.question.period)
    if worth.measure == REVENUE:
        title = _("Yearly revenue against today's plan, {years}", years=years)
    else:
        title = _("Yearly catch against today's plan, {years}", years=years)
    return with_unit(stock, title, unit_of(worth))


def _across(ends: tuple[float, float]) -> Spec:
    large: Spec = {"exponentformat": "SI", "minexponent": 4}
    return {"range": list(ends), "nticks": 6, **large}


def _written(said: list[str], width: float, font: float) -> tuple[str, int]:
    """The gain in bold over the cost, and how many lines that takes."""
    gain, cost = wrap(said[0], width * 0.92, font), wrap(said[1], width, font) * bool(said[1])
    lines = [f"<b>{joined(gain)}</b>", *[joined(cost)] * bool(cost)]
    return "<br>".join(lines), len(gain) + len(cost)


def _in_columns(
    worth: SurveyWorth,
    canvas: Canvas,
    names: list[str],
    words: list[list[str]],
    keys: list[tuple[str, Spec]],
    ends: tuple[float, float],
) -> tuple[FigureSheet, list[float], float]:
    """Names, bars and figures side by side. Gives the place of each bar, and their thickness."""
    font, rows = canvas.font, marks.Rows(names, canvas)
    longest = max(text_width(text, font) for said in words for text in said)
    room = min(longest / 0.92 + 1, 0.36 * canvas.width)
    labels = [_written(said, room, font) for said in words]
    sheet = FigureSheet(
        canvas,
        [""],
        keys=keys,
        x_title=_axis_title(worth),
        gutter=rows.gutter,
        least_height=rows.height(LINE_HEIGHT * max(lines for _text, lines in labels) + 0.4),
        side_legend=False,
    )
    sheet.axes(0, _across(ends), rows.axis() | _BARE)
    left, right = sheet.layout["xaxis"]["domain"]
    sheet.layout["xaxis"]["domain"] = [left, right - room / canvas.width]
    sheet.rule(0, "x", 0, "solid")
    for row, (text, _lines) in enumerate(labels):
        look: Spec = {"font": {"size": font, "color": INK}, "align": "left", "xshift": 0.4 * font}
        sheet.label(0, text, 1, row, edge="x", xanchor="left", **look)
    row_height = sheet.boxes[0].height / len(names)
    return sheet, list(range(len(names))), min(_BAR, 2.4 * font / row_height)


def _stacked(
    worth: SurveyWorth,
    canvas: Canvas,
    names: list[str],
    words: list[list[str]],
    keys: list[tuple[str, Spec]],
    ends: tuple[float, float],
) -> tuple[FigureSheet, list[float], float]:
    """On a phone, each plan's words stand over its bar. The upright axis counts lines of text."""
    font, room = canvas.font, canvas.width - 3 * canvas.font
    texts, tops = [], [0.0]
    for name, said in zip(names, words, strict=True):
        heading, (text, lines) = wrap(name, room, font), _written(said, room, font)
        texts.append(f"{joined(heading)}<br>{text}")
        tops.append(tops[-1] + len(heading) + lines + 2)
    height = tops[-1] * LINE_HEIGHT
    sheet = FigureSheet(
        canvas, [""], keys=keys, x_title=_axis_title(worth), gutter=0.5, least_height=height
    )
    across = _across(ends) | {"showgrid": False, "nticks": 4}
    sheet.axes(0, across, {"range": [tops[-1], 0], "visible": False})
    look: Spec = {"font": {"size": font, "color": INK}, "align": "left", "yanchor": "top"}
    places = [top - 1.1 for top in tops[1:]]
    for text, top, place in zip(texts, tops, places, strict=False):
        sheet.label(0, text, 0, top, edge="x", xanchor="left", **look)
        sheet.add(0, [0, 0], [place - 0.65, place + 0.65], line={"color": MUTED, "width": 1.5})
    return sheet, places, 0.9
