"""Assessments of the real data. Workers make them, because a drawing must never wait for a fit."""

from collections.abc import Sequence
from contextlib import suppress

from mse_app.compute.jobs.today import Deciding, Locating, Today
from mse_app.figures.parts.results import Entry
from mse_app.i18n import _
from mse_app.rule_words import limit_unit
from mse_app.ui.doubts import Doubts
from mse_app.ui.results import Jobs, PendingError
from mse_app.ui.slots import Provided
from mse_app.wording import quantity
from mse_core.parameter import Values
from mse_core.procedure.corners import Corners, drawn_values
from mse_core.procedure.limits import Reason
from mse_core.procedure.manager import lacks_lengths
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock


class Assessments(Provided):
    stock: Stock
    jobs: Jobs
    doubts: Doubts

    def today(self, entry: Entry) -> Today:
        """Its doubts are shown with it, however long the futures take."""
        procedure = entry.procedure
        job = Deciding(stock=self.stock, procedure=str(procedure))
        if not (procedure.kind.own or procedure.fits_model):
            return job.decide()
        found = job.today(self.jobs.whole(job))
        self.doubts.add(entry.name, found.doubts)
        return found

    def place_today(self, entry: Entry) -> tuple[float | None, str]:
        """Where the stock lies on the rule's picture, with words, once that is known."""
        stock, procedure = self.stock, entry.procedure
        if procedure.kind.shape and not (procedure.sees_truth or lacks_lengths(stock, procedure)):
            with suppress(PendingError):
                now = self.today(entry)
                if now.reason not in (Reason.AGREED, Reason.FAILED_FIT):
                    quota, year = (
                        quantity(stock, now.limit, limit_unit(procedure, 0)),
                        stock.last_year + 1,
                    )
                    return now.status, _(
                        "Today it gives {quota} for {year}", year=year, quota=quota
                    )
        return None, ""

    def corners(self, procedures: Sequence[Procedure]) -> list[Corners | None]:
        jobs = [Locating(stock=self.stock, procedure=str(procedure)) for procedure in procedures]
        results = self.jobs.whole(*jobs)
        return [job.corners(results) for job in jobs]

    def rule_values(self, procedure: Procedure) -> Values:
        return drawn_values(self.stock, procedure, lambda _stock, one: self.corners([one])[0])
