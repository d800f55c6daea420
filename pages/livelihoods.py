"""Prices and costs as somebody in the room gives them, and what each rule then earns."""

import dash
from dash import html

from mse_app.features.explore.outcomes import Outcomes
from mse_app.features.livelihoods import prices
from mse_app.features.livelihoods.prices import PriceForm
from mse_app.figures.livelihoods import livelihood_figure
from mse_app.figures.parts.results import Results
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings.livelihoods import best_earner
from mse_app.i18n import _
from mse_app.tables.livelihoods import livelihood_table, money_measures, money_title
from mse_app.tables.prices import discount_text, price_table, today_text
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.doubts import reading_warning
from mse_app.ui.fleet import OwnFleet
from mse_app.ui.results import Simulator
from mse_app.ui.selection import Procedures, Scenarios, Statistics, Years
from mse_app.ui.shell import folded, frame, under_chart
from mse_app.ui.slots import Children, Provided, chart, chart_slot, panel, panel_slot
from mse_app.ui.tables import table, table_slot
from mse_app.wording import weights_caption
from mse_core.messages import N_
from mse_core.performance.livelihoods import priced_fleets
from mse_core.performance.pooling import Measure
from mse_core.stock.description import Stock

dash.register_page(__name__, path="/livelihoods", name=N_("Livelihoods"), order=14, tab="scenarios")


def layout(**_query: object) -> Children:
    check = [panel_slot("prices-implied", "implied"), panel_slot("prices-buttons", "row")]
    form = widgets.card(
        _("What does the catch fetch, and what does it cost to catch?"),
        _(
            "No price is built in: money is shown only from figures that you enter. Costs are "
            "fuel, bait, gear and the like, as a share of today's revenue. Without them there is "
            "revenue, but no profit."
        ),
        html.Div([panel_slot("prices-form"), html.Div(check)], className="halves wide-left"),
    )
    return frame(
        __name__,
        html.Div(form, className="pricing"),
        panel_slot("prices-now", "row priced"),
        chart_slot("livelihoods", brief=True),
        under_chart("livelihoods-reading"),
        table_slot("livelihoods-table"),
        html.Div(
            folded(_("Show every fleet"), table_slot("livelihoods-fleets")), className="fleets"
        ),
        table_slot("prices"),
        bar="period-bar",
    )


panel("prices-form")(prices.price_form)
panel("prices-implied")(prices.implied_revenue)
panel("prices-buttons")(prices.form_buttons)


class _Money(Provided):
    """Of the person's own fleet or, if that has no price, the first that has."""

    stock: Stock
    fleet: OwnFleet
    years: Years
    scenarios: Scenarios
    procedures: Procedures
    statistics: Statistics
    simulator: Simulator
    outcomes: Outcomes

    @property
    def word(self) -> str | None:
        words = priced_fleets(self.stock)
        return self.fleet.word if self.fleet.word in words else words[0]

    @property
    def measures(self) -> dict[str, Measure]:
        return money_measures(self.stock, self.word, self.years.period)

    @property
    def weights(self) -> dict[str, float]:
        return dict(self.scenarios.pool.weights)

    def results(self) -> tuple[Results, dict[str, bool]]:
        """With whether each rule meets the objectives, since the richest may empty the sea."""
        results = self.simulator.results(self.procedures.kept)
        met = self.outcomes.met(results.entries, aside=True)
        self.statistics.shown.update(measure.statistic for measure in self.measures.values())
        return results, met

    def named(self, text: str) -> str:
        if not (text and self.word):
            return text
        return _("{name}: {label}", name=_(self.stock.fleet_labels[self.word]), label=text)


def _has_prices(stock: Stock) -> bool:
    return bool(priced_fleets(stock))


@panel("prices-now")
def _now(stock: Stock, form: PriceForm, money: _Money) -> Children:
    if not _has_prices(stock):
        waiting = _("Nobody has entered prices yet. The facilitator can do so on this page.")
        return None if form.is_open else html.P(waiting, className="lead")
    if form.is_open:
        return None
    change = widgets.button(_("Change the prices"), "edit-prices", css="quiet small")
    unpriced = money.word != money.fleet.word
    missing = html.B(_("{fleet}: prices are missing.", fleet=money.fleet.label))
    today = html.Span(" ".join(today_text(stock)))
    picker = money.fleet.picker() if unpriced or _has_fleets(stock) else None
    return [picker, missing if unpriced else None, today, change]


@panel("livelihoods-reading")
def _reading(stock: Stock, scenarios: Scenarios, procedures: Procedures) -> Children:
    return reading_warning(scenarios, procedures.kept) if _has_prices(stock) else None


def _finding(money: _Money) -> str:
    results, met = money.results()
    return money.named(best_earner(results, money.measures, money.weights, met))


def _weights(stock: Stock, money: _Money) -> str:
    return weights_caption(stock, money.weights)


def _about(stock: Stock, money: _Money) -> str:
    discounted = [discount_text(stock)] * ("net_present_value" in money.measures)
    return " ".join([_weights(stock, money), *discounted])


@chart(
    "livelihoods",
    N_("What each rule earns"),
    N_("Markers are typical futures. Bars hold 9 futures in 10."),
    finding=_finding,
    about=_about,
    applies=_has_prices,
    by_period=True,
)
def _chart(stock: Stock, money: _Money, canvas: Canvas) -> Figure:
    results, met = money.results()
    # A screen has the panels in one row, where a fourth crowds the rest. The table has it.
    drawn = {n: m for n, m in money.measures.items() if canvas.printed or n != "net_present_value"}
    titled = {money.named(money_title(stock, name, one)): one for name, one in drawn.items()}
    return livelihood_figure(results, titled, money.weights, met, canvas)


@table(
    "livelihoods-table",
    N_("Revenue and profit by rule"),
    about=_weights,
    applies=_has_prices,
    by_period=True,
)
def _table(money: _Money) -> Table:
    results, met = money.results()
    return livelihood_table(results, [money.word], money.years.period, money.weights, met)


def _has_fleets(stock: Stock) -> bool:
    return len(priced_fleets(stock)) > 1


@table(
    "livelihoods-fleets",
    N_("Revenue and profit by rule and fleet"),
    about=_weights,
    applies=_has_fleets,
    by_period=True,
)
def _fleets(stock: Stock, money: _Money) -> Table:
    results, met = money.results()
    return livelihood_table(results, priced_fleets(stock), money.years.period, money.weights, met)


@table("prices", N_("The prices and costs that were entered"), applies=_has_prices, simulated=False)
def _prices(stock: Stock) -> Table:
    return price_table(stock)
