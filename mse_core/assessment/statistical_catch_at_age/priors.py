"""Priors and settings of the statistical catch-at-age model (Forrest et al. 2018, Table A1)."""

from typing import Literal

from pydantic import Field, PositiveFloat

from mse_core.messages import InputError, check_range
from mse_core.record import Record
from mse_core.stock.description import Stock

_PREFIX = "prior."
_MORTALITY_CV = 0.2
# Keeps each kind of error in the model of a stock that is said to have none.
_LEAST_SD = 0.01


class Priors(Record):
    """A stock gives any of these among its defaults, as `prior.NAME`.

    (h - 0.2) / 0.8 has a beta prior, M a normal one, and the survey's q a lognormal one if its
    median is given. `survey_share` (rho) is the survey's part of the `total_variance` (kappa^2)
    of survey and recruitment. In a stock that `start`s fished, the first year's numbers are
    estimated. No age sample counts for more than `sample_size` fish. The model starts in
    `first_year`. `past_fishing` is for the catch-age model: the F that its first cohorts had met.
    """

    steepness_alpha: float = Field(default=3.54, gt=1)
    steepness_beta: float = Field(default=2.12, gt=1)
    mortality: PositiveFloat
    mortality_sd: PositiveFloat
    catchability: PositiveFloat | None = None
    catchability_sd: PositiveFloat = 1
    survey_share: float = Field(gt=0, lt=1)
    total_variance: PositiveFloat
    start: Literal["unfished", "fished"]
    sample_size: PositiveFloat = 100
    first_year: int
    past_fishing: float = Field(default=0, ge=0, le=5)

    @classmethod
    def of(cls, stock: Stock) -> "Priors":
        """Those that the stock gives, and the rest from its stated biology and survey error."""
        biology = stock.biology
        survey = max(stock.indices[stock.management.survey].sd or 0, _LEAST_SD) ** 2
        total = survey + max(biology.recruitment_sd, _LEAST_SD) ** 2
        derived = {
            "mortality": biology.natural_mortality,
            "mortality_sd": _MORTALITY_CV * biology.natural_mortality,
            "survey_share": survey / total,
            "total_variance": total,
            "first_year": stock.first_year,
            "start": "unfished" if stock.initial_depletion == 1 else "fished",
        }
        given = {
            name.removeprefix(_PREFIX): value
            for name, value in stock.defaults.items()
            if name.startswith(_PREFIX)
        }
        try:
            priors = cls.parse(derived | given)
        except InputError as error:
            field = _PREFIX + str(error.values["field"])
            raise InputError(error.template, **error.values | {"field": field}) from None
        ends = stock.first_year, stock.management.first_year
        check_range(f"{_PREFIX}first_year", priors.first_year, *ends, "year")
        return priors
