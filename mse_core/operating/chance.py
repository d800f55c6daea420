"""Random numbers that are the same for every procedure, scenario and split of the work."""

import zlib

import numpy as np
from scipy.special import ndtri

from mse_core.arrays import Array


class Chance:
    """Each purpose and year has a stream, in which each replicate owns a fixed stretch."""

    def __init__(self, seed: int, replicates: range) -> None:
        self.seed = seed
        self.replicates = replicates
        self._drawn: dict[str, tuple[int, Array]] = {}

    def normal(self, purpose: str, year: int, count: int = 1) -> Array:
        """Standard normal draws, [count, replicate]."""
        # Scenarios that run side by side ask for the same draws in turn.
        if purpose not in self._drawn or self._drawn[purpose][0] != year:
            stream = np.random.PCG64([self.seed, zlib.crc32(purpose.encode()), year])
            stream.advance(self.replicates.start * count)
            # Inversion uses exactly one raw number for each draw, which the usual method does not.
            raw = stream.random_raw((len(self.replicates), count))
            self._drawn[purpose] = year, ndtri(((raw >> np.uint64(12)) + 0.5) / 2**52).T
        return self._drawn[purpose][1]
