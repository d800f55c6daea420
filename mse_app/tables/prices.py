"""The prices and costs that somebody entered, and what they make of today's landings."""

import re

from mse_app.i18n import _, number
from mse_app.money_words import whose_prices
from mse_app.tables.table import Cell, Table, number_cell
from mse_app.wording import quantity, with_unit
from mse_core.messages import N_
from mse_core.performance.livelihoods import as_today, figures_of, todays_grades
from mse_core.performance.period import Period
from mse_core.stock.description import Stock

_KILOGRAMS = {N_("kg"): 1, N_("lb"): 0.45359237, N_("t"): 1000}
# A "ton" may be short, long or metric, and so is not converted.
_SPELLINGS = {"kg": "kg", "lb": "lb", "lbs": "lb", "t": "t", "mt": "t", "tonne": "t", "tonnes": "t"}
_ONE_YEAR = Period(1, 1)


def prices_per(stock: Stock) -> dict[str, float]:
    """The weights that a price may be given for, with how many of each make the stock's unit."""
    found = re.fullmatch(r"(1000 ?|k(?=t))?(\w+)", stock.unit)
    if not (found and found[2] in _SPELLINGS):
        return {stock.unit: 1}
    kilograms = _KILOGRAMS[_SPELLINGS[found[2]]] * (1000 if found[1] else 1)
    return {unit: kilograms / weight for unit, weight in _KILOGRAMS.items()}


def likeliest_per(stock: Stock) -> str:
    """A stock keeps prices in its own unit. They were typed for the weight that has them round."""
    weights, fleets = prices_per(stock), stock.economics.fleets.values()
    return min(weights, key=lambda w: sum(len(f"{f.price / weights[w]:.10g}") for f in fleets))


def today_text(stock: Stock, *, each: bool = False) -> list[str]:
    """A sentence on all fleets together, where they all have prices, and on `each` with its own."""
    labels, landed = stock.fleet_labels, stock.todays_landings
    alike = len({stock.economics.fleets.get(name) for name in stock.active_fleets.values()}) == 1
    words = [*labels] if not figures_of(stock) or (each and not alike) else []
    sentences = []
    for word in (None, *words):
        if not (figures := figures_of(stock, word)):
            continue
        amounts = {name: as_today(stock, one.name, _ONE_YEAR)[0] for name, one in figures.items()}
        weight = landed[stock.active_fleets[word]] if word else sum(landed.values())
        text = _(
            "The {landings} landed in {year} would fetch {revenue}.",
            landings=quantity(stock, weight, "stock"),
            year=stock.years[stock.todays_row],
            revenue=quantity(stock, amounts["revenue"], "money"),
        )
        if "profit" in amounts:
            profit = quantity(stock, amounts["profit"], "money")
            text += " " + _("After costs, that leaves {profit}.", profit=profit)
        sentences.append(_("{name}: {label}", name=_(labels[word]), label=text) if word else text)
    return sentences


def grades_text(stock: Stock) -> list[str]:
    """A sentence, if there are grades. A stock made from tables may have arbitrary weights."""
    if not (tops := stock.economics.grades):
        return []
    shares = [
        _("{share} under {weight} kg", share=quantity(stock, share, "%", 0), weight=number(top))
        for top, share in zip(tops, todays_grades(stock), strict=True)
    ]
    return [_("By weight, the model has those landings as: {shares}.", shares="; ".join(shares))]


def price_table(stock: Stock) -> Table:
    economics, per = stock.economics, likeliest_per(stock)
    factor, fleets = prices_per(stock)[per], economics.fleets
    small = any(fleet.undersized_price is not None for fleet in fleets.values())
    sizes = [_("Under {length} cm", length=number(stock.size_limit))] * small
    sizes += [_("Under {weight} kg", weight=number(top, digits=6)) for top in economics.grades]
    sizes.append(_("Larger fish") if sizes else _("Today's price"))
    rows = []
    for word, name in stock.active_fleets.items():
        if fleet := fleets.get(name):
            prices = [*(fleet.grade_prices or [fleet.price] * len(economics.grades)), fleet.price]
            if small:
                prices.insert(0, prices[0] if (own := fleet.undersized_price) is None else own)
            cells = [Cell(number(p / factor, digits=6), p / factor) for p in prices]
            share = fleet.cost_share
            cells.append(Cell(_("not given")) if share is None else number_cell(share, "%"))
            today, _revenue = as_today(stock, f"revenue_{word}", _ONE_YEAR)
            rows.append([Cell(_(stock.fleets[name].label)), *cells, number_cell(today, "money")])
    priced = [_("{name}, per {unit}", name=size, unit=_(per)) for size in sizes]
    revenue = _("Revenue in {year}", year=stock.years[stock.todays_row])
    header = [
        _("Fleet"),
        *(with_unit(stock, title, "money") for title in priced),
        _("Costs (% of revenue)"),
        with_unit(stock, revenue, "money"),
    ]
    return Table(header, rows, footnote=f"{whose_prices(stock)} {discount_text(stock)}")


def discount_text(stock: Stock) -> str:
    return _(
        "Net present value adds up each year's profit, discounted at {rate} a year to {year}.",
        rate=quantity(stock, stock.economics.discount_rate, "%", exact=True),
        year=stock.last_year + 1,
    )
