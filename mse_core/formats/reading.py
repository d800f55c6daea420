"""What was read from a person's files, before anything is fitted. They can correct it."""

from collections.abc import Mapping, Sequence
from typing import Literal, Self, TypeAlias

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mse_core.formats.form import ages_at_50_and_95
from mse_core.messages import N_, InputError, unknown
from mse_core.names import fold
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.draws import Draws
from mse_core.stock.note import Note, remark

Role: TypeAlias = Literal[
    "catch", "index", "error", "absolute-error", "lower", "upper", "ignore", "unsure"
]
Sex: TypeAlias = Literal["both", "female", "male"]

ROLES: dict[Role, str] = {
    "catch": N_("Catch"),
    "index": N_("Index of abundance"),
    "error": N_("Error of an index, as a CV or log-scale SD"),
    "absolute-error": N_("Error of an index, in the index's own unit"),
    "lower": N_("Lower bound of an index"),
    "upper": N_("Upper bound of an index"),
    "ignore": N_("Leave out"),
    "unsure": N_("Please choose"),
}
ERROR_ROLES = ("error", "absolute-error")
BOUND_ROLES = ("lower", "upper")
# Gears that need no description: all mature fish, and all fish
SPAWNERS = "spawners"
WHOLE_STOCK = "whole stock"


class Column(Record):
    """A series by year. `name` is unique in a reading, and `lines` says where each year was.

    An error or a bound names its index in `of`, and a catch its total. `fault` says why a cell
    could not be read, which matters only if the column is used. `gear` is given by formats that
    name gears. `process_error` is a log-scale SD to add to an index's errors; left empty, it is
    fitted. `level` is the confidence level of a bound, and `about` the file's own description.

    A guessed role has its `evidence`, and `notes` that hold while it is kept. A column that is left
    out or unsure `could_be` something else. A `modelled` one is an assessment's output. A `minor`
    catch, such as discards, may have gaps. A total has `amended` values from its parts, for the
    reason in `amendment`.

    An index is taken when the share `timing` of the year has gone. Its `vulnerability`, by age
    from 1, multiplies its gear's selectivity. It may be `in_numbers` and not in weight, and with
    `fitted_power` it need not be in proportion to the stock.
    """

    name: str
    file: str
    role: Role
    values: dict[int, float]
    lines: dict[int, int] = {}
    of: str | None = None
    gear: str | None = None
    fishery_dependent: bool = False
    process_error: float | None = Field(default=None, ge=0, le=3)
    fault: Note | None = None
    level: float | None = Field(default=None, gt=0, lt=1)
    about: str = ""
    evidence: Note | None = None
    notes: tuple[Note, ...] = ()
    could_be: Role | None = None
    modelled: bool = False
    minor: bool = False
    amended: dict[int, float] = {}
    amendment: Note | None = None
    timing: float | None = Field(default=None, ge=0, le=1)
    vulnerability: tuple[NonNegativeFloat, ...] = ()
    in_numbers: bool = False
    fitted_power: bool = False


class AgeSample(Record):
    """Numbers or proportions from the table's first age on. `size` is as the file gives it."""

    year: int
    values: tuple[NonNegativeFloat, ...]
    sex: Sex = "both"
    size: float | None = None


class AgeTable(Record):
    """Age samples of one fleet or survey. The last age is taken for a plus group.

    `gear` is a column's gear or name. Left empty, the table's own name is matched to columns.
    `start_age` is the youngest age that a file says its samples all tell apart.
    """

    name: str
    file: str
    first_age: int = Field(ge=0)
    samples: tuple[AgeSample, ...] = Field(min_length=1)
    gear: str | None = None
    used: bool = True
    start_age: int = Field(default=0, ge=0)
    timing: float | None = Field(default=None, ge=0, le=1)

    @property
    def last_age(self) -> int:
        return self.first_age + max(len(sample.values) for sample in self.samples) - 1


class Selectivity(Record):
    """The ages that a gear catches 50% and 95% of. Unless `held`, age samples refine them.

    `at_age` is the whole curve from age 1, where a file lists it.
    """

    age_50: float = Field(gt=0)
    age_95: float = Field(gt=0)
    held: bool = False
    at_age: tuple[NonNegativeFloat, ...] = ()

    @classmethod
    def listed(cls, shares: Sequence[float]) -> Self:
        half, most = ages_at_50_and_95(shares)
        return cls(age_50=half, age_95=most, held=True, at_age=tuple(shares))


