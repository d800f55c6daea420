"""Procedures, sliders and the assessments' prior, on an imported stock's own scale."""

import math
from contextlib import suppress

import numpy as np

from mse_core.fitting.diagnostics import SeriesFit
from mse_core.fitting.fit import NEUTRAL_DEPLETION
from mse_core.fitting.problem import size_for
from mse_core.importing.future_sampling import with_sampling
from mse_core.messages import N_, InputError, plain_number
from mse_core.numerics.rounding import round_range, significant
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.equilibrium import LIMIT_REFERENCE, UPPER_STOCK_REFERENCE, steady_state
from mse_core.operating.model import operating_model
from mse_core.procedure.procedure import Procedure, parse_procedure, unavailable
from mse_core.procedure.rules.harvest_rate import CATCH_AGE, D_HIGH
from mse_core.procedure.scale import scale_doubts
from mse_core.stock.description import SizePrior, Stock
from mse_core.stock.note import Note, warning

# On the log scale
_SIZE_PRIOR_SD = 1.0
# Where fish spawn before they are caught, the rate of greatest yield is absurdly high.
_HIGHEST_RATE = 0.4
_USUAL_SHARE = 0.75


def with_future(stock: Stock, fits: list[SeriesFit], notes: list[Note]) -> Stock:
    """A fitted stock with its future sampling, its prior on size and its starting procedures."""
    stock = with_procedures(_with_size_prior(with_sampling(stock, fits, notes)))
    return without_doubtful_procedures(stock, notes)


def _with_size_prior(stock: Stock) -> Stock:
    """Assessments get a prior on size, as without one they run off to infinity on flat data.

    It centres on the stock that the catches would have halved. That takes nothing from the
    fitted size, so the assessments are not told the answer.
    """
    base = stock.scenarios[0]
    neutral = Dynamics.of(stock, base.replace(b0=size_for(stock, base, NEUTRAL_DEPLETION)))
    prior = SizePrior(
        biomass=significant(neutral.exploitable_biomass(neutral.unfished_numbers())[0]),
        recruits=significant(neutral.r0[0]),
        sd=_SIZE_PRIOR_SD,
    )
    return stock.replace(management=stock.management.replace(size_prior=prior))


def with_procedures(stock: Stock) -> Stock:
    """Rules cut back at the usual zones of the first scenario, and fish at shares of its UMSY."""
    model = operating_model(stock, stock.scenarios[0])
    points, survey = model.reference_points, stock.management.survey
    rate = min(points.umsy, _HIGHEST_RATE)
    state = steady_state(model.dynamics, np.array([rate]))
    index, catch = float(model.expected_index(survey, state.numbers)[0]), float(state.catch[0])
    if "size-undetermined" in stock.cautions:
        # Its greatest yield is then a guess, and could be many times anything ever landed.
        catch = min(catch, stock.landings.sum(axis=1).max())
    catch_rate = model.expected_index(stock.management.catch_rate, state.numbers)[0]
    biomass = float(state.spawning_biomass[0])
    start = points.b0 * model.depletion[stock.management.first_year - stock.first_year]
    against_start = min(biomass / start, D_HIGH.bounds[1])
    largest = max(3 * catch, 1.5 * stock.last_catch)
    # An assessed stock may stand so far under BMSY that a share of MSY would wipe it out.
    steady = min(catch, rate * model.exploitable_by_draw[-1, 0]) if model.replayed else catch
    sliders = {
        "lambda2": round_range(2 * catch / index),
        "u_ref": round_range(2 * rate),
        **dict.fromkeys(("i_low", "i_high"), round_range(3 * index)),
        **dict.fromkeys(("catch", "floor", "ceiling"), round_range(largest)),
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
        # An assessment of thin data can call for many times the present catch, in any year.
        "max_change": 0.25,
        # A Schaefer model has BMSY at half of its unfished size.
        "production.d_low": LIMIT_REFERENCE / 2,
        "production.d_high": UPPER_STOCK_REFERENCE / 2,
        "catch": on_slider("catch", _USUAL_SHARE * steady),
        "avg_cpue": significant(catch_rate),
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


def without_doubtful_procedures(stock: Stock, notes: list[Note]) -> Stock:
    """Those whose model does not know the stock's size are not offered at the start."""
    usable = _usable_procedures(stock, notes)
    stock = stock.replace(procedures=list(usable) or stock.procedures)
    doubtful = [text for text, procedure in usable.items() if scale_doubts(stock, procedure)]
    if not doubtful:
        return stock
    if len(doubtful) == len(usable):
        # A workshop needs something to start from, and each result carries its own warning.
        template = N_(
            "On these data the model of every starting procedure takes the stock's size from a "
            "prior guess, or differs over twofold from the scenarios."
        )
        notes.append(warning(template))
        return stock
    template = N_(
        "Left out of the starting procedures: {built_in}. On these data its model takes the "
        "stock's size from a prior guess, or differs over twofold from the scenarios."
    )
    titles = dict.fromkeys(usable[text].kind.title for text in doubtful)
    notes += [warning(template, built_in=title) for title in titles]
    return stock.replace(procedures=[text for text in stock.procedures if text not in doubtful])


def _usable_procedures(stock: Stock, notes: list[Note]) -> dict[str, Procedure]:
    """One that was borrowed from another stock may need data that this one lacks."""
    usable = {}
    for text in stock.procedures:
        with suppress(InputError):
            usable[text] = parse_procedure(stock, text)
    if lost := [text for text in stock.procedures if text not in usable]:
        template = N_("These starting procedures cannot run on these data: {names}.")
        notes.append(warning(template, names=", ".join(lost)))
    return usable
