"""Random numbers that are the same for every procedure, scenario and split of the work."""

import zlib

import numpy as np
from scipy.special import ndtri

from mse_core.numerics.arrays import Array

GROUP = 25


class RandomStreams:
    """Each purpose and year has a stream, in which each replicate owns a fixed stretch."""

    def __init__(self, seed: int, replicates: range) -> None:
        self.seed = seed
        self.replicates = replicates
        self._drawn: dict[str, tuple[int, Array]] = {}

    def normal(self, purpose: str, year: int, count: int = 1) -> Array:
        """Standard normal draws, [count, replicate]."""
        # Scenarios that run side by side ask for the same draws in turn.
        if purpose not in self._drawn or self._drawn[purpose][0] != year:
            self._drawn[purpose] = year, ndtri(self._uniform(purpose, year, count, self.replicates))
        return self._drawn[purpose][1]

    def balanced_normal(self, purpose: str, year: int) -> Array:
        """Standard normal draws by replicate, spread evenly within each group (a Latin hypercube).

        Each replicate's own years are still independent. A group's highs and lows cancel, so
        a probability needs fewer replicates for the same precision.
        """
        first, stop = self.replicates.start // GROUP * GROUP, self.replicates.stop
        groups = range(first, stop + -stop % GROUP)
        order, within = self._uniform(purpose, year, 2, groups)
        ranks = order.reshape(-1, GROUP).argsort(axis=1).ravel()
        shares = np.minimum((ranks + within) / GROUP, np.nextafter(1, 0))
        draws: Array = ndtri(shares[self.replicates.start - first : stop - first])
        return draws

    def _uniform(self, purpose: str, year: int, count: int, replicates: range) -> Array:
        stream = np.random.PCG64([self.seed, zlib.crc32(purpose.encode()), year])
        stream.advance(replicates.start * count)
        # Inversion uses exactly one raw number for each draw, which the usual method does not.
        raw = stream.random_raw((len(replicates), count))
        return (((raw >> np.uint64(12)) + 0.5) / 2**52).T
