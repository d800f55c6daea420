"""The statistical catch-at-age model's dynamics and their adjoint.

The year loop is `baranov` and `next_numbers`, done in place for speed (Forrest et al. 2018,
eqs. A.4.3 and A.4.8). Each year's F is solved from its catch, so the adjoint differentiates it
implicitly.
"""

import numpy as np

from mse_core.numerics.arrays import Array, dot

_MOST_SWEEPS = 30
# A Newton step in F this small leaves an error of about its square.
_SMALL_STEP = 2e-6
# sigma_C: the SD of the share of a catch that the model fails to supply
_SHORTFALL_SD = 0.05


class BaranovCohorts:
    """Numbers [year, age, replicate] and F [year, replicate] under catches [year, replicate].

    A stock too small for a catch would have no F. So where F passes `highest_rate` by some
    excess, the model may miss the share excess^2 of that catch, at a cost in likelihood.

    The year loops are the hot spot. So the catch equation is linearised for all years at once,
    around the last F found, and a sweep through the years takes one Newton step in each.
    """

    def __init__(self, weight: Array, catch: Array, highest_rate: float) -> None:
        self._weight, self._catch, self._highest = weight[:, np.newaxis], catch, highest_rate
        (years, width), ages = catch.shape, len(weight)
        # Row 0 of a year is its recruits; the last row is the plus group's own survivors.
        padded, by_padded = np.zeros((2, years + 1, ages + 1, width))
        self.numbers, self.numbers_adjoint = padded[:, :ages], by_padded[:, :ages]
        self.fishing = np.zeros((years, width))
        self._survival, self._thinning, self._carried = np.empty((3, years, ages, width))
        # For each fish: the catch per unit of F, and the derivative of the catch by F
        self._per_fish = np.empty((2, years, ages, width))
        self._totals = np.empty((years, 2, width))
        self._forward = list(
            zip(
                self.numbers,
                self._per_fish.swapaxes(0, 1),
                self._totals,
                self._totals[:, 0],
                self._totals[:, 1],
                self._survival,
                padded[1:, 1:],
                padded[1:, -2],
                padded[1:, -1],
                strict=False,
            )
        )
        self._backward = list(
            zip(
                self.numbers_adjoint,
                self._survival,
                self._carried,
                self._per_fish[0],
                by_padded[1:, 1:],
                by_padded[1:, -2],
                by_padded[1:, -1],
                strict=False,
            )
        )[::-1]

    def project(self, first: Array, recruits: Array, mortality: Array, selectivity: Array) -> Array:
        """Fill `numbers` and `fishing`, and return the cost of any shortfall in catch.

        `recruits` start in the second year. The year after the last gets none.
        """
        self.numbers[0], self.numbers[1:-1, 0] = first, recruits
        self._mortality, self._selectivity = mortality, selectivity
        guess = np.where(np.isfinite(self.fishing), self.fishing, 0)
        for _ in range(_MOST_SWEEPS):
            self._linearise(guess)
            self._sweep(guess)
            # A replicate waits where it settled, so that it does not depend on its neighbours.
            moving = (np.abs(self.fishing - guess) > _SMALL_STEP).any(axis=0)
            if not moving.any():
                break
            guess = np.where(moving, self.fishing, guess)
        self._excess = np.maximum(self.fishing - self._highest, 0)
        shortfall = self._excess**2 / _SHORTFALL_SD
        return np.where(moving, np.nan, 0.5 * dot(shortfall, shortfall))

    def _linearise(self, guess: Array) -> None:
        """A fish is there for the share (1 - exp(-Z)) / Z of the year.

        `_thinning` is the derivative by Z of the catch per fish and unit of F.
        """
        (reach, slope), thinning = self._per_fish, self._thinning
        fishing, against, survival = slope, self._carried, self._survival
        per_fish = self._selectivity * self._weight
        np.multiply(guess[:, np.newaxis], self._selectivity, fishing)
        np.subtract(-self._mortality, fishing, against)
        np.exp(against, survival)
        np.reciprocal(against, against)
        np.subtract(survival, 1, reach)
        reach *= against
        np.subtract(reach, survival, thinning)
        thinning *= against
        reach *= per_fish
        thinning *= per_fish
        slope *= thinning
        slope += reach

    def _sweep(self, guess: Array) -> None:
        excess = np.maximum(guess - self._highest, 0)
        wanted, give = self._catch * (1 - excess**2), 2 * self._catch * excess
        against, mortality, ceiling = -self._selectivity, self._mortality, self._highest + 1
        multiply, add, subtract, einsum = np.multiply, np.add, np.subtract, np.einsum
        rows = zip(self._forward, guess, 0.1 * guess, wanted, give, self.fishing, strict=True)
        for views, old, floor, catch, extra, rate in rows:
            now, per_fish, totals, reach, slope, survival, older, plus, stayed = views
            einsum("kar,ar->kr", per_fish, now, out=totals)
            add(slope, extra, slope)
            np.minimum(np.maximum(old + (catch - old * reach) / slope, floor), ceiling, out=rate)
            multiply(against, rate, survival)
            subtract(survival, mortality, survival)
            np.exp(survival, survival)
            multiply(now, survival, older)
            add(plus, stayed, plus)

    def pull_back(self) -> tuple[Array, Array]:
        """Turn the direct derivatives in `numbers_adjoint` into total ones, with the shortfall's.

        Returns the derivatives by M and by selectivity.
        """
        numbers, fishing, selectivity = self.numbers[:-1], self.fishing, self._selectivity
        leverage = fishing / self._totals[:, 1]
        # What one more tonne within reach is worth, as it lowers the F that the catch needs
        relief = -2 * self._excess**3 / _SHORTFALL_SD**2 * leverage
        selected = np.multiply(numbers, selectivity, self._per_fish[1])
        multiply, add, einsum = np.multiply, np.add, np.einsum
        rows = zip(self._backward, selected[::-1], leverage[::-1], relief[::-1], strict=True)
        for (result, survival, carried, reach, older, plus, stayed), exposed, lever, worth in rows:
            stayed[...] = plus
            multiply(older, survival, carried)
            add(worth, lever * einsum("ar,ar->r", carried, exposed), worth)
            add(result, carried, result)
            add(result, worth * reach, result)
        by_total = self._thinning
        by_total *= relief[:, np.newaxis]
        by_total -= self._carried
        by_total *= numbers
        by_reach = einsum("tar,tar,tr->ar", self._per_fish[0], numbers, relief)
        by_selectivity = einsum("tar,tr->ar", by_total, fishing) + by_reach / selectivity
        return by_total.sum(axis=(0, 1)), by_selectivity
