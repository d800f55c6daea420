"""The jobs of assessing the real data: what a procedure decides today, and where its rule acts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from pydantic import TypeAdapter
from pydantic_core import from_json, to_json

from mse_app.compute.jobs.simulation import ProcedureJob
from mse_core.procedure.account import procedure_doubts
from mse_core.procedure.corners import Corners, fitted_corners
from mse_core.procedure.limits import Reason
from mse_core.procedure.manager import first_decision
from mse_core.stock.note import Note


@dataclass(frozen=True)
class Today:
    """The `Decision` on the real data, as plain numbers, and the doubts about it."""

    status: float
    advice: float
    limit: float
    reason: Reason
    doubts: tuple[Note, ...]


_TODAY = TypeAdapter(Today)


class _RealFit(ProcedureJob):
    @property
    def quick(self) -> bool:
        return not self._procedure.fits_model

    @property
    def seconds(self) -> float:
        """A worker's first fit of a stock takes longer, but it starts the others from that."""
        return 0.03


class Deciding(_RealFit):
    job: Literal["deciding"] = "deciding"

    def decide(self) -> Today:
        made = first_decision(self.stock, self._procedure)
        figures = (made.estimate.status, made.advice, made.limit)
        status, advice, limit = (float(figure[0]) for figure in figures)
        doubts = procedure_doubts(self.stock, self._procedure)
        return Today(status, advice, limit, Reason(made.reason[0]), doubts)

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        return [to_json(self.decide())]

    def today(self, results: Mapping[str, bytes]) -> Today:
        return _TODAY.validate_json(results[self.keys[0]])


class Locating(_RealFit):
    job: Literal["locating"] = "locating"

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        return [to_json(fitted_corners(self.stock, self._procedure))]

    def corners(self, results: Mapping[str, bytes]) -> Corners | None:
        fields = from_json(results[self.keys[0]])
        return Corners(**fields) if fields else None
