"""What goes into the sampler and what comes out, with the symbols of Edwards et al. (2012)."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from mse_core.numerics.arrays import Array, Columns

Shape: TypeAlias = Literal["held", "uniform", "normal", "lognormal", "beta"]
# What a parameter is, and the sex or gear that it belongs to, if any
Key: TypeAlias = tuple[str, str]

R0: Key = ("r0", "")
LOG_B0: Key = ("log_b0", "")
STEEPNESS: Key = ("steepness", "")
MORTALITY = "natural_mortality"
# mu_g, Delta_g and log v_gL (B.7, B.8)
CURVE = ("full_age", "male_shift", "log_variance")
# What a posterior reports besides its parameters
B0: Key = ("b0", "")
DEPLETION: Key = ("depletion", "")
DEVIATIONS: Key = ("deviations", "")


@dataclass(frozen=True)
class Belief:
    """A prior, cut off at `low` and `high`. A parameter that is held stays at `start`.

    `first` and `second` are the mean and SD of a normal, those of the logarithm for a lognormal,
    and the two shape parameters of a beta on 0 to 1.
    """

    shape: Shape
    start: float
    low: float = 0
    high: float = 0
    first: float = 0
    second: float = 0


@dataclass(frozen=True, eq=False)
class IndexData:
    """I_tg and its log-scale SD kappa_tg in the model years `rows`. `log_q` is the prior of
    log q_g, which is held, uniform or normal; with None it is flat and has no bounds.
    """

    gear: str
    rows: Columns
    values: Array
    sds: Array
    log_q: Belief | None = None


@dataclass(frozen=True, eq=False)
class AgeData:
    """Proportions p_atgs as [sample, class], with sample sizes n_tg, in the model years `rows`.

    `classes` [sex, age, class] is 1 where the model's fish are counted in a class, and `ages` is
    the age of each class. `floor` is what B.19 adds to each variance.
    """

    gear: str
    rows: Columns
    proportions: Array
    sizes: Array
    classes: Array
    ages: Array
    floor: float


@dataclass(frozen=True, eq=False)
class PosteriorProblem:
    """Schedules are [sex, age], in tonnes a fish, and `landings` is [year, fleet].

    `beliefs` holds R0 (fish) or LOG_B0, STEEPNESS, a MORTALITY for each of `sexes`, and the CURVE
    of each gear that is not among the `held_gears`. `depletion` is a lognormal prior on B / B0 in
    the last year, as its median and log-scale SD. With `scaled_recruitment`, the multipliers of
    the historical recruitments average 1. `guessed_luck` only helps to find the mode.
    """

    sexes: tuple[str, ...]
    weight: Array
    spawning_weight: Array
    landings: Array
    fleet_gears: tuple[str, ...]
    beliefs: dict[Key, Belief]
    recruitment_sd: float
    max_harvest_rate: float
    scaled_recruitment: bool = False
    initial_depletion: float = 1
    depletion: tuple[float, float] | None = None
    guessed_luck: Array | None = None
    held_gears: dict[str, Array] = field(default_factory=dict)
    indices: dict[str, IndexData] = field(default_factory=dict)
    ages: dict[str, AgeData] = field(default_factory=dict)

    @property
    def free(self) -> list[Key]:
        """The unknowns are these, and then one for the recruits of each year from the second."""
        return [key for key, belief in self.beliefs.items() if belief.shape != "held"]

    @property
    def unknowns(self) -> int:
        return len(self.free) + len(self.landings) - 1

    @property
    def curved_gears(self) -> list[str]:
        return [gear for what, gear in self.beliefs if what == CURVE[0]]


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
    mixing: dict[Key, tuple[float, float, float]]
    divergences: int
