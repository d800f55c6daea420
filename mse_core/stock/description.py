"""The whole description of a fishery."""

from functools import cached_property
from typing import Literal

from pydantic import Field, PositiveFloat

from mse_core.messages import unknown
from mse_core.names import slug
from mse_core.record import Record
from mse_core.stock.biology import Biology
from mse_core.stock.consistency import check_stock
from mse_core.stock.fitting import Fitting
from mse_core.stock.history import AgeSeries, Fleet, Index
from mse_core.stock.outline import Outline
from mse_core.stock.rebuilding import RebuildingTerms
from mse_core.stock.scenario import Scenario
from mse_core.stock.selectivity import AnySelectivity

MAX_HISTORY = 300


class SizePrior(Record):
    """A lognormal prior on the stock's size, for assessments whose data may not bound it.

    `biomass` is the median of the unfished exploitable biomass, and `recruits` that of the
    average number at age 1.
    """

    biomass: PositiveFloat
    recruits: PositiveFloat
    sd: PositiveFloat


class Management(Record):
    """What managers watch.

    Harvest rates are total catch over the biomass that is vulnerable to `gear`. Procedures read
    `survey`; assessments use surveys and ages from `first_year` on. The production and catch-age
    models also fit the `other_surveys`. `catch_rate` names the
    index that the `avg_cpue` statistic follows. `periods` are the ones offered by default.
    With `simulated_past`, the survey and ages that procedures read are simulated in the historical
    years too, with a catchability of 1. The stored ones are one draw from the first scenario.
    """

    gear: str
    survey: str
    other_surveys: tuple[str, ...] = ()
    catch_rate: str
    first_year: int
    horizon: int = Field(default=40, ge=1)
    periods: tuple[str, ...] = Field(min_length=1)
    max_harvest_rate: float = Field(default=0.95, gt=0, lt=1)
    size_prior: SizePrior | None = None
    simulated_past: bool = False


class Stock(Record):
    """A fishery's biology, gears, history, scenarios and procedure defaults.

    An `illustrative` history is a sketch, not a record. `cautions` are keys of `CAUTIONS`.
    The first year has `initial_depletion` times the unfished numbers. With `bias_ramp`, a fit
    draws the recruitment of years that the data say little about to its mean, not its median.
    `catch_timing` says whether catch is taken at the start of the year, in the middle, or all
    through it (Baranov). A stock with an `outline` has its history drawn from its scenarios'
    summaries. Fleets release fish that are shorter than `size_limit`, in cm.
    """

    format: Literal[1]
    name: str
    title: str
    source: str
    unit: str
    first_year: int
    last_year: int
    illustrative: bool = False
    cautions: tuple[str, ...] = ()
    initial_depletion: float = Field(default=1, gt=0, le=2)
    bias_ramp: bool = False
    catch_timing: Literal["start", "middle", "continuous"] = "start"
    size_limit: float = Field(default=0, ge=0, le=1000)
    fitting: Fitting = Fitting()
    outline: Outline | None = None
    biology: Biology
    gears: dict[str, AnySelectivity]
    fleets: dict[str, Fleet] = Field(min_length=1)
    indices: dict[str, Index]
    ages: dict[str, AgeSeries] = {}
    management: Management
    rebuilding: RebuildingTerms = RebuildingTerms()
    scenarios: tuple[Scenario, ...] = Field(min_length=1)
    procedures: tuple[str, ...] = ()
    defaults: dict[str, float | str] = {}
    sliders: dict[str, tuple[float, float, float]] = {}

    @property
    def years(self) -> range:
        """The historical years."""
        return range(self.first_year, self.last_year + 1)

    @property
    def last_catch(self) -> float:
        return sum(fleet.landings[-1] for fleet in self.fleets.values())

    @cached_property
    def fleet_shares(self) -> dict[str, float]:
        """Each fleet's share of future quotas: its share in the last year that had a catch."""
        years = zip(*(fleet.landings for fleet in self.fleets.values()), strict=True)
        latest = [(1.0,) * len(self.fleets), *filter(any, years)][-1]
        return {name: c / sum(latest) for name, c in zip(self.fleets, latest, strict=True)}

    @cached_property
    def active_fleets(self) -> dict[str, str]:
        """The fleets with a share, by the word for each in names of settings and statistics."""
        found: dict[str, str] = {}
        for name in (name for name, share in self.fleet_shares.items() if share):
            word = slug(name, "fleet")
            while word in found:
                word += "_2"
            found[word] = name
        return found

    @property
    def fleet_labels(self) -> dict[str, str]:
        """Those of the `active_fleets`, by their word."""
        return {word: self.fleets[name].label for word, name in self.active_fleets.items()}

    @property
    def continuing_indices(self) -> list[str]:
        """Those that go on in the future, with the one that procedures read first."""
        names = [name for name, index in self.indices.items() if index.sd is not None]
        return sorted(names, key=lambda name: name != self.management.survey)

    @property
    def has_history(self) -> bool:
        """Whether its catches explain its present state, which is otherwise simply given."""
        return not all(scenario.start_is_given for scenario in self.scenarios)

    def scenario(self, name: str) -> Scenario:
        for scenario in self.scenarios:
            if scenario.name == name:
                return scenario
        raise unknown("scenario", name, (scenario.name for scenario in self.scenarios))

    def biology_of(self, scenario: Scenario) -> Biology:
        """The biology that is true in a scenario. Assessments know only the stock's own."""
        names = ("natural_mortality", "recruitment_sd", "recruitment_autocorrelation")
        own = {name: value for name in names if (value := getattr(scenario, name)) is not None}
        usual = self.biology.natural_mortality
        if males := self.biology.males:
            in_step = (scenario.natural_mortality or usual) / usual * males.natural_mortality
            if (rate := scenario.male_natural_mortality or in_step) != males.natural_mortality:
                own["males"] = males.replace(natural_mortality=rate)
        if self.biology.ageing_error and not scenario.ageing_error:
            own["ageing_error"] = None
        return self.biology.replace(**own) if own else self.biology

    def __eq__(self, other: object) -> bool:
        # Caches compare a stock with its copies many times for each page that is drawn.
        return (isinstance(other, Stock) and self.digest == other.digest) or super().__eq__(other)

    def model_post_init(self, _context: object) -> None:
        # A validator would run again for each job or workshop that is given this stock.
        check_stock(self)
