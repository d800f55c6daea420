"""A scenario: one hypothesis about how the stock works and where it stands."""

from typing import TYPE_CHECKING, Literal, Self, TypeAlias

from pydantic import Field, NonNegativeFloat, field_validator, model_validator

from mse_core.equations.priors import Beta
from mse_core.messages import N_, InputError, check_name, check_range
from mse_core.parameter import Parameter
from mse_core.record import FlatName, GroupedRecord, Record
from mse_core.stock.draws import BOUNDS, Draws
from mse_core.stock.fitting import DataWeights, Prior
from mse_core.stock.history import RecruitRecord, Summary
from mse_core.stock.replay import Replay
from mse_core.stock.selectivity import AnySelectivity
from mse_core.stock.stress import STRESSES

Numbers: TypeAlias = tuple[tuple[NonNegativeFloat, ...], ...]
Source: TypeAlias = Literal["curve", "recruits", "recruits-per-spawner"]

RECRUITMENT = Parameter(
    "recruitment",
    N_("Where future young fish come from"),
    N_("Picking from past years assumes that as many arrive however small the stock becomes."),
    default="curve",
    form="choice",
    choices={
        "curve": N_("The stock-recruit curve"),
        "recruits": N_("Past numbers of young fish"),
        "recruits-per-spawner": N_("Past young fish per spawner"),
    },
)


class RecruitmentHypothesis(Record):
    """The stock-recruit curve, and how recruits vary about it in the past and the future."""

    steepness: float = Field(
        gt=0.2,
        description="h: recruitment at 20% of B0, as a share of the unfished one. It is at most 1, "
        "except on the Ricker curve or the hockey stick of a `replay`.",
    )
    b0: float = Field(gt=0, description="B0: unfished spawning biomass, in the stock's unit.")
    sd: float | None = Field(
        default=None, ge=0, le=3, description="Log-scale SD, in place of the biology's."
    )
    autocorrelation: float | None = Field(
        default=None, ge=0, le=0.95, description="In place of the biology's."
    )
    deviations: tuple[float, ...] | None = Field(
        default=None, description="Fitted log recruitment deviations (omega), from the second year."
    )
    source: Source = Field(
        default="curve",
        description="Where future recruits come from. Past years are equally likely, and are those "
        "of the `record`, or else of the history.",
    )
    record: RecruitRecord | None = Field(
        default=None, description="An assessment's recruits, for a history that is not replayed."
    )


class MortalityHypothesis(Record):
    """Rates of natural mortality that overrule the stock's, in the true stock only."""

    natural: float | None = Field(
        default=None, gt=0, le=3, description="M, per year, in place of the biology's."
    )
    male: float | None = Field(
        default=None,
        gt=0,
        le=3,
        description="M of males, per year. Without it, they keep their ratio to the females' M.",
    )
    depensatory: float | None = Field(
        default=None,
        gt=0,
        le=20,
        description="M1, per year, for depensatory mortality: M moves from its usual value to this "
        "as total biomass falls from unfished to 0 (Forrest et al. 2018, eq. 1).",
    )


class StateHypothesis(Record):
    """Where the stock stands, and whether a fitted history led there."""

    depletion: float = Field(
        gt=0, le=2, description="Spawning biomass in the last historical year, as a share of B0."
    )
    numbers: Numbers = Field(
        default=(),
        description="Fish at the start of the first year: a list by age for each sex. Nothing is "
        "then fitted, and the history's later recruits are as random as the future's.",
    )
    declared_numbers: Numbers = Field(
        default=(), description="Fish in the year `rebuilding.declared`, laid out like `numbers`."
    )
    steady: bool = Field(
        default=False,
        description="The stock stays at its `numbers`, or else at the equilibrium with its "
        "`depletion`, until the projection starts. Nothing is fitted.",
    )


class ObservationHypothesis(Record):
    """How the data really relate to the stock. Assessments are not told."""

    hyperstable: tuple[str, ...] = Field(
        default=(), description="Indices whose power on biomass (q2) is fitted. For others it is 1."
    )
    ageing_error: bool = Field(
        default=True, description="If false, ages are read rightly, whatever the biology says."
    )


class ConditioningTerms(Record):
    """What a fit to the history estimates besides recruitment deviations, and from what."""

    fit_b0: bool = Field(default=False, description="Each fit to the history estimates B0 afresh.")
    fit_depletion: bool = Field(default=False, description="Each fit estimates `depletion` afresh.")
    weights: DataWeights = Field(
        default=DataWeights(), description="How much single series count in the fit."
    )
    priors: dict[str, Prior] = Field(
        default={},
        description="Further parameters to estimate: `steepness`, `natural_mortality`, "
        '`male_natural_mortality`, or `"GEAR.FIELD"` for a field of a gear\'s curve.',
    )
    summary: Summary | None = Field(
        default=None, description="For a stock with an `outline`, the figures to draw a history to."
    )

    @field_validator("priors")
    @classmethod
    def _check_priors(cls, priors: dict[str, Prior]) -> dict[str, Prior]:
        if (prior := priors.get("steepness")) and (
            prior.mean <= 0.2 or not Beta.from_moments(prior.mean, prior.sd).has_one_peak
        ):
            raise InputError(
                "The prior on steepness needs a mean from 0.2 to 1, and an sd that is small "
                "enough to give it one peak."
            )
        return priors


