"""What a stress test is, and what it can change in the operating model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from mse_core.messages import N_
from mse_core.parameter import Parameter

# The headings under which stress tests are offered, in their order
GROUPS = SEA, FISHERY, SURVEY, OTHER = (
    N_("The sea"),
    N_("The fishery"),
    N_("The survey"),
    N_("Others"),
)


@dataclass(frozen=True)
class Departure:
    """How one projection year departs from its scenario. By default, it does not.

    The history and the reference points never change.

    Attributes:
        catchability: Factor on every abundance index.
        recruitment: Factor on the year's recruits.
        mortality: Factor on natural mortality M.
        catch: Factor from the catch limit to the catch that is attempted, or on the effort allowed.
        unreported: Factor from that catch to what is taken. The rest is reported nowhere.
        weight: Factor on weight and spawning output at every age. The first year's value holds
            throughout.
        fishing_power: Factor on the F that a unit of effort causes.
        effort_sd: Log-scale SD of that F from year to year.
        survey_sd: Log-scale SD of every index, in place of its own.
        survey_error: Factor on the log-scale SD of the surveys that assessments read.
        survey_interval: Years between those surveys and their ages, from the last historical year.
        no_ages: Whether no fish are aged, by surveys or by fleets.
        missed_survey: Probability that the year has no survey.
        autocorrelation: Of recruitment deviations, in place of the scenario's.
        taper: Recruits fall in proportion to spawners below this share of the record low. The
            first year's value holds throughout.
        depensation: The proportional rise in M as total biomass nears zero.
        release_rates: Whether release mortalities are read as instantaneous rates.
    """

    catchability: float = 1
    recruitment: float = 1
    mortality: float = 1
    catch: float = 1
    unreported: float = 1
    weight: float = 1
    fishing_power: float = 1
    survey_error: float = 1
    survey_interval: int | None = None
    no_ages: bool | None = None
    effort_sd: float | None = None
    survey_sd: float | None = None
    missed_survey: float | None = None
    autocorrelation: float | None = None
    taper: float | None = None
    depensation: float | None = None
    release_rates: bool | None = None

    def __add__(self, other: "Departure") -> "Departure":
        """Both at once. Factors multiply, and otherwise what `other` sets holds."""
        given = {name: value for name, value in vars(other).items() if value is not None}
        factors = {name: getattr(self, name) * given[name] for name in _FACTORS}
        return Departure(**vars(self) | given | factors)


_FACTORS = tuple(name for name, usual in vars(Departure()).items() if usual is not None)


@dataclass(frozen=True, kw_only=True)
class Stress(Parameter):
    """A stress test, whose value as a parameter is its strength.

    Attributes:
        effect: The departure at a strength, in a projection year of which the first is 1.
        settled_by_data: Whether later data show what it guesses at, such as the catch that was
            taken. The reality check then leaves it out.
        needs_releases: Whether it can act only on a stock with a size limit.
        monitoring: Whether it is a plan for collecting data, and so no test of a procedure.
        group: The heading under which it is offered.
        condition: Ends "This rule still meets the objective if", with an unsigned `{strength}`.
            A strength of 0 must be harmless, and the `default` on the harmful side of it.
        harm: Names it where only its harmful side is shown, with no sign. By default, its label.
        amount: Words a `{strength}` that says nothing alone.
        timing: Whether its strength is a change in each year, or a number of years.
    """

    effect: Callable[[float, int], Departure]
    settled_by_data: bool = False
    needs_releases: bool = False
    monitoring: bool = False
    group: str = OTHER
    condition: str = ""
    harm: str = ""
    amount: str = ""
    timing: Literal["", "yearly", "years"] = ""
