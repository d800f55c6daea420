"""The history of a scenario that replays an assessment, in the operating model's terms."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.equations.catch import Removals, average_alive
from mse_core.numerics.arrays import Array, ratio
from mse_core.operating.dynamics import Dynamics, Fished
from mse_core.operating.past import Past
from mse_core.stock.at_age import KG_PER_TONNE
from mse_core.stock.description import Stock
from mse_core.stock.packed import unpack
from mse_core.stock.replay import FISH_PER_THOUSAND, Replay
from mse_core.stock.schedules import stock_weight


@dataclass(frozen=True, eq=False)
class Replayed:
    """Arrays are [year, sex, age, 1], in fish, tonnes and rates per year.

    `following` has no year axis. `spawning` is [year, 1]. `heavier` is each year's stock weight
    over the future's.
    """

    numbers: Array
    following: Array
    mortality: Array
    fishing: Array
    catch_weight: Array
    heavier: Array
    spawning: Array

    @classmethod
    def of(cls, replay: Replay) -> "Replayed":
        """From what a scenario stores."""
        past, thousands = replay.past, unpack(replay.numbers)
        tables = (
            FISH_PER_THOUSAND * thousands,
            FISH_PER_THOUSAND * unpack(replay.following)[0],
            unpack(past.mortality),
            past.fishing,
            unpack(past.fleets[0].weight) / KG_PER_TONNE,
            stock_weight(past) / stock_weight(replay.future),
            (thousands * past.spawning_per_fish()).sum(axis=(1, 2)),
        )
        return cls(*(table[..., np.newaxis] for table in tables))

    @property
    def last_spared(self) -> Array:
        """The share of each class that the last year's fishing spared, as [class, 1]."""
        return np.array(np.exp(-self.fishing[-1]).reshape(-1, 1))

    def past(self, stock: Stock, dynamics: Dynamics) -> Past:
        """Each year's dead catch is Baranov's, and the fleets share it as they did the stock's."""

        def fished() -> list[Fished]:
            total, fleets = self.mortality + self.fishing, replace(dynamics.fleets, members=None)
            exposed = self.numbers * self.catch_weight * average_alive(total)
            shares = ratio(stock.landings, stock.landings.sum(axis=1, keepdims=True))
            none = (None,) * len(total)
            thrown = [[r or 0 for r in f.releases or none] for f in stock.fleets.values()]
            discarded = ratio(np.array(thrown, dtype=float).T[..., np.newaxis], stock.landings)
            years = []
            for row, fishing in enumerate(self.fishing.reshape(len(total), -1, 1)):
                open_to_it = exposed[row].reshape(-1, 1)
                catch = shares[row] * (fishing * open_to_it).sum()
                taken = Removals(np.exp(-fishing), catch, fishing.max(keepdims=True), open_to_it)
                years.append(
                    Fished(
                        self.numbers[row],
                        np.exp(-total[row]),
                        fleets,
                        taken,
                        catch * discarded[row],
                    )
                )
            return years

        return Past(self.numbers, fished, self.heavier)

    def deviations(self, dynamics: Dynamics) -> Array:
        """Those that would give the recruits from the second year on, as [year, 1]."""
        spawned = np.maximum(np.arange(1, len(self.numbers)) - dynamics.recruitment_age, 0)
        median = dynamics.expected_recruits(self.spawning[spawned])
        median = median * dynamics.recruitment_multiplier(np.zeros(1))
        shares = ratio(self.numbers[1:, :, 0].mean(axis=1), median)
        return np.array(np.log(np.where(shares > 0, shares, 1)))
