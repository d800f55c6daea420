"""What each monitoring plan gains or loses against today's, at the same conservation risk.

Cox et al. (2010) name the cost and benefit of data as a use of closed-loop simulation.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from mse_core.advice.survey.plans import MonitoringPlan, gap_notes, survey_notes, why_no_difference
from mse_core.advice.survey.study import REVENUE, SurveyQuestion, SurveyStudy, Tuned
from mse_core.messages import N_
from mse_core.performance.doubts import PEAK_BIAS, PEAK_FUTURES
from mse_core.performance.score import FEWEST_FUTURES, Score, is_sure
from mse_core.stock.note import Note, remark, warning

Finding: TypeAlias = Literal[
    "gain", "loss", "no difference", "within noise", "error unknown", "cannot be tuned"
]

COLUMNS = (
    *("plan", "parameter", "value", "risk", "measure", "mean", "gain", "gain_pct", "mc_error"),
    *("finding", "aav_pct", "worst_scenario", "worst_gain"),
    *("cost", "extra_cost", "net_gain", "break_even_price"),
)
TEXT_COLUMNS = ("plan", "parameter", "measure", "finding", "worst_scenario")
# Futures' worth of failures that a risk must amount to, for a bootstrap to find its error
_FEWEST_FAILURES = 2
# A rise in the share of years without an estimate that is worth a word
_MORE_UNREAD = 0.02

_UNREACHED = {
    False: N_("No value of the setting that was tried keeps the stock that safe."),
    True: N_("Every value of the setting that was tried keeps the stock safer than that."),
}
_UNREAD = N_(
    "In {percent}% of years the rule has no survey to read or its assessment fails, so it keeps "
    "the quota of the year before."
)
_AT_THE_EDGE = N_(
    "In other futures the setting might not reach that risk at all, so the error is unknown."
)
_OTHER_WAY = N_(
    "The setting moves the risk the other way than under today's plan, so two unlike rules are "
    "compared. Tune another setting."
)
_PAST_THE_PEAK = N_(
    "Here a safer setting yields more as well, so a gain may only mean that the rule was made to "
    "fish less. Compare at a lower risk."
)
_RARE = N_("A risk so rare needs more than {count} futures, so no error can be given.")
_TOO_FEW = N_("With fewer than {count} futures, no error can be given.")
_ONE_SETTING = N_(
    "Only one setting is tuned. A rule that was designed afresh for a plan might do better with it."
)
_NOT_TOLD = N_(
    "The assessment is not told that the survey has changed. It keeps its settings, and judges "
    "the survey's error from old and new years together."
)
ONLY_QUOTAS = N_(
    "This counts only what the data do for this rule's quotas. They also test the scenarios, and "
    "may serve other stocks."
)
_NOT_PROFIT = N_("Revenue is before the fleets' own costs.")
_NO_COST_TODAY = N_("Give the cost of today's plan too, for the others to be set against it.")


@dataclass(frozen=True, eq=False)
class PlanWorth:
    """One plan against today's. The figures are None where the rule could not be tuned.

    Attributes:
        value: That of the tuned setting.
        risk: The risk there or, without one, the nearest to the goal that was reached.
        level: The mean yearly yield there, in the stock's unit or its currency.
        gain: That less today's.
        margin: Half the width of the gain's 95% Monte Carlo interval, if it can be told.
        step: The most that the searches' last steps could add to that.
        worst: The scenario that gains least, and its gain, if there are several.
        riskiest: The scenario whose own risk is the worst, and that risk.
        extra_cost: The plan's yearly cost less today's, if both are known.
    """

    plan: MonitoringPlan
    risk: float
    notes: list[Note]
    doubts: list[Note]
    extra_cost: float | None = None
    value: float | None = None
    level: float | None = None
    swings: float | None = None
    gain: Score | None = None
    margin: float | None = None
    step: float = 0
    worst: tuple[str, float] | None = None
    riskiest: tuple[str, float] | None = None

    def against(self, amount: float) -> Finding:
        """How the gain stands against an amount, such as a cost."""
        if self.gain is None:
            return "cannot be tuned"
        lead = self.gain.value - amount
        if self.gain.value or self.gain.resampled.any():
            if self.margin is None:
                return "error unknown"
            if abs(lead) <= self.margin + self.step:
                return "within noise"
        return "gain" if lead > 0 else "loss" if lead < 0 else "no difference"

    @property
    def finding(self) -> Finding:
        """How it stands against today's yield."""
        return self.against(0)


