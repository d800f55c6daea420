"""The whole description of a fishery."""

from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field, PositiveFloat

from mse_core.messages import unknown
from mse_core.names import slug
from mse_core.numerics.arrays import Array
from mse_core.record import Record
from mse_core.stock.biology import Biology
from mse_core.stock.consistency import check_stock
from mse_core.stock.economics import NO_ECONOMICS, Economics
from mse_core.stock.fitting import Fitting
from mse_core.stock.history import AgeSeries, Fleet, Index, Lengths, Outline
from mse_core.stock.management import RebuildingTerms
from mse_core.stock.note import Note
from mse_core.stock.packed import unpack
from mse_core.stock.scenario import Scenario
from mse_core.stock.selectivity import AnySelectivity
from mse_core.stock.zones import USUAL_ZONES, Zones

MAX_HISTORY = 300


class SizePrior(Record):
    """A lognormal prior on the stock's size, for assessments whose data may not bound it."""

    biomass: PositiveFloat = Field(
        description="Median unfished exploitable biomass, in the stock's unit."
    )
    recruits: PositiveFloat = Field(description="Median of the average number of fish at age 1.")
    sd: PositiveFloat = Field(description="Log-scale SD of both.")


class Management(Record):
    """What managers watch, and what their procedures and assessments read."""

    gear: str = Field(
        description="A harvest rate is total catch over the biomass vulnerable to this gear."
    )
    survey: str = Field(description="The index that procedures read. It needs an `sd`.")
    other_surveys: tuple[str, ...] = Field(
        default=(), description="Indices that the production and catch-age models fit as well."
    )
    catch_rate: str = Field(description="The index that the statistic `avg_cpue` follows.")
    first_year: int = Field(
        description="Assessments use indices and ages from this calendar year on."
    )
    horizon: int = Field(default=40, ge=1, description="Years in a projection, by default.")
    periods: tuple[str, ...] = Field(
        min_length=1, description='The periods offered for statistics, such as `"11-20"`.'
    )
    max_harvest_rate: float = Field(
        default=0.95,
        gt=0,
        lt=1,
        description="The most that a fleet may take of its vulnerable biomass in a year, and all "
        "fleets of any age. Under continuous fishing, each F stops at `-log(1 - "
        "max_harvest_rate)`.",
    )
    size_prior: SizePrior | None = Field(
        default=None, description="A prior on the stock's size, for assessments in the loop."
    )
    simulated_past: bool = Field(
        default=False,
        description="Each replicate draws its own survey and ages in the historical years too, "
        "with a catchability of 1. The stored ones are one draw from the first scenario.",
    )


