"""How a procedure is named and summed up, and why it set the quota that it did."""

import numpy as np

from mse_app.i18n import _
from mse_app.wording import parameter_label, parameter_value, quantity
from mse_core.messages import N_
from mse_core.parameter import Parameter, Value
from mse_core.procedure.implied_rate import implied_harvest_rate
from mse_core.procedure.limits import Reason, closure_limit
from mse_core.procedure.procedure import Procedure, defaults
from mse_core.procedure.rules.rule import RuleShape
from mse_core.stock.description import Stock

_LONGEST_SERIES = 4
# More make a staircase.
_RAMP_CORNERS = 3
_REASONS = {
    Reason.RULE: N_("That is just what the rule gives."),
    Reason.LARGEST_RISE: N_("The rule gives {advice}, but the quota may not rise so fast."),
    Reason.LARGEST_CUT: N_("The rule gives {advice}, but the quota may not fall so fast."),
    Reason.FLOOR: N_("The rule gives {advice}, but the smallest quota applies."),
    Reason.CEILING: N_("The rule gives {advice}, but the largest quota applies."),
    Reason.AGREED: N_("It was agreed beforehand."),
    Reason.NO_ASSESSMENT: N_("There was no assessment, so the quota stayed the same."),
    Reason.FAILED_FIT: N_("The assessment failed, so the quota stayed the same."),
    Reason.SMALL_CHANGE: N_("The rule gives {advice}, but so small a change is not made."),
    Reason.WAIVED: N_("The stock looks so low that the limits on change do not hold."),
    Reason.OLDER_ASSESSMENT: N_("The assessment is a year older, so the buffer is wider."),
}


def status_label(stock: Stock, shape: RuleShape) -> str:
    return _(shape.status_label, first_year=stock.management.first_year)


def procedure_name(stock: Stock, procedure: Procedure, given: str = "") -> str:
    """Whatever it is called, one that does without its assessment is labelled so."""
    name = given or _named_by_settings(stock, procedure)
    if procedure.sees_truth and procedure.kind.indicator.from_data:
        label = _(procedure.kind.parameter("assessment").choices[procedure.values["assessment"]])
        return f"{name} [{label.lower()}]"
    return name


def _named_by_settings(stock: Stock, procedure: Procedure) -> str:
    """The kind and its main setting, then whatever else differs from the stock's defaults."""
    kind, values = procedure.kind, procedure.values
    name, usual = _(kind.title), defaults(stock, kind)
    others = [p for p in kind.all_parameters if p.name != "assessment"]
    # A reference-point rule is known by its basis, and not by a level.
    if others and not kind.control_points and values[(main := others.pop(0)).name] is not None:
        rate = implied_harvest_rate(stock, procedure)
        level = _brief_value(stock, main, values[main.name])
        name += " " + (level if rate is None else quantity(stock, rate, "%", 1))
    for parameter in others:
        if parameter.applies(values) and values[parameter.name] != usual[parameter.name]:
            shown = _brief_value(stock, parameter, values[parameter.name])
            label = "" if parameter.form == "choice" else _(parameter.short) or parameter.symbol
            name += f", {label} {shown}" if label else f", {shown.lower()}"
    return name


def _brief_value(stock: Stock, parameter: Parameter, value: Value) -> str:
    """A long series goes into a name by its two ends."""
    if isinstance(value, tuple) and len(value) > _LONGEST_SERIES:
        return " … ".join(parameter_value(stock, parameter, end) for end in (value[0], value[-1]))
    return parameter_value(stock, parameter, value)


def procedure_settings(stock: Stock, procedure: Procedure, *, symbols: bool = True) -> list[str]:
    """Each setting that has an effect, in words."""
    values = procedure.values
    return [
        _(
            "{name}: {label}",
            name=parameter_label(p) if symbols else _(p.label),
            label=parameter_value(stock, p, values[p.name]),
        )
        for p in procedure.kind.all_parameters
        if p.applies(values) and (p in procedure.kind.parameters or values[p.name] != p.default)
    ]


def rule_summary(stock: Stock, procedure: Procedure) -> str:
    """How hard it fishes when the stock is healthy, where that is a share of the stock."""
    rate = implied_harvest_rate(stock, procedure)
    if rate is not None:
        return _(
            "Takes about {share} of a healthy stock a year", share=quantity(stock, rate, "%", 1)
        )
    shape = procedure.kind.shape
    if shape and shape.height == "u_ref":
        share = quantity(stock, procedure.values["u_ref"], "%")
        return _("Takes up to {share} of a healthy stock a year", share=share)
    if not (shape and procedure.kind.is_preset):
        return ""
    top = max(shape.bends_at(procedure.values), default=0)
    below, at, above = shape.rate(procedure.values, top + (abs(top) or 1) * np.array([-0.01, 0, 1]))
    text = _("Allows more as the stock looks better") if below < above or below < at else ""
    if below < at == above and len(shape.bends_at(procedure.values)) <= _RAMP_CORNERS:
        text = _("Cuts back below {status}", status=quantity(stock, top, shape.status_unit))
        # "Below 100%" would not say of what.
        if (top, shape.status_unit) == (1, "%"):
            text = _("Cuts back when the stock looks low")
    # The picture is of the first thing that the rule reads.
    if text and procedure.kind.rule.also_reads:
        return _("{summary}, all else equal", summary=text)
    return text


def limit_unit(procedure: Procedure, step: int) -> str:
    """That of what is decided for a projection year, counted from 0. Effort is a share."""
    agreed = step < len(procedure.limits.get("agreed") or ())
    return "%" if procedure.kind.rule.sets_effort and not agreed else "stock"


def reason_text(
    stock: Stock, reason: Reason, advice: float, limit: float, unit: str = "stock"
) -> str:
    """Why a year's quota is what it is or, in another `unit`, its effort."""
    if unit != "stock" and reason not in (Reason.RULE, Reason.WAIVED):
        if reason in (Reason.NO_ASSESSMENT, Reason.FAILED_FIT):
            return _("There was no new estimate, so the effort stayed the same.")
        return _(
            "The rule gives {advice}, but a limit applies.", advice=quantity(stock, advice, unit)
        )
    text = _(_REASONS[reason], advice=quantity(stock, advice, "stock"))
    if unit == "stock" and 0 < limit <= closure_limit(stock):
        text += " " + _("It counts as a closure: at most 1% of the average past catch.")
    return text
