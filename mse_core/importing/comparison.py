"""An assessment's own results beside what our dynamics give from its numbers and schedules."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.operating.equilibrium import at_msy, steady_state
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.replay import FISH_PER_THOUSAND
from mse_core.stock.scenario import Scenario
from mse_core.stock.stated import Forecast

# As shares of the assessment's figure
HISTORY_TOLERANCE, MSY_TOLERANCE, FOLDED_TOLERANCE, FORECAST_TOLERANCE = 0.01, 0.03, 0.1, 0.03
# Each figure's words, and its unit: that of spawning output or the catch, thousands, or a share
QUANTITIES = {
    "spawning_biomass": (N_("Spawning output"), "spawning"),
    "recruits": (N_("Recruits"), "thousands"),
    "catch": (N_("Dead catch"), "stock"),
    "b0": (N_("Unfished spawning output, B0"), "spawning"),
    "depletion": (N_("Last spawning output, as a share of B0"), "%"),
    "msy": (N_("MSY, as dead catch"), "stock"),
    "landed_msy": (N_("Landings at MSY"), "stock"),
    "bmsy": (N_("Spawning output at MSY"), "spawning"),
    "forecast": (N_("Spawning output in its forecast"), "spawning"),
}


@dataclass(frozen=True)
class Figure:
    """One of the `QUANTITIES`. Of a yearly series it is the `year` that differs most."""

    name: str
    theirs: float
    ours: float
    tolerance: float
    year: int | None = None

    @property
    def difference(self) -> float:
        """Ours less theirs, as a share of theirs."""
        return self.ours / self.theirs - 1 if self.theirs else float(self.ours > 0)

    @property
    def met(self) -> bool:
        """Whether ours is within the tolerance."""
        return abs(self.difference) <= self.tolerance


@dataclass(frozen=True)
class Series:
    """One of the `QUANTITIES` by year. `theirs` is empty if the file does not state it."""

    name: str
    years: range
    theirs: tuple[float, ...]
    ours: tuple[float, ...]


@dataclass(frozen=True)
class Comparison:
    """The history's three `series`, the forecast's if there is one, and every stated figure.

    A forecast is followed with its own schedules. Where they are not those of our projections,
    `shift` has its last spawning output by its own (`theirs`) and by ours. `beyond_msy` is the
    share by which the folded stock's greatest yield exceeds MSY. Unfished, the stock settles at the
    share `unfished` of B0.
    """

    file: str
    program: str
    series: dict[str, Series]
    figures: dict[str, Figure]
    shift: Figure | None = None
    beyond_msy: float = 0
    unfished: float = 1

    def remarks(self) -> list[Note]:
        """What the figures alone do not show."""
        notes = []
        if (shift := self.shift) and abs(shift.difference) >= HISTORY_TOLERANCE:
            template = N_(
                "{file}: its forecast has other weights, maturity or selectivity than our "
                "projections. The comparison uses the forecast's. With ours, the same catches and "
                "recruits change spawning output in {year} by {percent}%."
            )
            percent, tell = round(100 * shift.difference, 1), remark if shift.met else warning
            notes.append(tell(template, file=self.file, year=shift.year or 0, percent=percent))
        if self.beyond_msy >= HISTORY_TOLERANCE:
            template = N_(
                "{file}: folding puts all fish within the fleets' reach, so harder fishing can "
                "yield up to {percent}% more than MSY here. That flatters rules that fish over "
                "FMSY."
            )
            notes.append(warning(template, file=self.file, percent=round(100 * self.beyond_msy)))
        if abs(self.unfished - 1) >= HISTORY_TOLERANCE:
            template = N_(
                "{file}: B0 is its virgin level. With the biology of the future, an unfished stock "
                "settles at {percent}% of that."
            )
            tell = remark if abs(self.unfished - 1) <= MSY_TOLERANCE else warning
            notes.append(tell(template, file=self.file, percent=round(100 * self.unfished)))
        return notes

    def misses(self) -> list[Note]:
        """A warning for each figure that is outside its tolerance."""
        template = N_(
            "{file}: one of our figures is {ours}, where its own is {theirs}. They should agree "
            "within {percent}%. The comparison marks it."
        )
        return [
            warning(
                template,
                file=self.file,
                ours=one.ours,
                theirs=one.theirs,
                percent=round(100 * one.tolerance),
            )
            for one in self.figures.values()
            if not one.met
        ]


def has_assessment(stock: Stock) -> bool:
    """Whether it replays an assessment that was brought, and not our own cohort analysis."""
    return stock.scenarios[0].replay is not None and "cohort-analysis" not in stock.cautions


def comparisons(stock: Stock) -> dict[str, Comparison]:
    """That of each file's first scenario, by the scenario's name. Other stocks have none."""
    firsts = {s.replay.file: s for s in reversed(stock.scenarios) if s.replay}
    return {s.name: compare(stock, s) for s in stock.scenarios if s in firsts.values()}


@lru_cache(maxsize=32)
def compare(stock: Stock, scenario: Scenario) -> Comparison:
    """For a scenario that replays an assessment."""
    assert scenario.replay
    replay, model = scenario.replay, operating_model(stock, scenario)
    stated, points = replay.stated, model.reference_points
    pairs = {
        "spawning_biomass": (stated.spawning, model.spawning_biomass),
        "recruits": (stated.recruits, model.recruits / FISH_PER_THOUSAND),
        "catch": (stated.catch, model.past().catch[:, 0]),
    }
    series = {
        n: Series(n, stock.years, one, tuple(ours.tolist())) for n, (one, ours) in pairs.items()
    }
    figures = [_worst(one) for one in series.values() if one.theirs]
    if stated.b0:
        figures.append(Figure("b0", stated.b0, points.b0, HISTORY_TOLERANCE))
        if stated.spawning:
            ends = stated.spawning[-1] / stated.b0, float(model.depletion[-1])
            figures.append(Figure("depletion", *ends, HISTORY_TOLERANCE, stock.last_year))
    if stated.msy and stated.bmsy:
        loose = FOLDED_TOLERANCE if replay.folded else MSY_TOLERANCE
        figures.append(Figure("msy", stated.msy, points.msy, loose))
        if stated.landed_msy and stock.counts_discards:
            figures.append(Figure("landed_msy", stated.landed_msy, _landed_msy(model), loose))
        figures.append(Figure("bmsy", stated.bmsy, points.bmsy, loose))
    shift = None
    if forecast := stated.forecast:
        years = range(stock.last_year + 1, stock.last_year + 1 + len(forecast.catches))
        ours = usual = _projected(model, forecast)
        if replay.forecasting:
            own = scenario.replace(replay=replay.replace(future=replay.forecasting))
            ours = _projected(operating_model(stock, own), forecast)
            shift = Figure("forecast", ours[-1], usual[-1], FORECAST_TOLERANCE, years[-1])
        series["forecast"] = Series("forecast", years, forecast.spawning, ours)
        ends = forecast.spawning[-1], ours[-1]
        figures.append(Figure("forecast", *ends, FORECAST_TOLERANCE, years[-1]))
    beyond = 0.0
    if replay.msy_rate and points.msy:
        beyond = float(at_msy(model.dynamics).catch[0]) / points.msy - 1
    named = {one.name: one for one in figures}
    unfished = float(steady_state(model.dynamics, np.zeros(1)).spawning_biomass[0]) / points.b0
    return Comparison(replay.file, replay.program, series, named, shift, beyond, unfished)


def _worst(series: Series) -> Figure:
    years = zip(series.theirs, series.ours, series.years, strict=True)
    figures = [Figure(series.name, one, ours, HISTORY_TOLERANCE, year) for one, ours, year in years]
    return max(figures, key=lambda figure: (abs(figure.difference), figure.year))


def _landed_msy(model: OperatingModel) -> float:
    dynamics, state = model.dynamics, model.msy
    fished = dynamics.fish(state.numbers, dynamics.fleets.shares * state.catch)
    return float(fished.landings.sum())


def _projected(model: OperatingModel, forecast: Forecast) -> tuple[float, ...]:
    """Spawning output under the forecast's catches by fleet and its recruits."""
    assert model.replayed
    fleets = model.dynamics.fleets.apart(np.zeros((len(model.stock.fleets), 1)))
    dynamics, numbers = replace(model.dynamics, fleets=fleets), model.replayed.following.copy()
    spawning = []
    for catches, recruits in zip(forecast.catches, forecast.recruits, strict=True):
        young: Array = np.array([FISH_PER_THOUSAND * recruits / len(numbers)])
        numbers[:, :1] = dynamics.by_sex(young)
        fished = dynamics.fish(numbers, np.array(catches)[:, np.newaxis])
        spawning.append(float(dynamics.spawning_output(numbers, fished.removals.spared)[0]))
        numbers = fished.following(np.zeros(1))
    return tuple(spawning)
