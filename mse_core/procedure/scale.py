"""Whether a procedure's model knows how large the stock is, going by the real data."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mse_core.assessment.estimate import Estimate
from mse_core.assessment.observations import Assumptions, assumptions_of
from mse_core.messages import N_
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.future import Future
from mse_core.operating.model import operating_model
from mse_core.procedure.indicators import SURPLUS_PRODUCTION
from mse_core.procedure.parts.setting import SPAWNING
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, warning

# Two sizes disagree when one is more than this many times the other.
DISAGREEMENT = 2
# The full assessment stands for a replayed one, so it is held to this factor.
_UNLIKE_REPLAY = 1.3
# A prior whose SD is this many times larger says next to nothing.
_VAGUER = 10
# A prior's weight in an estimate is about the ratio of their variances. Under this, it is spared
# the second fit, which can take seconds.
_SLIGHT_WEIGHT = 0.1
# Enough for the median of a state that hangs on a few unknown years of recruitment
_FUTURES = 25

_SET_BY_PRIOR = N_(
    "The model's stock size comes from a prior guess, not from the data. Do not rely on its quotas."
)
_FAILS = N_("The model cannot be fitted to this stock's history. Do not rely on its quotas.")
_UNLIKE_SCENARIOS = N_(
    "The model puts the stock at {estimate} ({unit}), where the scenarios have {modelled}: "
    "over twofold apart."
)
_UNLIKE_ASSESSMENT = N_(
    "The simulated assessment starts at {percent}% of the first scenario's spawning stock. It is "
    "simple and has few data, so part of what this rule does comes from that error."
)
_UNLIKE_STATUS = N_(
    "The simulated assessment puts the stock at {estimate}% of unfished, where the first scenario "
    "has {true}%. A rule that reads that share cuts back at another stock size than it says."
)


@lru_cache(maxsize=256)
def scale_doubts(stock: Stock, procedure: Procedure) -> tuple[Note, ...]:
    """Warnings about the procedure's first assessment. One that fits no model has none."""
    if not procedure.fits_model:
        return ()
    known = assumptions_of(stock)
    estimate = first_estimate(known, procedure)
    if not estimate.converged[0]:
        return (warning(_FAILS),) if stock.scenarios[0].replay else ()
    # The priors of a replayed stock are no guess, but its assessment's.
    guessed = not stock.scenarios[0].replay and _prior_sets_scale(known, procedure, estimate)
    notes = [warning(_SET_BY_PRIOR)] * guessed
    # The full assessment has a selectivity of its own, so only its spawners can be compared.
    estimated = estimate.state.spawning if estimate.state else estimate.biomass
    size, modelled = float(estimated[0]), modelled_size(stock, spawning=estimate.state is not None)
    if _disagree(size, modelled):
        unit = stock.spawning_label if estimate.state else stock.unit
        notes.append(warning(_UNLIKE_SCENARIOS, estimate=size, modelled=modelled, unit=unit))
    elif estimate.state and stock.scenarios[0].replay and _disagree(size, modelled, _UNLIKE_REPLAY):
        notes.append(warning(_UNLIKE_ASSESSMENT, percent=round(100 * size / modelled)))
    return tuple(notes)


def status_doubts(stock: Stock, procedure: Procedure) -> tuple[Note, ...]:
    """A model estimates its own unfished size, so its share can be far out while its size is right.

    Only a replayed assessment says what that share should be.
    """
    if not (procedure.fits_model and stock.replays) or procedure.kind.status_scale == SPAWNING:
        return ()
    estimate = first_estimate(assumptions_of(stock), procedure)
    model = operating_model(stock, stock.scenarios[0])
    if estimate.state:
        read = (estimate.state.spawning / estimate.state.b0)[0]
        true = modelled_size(stock, spawning=True) / model.reference_points.b0
    elif procedure.kind.indicator.from_data is SURPLUS_PRODUCTION.from_data:
        unfished = model.dynamics.exploitable_biomass(model.dynamics.unfished_numbers())
        read, true = estimate.status[0], (model.exploitable_by_draw[-1] / unfished)[0]
    else:
        return ()
    shares = {"estimate": round(100 * read), "true": round(100 * true)}
    return (warning(_UNLIKE_STATUS, **shares),) if _disagree(read, true, _UNLIKE_REPLAY) else ()


@lru_cache(maxsize=32)
def modelled_size(stock: Stock, *, spawning: bool) -> float:
    """Spawning or exploitable biomass at the start of the first quota's year.

    It is the median of the scenarios. Simulated data came from the first alone, as did the priors
    of a stock that replays assessments.
    """
    sizes = []
    alone = stock.management.simulated_past or stock.scenarios[0].replay
    for scenario in stock.scenarios[: 1 if alone else None]:
        future = Future(operating_model(stock, scenario), RandomStreams(0, range(_FUTURES)))
        size = future.spawning_biomass if spawning else future.exploitable_biomass
        sizes.append(np.median(size(future.year)))
    return float(np.median(sizes))


def _prior_sets_scale(known: Assumptions, procedure: Procedure, estimate: Estimate) -> bool:
    """Without the prior, the estimate runs off, or is less sure than the prior itself."""
    if (vague := _with_vague_prior(known, full=estimate.state is not None)) is None:
        return False
    loosened, prior_sd = vague
    if (estimate.cv[0] / prior_sd) ** 2 < _SLIGHT_WEIGHT:
        return False
    alone = first_estimate(loosened, procedure)
    runs_off = not alone.converged[0] or _disagree(alone.biomass[0], estimate.biomass[0])
    return bool(runs_off or alone.cv[0] > prior_sd)


# Fits are cached by the identity of their assumptions.
@lru_cache(maxsize=16)
def _with_vague_prior(known: Assumptions, *, full: bool) -> tuple[Assumptions, float] | None:
    """And that prior's own log-scale SD. In the `full` assessment it is the one on q."""
    priors, size = known.priors, known.management.size_prior
    if full and priors.catchability:
        vague = priors.replace(catchability_sd=_VAGUER * priors.catchability_sd)
        return replace(known, priors=vague), priors.catchability_sd
    if size and not full:
        management = known.management.replace(size_prior=size.replace(sd=_VAGUER * size.sd))
        return replace(known, management=management), size.sd
    return None


def first_estimate(known: Assumptions, procedure: Procedure) -> Estimate:
    """That of the real data, whatever quotas are already agreed."""
    assert procedure.kind.indicator.from_data
    data = known.real_data(procedure.lag(0))
    return procedure.kind.indicator.from_data(known, procedure.values)(data)


def _disagree(one: float, other: float, factor: float = DISAGREEMENT) -> bool:
    return max(one, other) > factor * min(one, other)
