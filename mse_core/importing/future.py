"""Sets what is sampled in the future, and procedures and sliders on the stock's own scale."""

import math

import numpy as np

from mse_core.conditioning.diagnostics import SeriesFit
from mse_core.conditioning.fit import NEUTRAL_DEPLETION
from mse_core.conditioning.problem import size_for
from mse_core.importing.draft import RECENT_YEARS
from mse_core.messages import N_, plain_number
from mse_core.operating.chance import Chance
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import (
    LIMIT_REFERENCE,
    UPPER_STOCK_REFERENCE,
    equilibrium_numbers,
)
from mse_core.operating.model import operating_model
from mse_core.procedure.kinds import CATCH_AGE, D_HIGH
from mse_core.procedure.procedure import unavailable
from mse_core.stock.description import SizePrior, Stock
from mse_core.stock.note import Note, remark, warning

# Log-scale SDs. A history can fit better than a survey will ever predict.
LEAST_SURVEY_SD = 0.2
_SIZE_PRIOR_SD = 1.0
_AGE_SDS = (0.3, 1.0)
# Where fish spawn before they are caught, the rate of greatest yield is absurdly high.
_HIGHEST_RATE = 0.4
_USUAL_SHARE = 0.75


def with_sampling(stock: Stock, fits: list[SeriesFit], notes: list[Note]) -> Stock:
    """The survey and the recent age series go on, as noisy as they have been."""
    name = stock.management.survey
    survey, by_name = stock.indices[name], {(fit.kind, fit.name): fit for fit in fits}
    if survey.made_up:
        survey = survey.replace(values=_made_up(stock), sd=LEAST_SURVEY_SD)
    else:
        fit = by_name["index", name]
        sd = max(fit.residual_sd, fit.assumed_sd or 0, LEAST_SURVEY_SD)
        survey = survey.replace(sd=round(sd, 2))
        recent = stock.years[-2 * RECENT_YEARS :]
        if (count := sum(year in recent for year in fit.years)) < 0.8 * len(recent):
            template = N_(
                "{column} has values in only {count} of the last {years} years, but is simulated "
                "in every year. Use the stress test of missed surveys if that is too hopeful."
            )
            notes.append(warning(template, column=survey.label, count=count, years=len(recent)))
    template = N_("Future values of {column} are simulated with a log-scale SD of {sd}.")
    notes.append(remark(template, column=survey.label, sd=survey.sd or 0))
    ages = dict(stock.ages)
    latest = max((year for series in ages.values() for year in series.samples), default=0)
    for key, series in ages.items():
        if latest - max(series.samples) < RECENT_YEARS:
            sd = round(float(np.clip(by_name["ages", key].residual_sd, *_AGE_SDS)), 2)
            ages[key] = series.replace(sd=sd)
            template = N_("The age samples {name} are simulated in every year, with an SD of {sd}.")
            notes.append(remark(template, name=series.label, sd=sd))
    return stock.replace(indices=stock.indices | {name: survey}, ages=ages)


def _made_up(stock: Stock) -> list[float | None]:
    """The first scenario's biomass with noise, averaging 1."""
    model = operating_model(stock, stock.scenarios[0])
    name = stock.management.survey
    seen = np.array([value is not None for value in stock.indices[name].values])
    noise = Chance(0, range(1)).normal("made-up survey", 0, int(seen.sum()))[:, 0]
    values = model.expected_index(name, model.numbers)[seen, 0] * np.exp(LEAST_SURVEY_SD * noise)
    rounded = iter(float(f"{value:.4g}") for value in values / values.mean())
    return [next(rounded) if surveyed else None for surveyed in seen]


