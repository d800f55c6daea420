"""The check of a workshop's later years, for the page and the report."""

from werkzeug.utils import cached_property

from mse_app.compute.jobs.simulation import Simulation
from mse_app.features.decide.advising import AdviceFutures
from mse_app.i18n import _
from mse_app.tables.reality_check import cautions
from mse_app.ui.results import Jobs
from mse_app.ui.selection import Scenarios
from mse_app.ui.slots import Provided
from mse_app.ui.view import View
from mse_app.wording import quantity, weights_caption
from mse_app.workshop.document import Workshop
from mse_core.advice import reality_check
from mse_core.advice.reality_check import DEFAULT_LEVEL, SETTLED_STRESSES, RealityCheck
from mse_core.messages import InputError
from mse_core.stock.description import Stock
from mse_core.stock.later import LaterYears

LEVEL_CHOICE = "check.level"
# The scorecard's, so that the room weighs the scenarios once
WEIGHT_CHOICE = "weight"
LEVEL_OPTIONS = ("0.5", "0.8", "0.9", "0.95", "0.99")


def has_later(workshop: Workshop) -> bool:
    return workshop.later_years is not None


def later_years(workshop: Workshop) -> LaterYears:
    if (later := workshop.later_years) is None:
        raise InputError(
            "There are no later years to check. Add them under Scenarios → Reality check."
        )
    return later


def source_text(later: LaterYears) -> str:
    return _("Later years from: {source}.", source=later.source.rstrip(".")) if later.source else ""


class LaterCheck(Provided):
    view: View
    workshop: Workshop
    stock: Stock
    scenarios: Scenarios
    futures: AdviceFutures
    jobs: Jobs

    @property
    def level(self) -> float:
        return float(self.view.one(LEVEL_CHOICE, LEVEL_OPTIONS, str(DEFAULT_LEVEL)))

    @property
    def weights(self) -> dict[str, float]:
        names = [scenario.name for scenario in self.scenarios.in_use]
        return dict.fromkeys(names, 0.0) | dict(self.scenarios.pool.weights)

    @cached_property
    def found(self) -> RealityCheck:
        """It waits for every future: a verdict should not change while people read it."""
        later, weights, futures = later_years(self.workshop), self.weights, self.futures
        # It depends on the catches alone, so another index value or range simulates nothing.
        trial = reality_check.trial_of(self.stock, self.scenarios.in_use, later)
        job = Simulation.of(trial, futures.count, futures.seed)
        runs = job.runs(self.jobs.whole(job))
        groups = {pool.name: pool.weights for pool in self.scenarios.each}
        return reality_check.check_runs(self.stock, later, runs, weights, self.level, groups)

    @property
    def warnings(self) -> list[str]:
        settled = _(
            "Catch over the quota and missed surveys are not applied here, because the real "
            "catches and surveys are known."
        )
        dropped = not self.scenarios.stresses.applied.keys().isdisjoint(SETTLED_STRESSES)
        return cautions(self.stock, self.found) + [settled] * dropped


def caption(workshop: Workshop, stock: Stock, later_check: LaterCheck) -> str:
    later = later_years(workshop)
    parts = [
        _("Range: {level}.", level=quantity(stock, later_check.level, "%")),
        weights_caption(stock, later_check.weights),
        later_check.futures.caption(later.years),
        source_text(later),
        *later_check.warnings,
    ]
    return " ".join(filter(None, parts))
