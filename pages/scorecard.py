"""The scorecard: every procedure on every statistic, weighted and at its worst."""

from collections.abc import Mapping

import dash
from dash import html

from mse_app.features.decide.scoring import noise_offer, paired
from mse_app.findings import standings
from mse_app.i18n import _
from mse_app.tables.deciding import Scorecard, scorecard
from mse_app.tables.table import Table
from mse_app.ui.results import KeptResults
from mse_app.ui.selection import Futures, Scenarios, Statistics, statistics_menu
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.wording import weights_caption
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/scorecard", name=N_("Scorecard"), order=61, tab="decide")


def layout(**_query: object) -> Children:
    menu = statistics_menu(_("Statistics"))
    return frame(
        __name__,
        html.Div([html.Div(), menu], className="split row"),
        table_slot("scorecard-weighted"),
        panel_slot("scorecard-noise", live=True),
        table_slot("scorecard-worst"),
        panel_slot("reading-note"),
        table_slot("release-readings"),
        bar="period-bar",
    )


def _card(
    statistics: Statistics,
    results: KeptResults,
    period: Period,
    weights: Mapping[str, float] | None,
) -> Scorecard:
    return scorecard(paired(results), statistics.at_least_one, period, weights)


def _about(stock: Stock, scenarios: Scenarios) -> str:
    return weights_caption(stock, scenarios.pool.weights)


def _weighted_finding(
    scenarios: Scenarios, statistics: Statistics, results: KeptResults, period: Period
) -> str:
    return standings.beaten(results, statistics.at_least_one, period, scenarios.pool.weights)


@table(
    "scorecard-weighted",
    N_("All scenarios, weighted"),
    by_period=True,
    about=_about,
    finding=_weighted_finding,
    reading=N_("Each figure is over all scenarios, weighted."),
)
def _weighted(
    scenarios: Scenarios, statistics: Statistics, results: KeptResults, period: Period
) -> Table:
    return _card(statistics, results, period, scenarios.pool.weights).table


def _worst_finding(statistics: Statistics, results: KeptResults, period: Period) -> str:
    return standings.hardest_scenario(results, statistics.at_least_one, period)


@table(
    "scorecard-worst",
    N_("The worst scenario for each figure"),
    by_period=True,
    finding=_worst_finding,
    reading=N_("Each figure is from its own worst scenario."),
)
def _worst(statistics: Statistics, results: KeptResults, period: Period) -> Table:
    return _card(statistics, results, period, None).table


@panel("scorecard-noise")
def _noise(
    scenarios: Scenarios,
    statistics: Statistics,
    futures: Futures,
    results: KeptResults,
    period: Period,
) -> Children:
    if not _card(statistics, results, period, scenarios.pool.weights).unsure:
        return None
    return noise_offer(
        futures, _("Results marked ≈ are within noise. More futures may settle them.")
    )
