"""The whole description of a fishery."""

from collections.abc import Collection
from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from mse_core.messages import InputError, check_range, unknown
from mse_core.record import Record
from mse_core.stock.biology import Biology
from mse_core.stock.fitting import Fitting
from mse_core.stock.history import AgeSeries, Fleet, Index
from mse_core.stock.note import CAUTIONS
from mse_core.stock.outline import Outline
from mse_core.stock.rebuilding import RebuildingTerms
from mse_core.stock.scenario import Scenario
from mse_core.stock.selectivity import AnyGear
from mse_core.stock.starts import check_scenario
from mse_core.stock.text import slug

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
    gears: dict[str, AnyGear]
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

    @property
    def fleet_shares(self) -> dict[str, float]:
        """Each fleet's share of future quotas: its share in the last year that had a catch."""
        years = zip(*(fleet.landings for fleet in self.fleets.values()), strict=True)
        latest = [(1.0,) * len(self.fleets), *filter(any, years)][-1]
        return {name: c / sum(latest) for name, c in zip(self.fleets, latest, strict=True)}

    @property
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

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        for group in (self.fleets, self.indices, self.ages):
            for name, series in group.items():
                _check_name(f"gear of {name}", series.gear, self.gears)
        for name, ages in self.ages.items():
            if ages.fleet is not None:
                _check_name(f"fleet of {name}", ages.fleet, self.fleets)
        _check_name("management.gear", self.management.gear, self.gears)
        continuing = self.continuing_indices
        _check_name("management.survey (an index with an sd)", self.management.survey, continuing)
        _check_name("management.catch_rate", self.management.catch_rate, self.indices)
        others = [index for index in self.indices if index != self.management.survey]
        for name in self.management.other_surveys:
            _check_name("management.other_surveys", name, others)
            others.remove(name)
            used = self.indices[name].values[self.management.first_year - self.first_year :]
            if sum(value is not None for value in used) < 3:
                raise InputError("Assessments need 3 or more values of {name}.", name=name)
        for caution in self.cautions:
            _check_name("caution", caution, CAUTIONS)
        known = {"indices": [*self.indices], "ages": [*self.ages], "releases": [*self.fleets]}
        for scenario in self.scenarios:
            for name in scenario.hyperstable:
                _check_name(f"hyperstable index of {scenario.name}", name, self.indices)
            for data, weights in scenario.weights:
                for name in weights:
                    _check_name(f"weights.{data} of {scenario.name}", name, known[data])
            for name in scenario.gears:
                _check_name(f"gear of {scenario.name}", name, self.gears)
        names = [scenario.name for scenario in self.scenarios]
        if len(set(names)) < len(names):
            raise InputError("Scenario names must differ: {names}.", names=", ".join(names))
        return self

    @model_validator(mode="after")
    def _check_series(self) -> Self:
        years = len(self.years)
        for name, fleet in self.fleets.items():
            _check_length(f"Landings of {name}", fleet.landings, years)
            if fleet.releases is not None:
                _check_length(f"Releases of {name}", fleet.releases, years)
        for name, index in self.indices.items():
            _check_length(f"Index {name}", index.values, years)
            if index.errors is not None:
                _check_length(f"Errors of {name}", index.errors, years)
            if not any(index.values):
                raise InputError("Index {name} has no values.", name=name)
        for name, ages in self.ages.items():
            if self.biology.recruitment_age > 1:
                raise InputError("Age samples need a recruitment_age of 1.")
            classes = ages.classes(self.biology.max_age)
            check_range(
                f"ages.{name}.last_age", classes.stop - 1, classes.start, self.biology.max_age
            )
            if ages.sizes and ages.sizes.keys() != ages.samples.keys():
                raise InputError("{name} needs a size for every age sample, or none.", name=name)
            for year, sample in ages.samples.items():
                self._check_year(f"Age sample of {name}", year)
                _check_length(f"Age sample of {name} in {year}", sample, len(classes))
        for scenario in self.scenarios:
            if scenario.deviations is not None:
                _check_length(f"Deviations of {scenario.name}", scenario.deviations, years - 1)
            check_scenario(scenario, self.biology, self.gears, self.years)
        self._check_declared()
        if (first_deviation := self.fitting.first_deviation) is not None:
            self._check_year("fitting.first_deviation", first_deviation)
        self._check_year("management.first_year", self.management.first_year)
        for name, (first, last) in self.outline or ():
            self._check_year(f"outline.{name}", first)
            check_range(f"outline.{name}", last, first, self.last_year)
        return self

    @model_validator(mode="after")
    def _check_gears_catch_fish(self) -> Self:
        own = [pair for scenario in self.scenarios for pair in scenario.gears.items()]
        for name, gear in [*self.gears.items(), *own]:
            if not self.biology.selectivity(gear).any():
                raise InputError("Gear {name} catches no age. Check its size limit.", name=name)
        if not self.biology.maturity.share(self.biology.ages).any():
            raise InputError("No age is mature. Check the maturity.")
        return self

    @model_validator(mode="after")
    def _check_releases_and_sampling(self) -> Self:
        legal = self.biology.share_longer_than(self.size_limit)
        for name, fleet in self.fleets.items():
            if self.size_limit and fleet.release_mortality is None:
                raise InputError("With a size_limit, {name} needs a release_mortality.", name=name)
            if (legal * self.biology.selectivity(self.gears[fleet.gear])).max() < 1e-6:
                raise InputError("Gear {name} catches no age. Check its size limit.", name=name)
            for year, released, landed in zip(
                self.years, fleet.releases or (), fleet.landings, strict=False
            ):
                if released and not (landed and self.size_limit):
                    raise InputError(
                        "The releases of {name} in {year} need landings and a size_limit.",
                        name=name,
                        year=year,
                    )
        for group in (self.indices, self.ages):
            for name, series in group.items():
                if series.timing and self.catch_timing != "continuous":
                    raise InputError(
                        "The timing of {name} needs a catch_timing of continuous.", name=name
                    )
        for name, ages in self.ages.items():
            if ages.sex != "both" and not self.biology.males:
                raise InputError("{name} is of one sex, but the stock has no males.", name=name)
        return self

    def _check_declared(self) -> None:
        if (declared := self.rebuilding.declared) is None:
            return
        check_range("rebuilding.declared", declared, self.last_year - 100, self.last_year + 1)
        if declared <= self.last_year and not all(s.declared_numbers for s in self.scenarios):
            raise InputError("With rebuilding.declared, every scenario needs declared_numbers.")

    def _check_year(self, what: str, year: int) -> None:
        if year not in self.years:
            raise InputError(
                "{what} is in {year}, outside the history, {first} to {last}.",
                what=what,
                year=year,
                first=self.first_year,
                last=self.last_year,
            )


def _check_name(field: str, name: str, allowed: Collection[str]) -> None:
    if name not in allowed:
        raise unknown(field, name, allowed)


def _check_length(what: str, values: Collection[object], expected: int) -> None:
    if len(values) != expected:
        raise InputError(
            "{what}: found {found} values where {expected} are needed.",
            what=what,
            found=len(values),
            expected=expected,
        )
