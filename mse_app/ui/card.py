"""The outcome card on a page."""

from dash import html

from mse_app.i18n import _
from mse_app.tables.card import BLANK, OutcomeCard, Tick, Tile
from mse_app.ui.slots import Children, data

_TONES = {True: "met", False: "missed", None: ""}
_GAINS = {1: "gain", -1: "loss", 0: ""}


def show_card(card: OutcomeCard) -> list[Children]:
    """Spans alone, so that it can lie inside a button."""
    objectives = [html.Span(_("Objectives"), className="label"), *map(_tick, card.ticks)]
    note = html.Span(card.note, className="provisional") if card.note else None
    css = "tiles money" if card.earnings.statistic.unit == "money" else "tiles"
    whole = data(whole=card.earnings.whole) if card.earnings.whole else {}
    return [
        html.Span([_tile(tile) for tile in card.tiles], className=css, **whole),
        *[html.Small(card.key, className="cell-key")] * bool(card.key),
        html.Span([*objectives, note] if card.ticks else note, className="ticks"),
    ]


def _tile(tile: Tile) -> Children:
    def filled(part: str, text: str) -> Children:
        """`assets/share.js` writes the person's share of the whole into a data element."""
        before, blank, after = text.rpartition(BLANK)
        if not (blank and part in tile.wholes):
            return text
        return [before, html.Data(value=f"{tile.wholes[part]:.7g}"), after]

    amount: Children = [
        html.B(filled("value", tile.value)),
        " ",
        html.Small(filled("unit", tile.unit)),
    ]
    worst = tile.worst and _("worst, {figure}", figure=tile.worst)
    return html.Span(
        [
            html.Span(tile.label, className="what"),
            html.Span(amount, className="amount"),
            html.Span(filled("change", tile.change), className=f"change {_GAINS[tile.gain]}"),
            html.Small(filled("worst", worst), className="worst"),
        ],
        className="tile",
    )


def _tick(tick: Tick) -> Children:
    return html.Span(tick.text, className=f"tick {_TONES[tick.met]}", title=tick.detail)
