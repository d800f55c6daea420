"""The scale of a kite's spoke. It comes from the stock, and never from the rules on the chart."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mse_app.i18n import _
from mse_app.wording import quantity
from mse_core.numerics.rounding import significant
from mse_core.operating.model import operating_model
from mse_core.performance.fleet_statistics import FATES
from mse_core.performance.livelihoods import as_today
from mse_core.performance.pooling import Measure
from mse_core.performance.score import SHARE
from mse_core.stock.description import Stock

# A catch that moves by half of itself each year is as unsteady as a spoke shows.
_WILDEST_CHANGE = 50


@dataclass(frozen=True)
class SpokeScale:
    """The values at the centre and at the rim, and words for them."""

    centre: float
    rim: float
    text: str

    def reach(self, value: float) -> float:
        """How far out a value lies. It is beyond 0 or 1 if it is off the scale."""
        return (value - self.centre) / (self.rim - self.centre)


def spoke_scale(stock: Stock, measure: Measure) -> SpokeScale:
    """Shares run to 100%. Amounts run to twice a benchmark, which so lies on the middle ring."""
    statistic, period = measure.statistic, measure.period
    unit, about = statistic.unit, ""
    if unit == "money":
        return _money_scale(stock, measure)
    if unit == "unfished" or statistic.limits == SHARE:
        most = 1.0
    elif unit == "points":
        most = statistic.limits[1] if np.isfinite(statistic.limits[1]) else _WILDEST_CHANGE
    elif not unit:
        most = period.last - period.first + 1
    else:
        benchmark, about = _benchmark(stock, measure)
        most = 2 * (significant(benchmark, 2) or 1)
    centre, rim = (0, most) if statistic.higher_is_better else (most, 0)
    if about:
        text = _("ring: {value}, {about}", value=quantity(stock, most / 2, unit), about=about)
    elif unit == "unfished":
        text = _("rim: unfished")
    else:
        ends = {"low": quantity(stock, centre, unit), "high": quantity(stock, rim, unit)}
        text = _("{low} to {high}", **ends)
    return SpokeScale(centre, rim, text)


def magnified(measure: Measure, values: list[float]) -> SpokeScale:
    """From the worst value, a third of the way out, to the best."""
    worst, best = sorted((min(values), max(values)), reverse=not measure.statistic.higher_is_better)
    return SpokeScale(worst - (best - worst or 1) / 2, best, _("magnified"))


def _money_scale(stock: Stock, measure: Measure) -> SpokeScale:
    """Today's figure is on the middle ring. If today brings no profit, breaking even is."""
    today, revenue = as_today(stock, measure.statistic.name, measure.period)
    if today <= 0:
        most = significant(revenue, 2) or 1
        return SpokeScale(-most, most, _("ring: breaking even"))
    ring, about = significant(today, 2), _("as in {year}", year=stock.years[stock.todays_row])
    text = _("ring: {value}, {about}", value=quantity(stock, ring, "money"), about=about)
    return SpokeScale(0, 2 * ring, text)


def _benchmark(stock: Stock, measure: Measure) -> tuple[float, str]:
    name, unit = measure.statistic.name, measure.statistic.unit
    if unit == "%":
        return 1, "BMSY"
    if unit == "catch_rate" or name.startswith(tuple(FATES)):
        return _today(stock, name if unit == "stock" else ""), _(
            "as in {year}", year=stock.last_year
        )
    yields = [operating_model(stock, s).reference_points.msy for s in stock.scenarios]
    return float(np.mean(yields)), _("the best yield")


@lru_cache(maxsize=64)
def _today(stock: Stock, name: str) -> float:
    """The history's last catch rate or, given its name, a statistic of fleets, over scenarios."""
    models = [operating_model(stock, scenario) for scenario in stock.scenarios]
    if not name:
        return float(np.mean([m.past_index(stock.management.catch_rate)[-1] for m in models]))
    fate = next(fate for fate in FATES if name.startswith(fate))
    word = name[len(fate) + 1 :]
    own = [not word or fleet == stock.active_fleets[word] for fleet in stock.fleets]
    return float(np.mean([getattr(m.past().years[-1], fate)[own].sum() for m in models]))
