"""The form for prices and costs. It asks only for figures that a harvester knows."""

import math
from collections.abc import Mapping
from typing import Any

from dash import html

from mse_app.i18n import _, error_text, number
from mse_app.tables.prices import grades_text, likeliest_per, prices_per, today_text
from mse_app.ui import widgets
from mse_app.ui.asker import Editor
from mse_app.ui.slots import Children, Provided, Reply, action, aria, data
from mse_app.ui.view import View
from mse_app.wording import objective_text
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import present
from mse_core.messages import InputError
from mse_core.performance.livelihoods import lacks_prices
from mse_core.stock.description import Stock
from mse_core.stock.economics import (
    MAX_COST_SHARE,
    MAX_GRADES,
    MAX_PRICE,
    NO_ECONOMICS,
    Economics,
    FleetEconomics,
)

_FORM = "prices."
# No fleet's word can start like this.
_ALL = "_all"


class PriceForm(Provided):
    """Its choices are under `prices.`, with prices as typed: for each of the weight in `per`.

    A box has no default, so that emptying it takes its figure away.
    """

    view: View
    seat: Seat
    stock: Stock

    @property
    def is_open(self) -> bool:
        editing = self.view.flag("prices.editing") or not self.stock.economics.fleets
        return bool(self.seat.facilitator) and editing

    def draw(self) -> Children:
        if not self.is_open:
            return None
        view, several = self.view, len(self.stock.active_fleets) > 1
        weights = {unit: _(unit) for unit in self._weights}
        first = [
            self._text("currency", _("Currency"), 12),
            widgets.pick(view, "prices.per", _("Prices are per"), weights),
        ]
        last = [
            self._box("discount", _("Discount rate (% a year)"), 100, NO_ECONOMICS.discount_rate),
            self._text("by", _("Who gave these figures"), 80),
        ]
        switches = [
            *[self._switch("each", _("Each fleet has its own figures"))] * several,
            self._switch("sizes", _("The price depends on size")),
        ]
        return [
            html.Div(first, className="prices"),
            html.Div(switches, className="row"),
            self._grade_boxes(),
            *(self._row(word, label) for word, label in self._rows.items()),
            html.Div(last, className="prices"),
        ]

    @property
    def economics(self) -> Economics:
        stock, rows = self.stock, self._rows
        terms = {word: self._fleet(word, label) for word, label in rows.items()}
        fleets = {
            n: t for w, n in stock.active_fleets.items() if (t := terms.get(w, terms.get(_ALL)))
        }
        if not fleets:
            raise InputError("Enter today's price.")
        if not 0 <= (rate := self.view.number("prices.discount", NO_ECONOMICS.discount_rate)) <= 1:
            raise InputError("The discount rate must be from 0% to 100%.")
        graded = any(fleet.grade_prices for fleet in fleets.values())
        if min(self._grades.values(), default=1) <= 0:
            raise InputError("The weight of a grade must be above 0.")
        return Economics.parse(
            {
                "currency": self.view.text("prices.currency").strip(),
                "entered_by": self.view.text("prices.by").strip(),
                "discount_rate": rate,
                "grades": list(self._grades.values()) * graded,
                "fleets": fleets,
            }
        )

    def _fleet(self, word: str, label: str) -> FleetEconomics | None:
        typed = {field: self._typed(f"{word}.{field}") for field in self._columns}
        if all(value is None for value in typed.values()):
            return None
        share, factor = typed.pop("cost"), self._weights[self._per]
        prices = {field: value * factor for field, value in typed.items() if value is not None}
        grades = [prices.get(f"grade{place}") for place in self._grades]
        if not prices.get("price"):
            raise InputError("{fleet}: enter a price above 0.", fleet=label)
        if not all(0 <= price <= MAX_PRICE for price in prices.values()):
            raise InputError("{fleet}: a price is negative, or far too large.", fleet=label)
        if share is not None and not 0 <= share <= MAX_COST_SHARE:
            most = round(100 * MAX_COST_SHARE)
            raise InputError("{fleet}: costs must be from 0% to {most}%.", fleet=label, most=most)
        if None in grades and set(grades) != {None}:
            raise InputError("{fleet} needs a price for every grade, or for none.", fleet=label)
        return FleetEconomics(
            price=prices["price"],
            cost_share=share,
            undersized_price=prices.get("undersized"),
            grade_prices=tuple(price for price in grades if price is not None),
        )

    @property
    def _weights(self) -> Mapping[str, float]:
        return prices_per(self.stock)

    @property
    def _per(self) -> str:
        return self.view.one("prices.per", self._weights)

    @property
    def _rows(self) -> dict[str, str]:
        labels = {word: _(label) for word, label in self.stock.fleet_labels.items()}
        each = len(labels) > 1 and self.view.flag("prices.each")
        return labels if each else {_ALL: _("All fleets")}

    @property
    def _grades(self) -> dict[int, float]:
        """The top weight of each, rising, by the place of its box."""
        places = range(MAX_GRADES * self.view.flag("prices.sizes"))
        tops = {p: top for p in places if (top := self._typed(f"grade{p}")) is not None}
        return dict(sorted(tops.items(), key=lambda item: item[1]))

    @property
    def _columns(self) -> dict[str, str]:
        """The label of each of a fleet's boxes."""
        sizes = {}
        if self.stock.size_limit and self.view.flag("prices.sizes"):
            sizes["undersized"] = _("Under {length} cm", length=number(self.stock.size_limit))
        for place, top in self._grades.items():
            sizes[f"grade{place}"] = _("Under {weight} kg", weight=number(top, digits=6))
        sizes["price"] = _("Larger fish") if sizes else _("Today's price")
        per = _(self._per)
        prices = {f: _("{name}, per {unit}", name=name, unit=per) for f, name in sizes.items()}
        return prices | {"cost": _("Costs (% of revenue)")}

    def _row(self, word: str, label: str) -> Children:
        boxes = [
            self._box(f"{word}.{field}", name, 100 if field == "cost" else 1)
            for field, name in self._columns.items()
        ]
        heading = [] if word == _ALL else [html.H3(label)]
        return html.Div([*heading, *boxes], className="prices", role="group", **aria(label=label))

    def _grade_boxes(self) -> Children:
        if not self.view.flag("prices.sizes"):
            return None
        count = min(max(self._grades, default=-1) + 2, MAX_GRADES)
        boxes = [
            self._box(f"grade{place}", _("Grade {place}: under (kg)", place=place + 1))
            for place in range(count)
        ]
        hint = _("The weight of one whole fish. New grades are simulated anew; new prices are not.")
        hint += " " + _("A size with no price gets that of the next size up.")
        return html.Div([*boxes, html.Small(hint)], className="prices")

    def _typed(self, name: str) -> float | None:
        value = self.view.number(_FORM + name, math.nan)
        return None if math.isnan(value) else value

    def _box(self, name: str, label: str, scale: int = 1, usual: float | None = None) -> Children:
        """With a `usual` value it cannot be left empty."""
        value = self._typed(name) if usual is None else self.view.number(_FORM + name, usual)
        return widgets.number_box(
            _FORM + name, value, scale=scale, label=label, optional=usual is None
        )

    def _text(self, name: str, label: str, longest: int) -> Children:
        text, width = self.view.text(_FORM + name), f"{6 if name == 'currency' else 14}rem"
        more: dict[str, Any] = {"inputProps": {"maxLength": longest}, "w": width}
        return widgets.text_box(_FORM + name, label, text, redraw=name == "currency", **more)

    def _switch(self, name: str, label: str) -> Children:
        return widgets.switch(_FORM + name, label, self.view.flag(_FORM + name))


