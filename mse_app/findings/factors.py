"""Which of a grid's factors moves a statistic most."""

from collections.abc import Sequence

from mse_app.grid_words import factor_text
from mse_app.i18n import _
from mse_app.wording import measure_label, quantity
from mse_core.performance.factors import Effect
from mse_core.performance.pooling import Measure
from mse_core.performance.score import clearly_larger, is_sure
from mse_core.stock.description import Stock


def largest_effect(stock: Stock, measure: Measure, effects: Sequence[Effect]) -> str:
    """`effects` come with the largest first. A lead within noise is not called one."""
    first, *others = effects
    what, unit = measure_label(stock, measure), measure.statistic.unit
    if not is_sure(first.swing.resampled > 0, first.swing.futures):
        return _("{what}: no factor moves it beyond noise", what=what)
    low, high = (quantity(stock, first.levels[level].value, unit) for level in first.ends)
    facts = {"what": what, "name": factor_text(first.factor.name), "low": low, "high": high}
    if not others:
        return _("{what}: “{name}” moves it from {low} to {high}", **facts)
    if clearly_larger(first.swing, others[0].swing):
        return _("{what}: “{name}” moves it most, from {low} to {high}", **facts)
    second = factor_text(others[0].factor.name)
    return _(
        "{what}: “{name}” and “{second}” move it most, too closely to rank",
        what=what,
        name=facts["name"],
        second=second,
    )
