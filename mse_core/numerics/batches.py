"""Data for a batch of replicates, from which an optimiser drops those that it has finished."""

from typing import Any, Self

from mse_core.numerics.arrays import Columns, take


class Batch:
    """The base of dataclasses in which every array of two or more axes is by replicate."""

    def select(self, columns: Columns) -> Self:
        """The same data for some of the replicates, in any batches that it holds too."""

        def chosen(value: Any) -> Any:
            if isinstance(value, Batch):
                return value.select(columns)
            if isinstance(value, tuple):
                return tuple(map(chosen, value))
            return take(value, columns) if getattr(value, "ndim", 0) > 1 else value

        return type(self)(**{name: chosen(value) for name, value in vars(self).items()})
