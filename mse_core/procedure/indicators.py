"""Indicators: how a procedure learns the state of the stock, from data or from the truth."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mse_core.assessment.catch_at_age.fit import CatchAgeAssessment
from mse_core.assessment.estimate import Estimate, Estimator, StockState
from mse_core.assessment.observations import Assumptions, Observations
from mse_core.assessment.statistical_catch_at_age.fit import ScaAssessment
from mse_core.assessment.surplus_production.fit import ProductionAssessment
from mse_core.assessment.survey_mean import survey_mean
from mse_core.equations.recruitment import lognormal_multiplier
from mse_core.messages import N_
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values

_SHORTCUT = ("assessment", "shortcut")


@dataclass(frozen=True, eq=False)
class Truth:
    """The one door to the true stock, by replicate, in the last year before a quota.

    `state` gives the stock at the start of the following year. `shocks` gives standard normal
    draws [projection year so far, replicate], from which a shortcut assessment takes its errors.
    """

    exploitable_biomass: Array
    depletion: Array
    umsy: Array
    state: Callable[[], StockState]
    shocks: Callable[[], Array]


@dataclass(frozen=True)
class Indicator:
    """Gives a rule its `Estimate` of the stock each year.

    Attributes:
        label: Names the status that it gives, which is in `unit`.
        from_data: Makes the estimator for one simulation. It sees observations only.
        from_truth: Reads the true stock. Where there are both, `ASSESSMENT` chooses, so ask the
            `Procedure` which applies.
        fit_seconds: Roughly what one fit costs on one core, if it `fits_model`.
        uses_ages: Whether the fit reads age samples. With `needs_ages` it cannot do without.
        uses_lengths: Whether it reads the mean length of the catch, which is simulated only then.
        tracks_spawners: Whether the estimate's `track` is of spawning, not exploitable, biomass.
    """

    label: str = ""
    unit: str = "%"
    parameters: tuple[Parameter, ...] = ()
    from_data: Callable[[Assumptions, Values], Estimator] | None = None
    from_truth: Callable[[Values, Truth], Estimate] | None = None
    fits_model: bool = False
    fit_seconds: float = 1e-4
    uses_ages: bool = False
    needs_ages: bool = False
    tracks_spawners: bool = False
    uses_lengths: bool = False


WINDOW = Parameter(
    "window",
    N_("Years of survey to average"),
    N_("More years smooth out survey noise, but notice change later."),
    default=3,
    bounds=(1, 20),
    slider=(1, 10, 1),
    short=N_("years averaged"),
    form="whole",
)
U_REF = Parameter(
    "u_ref",
    N_("Harvest rate when the stock is healthy"),
    N_("The share of the fishable stock to take each year. Higher fishes harder."),
    default=0.06,
    bounds=(0, 1),
    slider=(0, 0.5, 0.005),
    symbol="Uref",
    unit="%",
)
RHO = Parameter(
    "rho",
    N_("Share of surprises blamed on the survey"),
    N_("Higher gives smoother estimates of the stock."),
    default=0.8,
    bounds=(0.05, 0.95),
    slider=(0.5, 0.95, 0.01),
    symbol="ρ",
    unit="%",
)
ASSESSMENT = Parameter(
    "assessment",
    N_("How the stock is assessed"),
    N_(
        "The full assessment fits a model to the data, as scientists would. The shortcut is a "
        "quick preview that adds errors to the truth. Nobody can have perfect information."
    ),
    default="full",
    form="choice",
    choices={
        "full": N_("Full assessment"),
        "shortcut": N_("Shortcut preview"),
        "perfect": N_("Perfect information"),
    },
)
SHORTCUT_ERRORS = (
    Parameter(
        "bias",
        N_("Shortcut: usual overestimate of the stock"),
        N_("At 20%, the stock is thought a fifth larger than it is. Below 0, smaller."),
        default=0,
        bounds=(-0.9, 5),
        slider=(-0.5, 1, 0.05),
        short=N_("bias"),
        unit="%",
        needs=_SHORTCUT,
    ),
    Parameter(
        "error",
        N_("Shortcut: size of chance errors"),
        N_("How far an estimate of the stock typically strays, either way."),
        default=0.2,
        bounds=(0, 2),
        slider=(0, 0.6, 0.05),
        short=N_("error"),
        unit="%",
        needs=_SHORTCUT,
    ),
    Parameter(
        "persistence",
        N_("Shortcut: how long errors last"),
        N_("The share of one year's error that is still there the next year (autocorrelation)."),
        default=0.7,
        bounds=(0, 1),
        slider=(0, 0.95, 0.05),
        short=N_("error persistence"),
        unit="%",
        needs=_SHORTCUT,
    ),
)


def exact(biomass: Array, status: Array) -> Estimate:
    """An estimate that has no uncertainty, and that never fails."""
    return Estimate(biomass, np.zeros_like(biomass), status, np.ones(len(biomass), dtype=bool))


def _of_state(state: StockState) -> Estimate:
    return replace(exact(state.exploitable, state.spawning / state.b0), state=state)


def _shortcut(values: Values, truth: Truth) -> Estimate:
    """A shortcut errs in the stock's present size alone. Perfect information does not err."""
    true = truth.state()
    if values["assessment"] != "shortcut":
        return _of_state(true)
    factor = _estimation_error(values, truth.shocks())
    sizes = replace(true, spawning=factor * true.spawning, exploitable=factor * true.exploitable)
    return _of_state(replace(sizes, catch_at=lambda rate: factor * true.catch_at(rate)))


