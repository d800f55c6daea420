"""Draws a history from a few summary figures for each scenario."""

import numpy as np

from mse_core.fitting.simulated import with_simulated_past
from mse_core.messages import InputError
from mse_core.numerics.arrays import Array
from mse_core.numerics.least_squares import Check, minimise, no_check
from mse_core.numerics.rounding import significant
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import operating_model
from mse_core.operating.past import replay
from mse_core.stock.description import Stock
from mse_core.stock.history import Outline, Summary
from mse_core.stock.scenario import Scenario

# Log-scale SDs: of a year's change in the harvest rate, and ever tighter, of the figures
_RATE_CHANGE = 0.1
_SLACKS = (0.05, 0.005, 2e-4)
_MISS = 0.005


def summarise(stock: Stock, scenario: Scenario, outline: Outline) -> Summary:
    """A fitted scenario's figures, from which a sketch of it can be drawn."""
    model = operating_model(stock, scenario)
    rows = _rows(stock, outline)
    return Summary(
        mean_f=model.fishing_mortality[rows["mean_f"]].mean(),
        mean_biomass=model.spawning_biomass[rows["mean_biomass"]].mean(),
        lowest_biomass=model.spawning_biomass[rows["lowest_biomass"]].min(),
    )


def draw_history(stock: Stock, check: Check = no_check) -> Stock:
    """One series of catches, and recruitments for each scenario, that give all their figures.

    Of the many that would, it takes the one with the steadiest harvest rate and with recruitment
    nearest to one fixed random draw. Nothing of the stock's present series is used.
    """
    sketch = _Sketch(stock)
    x = sketch.start
    for slack in _SLACKS:
        sketch.slack = slack
        x = minimise(sketch, x[:, np.newaxis], 1e-5 if slack == _SLACKS[-1] else 0.01, check).x
    landings, deviations = sketch.unpack(x[:, np.newaxis])
    (name, fleet), *_ = stock.fleets.items()
    drawn = stock.replace(
        fleets={name: fleet.replace(landings=[significant(c, 4) for c in landings.ravel()])},
        scenarios=[
            scenario.replace(deviations=own.ravel().round(4).tolist())
            for scenario, own in zip(stock.scenarios, deviations, strict=True)
        ],
    )
    for scenario, wanted in zip(drawn.scenarios, sketch.figures, strict=True):
        found = [value for _, value in summarise(drawn, scenario, sketch.outline)]
        found.append(operating_model(drawn, scenario).depletion[-1])
        if not np.allclose(found, wanted, rtol=_MISS, atol=0):
            raise InputError(
                "No history gives scenario {name} its summary figures. Check them.",
                name=scenario.name,
            )
    return with_simulated_past(drawn)


class _Sketch:
    """The unknowns are each year's log catch, then each scenario's deviations."""

    def __init__(self, stock: Stock) -> None:
        summaries = [s.conditioning.summary for s in stock.scenarios if s.conditioning.summary]
        if not stock.outline or len(summaries) < len(stock.scenarios) or len(stock.fleets) > 1:
            raise InputError(
                "Drawing a history needs an outline, one fleet, and a summary in every scenario."
            )
        self.stock, self.outline, self.slack = stock, stock.outline, _SLACKS[0]
        self.dynamics = [Dynamics.of(stock, scenario) for scenario in stock.scenarios]
        if not all(dynamics.recruitment_sd for dynamics in self.dynamics):
            raise InputError("Recruitment cannot be fitted while recruitment_sd is 0.")
        self.figures = [
            np.array([*dict(summary).values(), scenario.state.depletion])
            for summary, scenario in zip(summaries, stock.scenarios, strict=True)
        ]
        self.innovations = RandomStreams(0, range(1)).normal("sketch", 0, len(stock.years) - 1)
        # Catches that the stock can surely supply
        catch = np.log(summaries[0].mean_f * summaries[0].lowest_biomass / 2)
        self.start = np.zeros(len(stock.years) + len(self.innovations) * len(summaries))
        self.start[: len(stock.years)] = catch

    def unpack(self, x: Array) -> tuple[Array, list[Array]]:
        years = len(self.stock.years)
        return np.exp(x[:years, np.newaxis]), np.split(x[years:], len(self.dynamics))

    def __call__(self, x: Array) -> tuple[Array, Array]:
        landings, deviations = self.unpack(x)
        rows, parts = _rows(self.stock, self.outline), []
        for dynamics, own, figures in zip(self.dynamics, deviations, self.figures, strict=True):
            past = replay(self.stock, dynamics, own, landings)
            spawning = dynamics.schedules.spawning_biomass(past.numbers)
            low = spawning[rows["lowest_biomass"]]
            # The low point is put in the middle of its years, and the others may not go under it.
            found = [
                past.fishing_mortality[rows["mean_f"]].mean(axis=0),
                spawning[rows["mean_biomass"]].mean(axis=0),
                low[len(low) // 2],
                spawning[-1] / dynamics.b0,
            ]
            under = np.log(low / low[len(low) // 2])
            rate = np.log(landings[:, 0] / dynamics.exploitable_biomass(past.numbers))
            carried = dynamics.autocorrelation * np.concatenate([0 * own[:1], own[:-1]])
            parts += [
                np.log(np.array(found) / figures[:, np.newaxis]) / self.slack,
                np.where(under.real < 0, under, 0) / _SLACKS[1],
                np.diff(rate, axis=0) / _RATE_CHANGE,
                (own - carried) / dynamics.recruitment_sd - self.innovations,
            ]
        residuals = np.concatenate(parts)
        return residuals, 0.5 * (residuals**2).sum(axis=0)


def _rows(stock: Stock, outline: Outline) -> dict[str, slice]:
    start = stock.first_year
    return {name: slice(first - start, last - start + 1) for name, (first, last) in outline}
