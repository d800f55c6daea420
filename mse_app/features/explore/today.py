"""Assessments of the real data. Workers make them, because a drawing must never wait for a fit."""

from collections.abc import Sequence

from mse_app.compute.jobs.today import Deciding, Locating, Today
from mse_app.figures.parts.results import Entry
from mse_app.ui import doubts
from mse_app.ui.screen import Screen
from mse_core.parameter import Values
from mse_core.procedure.corners import Corners, drawn_values
from mse_core.procedure.own import BUILT_IN
from mse_core.procedure.procedure import Procedure


def today(screen: Screen, entry: Entry) -> Today:
    """Its doubts are shown with it, however long the futures take."""
    procedure = entry.procedure
    job = Deciding(stock=screen.stock, procedure=str(procedure))
    if procedure.kind.name in BUILT_IN and not procedure.fits_model:
        return job.decide()
    found = job.today(screen.whole(job))
    doubts.add(screen, entry.name, found.doubts)
    return found


def assessed_corners(screen: Screen, procedures: Sequence[Procedure]) -> list[Corners | None]:
    jobs = [Locating(stock=screen.stock, procedure=str(procedure)) for procedure in procedures]
    results = screen.whole(*jobs)
    return [job.corners(results) for job in jobs]


def rule_values(screen: Screen, procedure: Procedure) -> Values:
    return drawn_values(
        screen.stock, procedure, lambda _stock, one: assessed_corners(screen, [one])[0]
    )
