"""What was caught and observed after a stock's history ended.

It is kept apart from the `Stock`, so that a new year of data changes no fit and no stored result.
"""

from typing import Annotated, Self

from pydantic import Field, model_validator

from mse_core.messages import InputError, check_length, check_name
from mse_core.record import Record
from mse_core.stock.description import Stock

MAX_LATER_YEARS = 100
MAX_SOURCE = 200
LARGEST_VALUE = 1e12

Catch = Annotated[float, Field(ge=0, le=LARGEST_VALUE)]
IndexValue = Annotated[float, Field(gt=0, le=LARGEST_VALUE)]


class LaterYears(Record):
    """The total catch and any continuing indices, by year from `first_year`. Indices may have gaps.

    The last year's catch may be unknown, if its indices read the stock at the start of the year.
    """

    first_year: int
    catches: tuple[Catch | None, ...] = Field(min_length=1, max_length=MAX_LATER_YEARS)
    indices: dict[str, tuple[IndexValue | None, ...]]
    source: str = Field(default="", max_length=MAX_SOURCE)

    @property
    def years(self) -> range:
        """The calendar years."""
        return range(self.first_year, self.first_year + len(self.catches))

    @property
    def observations(self) -> list[tuple[str, int, float]]:
        """Each value, after its index and year."""
        return [
            (name, year, value)
            for name, values in self.indices.items()
            for year, value in zip(self.years, values, strict=True)
            if value is not None
        ]

    def check_follows(self, stock: Stock) -> None:
        """Refuse years that do not carry on from this stock's history and indices."""
        if self.first_year != stock.last_year + 1:
            raise InputError(
                "The later years start in {found}, but must start in {year}.",
                found=self.first_year,
                year=stock.last_year + 1,
            )
        for name in self.indices:
            check_name("index", name, stock.continuing_indices)
            if stock.indices[name].timing and self.indices[name][-1] and self.catches[-1] is None:
                raise InputError(
                    "The catch of {year} is missing. It is needed because {name} is taken after "
                    "fishing has begun. Give the quota, if the catch is not yet known.",
                    year=self.years[-1],
                    name=name,
                )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if None in self.catches[:-1]:
            raise InputError(
                "The catch of {year} is missing. Only the last year may go without one. "
                "If nothing was caught, give 0.",
                year=self.years[self.catches.index(None)],
            )
        for name, values in self.indices.items():
            check_length(name, values, len(self.catches))
        if not self.observations:
            raise InputError("There is nothing to check. Give at least one value of an index.")
        return self
