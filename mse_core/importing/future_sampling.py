"""Sets which of an imported stock's series go on in the future, and how noisy they are."""

import numpy as np

from mse_core.fitting.diagnostics import SeriesFit
from mse_core.importing.draft import RECENT_YEARS
from mse_core.messages import N_
from mse_core.numerics.rounding import significant
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning

# Log-scale SDs. A history can fit better than a survey will ever predict.
LEAST_SURVEY_SD = 0.2
_AGE_SDS = (0.3, 1.0)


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
    noise = RandomStreams(0, range(1)).normal("made-up survey", 0, int(seen.sum()))[:, 0]
    values = model.past_index(name)[seen, 0] * np.exp(LEAST_SURVEY_SD * noise)
    rounded = iter(significant(value, 4) for value in values / values.mean())
    return [next(rounded) if surveyed else None for surveyed in seen]
