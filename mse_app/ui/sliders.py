"""Sliders, and the control for any declared parameter. `assets/sliders.js` is the other half."""

import dash_mantine_components as dmc
from dash import html

from mse_app.i18n import _
from mse_app.ui.form import Form
from mse_app.ui.slots import Children, aria, data
from mse_app.ui.widgets import (
    control_id,
    help_note,
    number_box,
    reused,
    scaled,
    select,
    switch,
    text_box,
    translated,
)
from mse_app.wording import parameter_label, unit_text
from mse_app.wording import scale as scale_of
from mse_core.parameter import Parameter
from mse_core.procedure.procedure import slider_range


@reused
def slider(
    choice: str,
    label: str,
    value: float,
    limits: tuple[float, float, float],
    *,
    unit: str = "",
    scale: int = 1,
    hint: str = "",
    heading: Children = None,
    disabled: bool = False,
    live: bool = False,
    boxed: float | None = None,
) -> Children:
    """A slider, with a box beside it for any exact value. `heading` replaces the plain label.

    A `live` one reports while it is dragged. `boxed` is the value in fewer digits, for the box.
    """
    low, high, step = (scaled(limit, scale) for limit in limits)
    track = dmc.Slider(
        id=control_id(choice, "slider", scale),
        value=scaled(value, scale),
        min=low,
        max=high,
        step=step,
        thumbLabel=label,
        thumbSize=22,
        label=None,
        disabled=disabled,
        updatemode="drag" if live else "mouseup",
    )
    shown = value if boxed is None else boxed
    box = number_box(choice, shown, scale=scale, css="", disabled=disabled, **aria(label=label))
    return html.Div(
        [
            html.Div(
                [html.Span(label) if heading is None else heading, help_note(label, hint)],
                className="slider-label",
            ),
            html.Div([track, box, html.Span(unit, className="unit")], className="slider-row"),
        ],
        className="slider",
        **data(choice=choice),
    )


def control(form: Form, parameter: Parameter) -> Children:
    """The control for a parameter, made from its declaration alone."""
    choice, label = form.choice(parameter), parameter_label(parameter)
    position, hint = form.position(parameter), _(parameter.explanation)
    if parameter.form == "choice":
        picker = select(choice, label, translated(parameter.choices), position)
        return html.Div([picker, help_note(label, hint)], className="slider-label")
    if parameter.form == "series":
        return text_box(choice, label, position, redraw=True, description=hint)
    on = form.on(parameter)
    if parameter.is_switch and parameter.optional:
        alone = [switch(f"{choice}.on", label, on), help_note(label, hint)]
        return html.Div(html.Div(alone, className="slider-label"), className="slider")
    return slider(
        choice,
        label,
        position,
        slider_range(form.stock, parameter),
        unit=unit_text(form.stock, parameter.unit),
        scale=scale_of(parameter.unit),
        hint=hint,
        heading=switch(f"{choice}.on", label, on) if parameter.optional else None,
        disabled=not on,
        live=form.live,
        boxed=form.boxed(parameter),
    )


def range_control(form: Form, low: Parameter, high: Parameter, unit: str = "") -> Children:
    """One track for two parameters of which the first must be the smaller.

    `unit` is for words that say more than the parameters' own unit.
    """
    scale, pair = scale_of(high.unit), (low, high)
    starts, stops, steps = zip(*(slider_range(form.stock, p) for p in pair), strict=True)
    both, step = "|".join(map(form.choice, pair)), scaled(min(steps), scale)
    track = dmc.RangeSlider(
        id=control_id(both, "range", scale),
        value=[scaled(form.position(p), scale) for p in pair],
        min=scaled(min(starts), scale),
        max=scaled(max(stops), scale),
        step=step,
        minRange=step,
        pushOnOverlap=False,
        thumbFromLabel=parameter_label(low),
        thumbToLabel=parameter_label(high),
        thumbSize=22,
        label=None,
        updatemode="drag" if form.live else "mouseup",
    )
    first, second = (
        html.Div(
            number_box(
                form.choice(p),
                form.boxed(p),
                scale=scale,
                css="",
                **aria(label=parameter_label(p)),
            ),
            **data(choice=form.choice(p)),
        )
        for p in pair
    )
    label = _("Cut back between ({unit})", unit=unit or unit_text(form.stock, high.unit))
    hint = " ".join(f"{parameter_label(p)}. {_(p.explanation)}" for p in (high, low))
    return html.Div(
        [
            html.Div([html.Span(label), help_note(label, hint)], className="slider-label"),
            html.Div([first, track, second], className="slider-row range"),
        ],
        className="slider",
        **data(range=both),
    )