class Stock(Record):
    """A fishery's biology, gears, history, scenarios and procedure defaults.

    Get one from `load_stock` or `import_stock`. Its attributes are the fields of `stock.toml`,
    which docs/reference/stock-toml.md lists with their units. It never changes: `replace` gives a
    changed copy, whose history is not fitted again.

    Example:
        >>> stock = mse_core.load_stock("sablefish-2006")
        >>> stock.years, stock.biology.natural_mortality, stock.scenario("S1").steepness
        (range(1965, 2007), 0.08, 0.45)
        >>> stock.replace(management=stock.management.replace(horizon=20)).management.horizon
        20
    """

    format: Literal[1, 2] = Field(
        description="The format of the folder: 2 for a stock that replays assessments, or has "
        "`lengths`, `zones` or `economics`. Otherwise 1."
    )
    name: str = Field(description="A short name, for files and messages.")
    title: str = Field(description="The name on screen and in reports.")
    source: str = Field(description="Where its figures come from.")
    unit: str = Field(
        description="The label for catch and biomass, such as `t`. Nothing is converted."
    )
    first_year: int = Field(description="The first calendar year of the history.")
    last_year: int = Field(description="The last. The projection starts in the year after.")
    illustrative: bool = Field(default=False, description="The history is a sketch, not a record.")
    cautions: tuple[str, ...] = Field(
        default=(), description="Names of the cautions that are shown wherever the stock is used."
    )
    initial_depletion: float = Field(
        default=1,
        gt=0,
        le=2,
        description="Numbers at age in the first year, as a share of the unfished ones.",
    )
    bias_ramp: bool = Field(
        default=False,
        description="A fit draws the recruitment of years that the data say little about to its "
        "mean, not its median.",
    )
    catch_timing: Literal["start", "middle", "continuous"] = Field(
        default="start",
        description="Catch is taken at the start of the year, in the middle, or all through it "
        "(the Baranov equation).",
    )
    size_limit: float = Field(
        default=0, ge=0, le=1000, description="Fleets release shorter fish, in cm. 0 is no limit."
    )
    fitting: Fitting = Field(default=Fitting(), description="How the history is fitted.")
    outline: Outline | None = Field(
        default=None, description="For a history that is drawn from the scenarios' summaries."
    )
    biology: Biology = Field(
        description="The life history. Assessments know only this, and not a scenario's own."
    )
    gears: dict[str, AnySelectivity] = Field(description="Selectivity, by the name of a gear.")
    fleets: dict[str, Fleet] = Field(min_length=1, description="Who fishes, by name.")
    indices: dict[str, Index] = Field(description="Indices of abundance, by name.")
    ages: dict[str, AgeSeries] = Field(default={}, description="Series of age samples, by name.")
    management: Management = Field(description="What managers watch.")
    rebuilding: RebuildingTerms = Field(
        default=RebuildingTerms(), description="The terms of a rebuilding analysis."
    )
    scenarios: tuple[Scenario, ...] = Field(
        min_length=1, description="The reference set of operating models."
    )
    procedures: tuple[str, ...] = Field(
        default=(), description='The starting procedures, such as `"index:lambda2=180"`.'
    )
    defaults: dict[str, float | str] = Field(
        default={},
        description='`NAME` or `"KIND.NAME"` for a procedure\'s parameter; `avg_cpue`, the '
        'wished-for catch rate; `"p_cons.scenario"`, the scenario of the first starting '
        'objective; and `"prior.NAME"` for the priors of `assessment=full`.',
    )
    sliders: dict[str, tuple[float, float, float]] = Field(
        default={},
        description="`NAME = [lowest, highest, step]`, for the slider of a procedure's parameter.",
    )
    spawning_unit: str = Field(
        default="", description="The label for spawning output, if it is not `unit`. Format 2."
    )
    notes: tuple[Note, ...] = Field(
        default=(), description="What the import of an assessment folded or assumed. Format 2."
    )
    lengths: Lengths = Field(default=Lengths(), description="The mean length of the catch.")
    zones: Zones = Field(default=USUAL_ZONES, description="Its limit and target reference points.")
    economics: Economics = Field(default=NO_ECONOMICS, description="Prices and costs. Format 2.")

    @property
    def replays(self) -> bool:
        """Whether its scenarios replay assessments. Either all do, or none."""
        return self.scenarios[0].replay is not None

    @property
    def optional_parts(self) -> dict[str, Record]:
        """Those that format 1 holds only at their defaults."""
        return {"lengths": self.lengths, "zones": self.zones, "economics": self.economics}

    def with_parts(self, **parts: Record) -> "Stock":
        """A copy with other `optional_parts`, in the oldest format that can hold it."""
        own = self.optional_parts | parts
        newer = self.replays or any(part != type(part)() for part in own.values())
        return self.replace(**own, format=2 if newer else 1)

    @cached_property
    def simulated_digest(self) -> str:
        """A hash of all that a simulation depends on, which leaves out zones and prices."""
        bare = {"zones": USUAL_ZONES, "economics": Economics(grades=self.economics.grades)}
        is_bare = all(getattr(self, name) == part for name, part in bare.items())
        return (self if is_bare else self.with_parts(**bare)).digest

    @property
    def spawning_label(self) -> str:
        """The unit of spawning output, and so of B0 and BMSY."""
        return self.spawning_unit or self.unit

    @cached_property
    def counts_discards(self) -> bool:
        """Whether its catches and quotas include fish that are thrown back dead."""
        replays = [scenario.replay for scenario in self.scenarios if scenario.replay]
        return any(fleet.landed for replay in replays for fleet in replay.future.fleets)

    @property
    def years(self) -> range:
        """The historical years."""
        return range(self.first_year, self.last_year + 1)

    @property
    def landings(self) -> Array:
        """The historical landings in the stock's unit, as [year, fleet, 1]."""
        return np.array([fleet.landings for fleet in self.fleets.values()]).T[..., np.newaxis]

    @property
    def last_catch(self) -> float:
        """All fleets' landings in the last historical year, in the stock's unit."""
        return sum(fleet.landings[-1] for fleet in self.fleets.values())

    @cached_property
    def todays_row(self) -> int:
        """The place among the `years` of the last that had a catch, or else -1."""
        return int(max(np.flatnonzero(self.landings.sum(axis=(1, 2))), default=-1))

    @property
    def todays_landings(self) -> dict[str, float]:
        """What each fleet landed in that year. A replay's record counts dead discards too."""
        row, fleets = self.todays_row, self.fleets.items()
        thrown = {n: f.releases[row] for n, f in fleets if self.replays and f.releases}
        return {n: max(f.landings[row] - (thrown.get(n) or 0), 0) for n, f in fleets}

    @cached_property
    def fleet_shares(self) -> dict[str, float]:
        """Each fleet's share of future quotas: its share in the last year that had a catch."""
        years = zip(*(fleet.landings for fleet in self.fleets.values()), strict=True)
        latest = [(1.0,) * len(self.fleets), *filter(any, years)][-1]
        return {name: c / sum(latest) for name, c in zip(self.fleets, latest, strict=True)}

    @cached_property
    def active_fleets(self) -> dict[str, str]:
        """The fleets with a share, by the word for each in names of settings and statistics.

        In a replay, so is any fleet to which the assessment gives F in the future.
        """
        found: dict[str, str] = {}
        futures = [scenario.replay.future for scenario in self.scenarios if scenario.replay]
        for place, (name, share) in enumerate(self.fleet_shares.items()):
            if not (share or any(unpack(f.fleets[place].fishing).any() for f in futures)):
                continue
            word = slug(name, "fleet")
            while word in found:
                word += "_2"
            found[word] = name
        return found

    @cached_property
    def economics_by_word(self) -> Economics:
        """The `economics` of the `active_fleets`, with each under its word."""
        given, active = self.economics.fleets, self.active_fleets.items()
        return self.economics.replace(fleets={word: given[n] for word, n in active if n in given})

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
        """The scenario of that name. An `InputError` lists the names if there is none."""
        for scenario in self.scenarios:
            if scenario.name == name:
                return scenario
        raise unknown("scenario", name, (scenario.name for scenario in self.scenarios))

    def biology_of(self, scenario: Scenario) -> Biology:
        """The biology that is true in a scenario. Assessments know only the stock's own."""
        given = {
            "natural_mortality": scenario.mortality.natural,
            "recruitment_sd": scenario.stock_recruit.sd,
            "recruitment_autocorrelation": scenario.stock_recruit.autocorrelation,
        }
        own: dict[str, object] = {name: value for name, value in given.items() if value is not None}
        usual = self.biology.natural_mortality
        if males := self.biology.males:
            in_step = (scenario.mortality.natural or usual) / usual * males.natural_mortality
            if (rate := scenario.mortality.male or in_step) != males.natural_mortality:
                own["males"] = males.replace(natural_mortality=rate)
        if self.biology.ageing_error and not scenario.observation.ageing_error:
            own["ageing_error"] = None
        return self.biology.replace(**own) if own else self.biology

    def __eq__(self, other: object) -> bool:
        # Caches compare a stock with its copies many times for each page that is drawn.
        return (isinstance(other, Stock) and self.digest == other.digest) or super().__eq__(other)

    def model_post_init(self, _context: object) -> None:
        """Check that the parts agree. A validator would run again in each job that is given it."""
        check_stock(self)
