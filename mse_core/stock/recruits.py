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
    """An assessment's recruits and spawning output, year by year."""

    first_year: int = Field(description="The calendar year of the first entries.")
    recruits: tuple[NonNegativeFloat, ...] = Field(
        min_length=1, description="Recruits in each year, in fish of both sexes."
    )
    spawning: tuple[PositiveFloat, ...] = Field(
        description="Spawning output in each year, in the unit of B0."
    )
    unfished_years: tuple[int, ...] = Field(
        default=(), description="The years from whose recruits an import works out B0."
    )
    recruit_years: tuple[int, ...] = Field(
        default=(), description="The years whose recruits may be resampled. With none, all may."
    )
    per_spawner_years: tuple[int, ...] = Field(
        default=(), description="The same for recruits per spawner, by year of recruitment."
    )

    @property
    def years(self) -> range:
        """The calendar years of its entries."""
        return range(self.first_year, self.first_year + len(self.recruits))

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        if len(self.spawning) != len(self.recruits):
            raise InputError("The record needs a spawning output for each year of recruits.")
        for year in (*self.unfished_years, *self.recruit_years, *self.per_spawner_years):
            if year not in self.years:
                raise InputError("The record has no recruits for {year}.", year=year)
        return self
