"""The indices and age samples of a replayed stock, and which of them go on in the future."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mse_core.fitting.diagnostics import series_fits
from mse_core.fitting.simulated import with_simulated_past
from mse_core.formats.assessment import AssessedIndex, Assessment
from mse_core.importing.assumed import FISHERY, listed
from mse_core.importing.draft import INDEX_UNIT, RECENT_YEARS, unique_keys
from mse_core.importing.future_sampling import LEAST_SURVEY_SD, with_sampling
from mse_core.messages import N_, unknown
from mse_core.names import fold
from mse_core.numerics.rounding import significant
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.history import AgeSeries, Index
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.packed import unpack

_SIMULATED = "simulated_survey"
# The last years of the history, which models in the loop fit. Earlier ones had other selectivities.
_SIMULATED_YEARS = 15
_FEWEST_VALUES = 3
# On the logistic scale
_AGE_SD = 0.3
# An index whose biomass strays further than this from the fishable one, on the log scale, is one of
# recruits or the like. No rule could steer by it.
_MOST_ASTRAY = 0.5


def with_observations(
    description: dict[str, Any], owners: Sequence[Assessment], survey: str | None, notes: list[Note]
) -> Stock:
    """The stock whose `description` lacks only these. `owners` has each scenario's assessment."""
    first = owners[0]
    real = [
        i
        for i in first.indices
        if i.values.keys() & set(first.years) and unpack(i.selectivity).any()
    ]
    keys = unique_keys([_SIMULATED, FISHERY, *dict.fromkeys(f" {i.name}" for i in real)])
    named = {keys[f" {index.name}"]: index for index in real}
    recent = first.years[-_SIMULATED_YEARS:]
    simulated = Index(
        label=N_("Simulated survey"),
        unit=description["unit"],
        gear=FISHERY,
        sd=LEAST_SURVEY_SD,
        values=tuple(1.0 if year in recent else None for year in first.years),
        made_up=True,
    )
    gears = {key: listed(unpack(i.selectivity)[0], first.first_age) for key, i in named.items()}
    scenarios = [
        scenario if owner is first else scenario.replace(gears=_own_gears(owner, named))
        for scenario, owner in zip(description["scenarios"], owners, strict=True)
    ]
    watched = {"gear": FISHERY, "survey": _SIMULATED, "catch_rate": _SIMULATED}
    watched_from = {"first_year": recent[0], "periods": ("1-5", "6-10", "11-20", "21-40")}
    stock = Stock.parse(
        description
        | {
            "gears": description["gears"] | gears,
            "indices": {_SIMULATED: simulated} | {k: _index(k, i, first) for k, i in named.items()},
            "management": watched | watched_from,
            "scenarios": scenarios,
        }
    )
    if chosen := _survey(stock, named, survey, notes):
        stock = _reading(stock, chosen, named, notes)
    else:
        template = N_(
            "The assessment has no index of the fishable stock that is still running, so a yearly "
            "survey is simulated, past and future, with a log-scale SD of {sd}."
        )
        notes.append(warning(template, sd=LEAST_SURVEY_SD))
        management = stock.management.replace(simulated_past=True)
        stock = stock.replace(management=management, cautions=["simulated-past"])
    return _with_ages(stock, recent, notes)


def _index(key: str, index: AssessedIndex, assessment: Assessment) -> Index:
    errors = tuple(index.errors.get(year) for year in assessment.years)
    values = (index.values.get(year) for year in assessment.years)
    return Index(
        label=index.name,
        unit=INDEX_UNIT,
        gear=key,
        values=tuple(value and significant(value, 6) for value in values),
        errors=errors if any(errors) else None,
        timing=index.timing,
        in_numbers=index.in_numbers,
    )


