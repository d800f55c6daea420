"""Random numbers that are the same for every procedure, scenario and split of the work."""

import zlib
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from mse_core.numerics.arrays import Array
from mse_core.numerics.kept import kept

GROUP = 25


@dataclass(frozen=True)
class RandomStreams:
    """Each purpose and year has a stream, in which each replicate owns a fixed stretch.

    Draws are read-only. They come in `copies` side by side, for scenarios that share an array.
    """

    seed: int
    replicates: range
    copies: int = 1

    @property
    def width(self) -> int:
        """The length of the replicate axis."""
        return len(self.replicates) * self.copies

    def normal(self, purpose: str, year: int, count: int = 1) -> Array:
        """Standard normal draws, [count, replicate]."""
        return self._copied(_normal(self.seed, self.replicates, purpose, year, count))

    def balanced_normal(self, purpose: str, year: int) -> Array:
        """Standard normal draws by replicate, spread evenly within each group (a Latin hypercube).

        Each replicate's own years are still independent. A group's highs and lows cancel, so
        a probability needs fewer replicates for the same precision.
        """
        return self._copied(_balanced_normal(self.seed, self.replicates, purpose, year))

    def _copied(self, draws: Array) -> Array:
        return draws if self.copies == 1 else np.concatenate([draws] * self.copies, axis=-1)


@kept(megabytes=24)
def _normal(seed: int, replicates: range, purpose: str, year: int, count: int) -> Array:
    draws: Array = ndtri(_uniform(seed, replicates, purpose, year, count))
    return draws


@kept(megabytes=4)
def _balanced_normal(seed: int, replicates: range, purpose: str, year: int) -> Array:
    first, stop = replicates.start // GROUP * GROUP, replicates.stop
    order, within = _uniform(seed, range(first, stop + -stop % GROUP), purpose, year, 2)
    ranks = order.reshape(-1, GROUP).argsort(axis=1).ravel()
    shares = np.minimum((ranks + within) / GROUP, np.nextafter(1, 0))
    draws: Array = ndtri(shares[replicates.start - first : stop - first])
    return draws


def _uniform(seed: int, replicates: range, purpose: str, year: int, count: int) -> Array:
    stream = np.random.PCG64([seed, zlib.crc32(purpose.encode()), year])
    stream.advance(replicates.start * count)
    # Inversion uses exactly one raw number for each draw, which the usual method does not.
    raw = stream.random_raw((len(replicates), count))
    return (((raw >> np.uint64(12)) + 0.5) / 2**52).T
