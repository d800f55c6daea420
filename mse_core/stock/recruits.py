"""Where a scenario's future recruits come from."""

from typing import Literal, Self, TypeAlias

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mse_core.messages import N_, InputError
from mse_core.parameter import Parameter
from mse_core.record import Record

Source: TypeAlias = Literal["curve", "recruits", "recruits-per-spawner"]

RECRUITMENT = Parameter(
    "recruitment",
    N_("Where future young fish come from"),
    N_("Picking from past years assumes that as many arrive however small the stock becomes."),
    default="curve",
    form="choice",
    choices={
        "curve": N_("The stock-recruit curve"),
        "recruits": N_("Past numbers of young fish"),
        "recruits-per-spawner": N_("Past young fish per spawner"),
    },
)


class RecruitRecord(Record):
    """An assessment's recruits (fish of both sexes) and spawning output, year by year.

    It stands in for a history that is not replayed. `recruit_years` and `per_spawner_years` are
    the years of recruitment that may be resampled; with none named, all may. The recruits
    of `unfished_years` are those from which an import works out B0.
    """

    first_year: int
    recruits: tuple[NonNegativeFloat, ...] = Field(min_length=1)
    spawning: tuple[PositiveFloat, ...]
    unfished_years: tuple[int, ...] = ()
    recruit_years: tuple[int, ...] = ()
    per_spawner_years: tuple[int, ...] = ()

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.recruits))

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        if len(self.spawning) != len(self.recruits):
            raise InputError("The record needs a spawning output for each year of recruits.")
        for year in (*self.unfished_years, *self.recruit_years, *self.per_spawner_years):
            if year not in self.years:
                raise InputError("The record has no recruits for {year}.", year=year)
        return self
