"""A statistic over the futures, ready to be drawn as a dot with a bar."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mse_app.figures.parts.sheet import Spec
from mse_app.figures.parts.text import plain
from mse_app.i18n import _
from mse_app.wording import quantity, scale
from mse_core.performance.pooling import Measure
from mse_core.run import Run
from mse_core.stock.description import Stock


@dataclass(frozen=True)
class Spread:
    """A statistic's typical value and a range around it, on the scale that is shown."""

    typical: float
    low: float
    high: float
    text: str

    @classmethod
    def pooled(
        cls,
        stock: Stock,
        measure: Measure,
        runs: Mapping[str, Run],
        weights: Mapping[str, float],
        share: float,
    ) -> "Spread":
        """The range holds the middle `share` of futures. A mean of rare events has none."""
        statistic, factor = measure.statistic, scale(measure.statistic.unit)
        typical = low = high = measure.typical(runs, weights)
        text = f"{_(statistic.label)}: {quantity(stock, typical, statistic.unit)}"
        if share and not statistic.by_mean:
            low, high = measure.quantiles(
                runs, weights, [(1 - share) / 2, (1 + share) / 2]
            ).tolist()
            ends = (quantity(stock, end, statistic.unit) for end in (low, high))
            text += f" ({' – '.join(ends)})"
            # A mean can lie outside the middle of the futures.
            low, high = min(low, typical), max(high, typical)
        return cls(typical * factor, low * factor, high * factor, plain(text))


def error_bars(spreads: Sequence[Spread], colour: str) -> Spec:
    return {
        "array": [spread.high - spread.typical for spread in spreads],
        "arrayminus": [spread.typical - spread.low for spread in spreads],
        "color": colour,
        "thickness": 1.5,
        "width": 0,
    }
