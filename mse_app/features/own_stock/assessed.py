"""How a stock that replays an assessment is shown, both before and after it is taken into use."""

from collections.abc import Iterable

from dash import html

from mse_app.i18n import _, note_text
from mse_app.ui.slots import Children
from mse_core.messages import N_
from mse_core.stock.description import Stock
from mse_core.stock.note import Note

COMPARISON = N_("Beside the assessment")
COMPARISON_READING = N_(
    "Dots are the assessment's own results. The line is ours, and should run through them."
)
FIGURES = N_("The assessment's figures and ours")
CURVES = N_("Spawners and their young")
CURVES_READING = N_(
    "Each dot is a past year. A curve gives the average number of young fish in the future."
)
NOTES = N_("What was folded, simulated or left out")


def is_replayed(stock: Stock) -> bool:
    return stock.scenarios[0].replay is not None


def note_list(notes: Iterable[Note]) -> Children:
    """Warnings stand out, and the rest are a list."""
    notes = list(notes)
    warnings = [html.P(note_text(note), className="warning") for note in notes if note.warning]
    remarks = [html.Li(note_text(note)) for note in notes if not note.warning]
    return [html.H2(_(NOTES)), *warnings, html.Ul(remarks)] if notes else None
