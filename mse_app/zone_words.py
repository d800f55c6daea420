"""A stock's limit and target reference points in words."""

from mse_app.i18n import _, number
from mse_app.wording import quantity
from mse_core.performance.conventions import UNCHECKED, is_unchecked
from mse_core.stock.description import Stock
from mse_core.stock.zones import Basis, Zones


def zones_text(stock: Stock, zones: Zones | None = None) -> str:
    """The stock's own, unless others are given."""
    zones = zones or stock.zones
    text = _(
        "Critical under {limit}, and Healthy over {target}",
        limit=_point(stock, zones.limit, zones.limit_basis),
        target=_point(stock, zones.target, zones.target_basis),
    )
    return f"{text} ({_(UNCHECKED)})." if is_unchecked(zones) else f"{text}."


def _point(stock: Stock, value: float, basis: Basis) -> str:
    if basis == "biomass":
        return f"{number(value, digits=6)}\N{NO-BREAK SPACE}{_(stock.spawning_label)}"
    share = quantity(stock, value, "%", exact=True)
    if basis == "b0":
        return _("{share} of unfished", share=share)
    return _("{share} of BMSY", share=share)
