"""The Trade-offs tab, on which the dashboard opens."""

import dash

from mse_app.features.explore import frontier
from mse_app.features.explore.previews import with_previews
from mse_app.features.room import proposals
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.figures.tradeoff import tradeoff_figure
from mse_app.i18n import _
from mse_app.ui import controls, widgets
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table_slot
from mse_core.messages import N_
from mse_core.performance.statistic import Statistic

dash.register_page(__name__, path="/", name=N_("Trade-offs"), order=30, tab="tradeoffs")

_ACROSS, _UP = "avg_depletion", "avg_catch"
_BARS = {"0.5": N_("Half of futures"), "0.9": N_("9 in 10 futures"), "0": N_("None")}


def layout(**_query: object) -> Children:
    return frame(
        __name__,
        panel_slot("tradeoff-controls", "row"),
        chart_slot("tradeoff"),
        panel_slot("tradeoff-options", "row"),
        panel_slot("proposals"),
        panel_slot("frontier-list", live=True),
        panel_slot("tradeoff-trouble", live=True),
        table_slot("release-readings"),
        bar="period-bar",
        watching=True,
    )


@panel("tradeoff-controls")
def _controls(screen: Screen) -> Children:
    return [
        controls.statistic_picker(screen, "up", _("Vertical"), _UP),
        controls.statistic_picker(screen, "across", _("Horizontal"), _ACROSS),
        *frontier.frontier_controls(screen),
    ]


panel("proposals")(proposals.proposal_list)


@panel("tradeoff-options")
def _options(screen: Screen) -> Children:
    bars = {share: _(label) for share, label in _BARS.items()}
    return [
        widgets.select("bars", _("Bars"), bars, screen.view.one("bars", _BARS)),
        widgets.switch("same-scale", _("Same scale"), screen.view.flag("same-scale")),
    ]


@chart(
    "tradeoff",
    N_("Trade-offs"),
    N_("Each marker is a procedure in a typical future. Bars show how much futures differ."),
    by_period=True,
)
def _tradeoff(screen: Screen, canvas: Canvas) -> Figure:
    return tradeoff_figure(
        with_previews(screen, [*screen.entries, *screen.proposals]),
        *_axes(screen),
        screen.period,
        canvas,
        share=float(screen.view.one("bars", _BARS)),
        same_scale=screen.view.flag("same-scale"),
        swept=frontier.swept(screen),
    )


def _axes(screen: Screen) -> tuple[Statistic, Statistic]:
    across = controls.chosen_statistic(screen, "across", _ACROSS)
    return across, controls.chosen_statistic(screen, "up", _UP)


@panel("frontier-list")
def _frontier_list(screen: Screen) -> Children:
    return frontier.frontier_list(screen, *_axes(screen))


@panel("tradeoff-trouble")
def _trouble(screen: Screen) -> Children:
    return controls.trouble_notes(screen.results([*screen.entries, *screen.proposals]))
