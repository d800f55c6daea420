"""Scores against their goals: the funnel, and the search for a value that just meets one."""

from mse_app.figures import marks
from mse_app.figures.results import Results
from mse_app.figures.sheet import Canvas, Figure, Sheet, Spec
from mse_app.figures.style import INK, Style
from mse_app.figures.text import plain
from mse_app.i18n import _
from mse_app.wording import (
    objective_details,
    objective_text,
    parameter_label,
    quantity,
    scale,
    score_title,
    with_unit,
)
from mse_core.performance.funnel import Funnel
from mse_core.performance.objective import Objective
from mse_core.performance.score import Score
from mse_core.performance.tuning import Tuning
from mse_core.stock.description import Stock

_MISSED = "#ececec"


def funnel_figure(results: Results, funnel: Funnel, canvas: Canvas) -> Figure:
    stock, entries = results.stock, {entry.id: entry for entry in results.entries}
    rows = marks.Rows([entries[name].name for name in funnel.ranking], canvas)
    sheet = Sheet(
        canvas,
        [f"{i + 1}. {score_title(stock, s.objective)}" for i, s in enumerate(funnel.stages)],
        keys=[marks.patch_key(_("Misses the objective"), _MISSED)],
        columns=min(len(funnel.stages), 3),
        gutter=rows.gutter,
        least_height=rows.height(),
        shared_y=True,
        side_legend=False,
        note=results.note,
    )
    for panel, stage in enumerate(funnel.stages):
        objective, factor = stage.objective, scale(stage.objective.unit)
        for row, name in enumerate(funnel.ranking):
            score, entry = stage.scores[name], entries[name]
            shown = plain(quantity(stock, score.value, objective.unit))
            sheet.add(
                panel,
                x=[score.value * factor],
                y=[row],
                mode="markers",
                marker=entry.style.marker(canvas.font * 0.85),
                error_x=_margins([score], factor, entry.style.colour),
                opacity=1 if name in stage.verdicts else 0.3,
                hovertemplate=f"<b>{plain(entry.name)}</b><br>{shown}<extra></extra>",
            )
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
    star = {"mode": "markers", "marker": {"symbol": "star", "size": 22, "color": INK}}
    keys = [marks.patch_key(_("Misses the objective"), _MISSED)]
    sheet = Sheet(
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
    hover = "%{x:,.4~r}: %{y:,.3~r}<extra></extra>"
    sheet.add(
        0,
        x=[value * across for value in tried],
        y=[score.value * up for score in scores],
        mode="lines+markers",
        line={"color": style.colour, "width": 2.5},
        marker=style.marker(9),
        error_y=_margins(scores, up, style.colour),
        hovertemplate=hover,
    )
    if found is not None:
        sheet.rule(0, "x", found * across)
        point = {"x": [found * across], "y": [tried[found].score.value * up]}
        sheet.add(0, **point, **star, hovertemplate=hover)
    return sheet.figure()


def _margins(scores: list[Score], factor: float, colour: str) -> Spec:
    margins = [(score.margin or 0) * factor for score in scores]
    return {"array": margins, "color": colour, "thickness": 1.5, "width": 0}


def _limits(objective: Objective, scores: list[Score]) -> list[float]:
    ends = [score.value + side * (score.margin or 0) for score in scores for side in (-1, 1)]
    goals = [] if objective.goal is None else [objective.goal]
    return marks.span(value * scale(objective.unit) for value in (*ends, *goals))


def _draw_goal(
    sheet: Sheet, panel: int, axis: str, objective: Objective, limits: list[float]
) -> None:
    if objective.goal is not None:
        goal = objective.goal * scale(objective.unit)
        sheet.band(panel, axis, goal, limits[0 if objective.higher_is_better else 1], _MISSED)
        sheet.rule(panel, axis, goal, "dash")