@dataclass(frozen=True, eq=False)
class SurveyWorth:
    """`today` is today's plan against itself. `notes` bear on all the plans.

    `tried` gives the risk under today's plan at each value of the setting that was tried.
    """

    question: SurveyQuestion
    measure: str
    today: PlanWorth
    plans: list[PlanWorth]
    notes: list[Note]
    tried: dict[float, float]

    def share(self, plan: PlanWorth) -> float | None:
        """Its gain as a share of today's yield."""
        return plan.gain.value / self.today.level if plan.gain and self.today.level else None

    def net_gain(self, plan: PlanWorth) -> float | None:
        """The revenue that it gains, less what it costs more. Its error is the gain's."""
        if self.measure != REVENUE or plan.gain is None or plan.extra_cost is None:
            return None
        return plan.gain.value - plan.extra_cost

    def break_even_price(self, plan: PlanWorth) -> float | None:
        """What a unit of catch must be worth for a clear gain or loss to balance the cost."""
        if self.measure == REVENUE or plan.finding not in ("gain", "loss") or not plan.extra_cost:
            return None
        assert plan.gain
        return price if (price := plan.extra_cost / plan.gain.value) > 0 else None

    def price_bound(self, plan: PlanWorth) -> float | None:
        """The same for a gain within noise, at the end of its interval that balances the cost."""
        if self.measure == REVENUE or plan.finding != "within noise" or not plan.extra_cost:
            return None
        assert plan.gain
        end = plan.gain.value + math.copysign((plan.margin or 0) + plan.step, plan.extra_cost)
        return plan.extra_cost / end if end else None

    def rows(self) -> list[tuple[object, ...]]:
        """Under the `COLUMNS`, with today's plan first."""

        def row(one: PlanWorth) -> tuple[object, ...]:
            share = self.share(one)
            return (
                *(str(one.plan), self.question.parameter, one.value, one.risk, self.measure),
                *(one.level, one.gain and one.gain.value, share and 100 * share, one.margin),
                "today" if one is self.today else one.finding,
                *(one.swings, *(one.worst or ("", None)), one.plan.cost, one.extra_cost),
                *(self.net_gain(one), self.break_even_price(one)),
            )

        return [row(one) for one in (self.today, *self.plans)]


def survey_worth(
    study: SurveyStudy, today: MonitoringPlan, plans: Sequence[MonitoringPlan], measure: str
) -> SurveyWorth:
    """From a study in which today's plan and all the others are tuned."""
    question, base = study.question, study.tuned(today)
    unsure = _why_no_error(question, base.nearest.verdict.score.futures)

    def worth(plan: MonitoringPlan) -> PlanWorth:
        found = _compared(plan, study.tuned(plan), base, measure, question.risk.higher_is_better)
        if plan.cost is not None and today.cost is not None:
            found = replace(found, extra_cost=plan.cost - today.cost)
        if found.finding == "no difference":
            why = why_no_difference(question.stock, question.procedure, today, plan)
            return replace(found, notes=[why])
        return replace(found, margin=None) if unsure else found

    own = replace(worth(today), notes=_remarks(base, measure))
    notes = [*unsure, *survey_notes(question.stock, today), remark(_ONE_SETTING)]
    notes += [remark(_NOT_TOLD)] * question.procedure.fits_model
    notes += [*gap_notes(question.procedure, [today, *plans]), remark(ONLY_QUOTAS)]
    notes += [remark(_NOT_PROFIT)] * (measure == REVENUE)
    if today.cost is None and any(plan.cost is not None for plan in plans):
        notes.append(warning(_NO_COST_TODAY))
    futures = base.nearest.verdict.score.futures
    if question.risk.measure.peak_year and futures < PEAK_FUTURES:
        notes.append(warning(PEAK_BIAS, count=futures, enough=PEAK_FUTURES))
    tried = {value: point.verdict.score.value for value, point in base.points.items()}
    return SurveyWorth(question, measure, own, [worth(plan) for plan in plans], notes, tried)


