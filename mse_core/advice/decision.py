"""Decision tables (Edwards et al. 2012): the probability of each criterion, by catch and year."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mse_core.advice.criteria import Criterion, Status, criteria_for, present_status
from mse_core.advice.trial import Simulate, Trial
from mse_core.messages import N_, Amount, InputError, Worded, check_name, check_range, plain_number
from mse_core.numerics.arrays import Array
from mse_core.performance.doubts import doubts_of, pooling_note, spelt_out
from mse_core.performance.period import MAX_YEARS
from mse_core.performance.pooling import EQUALLY, joined_mean, joined_quantiles
from mse_core.procedure.procedure import slider_range
from mse_core.procedure.rules.yardsticks import CATCH, CONSTANT_CATCH
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario
from mse_core.stock.zones import USUAL_ZONES, Zones

COLUMNS = ("criterion", "catch", "year", "probability")
DEFAULT_HORIZON = 10
MAX_ROWS = 60
_USUAL_STEPS = 10


@dataclass(frozen=True, eq=False)
class DecisionTable:
    """Its rows are the constant `catches`, in rising order, and then the `procedures`.

    `probability[criterion]` and `median_catch` are [row, year]. The catch taken falls short of
    a row's own where the stock can no longer supply it. `by_scenario[criterion]` is [scenario, row,
    year], and each row has its `doubts`.
    """

    catches: tuple[float, ...]
    procedures: tuple[str, ...]
    years: range
    probability: dict[str, Array]
    median_catch: Array
    status: Status
    status_by_scenario: tuple[Status, ...]
    futures: int
    scenarios: tuple[str, ...]
    by_scenario: dict[str, Array]
    doubts: tuple[Sequence[Note], ...]
    zones: Zones = USUAL_ZONES
    weighted: bool = False

    @property
    def criteria(self) -> dict[str, Criterion]:
        """Those that it answers, by name."""
        return criteria_for(self.zones)

    def worst(self, criterion: str, row: int, year: int) -> tuple[str, float]:
        """The scenario that does worst in one cell, and its probability."""
        cell = self.by_scenario[criterion][:, row, self.years.index(year)]
        place = cell.argmin() if self.criteria[criterion].wanted else cell.argmax()
        return self.scenarios[place], float(cell[place])

    @property
    def most_critical(self) -> tuple[str, float]:
        """The scenario that is likeliest to be in the Critical zone now, and that probability."""
        probabilities = (status.critical for status in self.status_by_scenario)
        return max(zip(self.scenarios, probabilities, strict=True), key=lambda item: item[1])

    def alone(self, scenario: str) -> "DecisionTable":
        """With one scenario's probabilities in place of the pooled ones."""
        place = self.scenarios.index(scenario)
        return replace(self, probability={n: own[place] for n, own in self.by_scenario.items()})

    def notes(self) -> list[Note]:
        """For commands and scripts: where pooling hides most, and the rows in doubt."""
        names = [*(f"a catch of {plain_number(catch)}" for catch in self.catches), *self.procedures]
        notes = []
        for name, pooled in self.probability.items():
            shortfall = (pooled - self.by_scenario[name]) * (
                1 if self.criteria[name].wanted else -1
            )
            _, row, column = map(int, np.unravel_index(shortfall.argmax(), shortfall.shape))
            scenario, probability = self.worst(name, row, self.years[column])
            what = f"The chance of {name} in {self.years[column]} with {names[row]}"
            notes += pooling_note(what, pooled[row, column], probability, scenario)
        doubts = [(name, n) for name, own in zip(names, self.doubts, strict=True) for n in own]
        return notes + spelt_out(doubts, self.scenarios[0])

    def rows(self) -> Iterator[tuple[str, float | str, int, float]]:
        """As `COLUMNS`. A procedure's text stands in the place of a catch."""
        labels: list[float | str] = [*self.catches, *self.procedures]
        for criterion, table in self.probability.items():
            for label, probabilities in zip(labels, table.tolist(), strict=True):
                for year, probability in zip(self.years, probabilities, strict=True):
                    yield criterion, label, year, probability

    def largest_catch(
        self, criterion: str, probability: float, year: int, *, every_year: bool = False
    ) -> float | None:
        """The largest of the table's catches that keeps a probability, as do all below it.

        The probability is that of the good outcome, which for a risk is that it does not happen.
        With `every_year` it must hold in each year up to `year` that a catch can affect. None
        means that no catch keeps it. If the table's last catch does, so may a larger one.
        """
        check_name("criterion", criterion, self.criteria)
        check_range("probability", probability, 0, 1, "%")
        check_range("year", year, self.years[0], self.years[-1], "year")
        wanted, last = self.criteria[criterion].wanted, self.years.index(year)
        # This year's stock is what it is, but this year's harvest rate is still to be chosen.
        first = min(int(wanted), last) if every_year else last
        probabilities = self.probability[criterion][: len(self.catches), first : last + 1]
        good = (probabilities if wanted else 1 - probabilities).min(axis=1)
        kept = int(np.logical_and.accumulate(good >= probability - 1e-12).sum())
        return self.catches[kept - 1] if kept else None


