"""Two rules side by side."""

import dash
from dash import html

from mse_app.features.explore.draft import Candidates
from mse_app.features.explore.outcomes import Outcomes, Pinned
from mse_app.figures import projection
from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.differences import differences
from mse_app.i18n import _
from mse_app.tables.card import card_measures
from mse_app.ui import widgets
from mse_app.ui.card import show_card
from mse_app.ui.doubts import trouble_notes
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Procedures, Scenarios
from mse_app.ui.shell import frame
from mse_app.ui.slots import Children, Provided, chart, chart_slot, panel, panel_slot
from mse_core.messages import N_
from mse_core.performance.period import Period
from mse_core.stock.description import Stock

dash.register_page(
    __name__, path="/compare", name=N_("Two rules"), order=40, tab="compare", tab_name=N_("Compare")
)

_SIDES = ("first", "second")


def layout(**_query: object) -> Children:
    rows = [
        html.Div(
            [panel_slot(f"{side}-rule"), panel_slot(f"{side}-card", "outcome-card", live=True)],
            className="rival",
        )
        for side in _SIDES
    ]
    return frame(
        __name__,
        *rows,
        html.Div([panel_slot("card-choice"), panel_slot("own-share", "own-share")], className="of"),
        chart_slot("two-rules", brief=True, options="two-rules-options"),
        panel_slot("two-rules-trouble", live=True),
        bar="period-bar",
    )


class _Pair(Provided):
    """At first, the pinned rule and the next in the list."""

    procedures: Procedures
    candidates: Candidates
    pinned: Pinned

    @property
    def first(self) -> Entry:
        return self.candidates.chosen("pair.first", self.pinned.entry)

    @property
    def second(self) -> Entry:
        kept, first = self.procedures.kept, self.first
        place = kept.index(first) + 1 if first in kept else 0
        others = (entry for entry in kept[place:] + kept if entry != first)
        return self.candidates.chosen("pair.second", next(others, self.candidates.draft.entry))

    def picker(self, side: str, label: str) -> Children:
        entry = getattr(self, side)
        return [
            widgets.entry_label(label, entry.style),
            self.candidates.picker(f"pair.{side}", label, entry),
        ]


@panel("first-rule")
def _first(pair: _Pair) -> Children:
    return pair.picker("first", _("First rule"))


@panel("second-rule")
def _second(pair: _Pair) -> Children:
    return pair.picker("second", _("Second rule"))


@panel("first-card")
def _first_card(pair: _Pair, outcomes: Outcomes) -> Children:
    return show_card(outcomes.card(pair.first))


@panel("second-card")
def _second_card(pair: _Pair, outcomes: Outcomes) -> Children:
    return show_card(outcomes.card(pair.second, pair.first))


@panel("two-rules-options")
def _options(scenarios: Scenarios) -> Children:
    return scenarios.each_switch()


def _finding(
    stock: Stock, pair: _Pair, scenarios: Scenarios, simulator: Simulator, period: Period
) -> str:
    results = simulator.partial([pair.second, pair.first])
    if not results.ready:
        raise PendingError
    runs, measures = results.levelled().runs, card_measures(period)
    found = differences(
        stock, measures, runs[pair.second.id], runs[pair.first.id], scenarios.pool.weights
    )
    return _("{name} gives {finding}", name=pair.second.name, finding=found)


def _about(scenarios: Scenarios) -> str:
    return scenarios.pooling_text


@chart(
    "two-rules",
    N_("Two rules through time"),
    N_("Thick lines are medians. The band and the thin lines hold 9 futures in 10."),
    finding=_finding,
    about=_about,
)
def _chart(pair: _Pair, scenarios: Scenarios, simulator: Simulator, canvas: Canvas) -> Figure:
    results = simulator.results(list(dict.fromkeys([pair.first, pair.second])))
    whats = [projection.CATCH, projection.STOCK]
    return projection.projection_figure(results, whats, canvas, pools=scenarios.pools)


@panel("two-rules-trouble")
def _trouble(pair: _Pair, simulator: Simulator) -> Children:
    return trouble_notes(simulator.results(list(dict.fromkeys([pair.first, pair.second]))))
