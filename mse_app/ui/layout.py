"""Pieces of layout that several pages share."""

from dash import html

from mse_app.i18n import _
from mse_app.ui.slots import Children, panel_slot


def sidebar(controls: list[Children], outcome: list[Children], css: str = "") -> Children:
    columns = [html.Div(controls, className="tuning"), html.Div(outcome)]
    return html.Div(columns, className=f"sidebar {css}")


def more_settings(panel: str) -> Children:
    """A panel that is folded away at first."""
    return html.Details([html.Summary(_("More settings")), panel_slot(panel)], className="more")