class Stated(Record):
    """A file's own results for its last year, to be shown beside the fit's.

    Its spawning biomass by year is counted part-way through the year, and was `before_spawning`
    times as large at the start. `initial_depletion` is by its own count.
    """

    file: str
    depletion: PositiveFloat | None = None
    spawning_biomass: PositiveFloat | None = None
    msy: PositiveFloat | None = None
    initial_depletion: PositiveFloat | None = None
    before_spawning: PositiveFloat = 1


class StatedPrior(Record):
    """One line of Awatea's priors. A negative `phase` fixes the parameter at `start`.

    `shape` is 0 for uniform, 1 for normal, 2 for lognormal and 5 for beta, for which `mean`
    and `sd` hold the two shape parameters.
    """

    phase: int
    low: float
    high: float
    shape: int
    mean: float
    sd: float
    start: float


class Reading(Record):
    """`found` holds fields of the import form, and `maturity` a share for each age from 1.

    `survey` names the index that goes on in the future; left empty, one is picked.
    `by_sex` (female, then male) and `priors` keep what an assessment's files say beyond what
    the one-sex model uses, as does `scaled_recruitment`: whether its multipliers of recruitment
    average 1. `spawning_biomass` is an assessment's own estimate, by year. `fit_notes` say how the
    usual fit uses the files, and are not true of other models.
    `relative_mortality` multiplies M at each age from 1, and `catch_timing` is as for a stock.
    `stock` comes from a file that gives the present state and leaves nothing to fit. `draws` go
    with it, and `draws_file` is the file of draws that it asks for.
    """

    title: str = ""
    files: tuple[str, ...] = ()
    unit: str = ""
    columns: tuple[Column, ...] = ()
    ages: tuple[AgeTable, ...] = ()
    survey: str | None = None
    found: dict[str, float] = {}
    maturity: tuple[float, ...] = ()
    gears: dict[str, Selectivity] = {}
    max_harvest_rate: float | None = None
    by_sex: dict[str, tuple[float, ...]] = {}
    priors: dict[str, tuple[StatedPrior, ...]] = {}
    scaled_recruitment: bool | None = None
    spawning_biomass: dict[int, float] = {}
    stated: Stated | None = None
    relative_mortality: tuple[PositiveFloat, ...] = ()
    catch_timing: Literal["middle", "continuous"] | None = None
    stock: Stock | None = None
    draws: Draws | None = None
    draws_file: str = ""
    fish_per_unit: PositiveFloat | None = None
    notes: tuple[Note, ...] = ()
    fit_notes: tuple[Note, ...] = ()

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def column(self, name: str) -> Column:
        """The column of that name, in any letter case."""
        for same in (lambda other: other == name, lambda other: fold(other) == fold(name)):
            for column in self.columns:
                if same(column.name):
                    return column
        raise unknown("column", name, (column.name for column in self.columns))

    def choose(self, catch: Sequence[str] = (), index: Sequence[str] = ()) -> Self:
        """A copy in which just these columns have the role, for each role that lists any."""
        chosen = {
            "catch": {self.column(name).name for name in catch},
            "index": {self.column(name).name for name in index},
        }
        for name in chosen["catch"] & chosen["index"]:
            raise InputError("Column {name} cannot be both a catch and an index.", name=name)

        def role(column: Column) -> str:
            asked = column.could_be if column.role == "unsure" else column.role
            unchosen = "ignore" if chosen.get(asked or "") else column.role
            return next((role for role, names in chosen.items() if column.name in names), unchosen)

        return self.with_roles({column.name: role(column) for column in self.columns})

    def with_roles(self, roles: Mapping[str, str]) -> Self:
        """A copy with the person's own roles, and without what was said of the guesses."""
        changed = {c.name: c for c in self.columns if roles.get(c.name, c.role) != c.role}
        # What was said of a total no longer holds once one of its parts counts.
        totals = {c.of for c in changed.values() if roles[c.name] == "catch"}
        stale = [n for c in self.columns if c.name in {*changed, *totals} for n in c.notes]
        chosen = {"evidence": remark(N_("your choice")), "notes": ()}
        return self.replace(
            columns=[
                c.replace(role=roles[c.name], **chosen) if c.name in changed else c
                for c in self.columns
            ],
            notes=[note for note in self.notes if note not in stale],
        )
