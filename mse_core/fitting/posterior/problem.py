"""What goes into the sampler and what comes out, with the symbols of Edwards et al. (2012)."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Self

from pydantic import Field

from mse_core.equations.priors import Distribution, Normal
from mse_core.fitting.posterior.keys import CURVE, Key
from mse_core.numerics.arrays import Array, Columns
from mse_core.record import Record


class Sampling(Record):
    """How long to sample, and from which seed.

    With `scaled_recruitment`, the multipliers of past recruitment average 1. Left empty, they do so
    for Awatea files only, unless the file switches that off.
    """

    chains: int = Field(default=4, ge=2, le=16, description="the number of chains.")
    warmup: int = Field(
        default=400, ge=20, le=20_000, description="iterations that tune each chain."
    )
    iterations: int = Field(
        default=750, ge=20, le=20_000, description="iterations of each chain after its warm-up."
    )
    seed: int = Field(default=1, ge=0, description="the same seed gives the same draws.")
    scaled_recruitment: bool | None = None


@dataclass(frozen=True)
class ModelParameter:
    """With a `prior`, it is estimated between `low` and `high`. Without, it is held at `start`."""

    start: float
    prior: Distribution | None = None
    low: float = 0
    high: float = 0


@dataclass(frozen=True, eq=False)
class IndexData:
    """I_tg and its log-scale SD kappa_tg in the model years `rows`. `log_q` is log q_g, which
    is held or has a `Normal` prior; with None its prior is flat and has no bounds.
    """

    gear: str
    rows: Columns
    values: Array
    sds: Array
    log_q: ModelParameter | None = None


@dataclass(frozen=True, eq=False)
class AgeData:
    """Proportions p_atgs as [sample, class], with sample sizes n_tg, in the model years `rows`.

    `classes` [sex, age, class] is 1 where the model's fish are counted in a class, and `ages` is
    the age of each class. `class_count` is the A of equation B.19: the classes before any pooling.
    """

    gear: str
    rows: Columns
    proportions: Array
    sizes: Array
    classes: Array
    ages: Array
    class_count: int


@dataclass(frozen=True, eq=False)
class PosteriorProblem:
    """Schedules are [sex, age], in tonnes a fish, and `landings` is [year, fleet].

    `parameters` holds R0 (fish) or LOG_B0, STEEPNESS, a MORTALITY for each of `sexes`, and the
    CURVE of each gear that is not among the `held_gears`. `log_depletion` is a prior on log(B / B0)
    in the last year. With `scaled_recruitment`, the multipliers of the historical recruitments
    average 1. `guessed_deviations` only help to find the mode.
    """

    sexes: tuple[str, ...]
    weight: Array
    spawning_weight: Array
    landings: Array
    fleet_gears: tuple[str, ...]
    parameters: dict[Key, ModelParameter]
    recruitment_sd: float
    max_harvest_rate: float
    scaled_recruitment: bool = False
    initial_depletion: float = 1
    log_depletion: Normal | None = None
    guessed_deviations: Array | None = None
    held_gears: dict[str, Array] = field(default_factory=dict)
    indices: dict[str, IndexData] = field(default_factory=dict)
    ages: dict[str, AgeData] = field(default_factory=dict)

    @property
    def free(self) -> list[Key]:
        """The unknowns are these, and then one for the recruits of each year from the second."""
        return [key for key, parameter in self.parameters.items() if parameter.prior]

    @property
    def unknowns(self) -> int:
        """The number of dimensions that the sampler moves in."""
        return len(self.free) + len(self.landings) - 1

    @property
    def curved_gears(self) -> list[str]:
        """The gears whose selectivity is a CURVE among the parameters."""
        return [gear for what, gear in self.parameters if what == CURVE[0]]


class Mixing(Record):
    """Rank-normalised split R-hat, and the effective sample sizes of the bulk and the tails."""

    r_hat: float
    ess_bulk: float
    ess_tail: float

    @property
    def ess(self) -> float:
        """The smaller of the two effective sizes, in draws."""
        return min(self.ess_bulk, self.ess_tail)

    @classmethod
    def worst(cls, every: Collection["Mixing"]) -> Self:
        """The highest R-hat and the lowest effective sizes among several quantities."""
        return cls(
            r_hat=max(one.r_hat for one in every),
            ess_bulk=min(one.ess_bulk for one in every),
            ess_tail=min(one.ess_tail for one in every),
        )


@dataclass(frozen=True, eq=False)
class Posterior:
    """Every array has the draw as its last axis, with the chains taking turns.

    `values` holds each parameter, B0, and DEPLETION at the start of the last year. `multipliers`
    of recruitment start in the second year. `highest_rate` is that which the catches call for.
    `index_misses` is each index's root mean square residual in units of its SD, at the mode.
    `mixing` gives R-hat and the bulk and tail effective sizes, for each quantity that varies;
    under DEVIATIONS are the worst among the recruitment deviations.
    """

    values: dict[Key, Array]
    multipliers: Array
    highest_rate: Array
    age_weights: dict[str, float]
    index_misses: dict[str, float]
    mixing: dict[Key, Mixing]
    divergences: int
