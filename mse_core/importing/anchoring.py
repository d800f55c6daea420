"""Tells the models inside procedures what the assessment knows, as priors.

They stand for that assessment in the years ahead, but have only one index and few ages. Left alone
they can miss its scale severalfold, which would say nothing about the rule that they serve.
"""

import math
from dataclasses import replace

import numpy as np

from mse_core.assessment.observations import assumptions_of
from mse_core.messages import N_
from mse_core.numerics.arrays import ratio
from mse_core.numerics.rounding import significant
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.procedure.procedure import parse_procedure
from mse_core.procedure.scale import DISAGREEMENT, first_estimate, modelled_size
from mse_core.stock.description import SizePrior, Stock
from mse_core.stock.note import Note, remark

# On the log scale, for size and for the survey's catchability
_SCALE_SD = 0.15
_MORTALITY_CV = 0.05
# The sum of the two shape parameters of the prior on steepness, which gives it an SD under 0.03
_STEEPNESS_WEIGHT = 200
# The centre of a prior on size stays within this factor of the assessment's own figures.
_FURTHEST = 3
_HALVINGS = 8
# An error in a model's early numbers grows by about exp(F) a year under given catches. Over a
# history with more F in all than this, fits were found not to converge.
_MOST_FISHING = 12


def with_priors(stock: Stock, notes: list[Note]) -> Stock:
    """Priors on M, steepness, catchability and size, from the first scenario."""
    model, name = operating_model(stock, stock.scenarios[0]), stock.management.survey
    survey, dynamics = stock.indices[name], model.dynamics
    first = stock.management.first_year - stock.first_year
    # The models take a survey for one of the start of the year.
    biomass = assumptions_of(stock).schedules.vulnerable_biomass(survey.gear, model.numbers)[:, 0]
    ratios = [
        v / biomass[row]
        for row, v in zip(survey.rows, survey.observed, strict=True)
        if row >= first
    ]
    steepness = float(dynamics.expected_recruits(np.array(0.2 * dynamics.b0))[0] / dynamics.r0[0])
    share = min(max((steepness - 0.2) / 0.8, 0.05), 0.97)
    priors = {
        "catchability": math.exp(np.log(ratios).mean()),
        "catchability_sd": _SCALE_SD,
        "past_fishing": _past_fishing(model, first),
        "mortality_sd": _MORTALITY_CV * stock.biology.natural_mortality,
        "steepness_alpha": _STEEPNESS_WEIGHT * share,
        "steepness_beta": _STEEPNESS_WEIGHT * (1 - share),
    }
    # The production model takes the first year's biomass for the unfished one, so K lies between.
    start = model.exploitable_by_draw[0, 0]
    unfished = dynamics.exploitable_biomass(dynamics.unfished_numbers())[0]
    size = SizePrior(
        biomass=significant(math.sqrt(start * unfished)),
        recruits=significant(model.recruits[first:].mean()),
        sd=_SCALE_SD,
    )
    stock = stock.replace(
        management=stock.management.replace(size_prior=size),
        defaults=stock.defaults
        | {f"prior.{n}": significant(v) for n, v in priors.items()}
        | _start(model),
    )
    reach = _FURTHEST * math.sqrt(max(unfished / start, 1))
    size = _centred(stock, size, "biomass", "production", reach)
    size = _centred(stock, size, "recruits", "catch-age", _FURTHEST)
    template = N_(
        "The models inside procedures have few data. Priors on the stock's size, M and steepness "
        "start them near the first scenario, which makes them look better informed than their own "
        "data would."
    )
    notes.append(remark(template))
    return stock.replace(management=stock.management.replace(size_prior=size))


def _past_fishing(model: OperatingModel, row: int) -> float:
    """The steady F that would best explain how few old fish there were in that year."""
    known = assumptions_of(model.stock)
    numbers = model.numbers[row, :, :-1, 0].sum(axis=0)
    selectivity = known.schedules.selectivity[known.management.gear].mean(axis=0)
    met, alive = np.cumsum([0, *selectivity[:-2]]), numbers > 0
    lost = -np.log(numbers[alive]) - known.natural_mortality * known.mortality_met[:-1][alive]
    met = met[alive] - met[alive].mean()
    return float(np.clip(ratio(met @ lost, met @ met), 0, 5))


def _start(model: OperatingModel) -> dict[str, float | str]:
    """The full assessment leaves out the early years of a long and hard fishery."""
    stock, since = model.stock, model.fishing_mortality[::-1].cumsum()[::-1]
    year = min(stock.first_year + int((since > _MOST_FISHING).sum()), stock.management.first_year)
    return {"prior.first_year": year, "prior.start": "fished"} if year > stock.first_year else {}


def _centred(stock: Stock, prior: SizePrior, measure: str, kind: str, reach: float) -> SizePrior:
    """With the centre at which that kind's fit to the history gives the present fishable size.

    If none comes near, the model does not suit the stock, and the centre stays where it was.
    """
    known, procedure = assumptions_of(stock), parse_procedure(stock, kind)
    wanted, usual = modelled_size(stock, spawning=False), getattr(prior, measure)
    step, shift, tried = math.log(reach), 0.0, [(math.log(DISAGREEMENT), prior)]
    for _ in range(_HALVINGS):
        moved = prior.replace(**{measure: significant(usual * math.exp(shift))})
        assumed = replace(known, management=known.management.replace(size_prior=moved))
        found = float(first_estimate(assumed, procedure).biomass[0])
        tried.append((abs(math.log(found / wanted)) if found > 0 else math.inf, moved))
        step /= 2
        shift += step if found < wanted else -step
    return min(tried, key=lambda pair: pair[0])[1]
