"""The scorecard: every procedure on every statistic, weighted and at its worst."""

import dash
from dash import html

from mse_app.features.decide.scoring import chosen_weights, noise_offer, paired, weight_boxes
from mse_app.i18n import _
from mse_app.tables.deciding import Scorecard, scorecard
from mse_app.tables.table import Table
from mse_app.ui.results import KeptResults
from mse_app.ui.selection import Futures, Scenarios, Statistics, statistics_menu
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.ui.view import View
from mse_app.wording import weights_text
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/scorecard", name=N_("Scorecard"), order=61, tab="decide")


def layout(**_query: object) -> Children:
    menu = statistics_menu(_("Statistics"))
    return frame(
        __name__,
        html.Div([panel_slot("scorecard-weights", "row"), menu], className="split"),
        table_slot("scorecard-weighted"),
        panel_slot("scorecard-noise", live=True),
        table_slot("scorecard-worst"),
        panel_slot("reading-note"),
        table_slot("release-readings"),
        bar="period-bar",
    )


def _weights(view: View, scenarios: Scenarios) -> dict[str, float]:
    return chosen_weights(view, "weight", [s.name for s in scenarios.in_use])


def _card(
    statistics: Statistics, results: KeptResults, period: Period, weights: dict[str, float] | None
) -> Scorecard:
    return scorecard(paired(results), statistics.at_least_one, period, weights)


@panel("scorecard-weights")
def _weight_boxes(view: View, scenarios: Scenarios) -> Children:
    label = html.Span(_("Weight of each scenario"), className="label")
    return [label, *weight_boxes(view, "weight", scenarios.names)]


def _about(view: View, stock: Stock, scenarios: Scenarios) -> str:
    return _("Weights: {weights}.", weights=weights_text(stock, _weights(view, scenarios)))


@table("scorecard-weighted", N_("All scenarios, weighted"), by_period=True, about=_about)
def _weighted(
    view: View, scenarios: Scenarios, statistics: Statistics, results: KeptResults, period: Period
) -> Table:
    return _card(statistics, results, period, _weights(view, scenarios)).table


@table("scorecard-worst", N_("The worst scenario for each figure"), by_period=True)
def _worst(statistics: Statistics, results: KeptResults, period: Period) -> Table:
    return _card(statistics, results, period, None).table


@panel("scorecard-noise")
def _noise(
    view: View,
    scenarios: Scenarios,
    statistics: Statistics,
    futures: Futures,
    results: KeptResults,
    period: Period,
) -> Children:
    if not _card(statistics, results, period, _weights(view, scenarios)).unsure:
        return None
    return noise_offer(futures)
