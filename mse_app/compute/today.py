"""The jobs of assessing the real data: what a procedure decides today, and where its rule acts."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Literal

from mse_app.compute.simulation import ProcedureJob
from mse_core.procedure.corners import Corners, fitted_corners
from mse_core.procedure.limits import Reason
from mse_core.procedure.manager import first_decision


@dataclass(frozen=True)
class Today:
    """The `Decision` on the real data, as plain numbers."""

    status: float
    advice: float
    limit: float
    reason: Reason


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
        return Today(status, advice, limit, Reason(made.reason[0]))

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        return [json.dumps(asdict(self.decide())).encode()]

    def today(self, results: Mapping[str, bytes]) -> Today:
        fields = json.loads(results[self.keys[0]])
        return Today(**fields | {"reason": Reason(fields["reason"])})


class Locating(_RealFit):
    job: Literal["locating"] = "locating"

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        corners = fitted_corners(self.stock, self._procedure)
        return [json.dumps(corners and asdict(corners)).encode()]

    def corners(self, results: Mapping[str, bytes]) -> Corners | None:
        fields = json.loads(results[self.keys[0]])
        return Corners(**fields) if fields else None
