"""A screen's check of its later years, for the page and the report."""

from mse_app.compute.jobs.later_years import under_real_catches
from mse_app.features.decide import advising
from mse_app.features.decide import scoring as deciding
from mse_app.i18n import _
from mse_app.tables.verdict import cautions
from mse_app.ui.screen import Screen
from mse_app.wording import quantity, weights_text
from mse_core.advice.reality_check import DEFAULT_LEVEL, SETTLED_STRESSES, RealityCheck, check_runs
from mse_core.messages import InputError
from mse_core.stock.later import LaterYears

LEVEL_CHOICE = "check.level"
# The scorecard's, so that the room weighs the scenarios once
WEIGHT_CHOICE = "weight"
LEVEL_OPTIONS = ("0.5", "0.8", "0.9", "0.95", "0.99")


def has_later(screen: Screen) -> bool:
    return screen.workshop.later_years is not None


def later_years(screen: Screen) -> LaterYears:
    if (later := screen.workshop.later_years) is None:
        raise InputError("There are no later years to check. Add them under Projections.")
    return later


def level(screen: Screen) -> float:
    return float(screen.view.one(LEVEL_CHOICE, LEVEL_OPTIONS, str(DEFAULT_LEVEL)))


def weights(screen: Screen) -> dict[str, float]:
    names = [scenario.name for scenario in screen.scenarios]
    if len(names) == 1:
        return {names[0]: 1}
    return dict.fromkeys(names, 0.0) | deciding.chosen_weights(screen, WEIGHT_CHOICE, names)


def check(screen: Screen) -> RealityCheck:
    """It waits for every future: a verdict should not change while people read it."""

    def make() -> RealityCheck:
        stock, later, weighted = screen.stock, later_years(screen), weights(screen)
        job = under_real_catches(
            stock, screen.scenarios, later, advising.futures(screen), screen.seed
        )
        return check_runs(stock, later, job.runs(screen.whole(job)), weighted, level(screen))

    return screen.once("check of later years", make)


def source_text(later: LaterYears) -> str:
    return _("Later years from: {source}.", source=later.source.rstrip(".")) if later.source else ""


def warnings(screen: Screen) -> list[str]:
    settled = _(
        "Catch over the quota and missed surveys are not applied here, because the real catches "
        "and surveys are known."
    )
    dropped = not screen.applied_stresses.keys().isdisjoint(SETTLED_STRESSES)
    return cautions(screen.stock, check(screen)) + [settled] * dropped


def caption(screen: Screen) -> str:
    stock, later = screen.stock, later_years(screen)
    parts = [
        _("Range: {level}.", level=quantity(stock, level(screen), "%")),
        _("Weights: {weights}.", weights=weights_text(stock, weights(screen))),
        advising.futures_caption(screen, later.years[0], later.years[-1]),
        source_text(later),
        *warnings(screen),
    ]
    return " ".join(filter(None, parts))
