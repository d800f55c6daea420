"""What the card shows: catch, money, or a person's own share of either.

The share itself never reaches the server, which sends the whole fleet's figures. The other half
is `assets/share.js`.
"""

from dataclasses import replace
from functools import lru_cache

from dash import html

from mse_app.i18n import _
from mse_app.tables.card import Earnings
from mse_app.ui import widgets
from mse_app.ui.fleet import OwnFleet
from mse_app.ui.selection import Statistics
from mse_app.ui.slots import Children, Provided, data, panel
from mse_app.ui.view import View
from mse_app.wording import EARLY_YEARS
from mse_app.workshop.database import Seat
from mse_core.messages import N_
from mse_core.performance.fleet_statistics import fate_statistic
from mse_core.performance.livelihoods import as_today, figures_of
from mse_core.performance.statistic import Statistic
from mse_core.stock.description import Stock

_OPTIONS = {
    "catch": N_("Catch"),
    "revenue": N_("Revenue"),
    "profit": N_("Profit"),
    "my-catch": N_("My catch"),
    "my-revenue": N_("My revenue"),
}
_OWN = "my-"
_YEARLY = {"revenue": N_("Yearly revenue"), "profit": N_("Yearly profit")}


class CardChoice(Provided):
    """Participants who follow or vote have the facilitator's choice, until they make their own."""

    view: View
    seat: Seat
    stock: Stock
    fleet: OwnFleet
    statistics: Statistics

    @property
    def chosen(self) -> str:
        options = self._options
        led = self.view.one("card", options)
        return led if self.seat.facilitator else self.view.one("my.card", options, led)

    def earnings(self, *, public: bool = False) -> Earnings:
        stock, name = self.stock, self.chosen.removeprefix(_OWN)
        own = name != self.chosen and not public
        word, year = self.fleet.word if own else None, stock.years[stock.todays_row]
        figures = figures_of(stock, word)
        if name in figures:
            self.statistics.shown.add(statistic := figures[name])
            today, _revenue = as_today(stock, statistic.name, EARLY_YEARS)
            label = _("My revenue a year") if own else _(_YEARLY[name])
            found = Earnings(statistic, year, today, label, whole=self._whole * own)
            return replace(found, loss=figures["p_loss"]) if name == "profit" else found
        if not own:
            return Earnings.catch(stock)
        landed = stock.todays_landings
        today = landed[stock.active_fleets[word]] if word else sum(landed.values())
        label = _("My landings a year") if stock.counts_discards else _("My catch a year")
        return Earnings(_landings(word), year, today, label, whole=self._whole)

    def picker(self) -> Children:
        """With no prices, it offers a facilitator nothing, unless they too are on a phone."""
        options, leads = self._options, self.seat.facilitator
        idle = leads and self.chosen == "catch" and "revenue" not in options
        choice, css = "card" if leads else "my.card", "phone-only" * bool(idle)
        return widgets.select(choice, _("Card shows"), options, self.chosen, css)

    def share_box(self) -> Children:
        if not self.chosen.startswith(_OWN):
            return None
        word = self.fleet.word
        words = data(
            share=self._whole,
            label=_("My share of this fleet's quota (%)")
            if word
            else _("My share of the quota (%)"),
            hint=_("It stays on this device, and nobody else sees it."),
            refusal=_("Give a share above 0 and at most 100."),
        )
        return [self.fleet.picker(), html.Fieldset(**words)]

    @property
    def _whole(self) -> str:
        """The script keeps a share for each stock and fleet, so that none is taken for another."""
        return f"{self.stock.name} {self.stock.title} {self.fleet.word or ''}"

    @property
    def _options(self) -> dict[str, str]:
        whole, own = figures_of(self.stock), figures_of(self.stock, self.fleet.word)
        offered = {"catch", "my-catch", *whole, *(_OWN + name for name in own)}
        return {name: _(label) for name, label in _OPTIONS.items() if name in offered}


@lru_cache(maxsize=64)
def _landings(word: str | None) -> Statistic:
    """The same one each time, as figures are remembered by their statistic."""
    return fate_statistic("landings", word)


@panel("card-choice")
def _choice(choice: CardChoice) -> Children:
    return choice.picker()


@panel("own-share")
def _share(choice: CardChoice) -> Children:
    return choice.share_box()
