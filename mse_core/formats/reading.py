"""What was read from a person's files, before anything is fitted. They can correct it."""

from collections.abc import Mapping, Sequence
from typing import Literal, Self, TypeAlias

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mse_core.formats.assessment import Assessment
from mse_core.formats.form import ages_at_50_and_95
from mse_core.messages import N_, Amount, InputError, unknown
from mse_core.names import fold
from mse_core.record import Record
from mse_core.stock.description import Stock
from mse_core.stock.draws import Draws
from mse_core.stock.note import Note, remark

Role: TypeAlias = Literal[
    "catch", "index", "error", "absolute-error", "lower", "upper", "length", "ignore", "unsure"
]
Sex: TypeAlias = Literal["both", "female", "male"]

ROLES: dict[Role, str] = {
    "catch": N_("Catch"),
    "index": N_("Index of abundance"),
    "error": N_("Error of an index, as a CV or log-scale SD"),
    "absolute-error": N_("Error of an index, in the index's own unit"),
    "lower": N_("Lower bound of an index"),
    "upper": N_("Upper bound of an index"),
    "length": N_("Mean length of the catch"),
    "ignore": N_("Leave out"),
    "unsure": N_("Please choose"),
}
ERROR_ROLES = ("error", "absolute-error")
BOUND_ROLES = ("lower", "upper")
# Gears that need no description: all mature fish, and all fish
SPAWNERS = "spawners"
WHOLE_STOCK = "whole stock"


class Column(Record):
    """A series by year, with the role that it will play.

    A reader needs to give only the first four attributes.

    Attributes:
        name: Unique in a reading.
        file: Where it came from, for messages.
        role: One of `ROLES`. The person is asked about one that is "unsure".
        values: By year. Catches are in the reading's unit.
        lines: The file's line for each year.
        of: The index of an error or a bound, or the total that includes a catch.
        gear: The name of its selectivity, where the format has one; or `SPAWNERS` or `WHOLE_STOCK`.
        fishery_dependent: Whether an index is a catch rate.
        process_error: A log-scale SD to add to an index's errors. Left empty, it is fitted.
        fault: Why a cell could not be read, which matters only if the column is used.
        level: The confidence level of a bound, such as 0.95.
        about: The file's own description.
        evidence: Why the role was guessed.
        notes: What holds while the guessed role is kept.
        could_be: The role on offer for a column that is left out or unsure.
        modelled: Whether it is an assessment's output.
        minor: Whether a catch, such as discards, may have gaps.
        amended: Values that a total takes from its parts, for the reason in `amendment`.
        timing: The share of the year that has gone when an index is taken.
        vulnerability: Multiplies the selectivity of an index's gear, by age from 1.
        in_numbers: Whether an index counts fish and not weight.
        fitted_power: Whether an index is q B^beta, with beta to be fitted.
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

    def error(self, template: str, year: int) -> InputError:
        """An error whose template may use {file}, {line}, {column}, {year} and {value}."""
        place = {"file": self.file, "line": self.lines.get(year, "?"), "column": self.name}
        return InputError(
            template, **place, year=year, value=Amount(f"{self.values.get(year, 0):g}")
        )


class AgeSample(Record):
    """One year's numbers or proportions, from the table's first age. `size` is the file's own."""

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
        """The age of the plus group."""
        return self.first_age + max(len(sample.values) for sample in self.samples) - 1


class SelectivityCurve(Record):
    """The ages that a gear catches 50% and 95% of. Unless `held`, age samples refine them.

    `at_age` is the whole curve from age 1, where a file lists it.
    """

    age_50: float = Field(gt=0)
    age_95: float = Field(gt=0)
    held: bool = False
    at_age: tuple[NonNegativeFloat, ...] = ()

    @classmethod
    def listed(cls, shares: Sequence[float]) -> Self:
        """A curve that is held at these shares, one for each age from 1."""
        half, most = ages_at_50_and_95(shares)
        return cls(age_50=half, age_95=most, held=True, at_age=tuple(shares))


