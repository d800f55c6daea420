"""Which monitoring plan gains or loses most, and at what risk."""

from mse_app.figures.parts.plan_words import amount, plan_name, share_text
from mse_app.findings.words import span
from mse_app.i18n import _, note_text
from mse_app.wording import objective_details, objective_text, parameter_label, quantity
from mse_core.advice.survey.worth import SurveyWorth
from mse_core.messages import N_
from mse_core.performance.doubts import VISIBLE_GAP


def what_it_is_worth(worth: SurveyWorth) -> str:
    """The plan that pays best, or else the largest clear loss and gain."""
    today, plans = worth.today.plan, [one for one in worth.plans if one.gain]
    if worth.today.value is None:
        return _("The rule cannot be tuned to this risk, so plans cannot be compared")
    if not plans:
        return _("Under no other plan can the rule be tuned to this risk")
    if costed := _by_cost(worth):
        return costed
    said = []
    for finding, words in (
        ("loss", N_("{plan} loses {amount} a year ({share})")),
        ("gain", N_("{plan} gains {amount} a year ({share})")),
    ):
        if clear := [one for one in plans if one.finding == finding]:
            most = max(clear, key=lambda one: abs(one.gain.value if one.gain else 0))
            assert most.gain
            figures = {
                "amount": amount(worth, most.gain.value, 2),
                "share": share_text(worth, most),
            }
            said.append(_(words, plan=plan_name(most.plan, today), **figures))
    if said:
        return ". ".join(said)
    findings = {one.finding for one in plans}
    if "error unknown" in findings:
        return _("These futures cannot tell a real difference from noise")
    if findings == {"no difference"}:
        return _("These plans make no difference to this rule")
    return _("No plan differs from today's by more than the noise of the simulation")


def _by_cost(worth: SurveyWorth) -> str:
    nets = {one: net for one in worth.plans if (net := worth.net_gain(one)) is not None}
    findings = {one: one.against(one.extra_cost or 0) for one in nets}
    if paying := [one for one in nets if findings[one] == "gain"]:
        # Data that the rule never reads have other uses, which no run can value.
        felt = [one for one in paying if one.finding != "no difference"]
        best = max(felt or paying, key=nets.__getitem__)
        return _(
            N_("{plan} leaves {amount} a year more than today, after the cost of monitoring")
            if felt
            else N_(
                "{plan} saves {amount} a year, but only because this rule does not read those data"
            ),
            plan=_("“{label}”", label=plan_name(best.plan, worth.today.plan)),
            amount=amount(worth, nets[best], 2),
        )
    if set(findings.values()) == {"loss"}:
        return _("Today's plan is better value than any other whose cost is given")
    return _("No plan whose cost is given is clearly better value than today's") if nets else ""


def tuning_words(worth: SurveyWorth) -> str:
    """What is held equal, and where today's plan then stands."""
    question, today = worth.question, worth.today
    stock, risk, unit = question.stock, question.risk, question.risk.unit
    aim = {"objective": objective_text(stock, risk), "details": objective_details(stock, risk)}
    said = [_("Each plan's rule is tuned to just meet “{objective}” ({details}).", **aim)]
    if today.level is None:
        advice = _(
            "“{setting}” gives {span}. Under More settings, choose a level in that range, or "
            "another setting.",
            setting=parameter_label(question.setting),
            span=span(worth.tried.values(), lambda score: quantity(stock, score, unit)),
        )
        return " ".join(
            ["{objective} ({details}).".format(**aim), note_text(today.notes[0]), advice]
        )
    if (worst := today.riskiest) and abs(worst[1] - today.risk) >= VISIBLE_GAP:
        alone = {"scenario": worst[0], "chance": quantity(stock, worst[1], unit)}
        said.append(_("In scenario {scenario} alone it is {chance}.", **alone))
    said.append(_("Today's plan then gives {amount} a year.", amount=amount(worth, today.level)))
    return " ".join(said)