def _estimation_error(values: Values, shocks: Array) -> Array:
    """(1 + bias) exp(e - sd^2 / 2), where e is a stationary first-order autoregression."""
    sd, persistence = values["error"], values["persistence"]
    error = shocks[0]
    for shock in shocks[1:]:
        error = persistence * error + np.sqrt(1 - persistence**2) * shock
    factor: Array = (1 + values["bias"]) * lognormal_multiplier(sd * error, sd**2)
    return factor


@dataclass(frozen=True, eq=False, kw_only=True)
class Informed(Estimate):
    """An estimate with the data that it came from, and the name of the survey among them."""

    observations: Observations
    survey: str


def informed(base: Indicator) -> Indicator:
    """The same indicator, whose estimates are `Informed`."""

    def from_data(known: Assumptions, values: Values) -> Estimator:
        fit, survey = base.from_data and base.from_data(known, values), known.management.survey

        def estimate(observations: Observations) -> Estimate:
            none = np.zeros(observations.replicates)
            found = fit(observations) if fit else exact(none, none)
            return Informed(**vars(found), observations=observations, survey=survey)

        return estimate

    return replace(base, from_data=from_data)


NO_INDICATOR = Indicator()
# For rules that read the data themselves
INDICES = informed(Indicator())
INDICES_AND_LENGTHS = replace(INDICES, uses_lengths=True)
SURVEY_MEAN = Indicator(
    N_("Survey average"),
    "survey",
    (WINDOW,),
    from_data=lambda known, values: partial(
        survey_mean, survey=known.management.survey, window=int(values["window"])
    ),
)
SURPLUS_PRODUCTION = Indicator(
    N_("Estimated stock, % of unfished"),
    parameters=(U_REF, RHO),
    from_data=lambda known, values: ProductionAssessment(known, values["u_ref"], values["rho"]),
    fits_model=True,
    fit_seconds=2.5e-6,
)
CATCH_AT_AGE = Indicator(
    N_("Estimated stock, % of {first_year}"),
    from_data=lambda known, _values: CatchAgeAssessment(known),
    fits_model=True,
    fit_seconds=4e-5,
    uses_ages=True,
    needs_ages=True,
    tracks_spawners=True,
)
STATISTICAL_CATCH_AT_AGE = Indicator(
    N_("Estimated stock, % of unfished"),
    parameters=(ASSESSMENT, *SHORTCUT_ERRORS),
    from_data=lambda known, _values: ScaAssessment(known),
    from_truth=_shortcut,
    fits_model=True,
    fit_seconds=1.5e-4,
    uses_ages=True,
    tracks_spawners=True,
)
# At the start of the quota's year
TRUE_STATE = Indicator(
    N_("True stock, % of unfished"), from_truth=lambda _values, truth: _of_state(truth.state())
)
# In the last year of data
TRUE_BIOMASS = Indicator(
    N_("True stock, % of unfished"),
    from_truth=lambda _values, truth: replace(
        exact(truth.exploitable_biomass, truth.depletion), msy_rate=truth.umsy
    ),
)
