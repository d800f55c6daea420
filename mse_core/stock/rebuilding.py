"""The terms on which a stock's rebuilding is judged (Hamel 2005, section 2)."""

from typing import Literal, TypeAlias

from pydantic import Field

from mse_core.record import Record

Recovery: TypeAlias = Literal["reached-by", "above-in"]


class RebuildingTerms(Record):
    """The stock is rebuilt at `target` times B0.

    With `recovery` "reached-by", getting there once is enough; with "above-in" it must be there
    in the year asked about. The clock starts in `declared`, the year in which the stock was
    declared overfished, or else in the first projection year. `by`, `probability` and `spr`
    are those of the plan in force. `limit_spr` gives the highest acceptable catch (the ABC).
    """

    target: float = Field(default=0.4, gt=0, lt=1)
    recovery: Recovery = "reached-by"
    declared: int | None = None
    by: int | None = None
    probability: float = Field(default=0.5, gt=0, lt=1)
    spr: float | None = Field(default=None, ge=0.05, le=1)
    limit_spr: float = Field(default=0.5, ge=0.05, le=1)
