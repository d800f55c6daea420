"""A span of projection years."""

import re
from dataclasses import dataclass

from mse_core.messages import InputError
from mse_core.stock.description import Stock

MAX_YEARS = 500


@dataclass(frozen=True)
class Period:
    """Projection years `first` to `last`, both included. Year 1 has the first simulated quota."""

    first: int
    last: int

    def __str__(self) -> str:
        return f"{self.first}-{self.last}"

    @property
    def rows(self) -> slice:
        """Its rows in the series of a `Run`."""
        return slice(self.first - 1, self.last)

    def calendar(self, stock: Stock) -> tuple[int, int]:
        """Its first and last calendar years."""
        return stock.last_year + self.first, stock.last_year + self.last


def parse_period(stock: Stock, text: str) -> Period:
    """Read projection years (`21-40`) or calendar years (`2020-2020`). One year may stand alone."""
    if match := re.fullmatch(r"\s*(\d{1,6})\s*(?:[-\N{EN DASH}]\s*(\d{1,6})\s*)?", text):
        first, last = int(match[1]), int(match[2] or match[1])
        if first > max(stock.last_year, MAX_YEARS):
            first, last = first - stock.last_year, last - stock.last_year
        if 1 <= first <= last <= MAX_YEARS:
            return Period(first, last)
    raise InputError(
        "years is '{value}', but must be FIRST-LAST, in order, in projection years from 1 to "
        "{most} or calendar years from {first} to {last}.",
        value=text,
        most=MAX_YEARS,
        first=stock.last_year + 1,
        last=stock.last_year + MAX_YEARS,
    )
