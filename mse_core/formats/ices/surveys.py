"""Turns a survey of numbers at age into one index of biomass, beside an assessment's numbers."""

from dataclasses import dataclass

import numpy as np

from mse_core.formats.assessment import AssessedIndex, Assessment
from mse_core.formats.ices.tables import moved
from mse_core.formats.ledger import Ledger, Unused
from mse_core.messages import N_
from mse_core.numerics.arrays import Array, ratio
from mse_core.stock.packed import pack, unpack

_FEWEST_YEARS = 3
# A year counts if the ages that it has values for are expected to make up this share of the index.
_ENOUGH = 0.8


@dataclass(frozen=True, eq=False)
class Survey:
    """`values` are [year, age], with NaN for none.

    Attributes:
        timing: The share of the year that has gone.
        plus_group: Whether its last age holds older fish too, where the stock has such ages.
        selectivity: For one that has a single column of totals: what it counts, by the stock's age.
        in_numbers: Whether such totals count fish.
        covariance: Of the logs of a year's values, where the assessment estimated it.
    """

    name: str
    years: range
    ages: range
    values: Array
    timing: float
    plus_group: bool = False
    selectivity: Array | None = None
    in_numbers: bool = False
    covariance: Array | None = None

    def by_age(self, years: range, ages: range) -> Array:
        """For a stock's years and ages. Older fish join its last age."""
        values = moved(self.values, self.years, years)
        table = moved(values, self.ages, ages, axis=1)
        if ages[-1] in self.ages[:-1]:
            table[:, -1] += np.nansum(values[:, self.ages.index(ages[-1]) + 1 :], axis=1)
        return table


def with_indices(ledger: Ledger, fit: Assessment, surveys: list[Survey]) -> Assessment:
    """The assessment with those of the surveys that overlap its history."""
    indices: dict[str, AssessedIndex] = {}
    for survey in surveys:
        name = survey.name if survey.name not in indices else f"{survey.name} ({len(indices) + 1})"
        if index := _index(name, survey, fit):
            indices[name] = index
        else:
            ledger.leave(Unused.MATTERS, survey.name)
    if summed := [s.name for s in surveys if s.selectivity is None and s.name in indices]:
        template = N_(
            "{file}: each survey at age becomes one index of biomass, at the stock's weights. Its "
            "catchability at age and its error come from how it compares with the stock's "
            "numbers at age: {names}."
        )
        ledger.remark(template, names=", ".join(summed))
    return fit.replace(indices=list(indices.values()))


def _index(name: str, survey: Survey, fit: Assessment) -> AssessedIndex | None:
    past, start = fit.past, unpack(fit.numbers)
    numbers = start * np.exp(-survey.timing * (unpack(past.mortality) + past.fishing))
    biomass = (numbers * unpack(past.weight)).sum(axis=1)
    numbers = numbers.sum(axis=1)
    if (selectivity := survey.selectivity) is None:
        selectivity, observed, expected = _weighed(survey, fit, numbers, biomass)
    else:
        observed = moved(survey.values, survey.years, fit.years)[:, :1]
        expected = (numbers if survey.in_numbers else biomass) @ selectivity[:, np.newaxis]
    whole = expected.sum(axis=1)
    seen = ratio((expected * np.isfinite(observed)).sum(axis=1), whole)
    totals = ratio(np.nansum(observed, axis=1), seen)
    if (used := (seen >= _ENOUGH) & (totals > 0)).sum() < _FEWEST_YEARS:
        return None
    sd = np.log(totals[used] / whole[used]).std(ddof=1)
    mix = (expected[used] / whole[used, np.newaxis]).mean(axis=0)
    if survey.covariance is not None and survey.covariance.shape == (mix[mix > 0].size,) * 2:
        # A state-space model bends towards each value, so its residuals understate the error.
        sd = np.fmax(sd, np.sqrt(abs(mix[mix > 0] @ survey.covariance @ mix[mix > 0])))
    years = np.array(fit.years)[used].tolist()
    return AssessedIndex(
        name=name,
        values=dict(zip(years, totals[used].tolist(), strict=True)),
        errors=dict.fromkeys(years, float(sd)),
        selectivity=pack(np.broadcast_to(selectivity / selectivity.max(), start[:1].shape)),
        timing=survey.timing,
        in_numbers=survey.in_numbers,
    )


def _weighed(
    survey: Survey, fit: Assessment, numbers: Array, biomass: Array
) -> tuple[Array, Array, Array]:
    """Catchability by age, as a geometric mean, and the observed and expected weight at age."""
    ages = range(fit.first_age, fit.first_age + numbers.shape[1])
    counts, group = survey.by_age(fit.years, ages), np.arange(len(ages))
    if survey.plus_group and survey.ages[-1] in ages:
        group = np.minimum(group, ages.index(survey.ages[-1]))
    members = group[:, np.newaxis] == np.arange(len(ages))
    numbers, biomass = numbers @ members, biomass @ members
    caught = (counts > 0) & (numbers > 0)
    logs = np.log(np.where(caught, ratio(counts, numbers), 1))
    catchability = np.exp(ratio(logs.sum(axis=0), caught.sum(axis=0) * 1.0)) * caught.any(axis=0)
    observed = np.where(catchability > 0, counts * ratio(biomass, numbers), np.nan)
    return catchability[group], observed, catchability * biomass
