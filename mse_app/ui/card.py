"""The outcome card on a page."""

from dash import html

from mse_app.i18n import _
from mse_app.tables.card import OutcomeCard, Tick, Tile
from mse_app.ui.slots import Children

_TONES = {True: "met", False: "missed", None: ""}
_GAINS = {1: "gain", -1: "loss", 0: ""}


def show_card(card: OutcomeCard) -> list[Children]:
    """Spans alone, so that it can lie inside a button."""
    objectives = [html.Span(_("Objectives"), className="label"), *map(_tick, card.ticks)]
    note = html.Span(card.note, className="provisional") if card.note else None
    return [
        html.Span([_tile(tile) for tile in card.tiles], className="tiles"),
        html.Span([*objectives, note] if card.ticks else note, className="ticks"),
    ]


def _tile(tile: Tile) -> Children:
    return html.Span(
        [
            html.Span(tile.label, className="what"),
            html.Span([html.B(tile.value), " ", html.Small(tile.unit)], className="amount"),
            html.Span(tile.change, className=f"change {_GAINS[tile.gain]}"),
            html.Small(tile.worst and _("worst, {figure}", figure=tile.worst), className="worst"),
        ],
        className="tile",
    )


def _tick(tick: Tick) -> Children:
    return html.Span(tick.text, className=f"tick {_TONES[tick.met]}", title=tick.detail)
