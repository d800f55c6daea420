"""A scenario: one belief about how the stock works and where it stands."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from mse_core.equations.priors import Beta
from mse_core.messages import InputError, check_range, unknown
from mse_core.record import Record
from mse_core.stock.draws import BOUNDS, Draws
from mse_core.stock.fitting import DataWeights, Prior
from mse_core.stock.outline import Summary
from mse_core.stock.recruits import RecruitRecord, Source
from mse_core.stock.selectivity import AnySelectivity
from mse_core.stock.stress import STRESSES


class Scenario(Record):
    """Steepness h, unfished spawning biomass B0 and the last historical year's S / B0.

    The natural mortality, recruitment variation and gears given here overrule the stock's. With
    `scarce_mortality` (M_1), M moves from `natural_mortality` (M_0) in the unfished stock to that
    in an empty sea. `summary` holds the figures that a sketched history is drawn from.
    With `fit_b0`, B0 is an estimate, which each fit to the history makes afresh. So is depletion
    with `fit_depletion`, and whatever has one of the `priors`, under its name in a table of draws.
    Without `ageing_error`, ages are read rightly, whatever the stock says.
    An index named in `hyperstable` has its power q_2 fitted; for the others it is 1.
    `deviations` holds the fitted log recruitment deviations (omega) from the second year on.
    `published` holds a source's figures, for display beside ours and nothing else.
    `stresses` gives the strength of each stress test that acts on its future.

    The history starts from `numbers` [sex][age], if they are given. Its later
    recruits are then as unknown as the future's. A `steady` scenario has no history to replay: it
    stays at its numbers, or else at the equilibrium with its depletion, until the projection
    starts. `declared_numbers` are those of the year in which it was declared overfished.
    `recruitment` says where future recruits come from; past ones are those of the `record`, or
    else of the history.
    With `draws`, each replicate has its own parameters, and the values here are central ones.
    """

    name: str = Field(min_length=1, max_length=200)
    label: str
    description: str = ""
    steepness: float = Field(gt=0.2, le=1)
    b0: PositiveFloat
    fit_b0: bool = False
    depletion: float = Field(gt=0, le=2)
    fit_depletion: bool = False
    natural_mortality: float | None = Field(default=None, gt=0, le=3)
    male_natural_mortality: float | None = Field(default=None, gt=0, le=3)
    scarce_mortality: float | None = Field(default=None, gt=0, le=20)
    recruitment_sd: float | None = Field(default=None, ge=0, le=3)
    recruitment_autocorrelation: float | None = Field(default=None, ge=0, le=0.95)
    gears: dict[str, AnySelectivity] = {}
    summary: Summary | None = None
    hyperstable: tuple[str, ...] = ()
    ageing_error: bool = True
    weights: DataWeights = DataWeights()
    priors: dict[str, Prior] = {}
    deviations: tuple[float, ...] | None = None
    published: dict[str, float] = {}
    stresses: dict[str, float] = {}
    numbers: tuple[tuple[NonNegativeFloat, ...], ...] = ()
    declared_numbers: tuple[tuple[NonNegativeFloat, ...], ...] = ()
    steady: bool = False
    recruitment: Source = "curve"
    record: RecruitRecord | None = None
    draws: Draws | None = None

    @property
    def start_is_given(self) -> bool:
        """Whether its present state is stated, and not fitted to the history."""
        return self.steady or bool(self.numbers)

    @model_validator(mode="after")
    def _check_start(self) -> Self:
        if self.steady and not self.numbers:
            check_range("depletion", self.depletion, *BOUNDS["depletion"])
        if self.start_is_given and self.deviations is not None:
            raise InputError("A scenario that is steady or has numbers can have no deviations.")
        return self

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

    @field_validator("stresses")
    @classmethod
    def _check_stresses(cls, stresses: dict[str, float]) -> dict[str, float]:
        for name, strength in stresses.items():
            if name not in STRESSES:
                raise unknown("stress test", name, STRESSES)
            STRESSES[name].parse(strength)
        return stresses
