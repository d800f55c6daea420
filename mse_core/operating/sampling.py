"""Observation errors (Cox et al. 2010, C2.23-C2.25; Forrest et al. 2018, A.2.21-A.2.24)."""

from typing import cast
from weakref import ref

import numpy as np

from mse_core.equations.recruitment import lognormal_multiplier
from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.kept import kept
from mse_core.numerics.streams import RandomStreams
from mse_core.operating.dynamics import Fished
from mse_core.operating.model import OperatingModel
from mse_core.stock.biology import Biology, ageing_matrix
from mse_core.stock.history import AgeSeries
from mse_core.stock.schedules import Schedules


def index_error(name: str, sd: float, streams: RandomStreams, year: int) -> Array:
    """A lognormal multiplier that averages 1, by replicate. `sd` is on the log scale."""
    deviation: Array = sd * streams.normal(f"index {name}", year)[0]
    return lognormal_multiplier(deviation, sd**2)


def ages_as_read(
    biology: Biology, schedules: Schedules, series: AgeSeries, numbers: Array
) -> Array:
    """The fish open to a sample, by the age that they would be read as (Cox et al. 2023, OM.20).

    From numbers [..., sex, age, replicate] at the sample's time to [..., age, replicate].
    """
    caught = schedules.vulnerable_numbers(series.gear, numbers, series.sex)
    if not biology.ageing_error:
        return caught
    return ageing_matrix(biology.ageing_error, biology.max_age).T @ caught


def age_sample(
    model: OperatingModel, name: str, fished: Fished, streams: RandomStreams, year: int
) -> Array:
    """Proportions by number [age, replicate], with multivariate-logistic errors."""
    series, schedules = model.stock.ages[name], model.dynamics.schedules
    read = ages_as_read(model.biology, schedules, series, fished.numbers_at(series.timing))
    sampled = read[series.first_age - model.biology.recruitment_age :]
    errors = (series.sd or 0.0) * streams.normal(f"ages {name}", year, len(sampled))
    noisy = sampled * np.exp(errors)
    return ratio(noisy, noisy.sum(axis=0))


def simulated_past(
    model: OperatingModel, streams: RandomStreams, *, ages: bool = True
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Indices [year, replicate] and `ages` [year, age, replicate] over a scenario's own history.

    Only series that go on in the future are drawn. They are NaN before the first year of
    assessments, and a fleet's ages are while it lands nothing. The arrays are read-only.
    """
    stock = model.stock
    indices = [name for name, index in stock.indices.items() if index.sd is not None]
    samples = [name for name, series in stock.ages.items() if ages and series.sd is not None]
    return (
        {name: _past_index(ref(model), streams, name) for name in indices},
        {name: _past_ages(ref(model), streams, name) for name in samples},
    )


# The references are weak, so that what is kept here does not keep a model and its draws alive.
@kept(megabytes=4)
def _past_index(source: ref[OperatingModel], streams: RandomStreams, name: str) -> Array:
    model = cast("OperatingModel", source())
    stock, sd = model.stock, model.stock.indices[name].sd or 0.0
    errors = np.array([index_error(name, sd, streams, year) for year in stock.years])
    values: Array = model.past_index(name) * errors
    values[: stock.management.first_year - stock.first_year] = np.nan
    return values


@kept(megabytes=24)
def _past_ages(source: ref[OperatingModel], streams: RandomStreams, name: str) -> Array:
    model = cast("OperatingModel", source())
    stock, past = model.stock, zip(model.stock.years, model.past().years, strict=True)
    values = np.array([age_sample(model, name, fished, streams, year) for year, fished in past])
    if fleet := stock.ages[name].fleet:
        values[np.array(stock.fleets[fleet].landings) == 0] = np.nan
    values[: stock.management.first_year - stock.first_year] = np.nan
    return values
