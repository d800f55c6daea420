"""Scores against their goals: the funnel, and the search for a value that just meets one."""

from collections.abc import Mapping

from mse_app.figures.parts import marks
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure, FigureSheet, Spec
from mse_app.figures.parts.spread import Spread, error_bars
from mse_app.figures.parts.style import INK, Style
from mse_app.figures.parts.text import headed, plain
from mse_app.i18n import _
from mse_app.wording import (
    objective_details,
    objective_text,
    parameter_label,
    quantity,
    scale,
    score_title,
    with_unit,
    worst_text,
)
from mse_core.performance.funnel import Funnel
from mse_core.performance.objective import Objective
from mse_core.performance.score import SHARE, Risk, Score
from mse_core.performance.tuning import Tuning
from mse_core.stock.description import Stock

_MISSED = "#ececec"


def funnel_figure(results: Results, funnel: Funnel, canvas: Canvas) -> Figure:
    """Until all futures are in, no procedure is put first or faded."""
    stock, entries = results.stock, {entry.id: entry for entry in results.entries}
    order = funnel.ranking if results.complete else list(entries)
    rows = marks.Rows([entries[name].name for name in order], canvas)
    sheet = FigureSheet(
        canvas,
        [f"{i + 1}. {score_title(stock, s.objective)}" for i, s in enumerate(funnel.stages)],
        keys=_keys([score for stage in funnel.stages for score in stage.scores.values()]),
        columns=min(len(funnel.stages), 3),
        gutter=rows.gutter,
        least_height=rows.height(),
        shared_y=True,
        side_legend=False,
        note=results.note,
    )
    for panel, stage in enumerate(funnel.stages):
        objective, factor = stage.objective, scale(stage.objective.unit)
        for row, name in enumerate(order):
            score, entry = stage.scores[name], entries[name]
            shown = plain(quantity(stock, score.value, objective.unit))
            sheet.add(
                panel,
                [score.value * factor],
                [row],
                headed(entry.name, shown),
                marker=entry.style.marker(canvas.font * 0.85),
                error_x=_margins([score], factor, entry.style.colour),
                opacity=1 if name in stage.verdicts or not results.complete else 0.3,
            )
            _draw_worst(sheet, panel, "xy", {row: score}, stock, objective, entry.style.colour)
        limits = _limits(objective, list(stage.scores.values()))
        sheet.axes(panel, {"range": limits}, rows.axis())
        _draw_goal(sheet, panel, "x", objective, limits)
    return sheet.figure()


def tuning_figure(
    stock: Stock,
    tuning: Tuning,
    objective: Objective,
    found: float | None,
    style: Style,
    canvas: Canvas,
) -> Figure:
    parameter, tried = tuning.parameter, tuning.tried
    across, up = scale(parameter.unit), scale(objective.unit)
    scores = [verdict.score for verdict in tried.values()]
    star = {"marker": {"symbol": "star", "size": 22, "color": INK}}
    keys = _keys(scores)
    sheet = FigureSheet(
        canvas,
        [f"{objective_text(stock, objective)} · {objective_details(stock, objective)}"],
        keys=keys if found is None else [(_("Just meets it"), star), *keys],
        x_title=with_unit(stock, parameter_label(parameter), parameter.unit),
        y_title=score_title(stock, objective),
    )
    limits = _limits(objective, scores)
    ends = marks.span((end * across for end in tuning.limits), pad=0.03)
    sheet.axes(0, {"range": ends}, {"range": limits})
    _draw_goal(sheet, 0, "y", objective, limits)
    hover = "%{x:,.4~r}: %{y:,.3~r}"
    sheet.add(
        0,
        [value * across for value in tried],
        [score.value * up for score in scores],
        hover,
        line={"color": style.colour, "width": 2.5},
        marker=style.marker(9),
        error_y=_margins(scores, up, style.colour),
    )
    by_place = {value * across: verdict.score for value, verdict in tried.items()}
    _draw_worst(sheet, 0, "yx", by_place, stock, objective, style.colour)
    if found is not None:
        sheet.rule(0, "x", found * across)
        sheet.add(0, [found * across], [tried[found].score.value * up], hover, **star)
    return sheet.figure()


def _margins(scores: list[Score], factor: float, colour: str) -> Spec:
    spreads = [
        Spread(s.value * factor, s.interval[0] * factor, s.interval[1] * factor, "") for s in scores
    ]
    return error_bars(spreads, colour)


def _worst(score: Score) -> list[Risk]:
    """Its risk, if one scenario is worse than the others."""
    return [score.risk] if score.risk and score.risk.scenario else []


def _keys(scores: list[Score]) -> list[tuple[str, Spec]]:
    missed = marks.patch_key(_("Misses the objective"), _MISSED)
    return [missed, marks.worst_key()] if any(map(_worst, scores)) else [missed]


def _draw_worst(
    sheet: FigureSheet,
    panel: int,
    axes: str,
    scores: Mapping[float, Score],
    stock: Stock,
    objective: Objective,
    colour: str,
) -> None:
    """`axes` names the axis of the scores, then that of their places."""
    risks = {place: risk for place, score in scores.items() for risk in _worst(score)}
    if not risks:
        return
    unit = objective.unit
    values, places = [risk.worst * scale(unit) for risk in risks.values()], list(risks)
    x, y = (values, places) if axes == "xy" else (places, values)
    texts = [plain(worst_text(stock, r.scenario or "", r.worst, unit)) for r in risks.values()]
    sheet.add(panel, x, y, "%{text}", text=texts, **marks.worst_marks(colour))


def _limits(objective: Objective, scores: list[Score]) -> list[float]:
    ends = [end for score in scores for end in (*score.interval, *(r.worst for r in _worst(score)))]
    goals = [] if objective.goal is None else [objective.goal]
    low, high = marks.span(value * scale(objective.unit) for value in (*ends, *goals))
    if not scores or scores[0].limits != SHARE or not all(0 <= goal <= 1 for goal in goals):
        return [low, high]
    # Room for a marker at 0 or 100%, but never for a tick beyond them
    pad = 0.04 * (min(high, 100) - max(low, 0))
    return [max(low, -pad), min(high, 100 + pad)]


def _draw_goal(
    sheet: FigureSheet, panel: int, axis: str, objective: Objective, limits: list[float]
) -> None:
    if objective.goal is not None:
        goal = objective.goal * scale(objective.unit)
        sheet.band(panel, axis, goal, limits[0 if objective.higher_is_better else 1], _MISSED)
        sheet.rule(panel, axis, goal, "dash")