def _own_gears(assessment: Assessment, named: dict[str, AssessedIndex]) -> dict[str, object]:
    """Another file's selectivities, for the fishery and the indices that it shares."""
    own = {(i.name, i.in_numbers): unpack(i.selectivity)[0] for i in assessment.indices}
    tables = {key: own.get((index.name, index.in_numbers)) for key, index in named.items()}
    tables[FISHERY] = assessment.future.fishing[0]
    usable = {key: table for key, table in tables.items() if table is not None and table.any()}
    return {key: listed(table, assessment.first_age) for key, table in usable.items()}


def _survey(
    stock: Stock, named: dict[str, AssessedIndex], asked: str | None, notes: list[Note]
) -> str | None:
    """The one asked for, or else the running one that tells the fishable biomass best."""
    if asked is not None:
        for key, index in named.items():
            if fold(asked) in (fold(index.name), key):
                return key
        raise unknown("survey", asked, [index.name for index in named.values()])
    model, noise = operating_model(stock, stock.scenarios[0]), {}
    for fit in series_fits(stock, stock.scenarios[0]):
        rows = slice(-_SIMULATED_YEARS, None)
        astray = np.log(model.past_index(fit.name) / model.exploitable_by_draw)[rows].std()
        running = stock.last_year - fit.years[-1] < RECENT_YEARS
        if running and len(fit.years) >= _FEWEST_VALUES and astray < _MOST_ASTRAY:
            error = max(fit.residual_sd, fit.assumed_sd or 0)
            noise[fit.name] = named[fit.name].fishery_dependent, np.hypot(error, astray)
    chosen = min(noise, key=noise.__getitem__, default=None)
    if chosen and len(named) > 1:
        template = N_("{column} is the index that procedures read. An import can pick another.")
        notes.append(remark(template, column=named[chosen].name))
    return chosen


def _reading(
    stock: Stock, survey: str, named: dict[str, AssessedIndex], notes: list[Note]
) -> Stock:
    """The stock with a real survey for procedures to read, in place of the simulated one."""
    indices = {key: stock.indices[key] for key in named}
    # Rules that read several indices need the others to go on too.
    for fit in series_fits(stock, stock.scenarios[0]):
        if stock.last_year - fit.years[-1] < RECENT_YEARS and len(fit.years) >= _FEWEST_VALUES:
            sd = max(fit.residual_sd, fit.assumed_sd or 0, LEAST_SURVEY_SD)
            indices[fit.name] = indices[fit.name].replace(sd=round(sd, 2))
    indices[survey] = indices[survey].replace(sd=LEAST_SURVEY_SD)
    # They go back further if that takes in too few of the survey's values.
    rows = indices[survey].rows[-2 * _FEWEST_VALUES :]
    rates = [key for key, index in named.items() if index.fishery_dependent]
    management = stock.management.replace(
        survey=survey,
        catch_rate=max(rates or [survey], key=lambda key: indices[key].rows[::-1]),
        first_year=min(stock.years[rows[0]], stock.management.first_year),
    )
    stock = stock.replace(indices=indices, management=management)
    return with_sampling(stock, series_fits(stock, stock.scenarios[0]), notes)


def _with_ages(stock: Stock, years: range, notes: list[Note]) -> Stock:
    """Samples of the catch, drawn from the first scenario, for the models that need ages."""
    main = max(stock.fleets, key=lambda name: stock.fleets[name].landings[::-1])
    series = AgeSeries(
        label=N_("Simulated ages of the catch"),
        gear=FISHERY,
        fleet=main,
        first_age=max(stock.biology.recruitment_age, 1),
        sd=_AGE_SD,
        samples={},
        made_up=True,
    )
    drawn = with_simulated_past(stock.replace(ages={FISHERY: series}))
    samples = {year: own for year, own in drawn.ages[FISHERY].samples.items() if year in years}
    template = N_(
        "The ages of the catch that procedures read are simulated from the past numbers at age, "
        "from {year} on, with an SD of {sd}."
    )
    notes.append(remark(template, year=years[0], sd=_AGE_SD))
    indices = drawn.indices if stock.management.simulated_past else stock.indices
    return stock.replace(indices=indices, ages={FISHERY: series.replace(samples=samples)})