class Scenario(GroupedRecord):
    """One operating model of a stock, with its hypotheses grouped by the step that they concern.

    Each field of `stock.toml` is an attribute too, and `replace` takes those names:
    `scenario.replace(scarce_mortality=0.8).mortality.depensatory` is 0.8. The product's own code
    reads the groups.
    """

    name: str = Field(min_length=1, max_length=200, description="Its name in commands and tables.")
    label: str = Field(description="A few words for it, on screen.")
    description: str = Field(default="", description="A sentence on what it assumes.")
    stock_recruit: RecruitmentHypothesis
    state: StateHypothesis
    mortality: MortalityHypothesis = MortalityHypothesis()
    observation: ObservationHypothesis = ObservationHypothesis()
    conditioning: ConditioningTerms = ConditioningTerms()
    gears: dict[str, AnySelectivity] = Field(
        default={}, description="Selectivity in place of the stock's, in the true stock only."
    )
    stresses: dict[str, float] = Field(
        default={}, description="The strength of each stress test that acts on its future, by name."
    )
    draws: Draws | None = Field(
        default=None,
        description="Parameters for each replicate. The scenario's own are then central values.",
    )
    replay: Replay | None = Field(
        default=None, description="An assessment's own history and schedules. Nothing is fitted."
    )
    published: dict[str, float] = Field(
        default={}, description="A source's figures, shown beside ours and used for nothing else."
    )

    steepness = FlatName[float]("stock_recruit.steepness")
    b0 = FlatName[float]("stock_recruit.b0")
    recruitment_sd = FlatName[float | None]("stock_recruit.sd")
    recruitment_autocorrelation = FlatName[float | None]("stock_recruit.autocorrelation")
    deviations = FlatName[tuple[float, ...] | None]("stock_recruit.deviations")
    recruitment = FlatName[Source]("stock_recruit.source")
    record = FlatName[RecruitRecord | None]("stock_recruit.record")
    depletion = FlatName[float]("state.depletion")
    numbers = FlatName[Numbers]("state.numbers")
    declared_numbers = FlatName[Numbers]("state.declared_numbers")
    steady = FlatName[bool]("state.steady")
    natural_mortality = FlatName[float | None]("mortality.natural")
    male_natural_mortality = FlatName[float | None]("mortality.male")
    scarce_mortality = FlatName[float | None]("mortality.depensatory")
    hyperstable = FlatName[tuple[str, ...]]("observation.hyperstable")
    ageing_error = FlatName[bool]("observation.ageing_error")
    fit_b0 = FlatName[bool]("conditioning.fit_b0")
    fit_depletion = FlatName[bool]("conditioning.fit_depletion")
    weights = FlatName[DataWeights]("conditioning.weights")
    priors = FlatName[dict[str, Prior]]("conditioning.priors")
    summary = FlatName[Summary | None]("conditioning.summary")

    if TYPE_CHECKING:

        def __init__(self, **fields: object) -> None: ...

    @property
    def start_is_given(self) -> bool:
        """Whether its present state is stated, and not fitted to the history."""
        return self.state.steady or bool(self.state.numbers)

    def without_stresses(self, *names: str) -> Self:
        """The scenario less any of these stress tests. Its others stay."""
        return self.replace(stresses={n: v for n, v in self.stresses.items() if n not in names})

    @property
    def is_fitted(self) -> bool:
        """Whether its history comes from a fit of ours."""
        return not (self.start_is_given or self.replay)

    @model_validator(mode="after")
    def _check_start(self) -> Self:
        if not self.replay or self.replay.curve == "beverton-holt":
            check_range("steepness", self.stock_recruit.steepness, 0.2, 1)
        own = (self.start_is_given, self.stock_recruit.deviations, self.stock_recruit.record)
        if self.replay and any((*own, self.draws, self.mortality.natural, self.mortality.male)):
            raise InputError(
                "Scenario {name} replays an assessment, so it can have no numbers, deviations, "
                "draws or natural mortality of its own.",
                name=self.name,
            )
        if self.state.steady and not self.state.numbers:
            check_range("depletion", self.state.depletion, *BOUNDS["depletion"])
        if self.start_is_given and self.stock_recruit.deviations is not None:
            raise InputError("A scenario that is steady or has numbers can have no deviations.")
        return self

    @field_validator("stresses")
    @classmethod
    def _check_stresses(cls, stresses: dict[str, float]) -> dict[str, float]:
        for name, strength in stresses.items():
            check_name("stress test", name, STRESSES)
            STRESSES[name].parse(strength)
        return stresses
