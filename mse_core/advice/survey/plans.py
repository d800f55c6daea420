"""Monitoring plans: how precise the survey is, how often it is made, and whether fish are aged."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from mse_core.fitting.variant import under_stress
from mse_core.messages import N_, InputError, check_name
from mse_core.parameter import Parameter, split_settings, value_text
from mse_core.procedure.indicators import INDICES, INDICES_AND_LENGTHS
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, remark, warning
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress.monitoring import NO_AGES, SURVEY_ERROR, SURVEY_INTERVAL

_MOST_PLANS = 10
TODAY = "today"
# The years of the history that show how often the survey has lately been made
_RECENT_YEARS = 10

ERROR = replace(SURVEY_ERROR, name="error")
EVERY = replace(SURVEY_INTERVAL, name="every")
AGES = Parameter(
    "ages", N_("Fish are aged"), "", "yes", form="choice", choices={"yes": "yes", "no": "no"}
)
COST = Parameter("cost", N_("Yearly cost"), "", None, optional=True)
_SETTINGS = {setting.name: setting for setting in (ERROR, EVERY, AGES, COST)}


@dataclass(frozen=True)
class MonitoringPlan:
    """What is collected in the projection. Plans that collect the same are equal.

    Attributes:
        error: Factor on the log-scale SD of `management.survey` and `other_surveys`.
        every: Years between those surveys, and between the age samples that they give.
        ages: Whether any fish are aged, by the surveys or by the fleets.
        cost: The mean over years with and without a survey, in the stock's currency, if known.
    """

    error: float = 1
    every: int = 1
    ages: bool = True
    cost: float | None = field(default=None, compare=False)

    def changed(self, text: str) -> Self:
        """With the settings of a text such as `error=0.5,every=2,ages=no,cost=300000`.

        Only its cost is never carried over. `today`, or no text, changes nothing else.
        """
        _, given = split_settings(f":{text.strip().removeprefix(TODAY).lstrip(':,')}")
        for name in given:
            check_name("plan setting", name, _SETTINGS)
        values: dict[str, Any] = {name: _SETTINGS[name].parse(v) for name, v in given.items()}
        return replace(
            self,
            error=values.get("error", self.error),
            every=int(values.get("every", self.every)),
            ages=values["ages"] == "yes" if "ages" in values else self.ages,
            cost=values.get("cost"),
        )

    def __str__(self) -> str:
        """All that it collects, as `changed` reads it."""
        ages = "yes" if self.ages else "no"
        return f"error={value_text(self.error)},every={self.every},ages={ages}"

    def applied_to(self, scenario: Scenario) -> Scenario:
        """The scenario, observed in this way."""
        settings = {
            SURVEY_ERROR.name: self.error,
            SURVEY_INTERVAL.name: self.every,
            NO_AGES.name: int(not self.ages),
        }
        for name in settings.keys() & scenario.stresses.keys():
            raise InputError(
                "Scenario {scenario} sets {name}, which is for the monitoring plans to set.",
                scenario=scenario.name,
                name=name,
            )
        return under_stress(scenario, settings)


def usual_plans(stock: Stock, today: MonitoringPlan) -> list[MonitoringPlan]:
    """Each differs from today's in one way."""
    today = replace(today, cost=None)
    return [
        *(replace(today, error=today.error * factor) for factor in (0.5, 2)),
        *(replace(today, every=years) for years in (1, 2, 3) if years != today.every),
        *[replace(today, ages=not today.ages)] * collects_ages(stock),
    ]


def check_plan_count(count: int) -> None:
    """Refuse a comparison of no plans, or of too many to read."""
    if not 1 <= count <= _MOST_PLANS:
        raise InputError(
            "Compare from 1 to {most} plans with today's, and not {count}.",
            most=_MOST_PLANS,
            count=count,
        )


def collects_ages(stock: Stock) -> bool:
    """Whether any age samples go on in the projection."""
    return any(series.sd is not None for series in stock.ages.values())


def blind_to_data(procedure: Procedure) -> InputError | None:
    """Why no plan can change what a procedure does, if none can."""
    if not procedure.kind.feedback:
        return InputError(
            "This rule reads no data, so no survey can change what it does. "
            "Choose a rule that follows the survey or an assessment."
        )
    if procedure.values.get("assessment") == "shortcut" and procedure.sees_truth:
        return InputError(
            "This rule uses the shortcut preview, whose errors are made up and do not depend on "
            "the data. Use the full assessment, or a rule that follows the survey."
        )
    if procedure.sees_truth:
        return InputError(
            "This rule is told the true stock, so no survey can change what it does. "
            "Choose a rule that follows the survey or an assessment."
        )
    return None


def why_no_difference(
    stock: Stock, procedure: Procedure, today: MonitoringPlan, plan: MonitoringPlan
) -> Note:
    """For a plan whose futures all came out as today's did."""
    if plan == today:
        return remark(N_("This is today's plan."))
    if replace(plan, ages=today.ages) != today:
        return remark(N_("This rule reads nothing that the plan changes."))
    if not collects_ages(stock):
        return remark(N_("This stock has no age samples to give up."))
    if not procedure.kind.indicator.uses_ages:
        return remark(N_("This rule reads no ages."))
    return remark(N_("This rule's assessment reads none of the ages that go on."))


def gap_notes(procedure: Procedure, plans: Sequence[MonitoringPlan]) -> list[Note]:
    """How a rule behaves in years without a survey, where that is not what one would expect."""
    if all(plan.every == 1 for plan in plans):
        return []
    notes, kind = [], procedure.kind
    if kind.indicator in (INDICES, INDICES_AND_LENGTHS):
        notes.append(
            N_("This rule counts surveys and not years, so with fewer it looks further back.")
        )
        if kind.rule.compounds:
            notes.append(N_("With no new survey, it changes the quota again on the old ones."))
    if procedure.limits.get("interval", 1) > 1:
        notes.append(N_("Surveys are not timed to suit the years in which this rule decides."))
    return [remark(text) for text in notes]


def survey_notes(stock: Stock, today: MonitoringPlan) -> list[Note]:
    """What the plans leave alone, and where today's may not be the real one."""
    management, notes = stock.management, []
    planned = {management.survey, *management.other_surveys}
    if others := [stock.indices[n].label for n in stock.continuing_indices if n not in planned]:
        text = N_("Under every plan, these other indices go on as now: {names}.")
        notes.append(remark(text, names=", ".join(others)))
    rows = np.asarray(stock.indices[management.survey].rows)
    recent = rows[rows > rows.max(initial=0) - _RECENT_YEARS]
    if len(recent) > 1 and (usual := round(float(np.median(np.diff(recent))))) > today.every:
        text = N_(
            "The real survey has lately come every {years} years, which is less often than "
            "today's plan here. Change today's plan if that will go on."
        )
        notes.append(warning(text, years=usual))
    return notes
