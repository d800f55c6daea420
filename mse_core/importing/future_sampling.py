"""Sets which of an imported stock's series go on in the future, and how noisy they are."""

from collections.abc import Sequence

import numpy as np

from mse_core.fitting.diagnostics import SeriesFit
from mse_core.formats.reading import Reading
from mse_core.importing.draft import RECENT_YEARS
from mse_core.messages import N_, unknown
from mse_core.names import fold
from mse_core.numerics.rounding import significant
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.history import Index
from mse_core.stock.note import Note, remark, warning

# Log-scale SDs. A history can fit better than a survey will ever predict.
LEAST_SURVEY_SD = 0.2
_AGE_SDS = (0.3, 1.0)
_SIMULATED = N_("Future values of {column} are simulated with a log-scale SD of {sd}.")


def with_sampling(stock: Stock, fits: list[SeriesFit], notes: list[Note]) -> Stock:
    """The survey and the recent age series go on, as noisy as they have been."""
    name = stock.management.survey
    survey, by_name = stock.indices[name], {(fit.kind, fit.name): fit for fit in fits}
    if survey.made_up:
        survey = survey.replace(values=_made_up(stock), sd=LEAST_SURVEY_SD)
    else:
        survey = _going_on(stock, by_name["index", name], notes, warn=True)
    notes.append(remark(_SIMULATED, column=survey.label, sd=survey.sd or 0))
    ages = dict(stock.ages)
    latest = max((year for series in ages.values() for year in series.samples), default=0)
    for key, series in ages.items():
        if latest - max(series.samples) < RECENT_YEARS:
            sd = round(float(np.clip(by_name["ages", key].residual_sd, *_AGE_SDS)), 2)
            ages[key] = series.replace(sd=sd)
            template = N_("The age samples {name} are simulated in every year, with an SD of {sd}.")
            notes.append(remark(template, name=series.label, sd=sd))
    return stock.replace(indices=stock.indices | {name: survey}, ages=ages)


def with_more_indices(
    stock: Stock, fits: Sequence[SeriesFit], reading: Reading, notes: list[Note]
) -> Stock:
    """Beside the survey, those that the reading names go on, or else all that are still running.

    A stock whose past is simulated keeps its real indices as history only.
    """
    columns = {column.name: column for column in reading.columns}
    offered = [
        fit
        for fit in fits
        if fit.kind == "index" and not stock.management.simulated_past
        if not (stock.indices[fit.name].made_up or stock.indices[fit.name].absolute)
    ]
    chosen = [
        fit
        for fit in offered
        if stock.last_year - fit.years[-1] < RECENT_YEARS
        and not (fit.label in columns and columns[fit.label].modelled)
    ]
    if reading.future_indices is not None:
        known = {fold(text): fit for fit in offered for text in (fit.name, fit.label)}
        for name in (name for name in reading.future_indices if fold(name) not in known):
            raise unknown("index", name, [fit.label for fit in offered])
        chosen = [known[fold(name)] for name in reading.future_indices]
    indices = dict(stock.indices)
    for fit in chosen:
        if indices[fit.name].sd is None:
            indices[fit.name] = index = _going_on(stock, fit, notes, warn=False)
            notes.append(remark(_SIMULATED, column=index.label, sd=index.sd or 0))
    return stock if indices == stock.indices else stock.replace(indices=indices)


def _going_on(stock: Stock, fit: SeriesFit, notes: list[Note], *, warn: bool) -> Index:
    recent = stock.years[-2 * RECENT_YEARS :]
    if (count := sum(year in recent for year in fit.years)) < 0.8 * len(recent):
        template = N_(
            "{column} has values in only {count} of the last {years} years, but is simulated "
            "in every year. Use the stress test of missed surveys if that is too hopeful."
        )
        say, label = warning if warn else remark, stock.indices[fit.name].label
        notes.append(say(template, column=label, count=count, years=len(recent)))
    sd = max(fit.residual_sd, fit.assumed_sd or 0, LEAST_SURVEY_SD)
    return stock.indices[fit.name].replace(sd=round(sd, 2))


def _made_up(stock: Stock) -> list[float | None]:
    """The first scenario's biomass with noise, averaging 1."""
    model = operating_model(stock, stock.scenarios[0])
    name = stock.management.survey
    seen = np.array([value is not None for value in stock.indices[name].values])
    noise = RandomStreams(0, range(1)).normal("made-up survey", 0, int(seen.sum()))[:, 0]
    values = model.past_index(name)[seen, 0] * np.exp(LEAST_SURVEY_SD * noise)
    rounded = iter(significant(value, 4) for value in values / values.mean())
    return [next(rounded) if surveyed else None for surveyed in seen]