def with_size_prior(stock: Stock) -> Stock:
    """Assessments get a prior on size, as without one they run off to infinity on flat data.

    It centres on the stock that the catches would have halved. That takes nothing from the
    fitted size, so the assessments are not told the answer.
    """
    base = stock.scenarios[0]
    neutral = Dynamics.of(stock, base.replace(b0=size_for(stock, base, NEUTRAL_DEPLETION)))
    prior = SizePrior(
        biomass=_rounded(neutral.exploitable_biomass(neutral.unfished_numbers())[0]),
        recruits=_rounded(neutral.r0[0]),
        sd=_SIZE_PRIOR_SD,
    )
    return stock.replace(management=stock.management.replace(size_prior=prior))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def with_procedures(stock: Stock) -> Stock:
    """Rules cut back at the usual zones of the first scenario, and fish at shares of its UMSY."""
    model = operating_model(stock, stock.scenarios[0])
    points, survey = model.reference_points, stock.management.survey
    rate = min(points.umsy, _HIGHEST_RATE)
    numbers, catches = equilibrium_numbers(model.dynamics, np.array([rate]))
    index, catch = float(model.expected_index(survey, numbers)[0]), float(catches[0])
    if "size-undetermined" in stock.cautions:
        # Its greatest yield is then a guess, and could be many times anything ever landed.
        catch = min(catch, np.sum([f.landings for f in stock.fleets.values()], axis=0).max())
    catch_rate = model.expected_index(stock.management.catch_rate, numbers)[0]
    biomass = float(model.dynamics.schedules.spawning_biomass(numbers)[0])
    start = points.b0 * model.depletion[stock.management.first_year - stock.first_year]
    against_start = min(biomass / start, D_HIGH.bounds[1])
    largest = max(3 * catch, 1.5 * stock.last_catch)
    sliders = {
        "lambda2": _slider(2 * catch / index),
        "u_ref": _slider(2 * rate),
        **dict.fromkeys(("i_low", "i_high"), _slider(3 * index)),
        **dict.fromkeys(("catch", "floor", "ceiling"), _slider(largest)),
    }

    def on_slider(name: str, value: float) -> float:
        step = sliders[name][2]
        return float(plain_number(max(round(value / step), 1) * step))

    defaults: dict[str, float | str] = {
        "index.lambda2": on_slider("lambda2", _USUAL_SHARE * catch / index),
        "index.i_low": on_slider("i_low", LIMIT_REFERENCE * index),
        "index.i_high": on_slider("i_high", UPPER_STOCK_REFERENCE * index),
        "u_ref": on_slider("u_ref", _USUAL_SHARE * rate),
        "perfect.u_ref": "none",
        # A first assessment of thin data can call for many times the present catch.
        "max_change": 0.25,
        "max_change_years": 5,
        # A Schaefer model has BMSY at half of its unfished size.
        "production.d_low": LIMIT_REFERENCE / 2,
        "production.d_high": UPPER_STOCK_REFERENCE / 2,
        "catch": on_slider("catch", _USUAL_SHARE * catch),
        "avg_cpue": _rounded(catch_rate),
        "noisy-survey": round(min(2 * (stock.indices[survey].sd or 0), 3), 2),
    }
    kinds = [("index", "lambda2", catch / index), ("production", "u_ref", rate)]
    if not unavailable(stock, CATCH_AGE):
        kinds.append(("catch-age", "u_ref", rate))
        high = max(round(UPPER_STOCK_REFERENCE * against_start, 2), 0.02)
        low = round(high * LIMIT_REFERENCE / UPPER_STOCK_REFERENCE, 2)
        defaults |= {"catch-age.d_low": low, "catch-age.d_high": high}
        if high > 1:
            sliders |= dict.fromkeys(("d_low", "d_high"), (0, min(math.ceil(1.5 * high), 5), 0.01))
    procedures = [
        f"{kind}:{name}={plain_number(on_slider(name, share * full))}"
        for kind, name, full in kinds
        for share in (0.5, _USUAL_SHARE, 1)
    ]
    return stock.replace(procedures=procedures, defaults=defaults, sliders=sliders)


def _slider(highest: float) -> tuple[float, float, float]:
    """From 0 to just over `highest`, in 40 to 100 round steps."""
    power = 10.0 ** math.floor(math.log10(highest / 100))
    step = next(power * m for m in (1, 2, 5, 10, 20) if highest <= 100 * power * m)
    return (
        0,
        float(plain_number(math.ceil(highest / step / 10) * 10 * step)),
        float(plain_number(step)),
    )