class StatedResults(Record):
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

    @property
    def centre(self) -> float:
        """The mean of a normal or beta prior, or else the starting value."""
        if self.phase > 0 and self.shape == 5 and self.mean + self.sd > 0:
            return round(self.mean / (self.mean + self.sd), 4)
        return self.mean if self.phase > 0 and self.shape == 1 else self.start


class Reading(Record):
    """All that was found in a person's files. A reader fills what its format states.

    Attributes:
        title: The stock's name. Left empty, it is that of the file with the catches.
        files: The names of the files, which `read_files` fills in.
        unit: Of the catches. It is only a label.
        columns: Catches, indices and their errors.
        ages: Age samples.
        survey: The index that procedures read. Left empty, one is picked.
        future_indices: The others that go on in the future. Left empty, all that still run.
        found: Fields of `IMPORT_FORM`, such as natural mortality. The person may overrule them.
        maturity: The share that is mature, by age from 1.
        gears: Selectivities, by the names that columns and age tables give as their `gear`.
        max_harvest_rate: The largest share of the exploitable biomass that a year's catch can be.
        by_sex: Fields of the form for females and then males. Only the posterior uses the males'.
        priors: Awatea's priors, by parameter, for the posterior.
        scaled_recruitment: Whether the assessment's multipliers of recruitment average 1.
        spawning_biomass: The assessment's own estimates, by year.
        stated: Its results, to be shown beside the fit's.
        relative_mortality: Multiplies M, by age from 1.
        catch_timing: As for a `Stock`. Left empty, the catch is taken at the start of the year.
        stock: A whole stock, from a file that gives the present state and leaves nothing to fit.
        assessments: Fits to replay, each of which makes a scenario or more.
        draws: Draws of that stock's parameters.
        draws_file: The file of draws that the stock's own file asks for.
        fish_per_unit: The number of fish that 1 stands for in those draws.
        notes: What the person should know, as `Ledger.close` gives it.
        fit_notes: How the usual fit uses the files, which is not true of other models.
    """

    title: str = ""
    files: tuple[str, ...] = ()
    unit: str = ""
    columns: tuple[Column, ...] = ()
    ages: tuple[AgeTable, ...] = ()
    survey: str | None = None
    future_indices: tuple[str, ...] | None = None
    found: dict[str, float] = {}
    maturity: tuple[float, ...] = ()
    gears: dict[str, SelectivityCurve] = {}
    max_harvest_rate: float | None = None
    by_sex: dict[str, tuple[float, ...]] = {}
    priors: dict[str, tuple[StatedPrior, ...]] = {}
    scaled_recruitment: bool | None = None
    spawning_biomass: dict[int, float] = {}
    stated: StatedResults | None = None
    relative_mortality: tuple[PositiveFloat, ...] = ()
    catch_timing: Literal["middle", "continuous"] | None = None
    stock: Stock | None = None
    assessments: tuple[Assessment, ...] = ()
    draws: Draws | None = None
    draws_file: str = ""
    fish_per_unit: PositiveFloat | None = None
    notes: tuple[Note, ...] = ()
    fit_notes: tuple[Note, ...] = ()

    def having(self, *roles: str) -> list[Column]:
        """The columns that have one of these roles."""
        return [column for column in self.columns if column.role in roles]

    def error(self, template: str, **values: object) -> InputError:
        """An error for the caller to raise, in whose template {files} is filled in."""
        return InputError(template, files=", ".join(self.files), **values)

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

    def with_future(
        self, survey: str | None, indices: Sequence[str] | None, length: str | None
    ) -> Self:
        """A copy with the person's choice of what procedures read: indices, and a mean length."""
        roles = {column.name: "ignore" for column in self.having("length") if length}
        roles |= {self.column(length).name: "length"} if length else {}
        return self.with_roles(roles).replace(survey=survey, future_indices=indices)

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
