"""The jobs of assessing the real data: what a procedure decides today, and where its rule acts."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Literal

from mse_app.compute.jobs.simulation import ProcedureJob
from mse_core.procedure.corners import Corners, fitted_corners
from mse_core.procedure.limits import Reason
from mse_core.procedure.manager import first_decision
from mse_core.procedure.scale import scale_doubts
from mse_core.stock.note import Note


@dataclass(frozen=True)
class Today:
    """The `Decision` on the real data, as plain numbers, and the doubts about it."""

    status: float
    advice: float
    limit: float
    reason: Reason
    doubts: tuple[Note, ...]


class _RealFit(ProcedureJob):
    @property
    def quick(self) -> bool:
        """A worker's first fit of a stock can take seconds, but it starts the others from that."""
        return True


class Deciding(_RealFit):
    job: Literal["deciding"] = "deciding"

    def decide(self) -> Today:
        made = first_decision(self.stock, self._procedure)
        figures = (made.estimate.status, made.advice, made.limit)
        status, advice, limit = (float(figure[0]) for figure in figures)
        doubts = scale_doubts(self.stock, self._procedure)
        return Today(status, advice, limit, Reason(made.reason[0]), doubts)

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        return [json.dumps(asdict(self.decide()), default=Note.model_dump).encode()]

    def today(self, results: Mapping[str, bytes]) -> Today:
        fields = json.loads(results[self.keys[0]])
        doubts = tuple(map(Note.parse, fields["doubts"]))
        return Today(**fields | {"reason": Reason(fields["reason"]), "doubts": doubts})


class Locating(_RealFit):
    job: Literal["locating"] = "locating"

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        corners = fitted_corners(self.stock, self._procedure)
        return [json.dumps(corners and asdict(corners)).encode()]

    def corners(self, results: Mapping[str, bytes]) -> Corners | None:
        fields = json.loads(results[self.keys[0]])
        return Corners(**fields) if fields else None
