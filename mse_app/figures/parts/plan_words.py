"""Monitoring plans, and what they gain or lose, in words."""

from mse_app.i18n import _, ngettext, note_text, number
from mse_app.wording import quantity
from mse_core.advice.survey.plans import MonitoringPlan
from mse_core.advice.survey.study import REVENUE
from mse_core.advice.survey.worth import PlanWorth, SurveyWorth
from mse_core.messages import N_

_MINUS = "\N{MINUS SIGN}"
_ERRORS = {
    0: N_("a survey without error"),
    0.5: N_("half the survey error"),
    1: N_("the usual survey error"),
    2: N_("twice the survey error"),
}
_INTERVALS = {
    1: N_("a survey every year"),
    2: N_("a survey every second year"),
    3: N_("a survey every third year"),
}
_FINDINGS = {
    "gain": N_("a clear gain"),
    "loss": N_("a clear loss"),
    "no difference": N_("no difference"),
    "within noise": N_("within noise"),
    "error unknown": N_("error unknown"),
    "cannot be tuned": N_("cannot be tuned to this risk"),
}
# For a plan that costs more, and one that costs less
_BREAKS_EVEN = (
    N_("pays if {unit} is worth over about {price}"),
    N_("pays if {unit} is worth under about {price}"),
)
_BOUNDED = (
    N_("cannot pay unless {unit} is worth over {price}"),
    N_("pays at least up to {price} for {unit}"),
)


def error_name(factor: float) -> str:
    if factor in _ERRORS:
        return _(_ERRORS[factor])
    return _("{factor} times the survey error", factor=number(factor))


def interval_name(years: int) -> str:
    if years in _INTERVALS:
        return _(_INTERVALS[years])
    return ngettext("a survey every {count} year", "a survey every {count} years", years)


def plan_name(plan: MonitoringPlan, today: MonitoringPlan) -> str:
    """By what it changes."""
    changes = [
        *[interval_name(plan.every)] * (plan.every != today.every),
        *[error_name(plan.error)] * (plan.error != today.error),
        *[_("fish are aged") if plan.ages else _("no fish aged")] * (plan.ages != today.ages),
    ]
    return capital(", ".join(changes)) or _("As today")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def unit_of(worth: SurveyWorth) -> str:
    return "money" if worth.measure == REVENUE else "stock"


def amount(worth: SurveyWorth, value: float, digits: int = 3) -> str:
    """Its size, whatever its sign."""
    return quantity(worth.question.stock, float(f"{abs(value):.{digits}g}"), unit_of(worth))


def money(worth: SurveyWorth, value: float) -> str:
    return quantity(worth.question.stock, abs(value), "money")


def signed(value: float, size: str) -> str:
    return ("+" if value > 0 else _MINUS if value < 0 else "") + size


def share_text(worth: SurveyWorth, plan: PlanWorth) -> str:
    return _("{number}%", number=number(100 * abs(worth.share(plan) or 0), digits=2))


def finding_text(plan: PlanWorth) -> str:
    return _(_FINDINGS[plan.finding])


def gain_text(worth: SurveyWorth, plan: PlanWorth) -> str:
    """What stands beside a plan's bar."""
    if plan.finding == "no difference":
        return " ".join(note_text(note) for note in plan.notes)
    if plan.gain is None:
        return capital(finding_text(plan))
    gain = signed(plan.gain.value, amount(worth, plan.gain.value, 2))
    if plan.finding in ("gain", "loss"):
        return f"{gain} ({signed(plan.gain.value, share_text(worth, plan))})"
    return f"{gain}, {finding_text(plan)}"


def cost_text(worth: SurveyWorth, plan: PlanWorth) -> str:
    """Whether a plan pays for itself, if the costs are known."""
    if (extra := plan.extra_cost) is None or plan.gain is None:
        return ""
    cost = _("Costs the same")
    if extra:
        words = N_("Costs {amount} more") if extra > 0 else N_("Saves {amount}")
        cost = _(words, amount=money(worth, extra))
    return _("{name}: {label}", name=cost, label=payoff_text(worth, plan))


def payoff_text(worth: SurveyWorth, plan: PlanWorth) -> str:
    """Without prices, it is the price at which the plan would pay."""
    if (extra := plan.extra_cost) is None or plan.gain is None:
        return ""
    for price, (dearer, cheaper) in (
        (worth.break_even_price(plan), _BREAKS_EVEN),
        (worth.price_bound(plan), _BOUNDED),
    ):
        if price:
            figures = {"unit": amount(worth, 1), "price": money(worth, float(f"{price:.2g}"))}
            return _(dearer if extra > 0 else cheaper, **figures)
    priced = worth.measure == REVENUE or plan.finding == "no difference"
    match plan.against(extra if priced else 0):
        case "gain":
            return _("pays")
        case "loss":
            return _("does not pay")
        case "no difference":
            return _("no difference")
    return _("too close to call")


def plan_warnings(worth: SurveyWorth) -> list[str]:
    """Those about single plans, each under its name, and then those about them all."""
    today, tuned = worth.today.plan, worth.today.value is not None
    return [
        *(
            _("{name}: {label}", name=plan_name(one.plan, today), label=note_text(note))
            for one in (worth.today, *worth.plans)
            for note in one.notes
            if note.warning and tuned
        ),
        *(note_text(note) for note in worth.notes if note.warning),
    ]


def assumptions(worth: SurveyWorth) -> list[str]:
    return [note_text(note) for note in worth.notes if not note.warning]
