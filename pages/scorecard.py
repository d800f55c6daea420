"""The scorecard: every procedure on every statistic, weighted and at its worst."""

import dash
from dash import html

from mse_app.features.decide import scoring as deciding
from mse_app.i18n import _
from mse_app.tables.deciding import Scorecard, scorecard
from mse_app.tables.table import Table
from mse_app.ui import controls
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.wording import weights_text
from mse_core.messages import N_

dash.register_page(__name__, path="/scorecard", name=N_("Scorecard"), order=61, tab="decide")


def layout(**_query: object) -> Children:
    menu = controls.statistics_menu(_("Statistics"))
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


def _weights(screen: Screen) -> dict[str, float]:
    return deciding.chosen_weights(screen, "weight", [s.name for s in screen.scenarios])


def _card(screen: Screen, weights: dict[str, float] | None) -> Scorecard:
    statistics = deciding.statistics(screen)
    results = deciding.paired(screen.results(screen.entries))
    return scorecard(results, statistics, screen.period, weights)


@panel("scorecard-weights")
def _weight_boxes(screen: Screen) -> Children:
    label = html.Span(_("Weight of each scenario"), className="label")
    return [label, *deciding.weight_boxes(screen, "weight", screen.scenario_names)]


@table(
    "scorecard-weighted",
    N_("All scenarios, weighted"),
    by_period=True,
    about=lambda screen: _(
        "Weights: {weights}.", weights=weights_text(screen.stock, _weights(screen))
    ),
)
def _weighted(screen: Screen) -> Table:
    return _card(screen, _weights(screen)).table


@table("scorecard-worst", N_("The worst scenario for each figure"), by_period=True)
def _worst(screen: Screen) -> Table:
    return _card(screen, None).table


@panel("scorecard-noise")
def _noise(screen: Screen) -> Children:
    if not _card(screen, _weights(screen)).unsure:
        return None
    return deciding.noise_offer(screen)