def decision_table(
    stock: Stock,
    scenarios: Sequence[Scenario],
    simulate: Simulate,
    catches: Sequence[float],
    horizon: int = DEFAULT_HORIZON,
    procedures: Sequence[str] = (),
    weights: Sequence[float] = (),
) -> DecisionTable:
    """For the first projection year and the `horizon` years after it.

    Scenarios count equally, unless each has one of the `weights`.
    """
    check_range("horizon", horizon, 0, MAX_YEARS - 1)
    catches, procedures = sorted(set(catches)), list(dict.fromkeys(procedures))
    check_range(Worded(N_("The number of rows")), len(catches) + len(procedures), 1, MAX_ROWS)
    texts = [f"{CONSTANT_CATCH.name}:catch={plain_number(catch)}" for catch in catches]
    last_year = stock.last_year + 1 + horizon
    runs = simulate([Trial(stock, tuple(scenarios), t, last_year) for t in (*texts, *procedures)])
    parts = [run.split(len(scenarios)) for run in runs]
    criteria = criteria_for(stock.zones)

    pooling = weights or EQUALLY

    def probabilities(one: Criterion, runs: Sequence[Run], by: Sequence[float] = EQUALLY) -> Array:
        return np.array([joined_mean(one.holds(run), by) for run in runs])

    return DecisionTable(
        catches=tuple(catches),
        procedures=tuple(procedures),
        years=runs[0].years,
        probability={name: probabilities(one, runs, pooling) for name, one in criteria.items()},
        median_catch=np.array([joined_quantiles(run.catch, pooling, [0.5])[0] for run in runs]),
        status=present_status(runs[0], pooling),
        status_by_scenario=tuple(map(present_status, parts[0])),
        # The cells of a grid share their random draws, so many of them add no precision.
        futures=runs[0].replicates // len(pooling),
        scenarios=tuple(scenario.name for scenario in scenarios),
        by_scenario={
            name: np.stack([probabilities(one, row) for row in parts], axis=1)
            for name, one in criteria.items()
        },
        doubts=tuple(map(doubts_of, parts)),
        zones=stock.zones,
        weighted=bool(weights),
    )


def catch_steps(first: float, last: float, step: float) -> list[float]:
    """From `first` up to `last`, which is always included."""
    check_range("catch", first, *CATCH.bounds)
    check_range(Worded(N_("The last catch")), last, first, CATCH.bounds[1])
    if first == last:
        return [first]
    if not step > 0 or (last - first) / step > MAX_ROWS - 1:
        raise InputError(
            "The step in catch is {step}, but must be at least {least}, for at most {most} rows.",
            step=Amount(step),
            least=Amount(f"{(last - first) / (MAX_ROWS - 1):.3g}"),
            most=MAX_ROWS,
        )
    count = max(math.ceil((last - first) / step - 1e-9), 1)
    return [*(float(plain_number(first + i * step)) if i else first for i in range(count)), last]


def parse_catches(text: str) -> list[float]:
    """Read FROM:TO:STEP."""
    try:
        first, last, step = map(float, text.split(":"))
    except ValueError:
        raise InputError(
            "catch is '{value}', but must be FROM:TO:STEP, such as 0:2000:200.", value=text
        ) from None
    return catch_steps(first, last, step)


def usual_catches(stock: Stock) -> list[float]:
    """Ten steps across the stock's slider for a constant catch."""
    low, high, _ = slider_range(stock, CATCH)
    return catch_steps(low, high, (high - low) / _USUAL_STEPS)