def price_form(form: PriceForm) -> Children:
    return form.draw()


def implied_revenue(form: PriceForm, stock: Stock) -> Children:
    """A price per kilogram that is taken for one per tonne shows here at once."""
    if not form.is_open:
        return None
    try:
        priced = stock.with_parts(economics=form.economics)
    except InputError as error:
        return error_text(error)
    sentences = [*today_text(priced, each=True), *grades_text(priced)]
    return [html.B(_("Does this look right?")), *map(html.P, sentences)]


def form_buttons(stock: Stock) -> Children:
    buttons = [widgets.button(_("Save these figures"), "save-prices")]
    if stock.economics.fleets:
        sure = data(confirm=_("Remove all prices and costs from this workshop?"))
        buttons.append(widgets.button(_("Cancel"), "forget", _FORM, "quiet"))
        buttons.append(widgets.button(_("Remove all prices"), "clear-prices", css="quiet", **sure))
    return buttons


def _set_economics(editor: Editor, economics: Economics) -> Reply:
    """Objectives that the new figures cannot score go to the list of removed ones."""
    removed: list[str] = []

    def edit(before: Workshop) -> Workshop:
        workshop = before.replace(stock=before.stock.with_parts(economics=economics))
        aims = [a for a in present(before.objectives) if lacks_prices(workshop.stock, a.objective)]
        removed[:] = [objective_text(before.stock, aim.objective) for aim in aims]
        for aim in aims:
            workshop = workshop.put(aim.replace(removed=True))
        return workshop

    editor.change(edit)
    heading = _("Objectives that were removed, as they need prices or costs")
    return Reply(forget=(_FORM,), dialog=[(heading, "; ".join(removed))] * bool(removed))


@action("save-prices")
def _save(editor: Editor, form: PriceForm) -> Reply:
    return _set_economics(editor, form.economics)


@action("clear-prices")
def _clear(editor: Editor) -> Reply:
    return _set_economics(editor, NO_ECONOMICS)


@action("edit-prices")
def _edit(stock: Stock) -> Reply:
    economics, per = stock.economics, likeliest_per(stock)
    terms = {word: economics.fleets.get(name) for word, name in stock.active_fleets.items()}
    by_size = economics.grades or any(t and t.undersized_price is not None for t in terms.values())
    choices: dict[str, object] = {
        "editing": True,
        "per": per,
        "currency": economics.currency,
        "by": economics.entered_by,
        "discount": economics.discount_rate,
        "each": len(set(terms.values())) > 1,
        "sizes": bool(by_size),
    }
    choices |= {f"grade{place}": top for place, top in enumerate(economics.grades)}
    factor = prices_per(stock)[per]
    for word, fleet in (terms | {_ALL: next(iter(terms.values()))}).items():
        if fleet:
            prices = {"price": fleet.price, "undersized": fleet.undersized_price}
            prices |= {f"grade{place}": price for place, price in enumerate(fleet.grade_prices)}
            choices |= {f"{word}.{f}": p / factor for f, p in prices.items() if p is not None}
            choices[f"{word}.cost"] = fleet.cost_share
    return Reply(forget=(_FORM,), choose={_FORM + name: v for name, v in choices.items()})
