"""Controls. Each is tied by its id to one of the browser's choices (see `View`)."""

import threading
from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from typing import Any, ParamSpec

import dash_mantine_components as dmc
from cachetools import LRUCache, cached
from dash import html

from mse_app.figures.parts.style import Style
from mse_app.figures.parts.text import text_width
from mse_app.i18n import _, language, separators
from mse_app.ui.slots import OPEN_ACTIONS, Children, aria, data
from mse_app.ui.terms import linked
from mse_app.ui.view import View

P = ParamSpec("P")


def reused(make: Callable[P, Children]) -> Callable[P, Children]:
    """Dash is slow to build a control, and most are the same at every step of a slider.

    People then share the component, so nothing may change it.
    """

    def key(*given: object, **named: object) -> Hashable:
        return language(), _frozen([given, named])

    return cached(LRUCache(500), key, threading.Lock())(make)


def _frozen(value: object) -> Hashable:
    if isinstance(value, Mapping):
        return tuple((name, _frozen(item)) for name, item in value.items())
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple | Set) else value


def control_id(choice: str, via: str = "", scale: int = 1) -> dict[str, Any]:
    return {"choice": choice, "via": via, "scale": scale}


def _options(options: Mapping[str, str]) -> list[dict[str, Any]]:
    return [{"value": value, "label": label} for value, label in options.items()]


@reused
def select(
    choice: str,
    label: str,
    options: Mapping[str, str],
    value: str,
    css: str = "",
    disabled: Sequence[str] = (),
    groups: Mapping[str, Sequence[str]] | None = None,
    **more: Any,
) -> Children:
    """`groups` lists the options under headings."""
    items = {o["value"]: o | {"disabled": o["value"] in disabled} for o in _options(options)}
    grouped: list[Any] = [
        {"group": g, "items": [items[n] for n in own]} for g, own in (groups or {}).items()
    ]
    width = min(max((text_width(text, 0.95) for text in options.values()), default=0), 22.5) + 2.9
    return dmc.Select(
        id=control_id(choice),
        label=label or None,
        data=grouped or list(items.values()),
        value=value,
        allowDeselect=False,
        withCheckIcon=False,
        maxDropdownHeight="26rem",
        className=f"field {css}",
        styles={"wrapper": {"width": f"{width:.1f}rem"}},
        **more,
    )


def pick(view: View, choice: str, label: str, options: Mapping[str, str]) -> Children:
    """A `select` that starts on its first option."""
    return select(choice, label, options, view.one(choice, options))


def segments(view: View, choice: str, label: str, options: Mapping[str, str]) -> Children:
    """A few options, all on show."""
    value = view.one(choice, options)
    control = dmc.SegmentedControl(id=control_id(choice), data=_options(options), value=value)
    return html.Div(control, className="segments", role="group", **aria(label=label))


def translated(options: Mapping[str, str]) -> dict[str, str]:
    return {value: _(label) for value, label in options.items()}


def multi_select(
    choice: str, label: str, options: Mapping[str, str], value: Sequence[str]
) -> Children:
    return dmc.MultiSelect(
        id=control_id(choice),
        label=label,
        data=_options(options),
        value=list(value),
        className="field wide",
    )


@reused
def chips(
    choice: str,
    label: str,
    options: Mapping[str, str],
    value: Sequence[str],
    hints: Mapping[str, str] | None = None,
    groups: Mapping[str, Sequence[str]] | None = None,
) -> Children:
    boxes: list[Children] = []
    for heading, names in (groups or {"": list(options)}).items():
        boxes += [html.Small(heading, className="heading")] if heading else []
        boxes += [
            html.Span(dmc.Chip(options[n], value=n), title=(hints or {}).get(n)) for n in names
        ]
    group = dmc.ChipGroup(boxes, id=control_id(choice), value=list(value), multiple=True)
    caption = html.Span(linked(label), className="label")
    return html.Div([caption, group], className="chips", role="group", **aria(label=label))


@reused
def switch(choice: str, label: str, on: bool) -> Children:
    return dmc.Switch(id={"toggle": choice}, label=label, checked=on)


def text_box(choice: str, label: str, value: str, *, redraw: bool = False, **more: Any) -> Children:
    """What is typed goes along with the next action. It redraws the page only if asked to."""
    if redraw:
        more["debounce"] = 500
    identity = control_id(choice, "" if redraw else "quiet")
    return dmc.TextInput(id=identity, label=label, value=value, className="field wide", **more)


def text_area(choice: str, label: str, value: str) -> Children:
    return dmc.Textarea(
        id=control_id(choice, "quiet"), label=label, value=value, autosize=True, minRows=3
    )


@reused
def number_box(
    choice: str,
    value: float | None,
    *,
    scale: int = 1,
    css: str = "field",
    optional: bool = False,
    **more: Any,
) -> Children:
    """Emptying an `optional` box clears its choice. Any other keeps its last number."""
    return dmc.NumberInput(
        id=control_id(choice, "optional" if optional else "box", scale),
        value="" if value is None else scaled(value, scale),
        debounce=400,
        hideControls=True,
        decimalSeparator=separators()[0],
        className=f"number {css}",
        **more,
    )


def year_boxes(prefix: str, first: float, last: float) -> list[Children]:
    return [
        number_box(f"{prefix}.first", first, label=_("From")),
        number_box(f"{prefix}.last", last, label=_("To")),
    ]


@reused
def help_note(about: str, text: str) -> Children:
    """A question mark that opens an explanation, by touch and keyboard as well as by mouse."""
    if not text:
        return None
    summary = html.Summary("?", **aria(label=_("Explain: {term}", term=about)))
    return html.Details([summary, html.P(linked(text))], className="help")


def button(label: Children, act: str, target: str = "", css: str = "", **more: Any) -> Children:
    css = css if act in OPEN_ACTIONS else f"{css} leads"
    return html.Button(label, className=css, **data(action=act, target=target), **more)


def upload_button(label: str, act: str, accept: str, css: str = "") -> Children:
    """Asks for files, and sends them to an action."""
    return button(label, act, css=css, **data(accept=accept))


def download_button(label: str, kind: str, target: str = "", css: str = "") -> Children:
    return html.Button(label, className=css, **data(download=kind, target=target))


def card(title: str, words: str, *content: Children) -> Children:
    top = [html.H2(title), html.P(linked(words), className="muted")]
    return html.Section([*top, *content], className="card form")


def entry_label(name: str, style: Style) -> Children:
    """A procedure's marker and name."""
    colour = {"color": style.colour}
    marker = html.Span(style.glyph, className="glyph", style=colour, **aria(hidden="true"))
    return html.Span([marker, name], className="entry")


def headline(text: str, more: str = "") -> Children:
    return html.Div([html.B(text), html.Span(more)], className="headline")


def scaled(value: float, scale: int) -> float:
    return float(f"{value * scale:.12g}")