def _compared(
    plan: MonitoringPlan, tuned: Tuned, today: Tuned, measure: str, higher_is_better: bool
) -> PlanWorth:
    nearest, crossing, points = tuned.nearest, tuned.crossing, tuned.points
    notes = _remarks(tuned, measure, today)
    found = PlanWorth(plan, nearest.verdict.score.value, notes, nearest.doubts)
    if crossing is None:
        return found
    own, pick = _yield(tuned, measure), min if higher_is_better else max
    found = replace(
        found,
        risk=crossing.at(lambda value: points[value].verdict.score.value),
        value=float(crossing.tuned[0]),
        level=own.value,
        riskiest=pick(nearest.risks.items(), key=lambda one: one[1]),
        swings=crossing.at(lambda value: points[value].swings),
    )
    if today.crossing is None:
        return found
    usual = _yield(today, measure)
    gain = Score(own.value - usual.value, own.resampled - usual.resampled, own.futures)
    before = _apart(today, measure)
    gains = {name: level - before[name] for name, level in _apart(tuned, measure).items()}
    return replace(
        found,
        gain=gain,
        margin=None if _at_the_edge(tuned) or _at_the_edge(today) else gain.margin,
        step=_step(tuned, measure) + _step(today, measure),
        worst=min(gains.items(), key=lambda one: one[1]) if len(set(gains.values())) > 1 else None,
    )


def _yield(tuned: Tuned, measure: str) -> Score:
    assert tuned.crossing
    return tuned.crossing.score({x: point.yields[measure] for x, point in tuned.points.items()})


def _apart(tuned: Tuned, measure: str) -> dict[str, float]:
    """Each scenario's own yield, at the value that was tuned for all of them."""
    crossing, points = tuned.crossing, tuned.points
    assert crossing

    def level(name: str) -> float:
        return crossing.at(lambda value: points[value].apart[measure][name])

    return {name: level(name) for name in tuned.nearest.apart[measure]}


def _step(tuned: Tuned, measure: str) -> float:
    assert tuned.crossing
    low, high = (tuned.points[x].yields[measure].value for x in tuned.crossing.neighbours)
    return abs(high - low)


def _at_the_edge(tuned: Tuned) -> bool:
    return tuned.crossing is not None and not is_sure(tuned.crossing.found, FEWEST_FUTURES)


def _past_the_peak(tuned: Tuned, measure: str) -> bool:
    """Whether the yield clearly rises from the crossing to the safe side of it."""
    assert tuned.crossing
    crossing, (low, high) = tuned.crossing, tuned.crossing.reach()
    values = crossing.values
    lower, upper = values[values <= low].max(), values[values >= high].min()
    safer, riskier = (lower, upper) if crossing.safe_below else (upper, lower)
    safe, risky = (tuned.points[value].yields[measure] for value in (safer, riskier))
    return is_sure(safe.resampled > risky.resampled, safe.futures)


def _remarks(tuned: Tuned, measure: str, today: Tuned | None = None) -> list[Note]:
    """What must be said of one plan, where today's has not said it."""
    nearest, notes = tuned.nearest, []
    if tuned.crossing is None:
        notes.append(warning(_UNREACHED[nearest.verdict.met]))
    else:
        notes += [warning(_AT_THE_EDGE)] * _at_the_edge(tuned)
        said = False
        if today and today.crossing:
            said = _past_the_peak(today, measure)
            notes += [warning(_OTHER_WAY)] * (
                tuned.crossing.safe_below != today.crossing.safe_below
            )
        notes += [warning(_PAST_THE_PEAK)] * (_past_the_peak(tuned, measure) and not said)
    if nearest.unread >= (today.nearest.unread if today else 0) + _MORE_UNREAD:
        notes.append(warning(_UNREAD, percent=round(100 * nearest.unread)))
    return notes


def _why_no_error(question: SurveyQuestion, futures: int) -> list[Note]:
    goal = question.risk.goal or 0
    if futures < FEWEST_FUTURES:
        return [warning(_TOO_FEW, count=FEWEST_FUTURES)]
    rare = question.is_chance and futures * min(goal, 1 - goal) < _FEWEST_FAILURES - 1e-9
    return [warning(_RARE, count=futures)] * rare
