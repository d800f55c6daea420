"""The dynamics of the full assessment (Forrest et al. 2018, A.4.3, A.4.8), forwards and in adjoint.

Each year's F is solved from its catch, so the adjoint differentiates it implicitly.
"""

import numpy as np

from mse_core.arrays import Array, dot

_MOST_STEPS = 30
# A step in F this small is taken along the tangent, which leaves an error of its square.
_SMALL_STEP = 1e-5
# sigma_C: the SD of the share of a catch that the model fails to supply
_SHORTFALL_SD = 0.05


class BaranovCohorts:
    """Numbers [year, age, replicate] and F [year, replicate] under catches [year, replicate].

    A stock too small for a catch would have no F. So where F passes `highest_rate` by some
    excess, the model may miss the share excess^2 of that catch, at a cost in likelihood.
    """

    def __init__(self, weight: Array, catch: Array, highest_rate: float) -> None:
        self._weight, self._catch, self._highest = weight[:, np.newaxis], catch, highest_rate
        (years, width), ages = catch.shape, len(weight)
        # Row 0 of a year is its recruits; the last row is the plus group's own survivors.
        self._padded, self._by_padded = np.zeros((2, years + 1, ages + 1, width))
        self.numbers, self.by_numbers = self._padded[:, :ages], self._by_padded[:, :ages]
        self.fishing, self._catch_slope = np.empty((2, years, width))
        self._survival, self._average, self._thinning = np.empty((3, years, ages, width))

    def project(self, first: Array, recruits: Array, mortality: Array, selectivity: Array) -> Array:
        """Fill `numbers` and `fishing`, and return the cost of any shortfall in catch.

        `recruits` start in the second year. The year after the last gets none.
        """
        self.numbers[0], self.numbers[1:-1, 0] = first, recruits
        self._mortality, self._selectivity = mortality, selectivity
        per_fish, to_midyear = selectivity * self._weight, np.exp(0.5 * mortality)
        for year, (now, following) in enumerate(zip(self.numbers, self._padded[1:], strict=False)):
            self._solve(year, per_fish * now, to_midyear)
            np.multiply(now, self._survival[year], following[1:])
            following[-2] += following[-1]
        self._excess = np.maximum(self.fishing - self._highest, 0)
        shortfall = self._excess**2 / _SHORTFALL_SD
        return 0.5 * dot(shortfall, shortfall)

    def _solve(self, year: int, vulnerable: Array, to_midyear: Array) -> None:
        """Newton's method, from the F that a catch taken at midyear would have.

        `average` is (1 - exp(-Z)) / Z, and `thinning` is its derivative by Z.
        """
        catch, selectivity, highest = self._catch[year], self._selectivity, self._highest
        survival, average = self._survival[year], self._average[year]
        thinning = self._thinning[year]
        twice_selected = vulnerable * selectivity
        share = catch * to_midyear / np.add.reduce(vulnerable)
        rate = np.minimum(share / (1 - 0.5 * np.minimum(share, 1.5)), highest)
        against = np.empty_like(vulnerable)
        for _ in range(_MOST_STEPS):
            np.multiply(selectivity, -rate, against)
            against -= self._mortality
            np.exp(against, survival)
            np.subtract(survival, 1, average)
            average /= against
            np.subtract(average, survival, thinning)
            thinning /= against
            reach = dot(vulnerable, average)
            missing, slope = catch - rate * reach, reach + rate * dot(twice_selected, thinning)
            if np.count_nonzero(rate > highest):
                excess = np.maximum(rate - highest, 0)
                missing, slope = missing - catch * excess**2, slope + 2 * catch * excess
            step = missing / slope
            # A replicate waits where it settled, so that it does not depend on its neighbours.
            moving = np.abs(step) > _SMALL_STEP
            if not np.count_nonzero(moving):
                break
            rate = np.minimum(np.maximum(rate + moving * step, 0.1 * rate), highest + 1)
        np.multiply(selectivity, step, against)
        average += against * thinning
        survival -= against * survival
        self.fishing[year], self._catch_slope[year] = rate + step, slope

    def pull_back(self) -> tuple[Array, Array]:
        """Turn the direct derivatives in `by_numbers` into total ones, with the shortfall's.

        Returns the derivatives by M and by selectivity.
        """
        numbers, fishing, selectivity = self.numbers[:-1], self.fishing, self._selectivity
        per_fish = selectivity * self._weight
        by_excess = 2 * self._excess**3 / _SHORTFALL_SD**2
        by_mortality, by_selectivity = np.zeros((2, *selectivity.shape))
        by_reach = np.zeros_like(selectivity)
        for year in reversed(range(len(fishing))):
            now, following, result = numbers[year], self._by_padded[year + 1], self.by_numbers[year]
            following[-1] = following[-2]
            carried = following[1:] * self._survival[year]
            result += carried
            by_total = carried * now
            # What one more tonne of reach is worth, as it lowers the F that the catch needs
            relief = (dot(by_total, selectivity) - by_excess[year]) / self._catch_slope[year]
            relief *= fishing[year]
            by_vulnerable = relief * self._average[year]
            result += by_vulnerable * per_fish
            by_reach += by_vulnerable * now
            by_total -= relief * self._thinning[year] * per_fish * now
            by_mortality -= by_total
            by_selectivity -= by_total * fishing[year]
        return by_mortality.sum(axis=0), by_selectivity + by_reach * self._weight
